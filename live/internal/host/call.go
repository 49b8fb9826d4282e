package host

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/regspec/regspec/live/internal/wire"
	"github.com/regspec/regspec/model"
)

const (
	firstRetry, slowestRetry = 10 * time.Millisecond, 500 * time.Millisecond
	// catchUpKeys is how many keys with a backlog are looked up at a time.
	catchUpKeys = 256
)

// callee is a server that this process dials.
type callee struct {
	id      model.ID
	address string
	conn    *wire.Conn
	// trouble is why it may not be answering.
	trouble error
	// firstTry and catchingUp hold a closing client back. finished stops it from dialling again.
	firstTry, catchingUp, finished bool
	// Until excused, a server that lags holds no operation back.
	excused time.Time
}

func (h *Host) keepCalling(server *callee) {
	for pause := firstRetry; ; pause = min(2*pause, slowestRetry) {
		conn, _, err := wire.Dial(h.life, h.identity, server.id.String(), server.address, h.hello)
		if began := time.Now(); err == nil {
			err = h.converse(server, conn)
			if time.Since(began) > slowestRetry {
				pause = firstRetry
			}
		}
		if errors.Is(err, io.EOF) {
			err = errors.New("it closed the connection")
		}
		h.mu.Lock()
		server.conn, server.trouble, server.firstTry = nil, err, false
		finished := server.finished
		h.mu.Unlock()
		if finished || h.life.Err() != nil {
			return
		}
		h.logEnd(server.id, err)
		select {
		case <-h.life.Done():
			return
		case <-time.After(pause):
		}
	}
}

func (h *Host) converse(server *callee, conn *wire.Conn) error {
	ctx, cancel := context.WithCancel(h.life)
	var catchUp sync.WaitGroup
	defer catchUp.Wait()
	defer cancel()
	h.mu.Lock()
	server.conn, server.trouble, server.firstTry, server.catchingUp = conn, nil, false, true
	// The store does not know yet that these wait for the server.
	for _, r := range h.registers {
		if r.awaited()&(1<<server.id.Index()) != 0 {
			h.release(r, 0)
		}
	}
	h.unlock()
	catchUp.Go(func() {
		if err := h.catchUp(ctx, server, conn); err != nil {
			_ = h.fail(err)
		}
		h.mu.Lock()
		defer h.mu.Unlock()
		server.catchingUp = false
	})
	return h.receive(ctx, server.id, conn, func(f wire.Frame) error { return h.onReply(server, f) })
}

// catchUp sends a server what the keys on disk have kept for it, as fast as it reads.
func (h *Host) catchUp(ctx context.Context, server *callee, conn *wire.Conn) error {
	for after := ""; ; {
		keys, err := h.store.Awaiting(1<<server.id.Index(), after, catchUpKeys)
		if len(keys) == 0 || err != nil {
			return err
		}
		for _, after = range keys {
			if conn.AwaitRoom(); ctx.Err() != nil {
				return nil
			}
			h.mu.Lock()
			if r, err := h.register(after); err == nil {
				h.release(r, 0)
			}
			h.unlock()
		}
	}
}

// receive gives a connection's frames to take, under the lock, no faster than the disk keeps up.
func (h *Host) receive(ctx context.Context, from model.ID, conn *wire.Conn, take func(wire.Frame) error) error {
	defer context.AfterFunc(ctx, conn.Close)()
	defer func() {
		h.mu.Lock()
		h.unlock()
	}()
	return conn.Run(func(f wire.Frame, more bool) error {
		if err := h.intercept(ctx, from, f); err != nil {
			return err
		}
		if f.Request != nil && h.Self.IsServer() {
			// A caller that does not read its answers gets no more served.
			conn.AwaitRoom()
		}
		h.mu.Lock()
		for h.uncommitted > maxUncommitted && h.life.Err() == nil {
			h.wake()
			h.committed.Wait()
		}
		err := take(f)
		if more && h.Intercept == nil {
			// Frames that came together share a write and a commit.
			h.mu.Unlock()
		} else {
			h.unlock()
		}
		return err
	})
}

func (h *Host) intercept(ctx context.Context, from model.ID, f wire.Frame) error {
	var messages []wire.Packet
	switch {
	case h.Intercept == nil:
	case f.Request != nil && f.Request.Seq != 0:
		messages = append(messages, f.Request.Message)
	case f.Reply != nil:
		messages = f.Reply.Messages
	}
	for _, m := range messages {
		if err := h.Intercept(ctx, from, f.Key, model.Packet{Head: m.Head, Blobs: m.Blobs}); err != nil {
			return err
		}
	}
	return nil
}

func (h *Host) logEnd(peer model.ID, err error) {
	if errors.Is(err, wire.ErrBadFrame) {
		h.Log.Warn("dropped a connection", "peer", peer.String(), "error", err)
	} else {
		h.Log.Debug("no connection", "peer", peer.String(), "error", err)
	}
}
