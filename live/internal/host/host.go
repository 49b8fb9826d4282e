// Package host runs one process of a protocol, for every key, over real links and a real disk.
//
// A restart is a pause. Each key's state is stored in one record with its links,
// and nothing that depends on a record leaves before the record is durable.
package host

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"math/rand/v2"
	"sync"

	"github.com/regspec/regspec/live/internal/folder"
	"github.com/regspec/regspec/live/internal/store"
	"github.com/regspec/regspec/live/internal/wire"
	"github.com/regspec/regspec/model"
)

// MaxServers is the number of bits in [store.Record.Awaited].
const MaxServers = 64

// ErrClosed is the error of using a host that was closed.
var ErrClosed = errors.New("it is closed")

// Config says which process a host runs.
type Config struct {
	Self   model.ID
	Nodes  *model.Nodes
	Folder *folder.Folder
	Log    *slog.Logger
	// Step takes each step. Intercept, which may be nil, sees each message that arrives.
	Step      func(key string, s model.NodeState, in model.Input) (model.Output, error)
	Intercept func(ctx context.Context, from model.ID, key string, m model.Packet) error
}

// Host is a running server or client.
type Host struct {
	Config
	identity *tls.Config
	hello    wire.Hello
	store    *store.Store
	// life ends when the host stops, with the cause.
	life    context.Context
	stop    context.CancelCauseFunc
	workers sync.WaitGroup
	closing func() error
	// due wakes the committer.
	due chan struct{}

	mu        sync.Mutex
	registers map[string]*register
	callees   []*callee
	callers   map[model.ID]*caller
	// next is the group that is still open, and committing the one on its way to the disk.
	next       []*register
	committing *group
	// urgent is set if something waits for the next group, and unflushed have frames queued.
	urgent    bool
	unflushed []*wire.Conn
	// uncommitted counts the bytes that the next group has taken in. committed signals that it has gone.
	uncommitted int
	committed   sync.Cond
	// writing counts the bytes of the running writes.
	writing int
	// sweeps is the clock by which keys go idle.
	sweeps int
}

// Open takes a process's identity and store, and goes on with whatever it had left unfinished.
func Open(config Config) (*Host, error) {
	name := config.Self.String()
	identity, err := config.Folder.TLS(name)
	if err != nil {
		return nil, err
	}
	h := &Host{Config: config, identity: identity, hello: Hello(config.Folder), due: make(chan struct{}, 1)}
	h.registers, h.callers, h.committed.L = map[string]*register{}, map[model.ID]*caller{}, &h.mu
	if h.store, err = store.Open(config.Folder.Part(name), config.Folder.Owner(name)); err != nil {
		return nil, err
	}
	if h.Self.IsServer() {
		if err := h.store.Verify(); err != nil {
			return nil, errors.Join(err, h.store.Close())
		}
	}
	h.life, h.stop = context.WithCancelCause(context.Background())
	h.closing = sync.OnceValue(h.close)
	for i, id := range h.Nodes.Servers() {
		h.callees = append(h.callees, &callee{id: id, address: config.Folder.Addresses[i]})
	}
	for _, server := range h.callees {
		if _, linked := h.Nodes.Link(h.Self, server.id); linked {
			server.firstTry = true
			h.workers.Go(func() { h.keepCalling(server) })
		}
	}
	h.workers.Go(h.keepCommitting)
	return h, nil
}

// Hello returns the greeting of a new process.
func Hello(f *folder.Folder) wire.Hello {
	return wire.Hello{Format: wire.Format, NodeFormat: model.NodeFormat, Cluster: f.Fingerprint(), Process: rand.Uint64()}
}

// fail stops the host for good: after an error of the disk, nobody knows what it holds.
func (h *Host) fail(err error) error {
	if h.life.Err() == nil {
		h.Log.Error("stopping", "error", err)
	}
	h.stop(err)
	return err
}

// Stopped is closed when the host has failed, or is being closed.
func (h *Host) Stopped() <-chan struct{} { return h.life.Done() }

// Close stops the host and releases its identity. It returns the error that had stopped it, if any.
func (h *Host) Close() error { return h.closing() }

func (h *Host) close() error {
	if !h.Self.IsServer() {
		h.linger()
	}
	h.stop(ErrClosed)
	h.workers.Wait()
	err := context.Cause(h.life)
	if errors.Is(err, ErrClosed) {
		h.mu.Lock()
		for _, r := range h.registers {
			if r.needsWriting() {
				h.enlist(r)
			}
		}
		h.mu.Unlock()
		err = h.commit()
	}
	return errors.Join(err, h.store.Close())
}

// unlock ends a turn at the host's lock.
func (h *Host) unlock() {
	h.wake()
	h.mu.Unlock()
}

// wake starts the writers and the committer, if there is work for them.
func (h *Host) wake() {
	for _, conn := range h.unflushed {
		conn.Flush()
	}
	clear(h.unflushed)
	h.unflushed = h.unflushed[:0]
	if h.urgent {
		h.urgent = false
		select {
		case h.due <- struct{}{}:
		default:
		}
	}
}
