package live_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/model"
)

func TestAValueIsAnyBytesUpToTheLimit(t *testing.T) {
	client := newRig(t, "reference/abd").start().client(live.Options{})
	for i, value := range [][]byte{{}, []byte("0"), []byte("1"), []byte("-1"), {0, 0xff, '\n'}, noise(1, live.MaxValue)} {
		key := fmt.Sprint("../\x00\xff", i)
		check(t, client.Put(patient(t), key, value))
		wantValue(t, client, key, value)
	}
	wantError(t, client.Put(patient(t), "k", make([]byte, live.MaxValue+1)), "at most 16 MiB")
	wantError(t, client.Put(patient(t), "", nil), "a key has 1 to 1024 bytes")
	wantError(t, client.Put(patient(t), strings.Repeat("k", live.MaxKey+1), nil), "a key has 1 to 1024 bytes")
	if _, err := client.Get(patient(t), "k"); !errors.Is(err, live.ErrNotFound) {
		t.Errorf("a key never written gives %v", err)
	}
	check(t, client.Close())
	wantError(t, client.Put(patient(t), "k", nil), "closed")
}

// The reader's count of replies in ABD, and the forwarding in multiwriter, go wrong if a link repeats or loses a message.
func TestCutConnectionsDeliverEachMessageOnceAndInOrder(t *testing.T) {
	r := newRig(t, "multiwriter clients=2")
	nodes, _, err := registry.Nodes("multiwriter", []string{"clients=2"})
	check(t, err)
	var mu sync.Mutex
	sent, received := map[string][]string{}, map[string][]string{}
	var arrivals atomic.Int64
	options := live.Options{
		Intercept: func(context.Context, model.ID, string, model.Packet) error {
			if arrivals.Add(1)%97 == 0 {
				return errors.New("cut")
			}
			return nil
		},
		Step: func(key string, s model.NodeState, in model.Input) (model.Output, error) {
			out, err := nodes.Step(s, in)
			mu.Lock()
			defer mu.Unlock()
			if link := fmt.Sprint(key, in.Peer, ">", s.ID()); in.Kind == model.Receive {
				received[link] = append(received[link], in.Packet.Key())
			}
			for _, m := range out.Sent {
				link := fmt.Sprint(key, s.ID(), ">", m.To)
				sent[link] = append(sent[link], m.Packet.Key())
			}
			return out, err
		},
	}
	for _, name := range r.Servers() {
		r.startWith(name, options)
	}
	var running sync.WaitGroup
	for _, options.As = range r.Clients(model.Write) {
		client := r.client(options)
		// Six writes for each key stay within the bounds of a link.
		for i := range 6 * 4 {
			running.Go(func() {
				if err := client.Put(patient(t), fmt.Sprint(i%4), noise(byte(i), 9)); err != nil {
					t.Error(err)
				}
			})
		}
	}
	running.Wait()
	eventually(t, "every request arrives", func() bool {
		mu.Lock()
		defer mu.Unlock()
		done := true
		for link, messages := range sent {
			got := received[link]
			if len(got) > len(messages) || !slices.Equal(got, messages[:len(got)]) {
				t.Fatalf("the link %s delivered %q of %q", link, got, messages)
			}
			// What goes to an idle client may wait for its next operation.
			done = done && (len(got) == len(messages) || strings.Contains(link, ">c"))
		}
		return done
	})
	if arrivals.Load() < 5*97 {
		t.Errorf("only %d messages arrived", arrivals.Load())
	}
}

func TestATimeoutNamesTheSilentAndTheWriteGoesOnAfterARestart(t *testing.T) {
	r := newRig(t, "reference/abd").start("s2")
	client := r.client(live.Options{As: "c1"})
	timeout := timedOut(t, "no answer from s1, s3. The write may still take effect", func(ctx context.Context) error {
		return client.Put(ctx, "k", []byte("late"))
	})
	if !errors.Is(timeout, context.DeadlineExceeded) || !slices.Equal(timeout.Silent, []string{"s1", "s3"}) {
		t.Errorf("got %#v", timeout)
	}
	check(t, client.Close())

	client = r.client(live.Options{As: "c1"})
	read := make(chan string)
	go func() {
		value, err := client.Get(patient(t), "k")
		read <- fmt.Sprint(string(value), " ", err)
	}()
	r.start("s3")
	if got := <-read; got != "late <nil>" {
		t.Errorf("a read that waited for its quorum gives %s", got)
	}
}

func TestAServerThatWasDownCatchesUpFromABoundedBacklog(t *testing.T) {
	const size = 1000
	r := newRig(t, "reference/abd clients=1").start("s1", "s2")
	client := r.client(live.Options{})
	for i := range 100 {
		check(t, client.Put(patient(t), fmt.Sprint(min(i, 9)), noise(byte(i), size)))
	}
	check(t, client.Close())

	var arrivals atomic.Int64
	r.startWith("s3", live.Options{Intercept: func(context.Context, model.ID, string, model.Packet) error {
		arrivals.Add(1)
		return nil
	}})
	r.stop("s1")
	client = r.client(live.Options{As: "c1"})
	eventually(t, "s3 has every key", func() bool { return r.status()[2].Keys == 10 })
	check(t, client.Close())
	// Nine keys had one write of two rounds, and the tenth keeps 32 of its 182 messages.
	eventually(t, "the backlog arrives", func() bool { return arrivals.Load() >= 9*2+32 })
	if got := arrivals.Load(); got != 9*2+32 {
		t.Errorf("%d messages arrived", got)
	}
	wantValue(t, r.client(live.Options{}), "9", noise(99, size))
}

func TestAnIdentityHasOneUserAtATime(t *testing.T) {
	r := newRig(t, "reference/abd clients=2").start()
	_, err := r.Serve("s1", live.Options{})
	wantError(t, err, "s1", "another process is using it")

	copied := filepath.Join(t.TempDir(), "copy")
	check(t, os.CopyFS(copied, os.DirFS(r.dir)))
	check(t, os.Chmod(filepath.Join(copied, "c1", "key.pem"), 0o600))
	first, second := r.client(live.Options{}), r.client(live.Options{})
	check(t, errors.Join(first.Put(patient(t), "k", nil), first.Put(patient(t), "k", nil), second.Put(patient(t), "k", nil)))
	if _, err := r.Client(live.Options{As: "c2"}); !errors.Is(err, live.ErrInUse) {
		t.Errorf("naming an identity in use gives %v", err)
	}
	wantError(t, r.client(live.Options{}).Put(within(t, 0), "k", nil), "no writer's identity on this machine came free")

	// A copy of the folder has no lock in common with it, so only the servers can tell.
	elsewhere, err := live.Open(copied, registry)
	check(t, err)
	twin, err := elsewhere.Client(live.Options{As: "c1"})
	check(t, err)
	defer twin.Close()
	_ = timedOut(t, "another process is connected as c1", func(ctx context.Context) error { return twin.Put(ctx, "k", []byte("twin")) })
	check(t, first.Close())
	_ = timedOut(t, "a copy or an old backup", func(ctx context.Context) error { return twin.Put(ctx, "k", []byte("twin")) })
	wantValue(t, second, "k", nil)
}
