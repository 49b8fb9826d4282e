package host

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/regspec/regspec/live/internal/wire"
	"github.com/regspec/regspec/model"
)

// maxGreetings bounds the connections that have not yet shown who they are.
const maxGreetings = 256

// caller is a process that has dialled this server.
type caller struct {
	id      model.ID
	process uint64
	conn    *wire.Conn
	cancel  context.CancelFunc
	// warned keeps the log to one line for each connection.
	warned bool
}

// Listen serves the members that connect, until the host stops.
func (h *Host) Listen(listener net.Listener) {
	h.workers.Go(func() {
		<-h.life.Done()
		_ = listener.Close()
	})
	h.workers.Go(func() {
		greetings := make(chan struct{}, maxGreetings)
		for h.life.Err() == nil {
			greetings <- struct{}{}
			raw, err := listener.Accept()
			if err == nil {
				h.workers.Go(func() { h.answer(raw, func() { <-greetings }) })
				continue
			}
			if <-greetings; h.life.Err() == nil {
				h.Log.Warn("cannot accept a connection", "error", err)
				time.Sleep(slowestRetry)
			}
		}
	})
}

func (h *Host) answer(raw net.Conn, greeted func()) {
	conn, name, hello, err := wire.Accept(h.life, h.identity, raw)
	if greeted(); err != nil {
		if h.life.Err() == nil {
			h.Log.Warn("turned a connection away", "address", raw.RemoteAddr().String(), "error", err)
		}
		return
	}
	defer conn.Close()
	ctx, cancel := context.WithCancel(h.life)
	defer cancel()
	from := &caller{process: hello.Process, conn: conn, cancel: cancel}
	welcome := wire.Welcome{Totals: h.store.Totals()}
	if from.id, err = model.ParseID(name); err == nil {
		err = h.admit(from, hello)
	}
	if err != nil {
		h.Log.Warn("refused a member", "peer", name, "reason", err)
		welcome.Refusal = err.Error()
	}
	defer func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.callers[from.id] == from {
			delete(h.callers, from.id)
		}
	}()
	if conn.Welcome(welcome) != nil || err != nil || hello.Status {
		return
	}
	h.logEnd(from.id, h.receive(ctx, from.id, conn, func(f wire.Frame) error {
		if h.callers[from.id] != from {
			return net.ErrClosed
		}
		return h.onRequest(from, f)
	}))
}

// admit makes a connection the only one of its identity.
func (h *Host) admit(from *caller, hello wire.Hello) error {
	_, linked := h.Nodes.Link(from.id, h.Self)
	switch {
	case hello.Format != h.hello.Format || hello.NodeFormat != h.hello.NodeFormat:
		return fmt.Errorf("%v speaks format %d.%d, and %v speaks %d.%d", h.Self, h.hello.Format, h.hello.NodeFormat, from.id, hello.Format, hello.NodeFormat)
	case hello.Cluster != h.hello.Cluster:
		return fmt.Errorf("the cluster files of %v and %v differ in more than addresses", h.Self, from.id)
	case hello.Status:
		return nil
	case !linked:
		return fmt.Errorf("%s has no link from %v to %v", h.Folder.Protocol, from.id, h.Self)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if old := h.callers[from.id]; old != nil {
		if old.process != from.process {
			return fmt.Errorf("another process is connected as %v", from.id)
		}
		old.cancel()
	}
	h.callers[from.id] = from
	return nil
}
