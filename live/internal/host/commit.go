package host

import (
	"slices"
	"time"

	"github.com/regspec/regspec/live/internal/store"
	"github.com/regspec/regspec/live/internal/wire"
)

const (
	sweepEvery = 100 * time.Millisecond
	// A key leaves memory once it has been idle for so many sweeps. One that would
	// have to be written first gets longer, since an acknowledgement may spare that.
	idleSweeps, unsavedSweeps = 2, 10
	// maxUncommitted is how far the connections may run ahead of the disk, in bytes.
	maxUncommitted = 32 << 20
)

// group is one commit, with all that waits for it.
type group struct {
	registers []*register
	changes   []store.Change
	frames    []outgoing
	ended     []*operation
}

type outgoing struct {
	conn  *wire.Conn
	frame wire.Frame
}

// release lets out what a register has to send, as soon as all that it depends on is durable.
func (h *Host) release(r *register, size int) {
	switch {
	case r.changed:
		h.enlist(r)
		h.urgent, h.uncommitted = true, h.uncommitted+size
	case r.committing:
		h.transmit(r, h.committing.hold)
	default:
		h.transmit(r, h.send)
	}
}

func (h *Host) enlist(r *register) {
	if !r.enlisted {
		r.enlisted, h.next = true, append(h.next, r)
	}
}

func (g *group) hold(conn *wire.Conn, f wire.Frame) { g.frames = append(g.frames, outgoing{conn, f}) }

func (h *Host) send(conn *wire.Conn, f wire.Frame) {
	// A request with no message waits for one that has, or for the next sweep.
	isBare := f.Request != nil && f.Request.Seq == 0
	if conn.Send(f); !isBare && !slices.Contains(h.unflushed, conn) {
		h.unflushed = append(h.unflushed, conn)
	}
}

// transmit hands over the frames that the present connections have not carried, and bounds what the links keep.
func (h *Host) transmit(r *register, send func(*wire.Conn, wire.Frame)) {
	for i, call := range r.calls {
		if conn := h.callees[i].conn; conn != nil {
			next, requests := call.Transmit(conn.ID, r.busy())
			for j := range requests {
				send(conn, wire.Frame{Key: r.key, Request: &requests[j]})
			}
			call = next
		}
		r.calls[i] = call.Shed(wire.Packet.Size)
	}
	for _, a := range r.answers {
		if to := h.callers[a.caller]; a.due && to != nil {
			next, replies := a.Transmit(to.conn.ID)
			for j := range replies {
				send(to.conn, wire.Frame{Key: r.key, Reply: &replies[j]})
			}
			a.Callee = next
		}
		a.Callee, a.due = a.Shed(wire.Packet.Size), false
	}
}

func (h *Host) keepCommitting() {
	sweeps := time.NewTicker(sweepEvery)
	defer sweeps.Stop()
	defer func() {
		h.mu.Lock()
		h.committed.Broadcast()
		h.mu.Unlock()
	}()
	for {
		select {
		case <-h.life.Done():
			return
		case <-sweeps.C:
			h.sweep()
		case <-h.due:
		}
		if err := h.commit(); err != nil {
			_ = h.fail(err)
			return
		}
	}
}

// commit stores every enlisted register at once. Meanwhile the steps go on, and form the next group.
func (h *Host) commit() error {
	g, err := h.closeGroup()
	if g == nil || err != nil {
		return err
	}
	if err := h.store.Commit(g.changes); err != nil {
		return err
	}
	h.mu.Lock()
	defer h.unlock()
	h.committing = nil
	for _, r := range g.registers {
		r.committing = false
	}
	for _, out := range g.frames {
		h.send(out.conn, out.frame)
	}
	for _, op := range g.ended {
		close(op.done)
	}
	return nil
}

func (h *Host) closeGroup() (*group, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.next) == 0 {
		return nil, nil
	}
	g := &group{registers: h.next, changes: make([]store.Change, 0, len(h.next))}
	h.next, h.committing, h.urgent, h.uncommitted = nil, g, false, 0
	h.committed.Broadcast()
	for _, r := range g.registers {
		r.enlisted, r.committing = false, true
		h.transmit(r, g.hold)
		change, err := h.snapshot(r)
		if err != nil {
			return nil, err
		}
		g.changes, g.ended, r.ended = append(g.changes, change), append(g.ended, r.ended...), nil
	}
	return g, nil
}

// sweep lets idle keys leave memory. It runs between commits.
func (h *Host) sweep() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.sweeps++
	for _, server := range h.callees {
		if server.conn != nil {
			server.conn.Flush()
		}
	}
	for key, r := range h.registers {
		switch idle := h.sweeps - r.lastUsed; {
		case idle < idleSweeps || r.users > 0 || r.enlisted:
		case !r.needsWriting():
			delete(h.registers, key)
		case idle >= unsavedSweeps:
			h.enlist(r)
		}
	}
}
