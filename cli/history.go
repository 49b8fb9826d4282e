package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/history"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/invariants"
)

// historyFlags are the flags of the history command, as typed.
type historyFlags struct {
	level, initial, page string
	eventually, json     bool
	timeout              time.Duration
}

func historyCommand() *cobra.Command {
	var flags historyFlags
	cmd := &cobra.Command{
		Use:   "history FILE...",
		Short: "Judge the history that a real system recorded",
		Long: `Judge a register's history at four levels: safe, weakly-regular, regular and
atomic. A violation is shown as the few operations that cause it, with their lines.

A file is Jepsen EDN, a Jepsen text log, JSON Lines or a JSON array, plain or
gzipped; "-" is standard input. Each entry is an invocation or a completion:

  {"process": 0, "type": "invoke", "f": "write", "value": 1}
  {"process": 0, "type": "ok", "f": "write", "value": 1}

The type is invoke, ok, fail (it did not happen) or info (it may have), and f is
read, write or cas. Entries with different "key" fields are judged apart.

Exit status, for the level that --level names: 0 holds, 1 violated, 2 bad usage
or input, 3 incomplete or not-checkable.`,
		Example: `  regspec history history.edn
  regspec history --level regular --initial 0 runs/*.jsonl
  regspec history --eventually after-fault.log
  regspec history --html violation.html history.edn.gz
  cat run.jsonl | regspec history --json -`,
		RunE: flags.run,
	}
	f := cmd.Flags()
	f.StringVar(&flags.level, "level", "atomic", "the `level` that sets the exit status: safe, weakly-regular, regular or atomic")
	f.StringVar(&flags.initial, "initial", "nil", "the register's first `value`, in JSON or EDN")
	f.BoolVar(&flags.eventually, "eventually", false, "find the operation from which each level holds; a recovery exits with 0")
	f.DurationVar(&flags.timeout, "timeout", time.Minute, "time for each file's search, which cas and repeated values need; 0 for no limit")
	f.BoolVar(&flags.json, "json", false, "print one JSON object")
	f.StringVar(&flags.page, "html", "", "also write the verdicts and each violation's operations to `FILE`, as one page")
	return cmd
}

func (f *historyFlags) run(cmd *cobra.Command, paths []string) error {
	level, options, err := f.parse(paths)
	if err != nil {
		return err
	}
	var reports []history.Report
	separator := ""
	for _, path := range paths {
		report := judgeHistoryFile(path, cmd.InOrStdin(), options)
		reports = append(reports, report)
		switch {
		case report.Error != "":
			_, err = fmt.Fprintf(cmd.ErrOrStderr(), "regspec: %s: %s\n", story.Printable(path), report.Error)
		case !f.json:
			_, err = fmt.Fprint(cmd.OutOrStdout(), separator, report.Text())
			separator = "\n"
		}
		if err != nil {
			return err
		}
	}
	if f.json {
		if err := files.Encode(cmd.OutOrStdout(), map[string][]history.Report{"files": reports}); err != nil {
			return err
		}
	}
	if f.page != "" {
		var page bytes.Buffer
		if err := history.WritePage(&page, reports); err != nil {
			return err
		}
		if err := files.Write(f.page, page.Bytes()); err != nil {
			return err
		}
	}
	return historyStatus(reports, level)
}

// parse checks the command line before any file is read.
func (f *historyFlags) parse(paths []string) (level invariants.Level, options history.Options, err error) {
	at := slices.IndexFunc(invariants.Levels(), func(l invariants.Level) bool { return strings.EqualFold(l.String(), f.level) })
	stdin := slices.Index(paths, "-")
	initial, err := history.ParseValue(f.initial)
	switch {
	case err != nil:
		err = fmt.Errorf("--initial: %w", err)
	case at < 0:
		err = fmt.Errorf("--level: unknown level %q: use safe, weakly-regular, regular or atomic", f.level)
	case f.timeout < 0:
		err = errors.New("--timeout must not be negative")
	case f.page != "" && isOtherThanAPage(f.page):
		err = fmt.Errorf("--html would overwrite %s, which is not a web page; name another file", story.Printable(f.page))
	case len(paths) == 0:
		err = errors.New(`name a history file, or "-" for standard input`)
	case stdin >= 0 && slices.Contains(paths[stdin+1:], "-"):
		err = errors.New("standard input can be read only once")
	}
	if err != nil {
		return level, options, err
	}
	return invariants.Levels()[at], history.Options{Initial: initial, Eventually: f.eventually, Limits: invariants.Limits{Timeout: f.timeout}}, nil
}

func judgeHistoryFile(path string, in io.Reader, options history.Options) history.Report {
	refuse := func(err error) history.Report {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err // the report names the file already
		}
		return history.Report{File: path, Error: story.Printable(err.Error())}
	}
	if path != "-" {
		opened, err := os.Open(path)
		if err != nil {
			return refuse(err)
		}
		defer func() { _ = opened.Close() }()
		in = opened
	}
	file, err := history.Read(in)
	if err != nil {
		return refuse(err)
	}
	return file.Judge(path, options)
}

// historyStatus puts bad input before a violation, and that before no answer.
func historyStatus(reports []history.Report, level invariants.Level) error {
	switch {
	case slices.ContainsFunc(reports, func(r history.Report) bool { return r.Error != "" }):
		return exitBadInput
	case slices.ContainsFunc(reports, func(r history.Report) bool { return r.Verdict(level) == invariants.Violated }):
		return exitViolated
	case slices.ContainsFunc(reports, func(r history.Report) bool { return r.Verdict(level) != invariants.Holds }):
		return exitIncomplete
	}
	return nil
}

// isOtherThanAPage reports whether a file holds something that a page must not replace,
// as the first history does in "--html *.edn".
func isOtherThanAPage(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return false
	}
	opened, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = opened.Close() }()
	head, _ := io.ReadAll(io.LimitReader(opened, 512))
	return !bytes.HasPrefix(bytes.TrimSpace(head), []byte("<"))
}
