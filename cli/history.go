package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/history"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/invariants"
)

// historyFlags are the flags of the history command, as typed.
type historyFlags struct {
	history.Settings
	limits           limitFlags
	level, page      string
	eventually, json bool
}

func historyCommand() *cobra.Command {
	var flags historyFlags
	cmd := &cobra.Command{
		Use:   "history FILE...",
		Short: "Judge the history that a real system recorded",
		Long: `Judge a register's history at four levels: safe, weakly-regular, regular and
atomic. A violation is shown as the few operations that cause it, with their lines.

A file is JSON, Jepsen EDN, a Jepsen text log, or CSV or TSV with a header, plain
or gzipped; "-" is standard input. Each entry is an invocation or a completion,
or else a whole operation with its times:

  {"process": 0, "type": "invoke", "f": "write", "value": 1}
  {"process": 0, "type": "ok", "f": "write", "value": 1}

  {"client": 0, "op": "put", "key": "a", "value": 1, "call": 10, "return": 20}

The type is invoke, ok, fail (it did not happen) or info (it may have), and f is
read, write, cas or delete. Each key is judged apart. The first line of a report
says how the file was read; a file that could mean two things is refused, with
the flag that settles it.

Exit status, for the level that --level names: 0 holds, 1 violated, 2 bad usage
or input, 3 incomplete or not-checkable.`,
		Example: `  regspec history history.edn
  regspec history --level regular --initial 0 runs/*.jsonl
  regspec history --field process=who,time=wall_us --word read=select run.csv
  regspec history --eventually after-fault.log
  regspec history --html violation.html history.edn.gz
  cat run.jsonl | regspec history --json -`,
		RunE: flags.run,
	}
	f := cmd.Flags()
	f.StringVar(&flags.level, "level", "atomic", "the `level` that sets the exit status: safe, weakly-regular, regular or atomic")
	f.StringVar(&flags.Initial, "initial", "nil", "the register's first `value`, in JSON or EDN")
	f.StringVar(&flags.Deleted, "deleted", "", "the `value` that a read returns after a delete (default nil)")
	f.StringVar(&flags.Order, "order", "auto", "what gives the `order` of the entries: auto, lines or time")
	f.StringVar(&flags.Keys, "keys", "auto", "`where` the keys are: auto, field, pairs (each value is [key value]) or none")
	f.StringSliceVar(&flags.Fields, "field", nil, "read a field or column in a role, as `ROLE=NAME`: process, type, f, key, value, time, call, return, ignore and others")
	f.StringSliceVar(&flags.Words, "word", nil, "give a word a meaning, as `MEANING=WORD`: invoke, ok, fail, info, read, write, cas, delete, txn or nemesis")
	f.StringVar(&flags.limits.maxMemory, "max-memory", "", "refuse a file, or end its search as incomplete, past this `size`, as in 2GB (default 3/4 of what is available)")
	f.IntVar(&flags.limits.workers, "workers", 0, "keys to judge at once (default one for each core)")
	f.BoolVar(&flags.eventually, "eventually", false, "find the operation from which each level holds; a recovery exits with 0")
	f.DurationVar(&flags.limits.timeout, "timeout", time.Minute, "time for each file's search, which cas and repeated values need; 0 for no limit")
	f.BoolVar(&flags.json, "json", false, "print one JSON object")
	f.StringVar(&flags.page, "html", "", "also write the verdicts and each violation's operations to `FILE`, as one page")
	return cmd
}

func (f *historyFlags) run(cmd *cobra.Command, paths []string) error {
	level, err := f.check(paths)
	if err != nil {
		return err
	}
	limits, err := f.limits.options()
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("initial") {
		f.Initial = "" // so that a file which gives its own is not passed over
	} else if f.Initial == "" {
		return errors.New(`--initial: the value is empty; the empty string is '""'`)
	}
	memory := cmp.Or(limits.MaxMemory, explore.DefaultMemory())
	reader, err := history.NewReader(f.Settings, memory)
	if err != nil {
		return err
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(memory))
	options := history.Options{Eventually: f.eventually, Timeout: f.limits.timeout, Workers: cmp.Or(limits.Workers, runtime.GOMAXPROCS(0))}
	var reports []history.Report
	separator := ""
	for _, path := range paths {
		report := judgeHistoryFile(path, cmd.InOrStdin(), reader, options)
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

// check checks the command line before any file is read.
func (f *historyFlags) check(paths []string) (level invariants.Level, err error) {
	at := slices.IndexFunc(invariants.Levels(), func(l invariants.Level) bool { return strings.EqualFold(l.String(), f.level) })
	stdin := slices.Index(paths, "-")
	switch {
	case at < 0:
		err = fmt.Errorf("--level: unknown level %q: use safe, weakly-regular, regular or atomic", f.level)
	case f.limits.timeout < 0:
		err = errors.New("--timeout must not be negative")
	case f.page != "" && isOtherThanAPage(f.page):
		err = fmt.Errorf("--html would overwrite %s, which is not a web page; name another file", story.Printable(f.page))
	case len(paths) == 0:
		err = errors.New(`name a history file, or "-" for standard input`)
	case stdin >= 0 && slices.Contains(paths[stdin+1:], "-"):
		err = errors.New("standard input can be read only once")
	}
	if err != nil {
		return level, err
	}
	return invariants.Levels()[at], nil
}

func judgeHistoryFile(path string, in io.Reader, reader history.Reader, options history.Options) history.Report {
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
	file, err := reader.Read(in)
	if err != nil {
		return refuse(err)
	}
	report, err := file.Judge(path, options)
	if err != nil {
		return refuse(err)
	}
	return report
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
