package live_test

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/model"
)

var eight = []string{
	"reference/abd clients=2", "multiwriter clients=2", "coded/cas k=2 clients=2", "coded/bounded k=2 clients=2",
	"space/adaptive clients=2", "space/safe clients=2", "stabilizing/regular", "stabilizing/atomic",
}

// TestMain lets the test's program stand in for regspec. It ends with its standard input, so no server outlives a test.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == "serve" {
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			os.Exit(1)
		}()
		os.Exit(cli.Main(registry, os.Args[1:], nil, os.Stdout, os.Stderr))
	}
	m.Run()
}

// spawn runs every server in one other process, so that a kill takes all of them at the same instant.
func (r *rig) spawn() *exec.Cmd {
	r.t.Helper()
	cmd := exec.CommandContext(r.t.Context(), os.Args[0], "serve", r.dir, "all")
	cmd.Stderr = r.t.Output()
	_, err := cmd.StdinPipe()
	check(r.t, errors.Join(err, cmd.Start()))
	r.t.Cleanup(func() { _ = cmd.Wait() })
	return cmd
}

func TestAnAcknowledgedValueOutlivesSIGKILLOfEveryServer(t *testing.T) {
	for _, instance := range eight {
		t.Run(strings.Fields(instance)[0], func(t *testing.T) {
			r := newRig(t, instance)
			servers, writer := r.spawn(), r.client(live.Options{As: "c1"})
			small, large := noise(1, 99), noise(2, 100_001)
			check(t, errors.Join(writer.Put(patient(t), "large", []byte("old")), writer.Put(patient(t), "empty", nil)))
			check(t, errors.Join(writer.Put(patient(t), "small", small), writer.Put(patient(t), "large", large)))
			check(t, servers.Process.Kill())
			_ = servers.Wait()
			// The writer stays away, so that nothing in its backlog can make up for a loss.
			check(t, writer.Close())

			servers = r.spawn()
			reader := r.client(live.Options{As: "c2"})
			wantValue(t, reader, "large", large)
			wantValue(t, reader, "small", small)
			wantValue(t, reader, "empty", nil)
			if value, err := reader.Get(patient(t), "other"); !errors.Is(err, live.ErrNotFound) {
				t.Errorf("a key never written gives %q, %v", value, err)
			}
			check(t, r.client(live.Options{As: "c1"}).Put(patient(t), "large", small))
			wantValue(t, reader, "large", small)

			eventually(t, "all are up", func() bool { return r.status()[len(r.Servers())-1].Up })
			check(t, errors.Join(servers.Process.Signal(syscall.SIGTERM), servers.Wait()))
		})
	}
}

func TestNoCodedServerSeesAValueInTheClear(t *testing.T) {
	secret := strings.Repeat("attack at dawn. ", 4000)
	for instance, reveals := range map[string]bool{eight[0]: true, eight[2]: false, eight[3]: false} {
		r := newRig(t, instance)
		var heard atomic.Bool
		for _, name := range r.Servers() {
			r.startWith(name, live.Options{Intercept: func(_ context.Context, _ model.ID, _ string, m model.Packet) error {
				heard.CompareAndSwap(false, strings.Contains(m.Key(), "at dawn"))
				return nil
			}})
		}
		client := r.client(live.Options{})
		check(t, errors.Join(client.Put(patient(t), "large", []byte(secret)), client.Put(patient(t), "small", []byte(secret[:99]))))
		wantValue(t, client, "large", []byte(secret))
		check(t, client.Close())
		r.stop(r.Servers()...)
		found := false
		for _, name := range r.Servers() {
			check(t, filepath.WalkDir(filepath.Join(r.dir, name), func(path string, _ fs.DirEntry, err error) error {
				content, _ := os.ReadFile(path)
				found = found || strings.Contains(string(content), "at dawn")
				return err
			}))
		}
		if found != reveals || heard.Load() != reveals {
			t.Errorf("%s: is the value on a server's disk? %v. In its traffic? %v", instance, found, heard.Load())
		}
	}
}

func TestASingleWriterRefusesASecond(t *testing.T) {
	r := newRig(t, "stabilizing/atomic")
	wantError(t, r.client(live.Options{As: "c2"}).Put(patient(t), "k", nil), "c2 may not write: only c1 may")
	r.client(live.Options{As: "c1"})
	second := r.client(live.Options{})
	wantError(t, second.Put(patient(t), "k", nil), "has a single writer", "another process is using it")
	_, err := second.Get(patient(t), "k")
	wantError(t, err, "has a single reader")
}
