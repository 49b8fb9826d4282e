package conform

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/regspec/regspec/cli/internal/wire"
)

// maxEntry has room for a message with a few values of 16 MiB.
const maxEntry = 128 << 20

// errStop ends a pass over a log.
var errStop = errors.New("enough of the log is read")

// arrayStart tells an array of objects from a line such as "[INFO] ready".
var arrayStart = regexp.MustCompile(`^\[\s*([{\]]|$)`)

// eachEntry reads a log from its start. It may be gzipped, and have a byte-order mark.
func eachEntry(ctx context.Context, log io.ReadSeeker, visit func(number int, line wire.Line) error) error {
	text, err := decoded(log)
	if err != nil {
		return err
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 64<<10), maxEntry)
	unended := false
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, token, err := bufio.ScanLines(data, atEOF)
		unended = advance > 0 && data[advance-1] != '\n'
		return advance, token, err
	})
	number, first := 1, true
	for ; lines.Scan() && ctx.Err() == nil; number++ {
		// Files that were joined may each have had a mark.
		entry := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\uFEFF")))
		if len(entry) == 0 {
			continue
		}
		line, err := wire.Parse(entry)
		if err != nil && first && arrayStart.Match(entry) {
			return errors.New("it is a JSON array, and a log has one JSON object a line: `jq -c '.[]'` converts it")
		}
		if first = false; err != nil && unended && entry[0] == '{' && !json.Valid(entry) {
			err = errors.New("the last line is cut off: remove it, and the lines before it can be judged")
		}
		if err == nil && line.Event != wire.Receipt && line.Event != wire.Sending {
			err = fmt.Errorf("its event must be %q or %q, not %.40q", wire.Receipt, wire.Sending, line.Event)
		}
		if err == nil {
			err = visit(number, line)
		}
		if errors.Is(err, errStop) {
			return nil
		} else if err != nil {
			// A failure to read cuts the last line short.
			return fmt.Errorf("line %d: %w", number, errors.Join(plainly(err), lines.Err()))
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d: a line may have at most %d MiB", number, maxEntry>>20)
	}
	return errors.Join(lines.Err(), ctx.Err())
}

// plainly words a value of the wrong JSON type with no word of Go's types.
func plainly(err error) error {
	wrong, ok := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case !ok:
		return err
	case wrong.Field == "":
		return fmt.Errorf("not a JSON object with src, dest and body, but a JSON %s", wrong.Value)
	}
	return fmt.Errorf("its %q cannot be a JSON %s", wrong.Field, wrong.Value)
}

func decoded(log io.ReadSeeker) (io.Reader, error) {
	if _, err := log.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	raw := bufio.NewReader(log)
	if magic, _ := raw.Peek(2); string(magic) == "\x1f\x8b" { // a failure comes again with the first line
		unzipped, err := gzip.NewReader(raw)
		if err != nil {
			return nil, err
		}
		return transform.NewReader(unzipped, unicode.BOMOverride(transform.Nop)), nil
	}
	return transform.NewReader(raw, unicode.BOMOverride(transform.Nop)), nil
}
