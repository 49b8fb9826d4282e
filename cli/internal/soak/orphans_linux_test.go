package soak_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// stat returns a process's state and its parent, or nothing once it has ended.
func stat(path string) (state, parent string) {
	text, _ := os.ReadFile(path)
	if fields := strings.Fields(string(text[strings.LastIndex(string(text), ")")+1:])); len(fields) > 1 && fields[0] != "Z" {
		return fields[0], fields[1]
	}
	return "", ""
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for end := time.Now().Add(2 * time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatal("in two minutes it did not happen that", what)
		}
	}
}

func TestNothingIsLeftOfASoakThatIsEndedDuringAPause(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			cmd := exec.CommandContext(t.Context(), os.Args[0], strings.Fields("soak reference/abd clients=1 --faults pause --rate 2 --duration 5m")...)
			cmd.Env = append(os.Environ(), "TMPDIR="+dir)
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			var members []string
			eventually(t, "a member is paused", func() bool {
				members, _ = filepath.Glob("/proc/[0-9]*/stat")
				paused := false
				members = slices.DeleteFunc(members, func(path string) bool {
					state, parent := stat(path)
					ours := parent == fmt.Sprint(cmd.Process.Pid)
					paused = paused || ours && state == "T"
					return !ours
				})
				return paused
			})
			_ = cmd.Process.Signal(signal)
			_ = cmd.Wait()
			if status := cmd.ProcessState.ExitCode(); len(members) != 4 || signal == syscall.SIGTERM && status != 3 {
				t.Errorf("it had %d members, and the status %d", len(members), status)
			}
			eventually(t, "every member has ended", func() bool {
				return !slices.ContainsFunc(members, func(path string) bool { state, _ := stat(path); return state != "" })
			})
			if left, _ := os.ReadDir(dir); len(left) > 0 {
				t.Errorf("it has left %v", left)
			}
		})
	}
}
