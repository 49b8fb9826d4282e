// Package history reads and writes the files in which systems record what
// their clients saw, and reports on them.
package history

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/regspec/regspec/model"
)

// formatVersion is the "regspec" field of the first entry that [Write] writes.
const formatVersion = 1

// Write writes the [model.Invoked] and [model.Returned] among a run's events as
// JSON Lines, and skips the rest. Client c1 is process 1, and the initial value
// is null, so that the file can be judged without options.
func Write(w io.Writer, events []model.Event) error {
	out := bufio.NewWriter(w)
	version := fmt.Sprintf(`, "regspec": %d`, formatVersion)
	entry := func(client model.ID, phase string, kind model.Kind, value model.Value) {
		// A bufio.Writer keeps its first error for Flush.
		_, _ = fmt.Fprintf(out, `{"process": %d, "type": %q, "f": %q, "value": %s%s}`+"\n",
			client.Index()+1, phase, kind, jsonValue(value), version)
		version = ""
	}
	for _, event := range events {
		switch e := event.(type) {
		case model.Invoked:
			entry(e.Client, "invoke", e.Kind, e.Value)
		case model.Returned:
			entry(e.Client, "ok", e.Kind, e.Value)
		}
	}
	return out.Flush()
}

func jsonValue(v model.Value) string {
	switch {
	case v == model.Initial:
		return "null"
	case v < model.Initial:
		return strconv.Quote(v.String())
	}
	return v.String()
}
