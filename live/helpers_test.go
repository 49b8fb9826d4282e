package live_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/proofs/all"
)

var registry = all.Registry()

// rig is a cluster on loopback, whose servers run in the test's process.
type rig struct {
	*live.Cluster
	t       testing.TB
	dir     string
	servers map[string]*live.Server
}

func newRig(t testing.TB, instance string) *rig {
	t.Helper()
	dir, words := filepath.Join(t.TempDir(), "store"), strings.Fields(instance)
	cluster, err := live.Create(dir, registry, live.Plan{Protocol: words[0], Args: words[1:]})
	check(t, err)
	return &rig{cluster, t, dir, map[string]*live.Server{}}
}

// start starts the named servers, or else all.
func (r *rig) start(names ...string) *rig {
	r.t.Helper()
	if len(names) == 0 {
		names = r.Servers()
	}
	for _, name := range names {
		r.startWith(name, live.Options{})
	}
	return r
}

func (r *rig) startWith(name string, options live.Options) {
	r.t.Helper()
	server, err := r.Serve(name, options)
	check(r.t, err)
	r.servers[name] = server
	r.t.Cleanup(func() { _ = server.Close() })
}

func (r *rig) stop(names ...string) {
	r.t.Helper()
	for _, name := range names {
		check(r.t, r.servers[name].Close())
	}
}

func (r *rig) client(options live.Options) *live.Client {
	r.t.Helper()
	client, err := r.Client(options)
	check(r.t, err)
	r.t.Cleanup(func() { _ = client.Close() })
	return client
}

func (r *rig) status() []live.ServerStatus {
	r.t.Helper()
	statuses, err := r.Status(patient(r.t))
	check(r.t, err)
	return statuses
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got the error %v, want one with %q", err, part)
		}
	}
}

// patient ends only if something hangs.
func patient(t testing.TB) context.Context { return within(t, time.Minute) }

func within(t testing.TB, limit time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	t.Cleanup(cancel)
	return ctx
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for ctx := patient(t); !holds(); time.Sleep(20 * time.Millisecond) {
		if ctx.Err() != nil {
			t.Fatal("never: ", what)
		}
	}
}

func wantValue(t testing.TB, client *live.Client, key string, want []byte) {
	t.Helper()
	got, err := client.Get(patient(t), key)
	if err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%s: got %d bytes %.20q and the error %v, want %d bytes %.20q", key, len(got), got, err, len(want), want)
	}
}

// timedOut repeats an operation until its timeout says something, which takes longer on a busy machine.
func timedOut(t testing.TB, want string, operate func(context.Context) error) (timeout *live.TimeoutError) {
	t.Helper()
	eventually(t, want, func() (ok bool) {
		err := operate(within(t, 100*time.Millisecond))
		if timeout, ok = errors.AsType[*live.TimeoutError](err); !ok {
			t.Fatalf("got %v, want a timeout", err)
		}
		return strings.Contains(err.Error(), want)
	})
	return timeout
}

func noise(seed byte, size int) []byte {
	value := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(value)
	return value
}
