package conform_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/cli/internal/conform"
	"github.com/regspec/regspec/proofs/all"
)

// With asRegspec set, the test binary is the regspec command. It leaves a file named after its pid in that folder.
const asRegspec = "REGSPEC_TEST_PIDS"

var registry = all.Registry()

func TestMain(m *testing.M) {
	pids := os.Getenv(asRegspec)
	if pids == "" {
		os.Exit(m.Run())
	}
	if err := os.WriteFile(filepath.Join(pids, strconv.Itoa(os.Getpid())), nil, 0o600); err != nil {
		panic(err)
	}
	args, out := os.Args[1:], io.Writer(os.Stdout)
	if args[0] == "rewrite" {
		args, out = args[3:], rewriter{regexp.MustCompile(args[1]), args[2]}
	}
	os.Exit(cli.Main(registry, args, os.Stdin, out, os.Stderr))
}

// rewriter makes a faulty node of ours, by editing what it prints. Some replacements are things to do.
type rewriter struct {
	pattern     *regexp.Regexp
	replacement string
}

func (r rewriter) Write(step []byte) (int, error) {
	if r.pattern.Match(step) {
		switch r.replacement {
		case "DIE":
			fmt.Fprintln(os.Stderr, "last words")
			os.Exit(7)
		case "FLOOD":
			line, _, _ := bytes.Cut(step, []byte("\n"))
			_, err := os.Stdout.Write(bytes.Repeat(append(line, '\n'), 20_000))
			return len(step), err
		case "LONG":
			r.replacement = strings.Repeat("x", 2<<20)
		}
	}
	_, err := os.Stdout.Write(r.pattern.ReplaceAll(step, []byte(r.replacement)))
	return len(step), err
}

type output struct {
	status         int
	stdout, stderr string
}

// regspec runs a command, in which the word SELF is the test binary, and checks that no child outlives it.
func regspec(t *testing.T, stdin, args string) output {
	t.Helper()
	pids, words := t.TempDir(), strings.Fields(args)
	t.Setenv(asRegspec, pids)
	for i, word := range words {
		if word == "SELF" {
			words[i] = self(t)
		}
	}
	var stdout, stderr strings.Builder
	status := cli.Main(registry, words, strings.NewReader(stdin), &stdout, &stderr)
	started, err := os.ReadDir(pids)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range started {
		if _, err := os.Stat("/proc/" + file.Name()); err == nil {
			t.Errorf("regspec %s leaves the process %s running", args, file.Name())
		}
	}
	return output{status, stdout.String(), stderr.String()}
}

func self(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func (o output) expect(t *testing.T, status int, says ...string) output {
	t.Helper()
	if o.status != status {
		t.Fatalf("want status %d, got %d:\n%s%s", status, o.status, o.stdout, o.stderr)
	}
	for _, words := range says {
		if !strings.Contains(o.stdout+o.stderr, words) {
			t.Errorf("want %q in:\n%s%s", words, o.stdout, o.stderr)
		}
	}
	return o
}

func (o output) result(t *testing.T) (r conform.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(o.stdout), &r); err != nil {
		t.Fatalf("%v:\n%s%s", err, o.stdout, o.stderr)
	}
	return r
}
