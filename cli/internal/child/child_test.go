//go:build unix

package child

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func untilEnd(line []byte) (bool, error) {
	if string(line) == "junk" {
		return false, errors.New("not a message")
	}
	return string(line) == "end", nil
}

func shell(t *testing.T, script string, args ...string) *Process {
	t.Helper()
	p, err := Start("s1", append([]string{"sh", "-c", script, "sh"}, args...))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { Stop(p) })
	return p
}

func TestEachFailureIsNamed(t *testing.T) {
	for _, c := range []struct {
		name, script string
		cause        Cause
		says         string
	}{
		{"exit", "read x; seq 100 >&2; echo last words >&2; exit 7", Dies, "exit status 7"},
		{"stderr", "read x; seq 100000 >&2; echo last words >&2", Dies, "100000\n  last words"},
		{"exit with the pipe held", "sleep 30 & exit 3", Dies, "exit status 3"},
		{"silence", "sleep 30", Hangs, "flush"},
		{"junk", "echo junk; sleep 30", BadOutput, "not a message\nthe line: junk"},
		{"long line", "head -c 3000000 /dev/zero", BadOutput, "a line may have"},
		{"flood", "yes | head -n 50000", BadOutput, "one step may print"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			patience := time.Minute
			if c.cause == Hangs {
				patience = 50 * time.Millisecond
			}
			err := shell(t, c.script).Exchange(t.Context(), patience, []byte("hello"), untilEnd)
			if failure, ok := errors.AsType[*Failure](err); !ok || failure.Cause != c.cause || !strings.Contains(err.Error(), c.says) || len(err.Error()) > 1000 {
				t.Errorf("got %v, want %s with %q", err, c.cause, c.says)
			}
		})
	}
}

func TestAMissingProgramDoesNotStart(t *testing.T) {
	_, err := Start("s1", []string{filepath.Join(t.TempDir(), "missing")})
	if failure, ok := errors.AsType[*Failure](err); !ok || failure.Cause != NoStart {
		t.Errorf("got %v", err)
	}
}

func TestAnInterruptIsNotTheProgramsFault(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := shell(t, "cat >/dev/null").Exchange(ctx, time.Minute, nil, untilEnd); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The grandchild holds a named pipe open, whose reader sees the end only when it is gone.
func TestStopLeavesNoGrandchild(t *testing.T) {
	path := filepath.Join(t.TempDir(), "held")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	p := shell(t, `(trap '' TERM HUP; sleep 30; echo survived) >"$1" & echo end; wait`, path)
	held, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer held.Close()
	if err := p.Exchange(t.Context(), time.Minute, nil, untilEnd); err != nil {
		t.Fatal(err)
	}
	Stop(p)
	if said, err := io.ReadAll(held); err != nil || len(said) > 0 {
		t.Errorf("the grandchild says %q (%v)", said, err)
	}
}
