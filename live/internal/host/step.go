package host

import (
	"errors"
	"fmt"

	"github.com/regspec/regspec/live/internal/link"
	"github.com/regspec/regspec/live/internal/wire"
	"github.com/regspec/regspec/model"
)

var errStale = errors.New("it has heard later messages from this identity, whose store must be a copy or an old backup")

// step runs a handler. An error leaves the register as it was.
func (h *Host) step(r *register, in model.Input) (model.Output, error) {
	in.Settle = true
	return h.Step(r.key, r.state, in)
}

func receipt(from model.ID, p wire.Packet) model.Input {
	return model.Input{Kind: model.Receive, Peer: from, Packet: model.Packet{Head: p.Head, Blobs: p.Blobs}}
}

// apply queues what a step sent, but returns what it sent to the client that asked, if any.
func (h *Host) apply(r *register, out model.Output, asker model.ID) (answer []wire.Packet) {
	r.state, r.changed = out.State, r.changed || out.Changed
	for _, sent := range out.Sent {
		packet := wire.Packet{Head: sent.Packet.Head, Blobs: sent.Packet.Blobs}
		switch {
		case sent.To.IsServer():
			// Between servers each direction has its own connection, which keeps it FIFO.
			if len(r.calls) == 0 {
				r.calls = make([]link.Caller[wire.Packet], len(h.callees))
			}
			r.calls[sent.To.Index()], r.changed = r.calls[sent.To.Index()].Send(packet), true
		case sent.To == asker:
			answer = append(answer, packet)
		default:
			a := r.answering(sent.To)
			a.Callee, a.due, r.changed = a.Push(packet), true, true
		}
	}
	if out.Ended && r.turn != nil {
		if op := r.running; op != nil {
			op.result, r.ended = out.Result, append(r.ended, op)
		}
		r.running, r.changed = nil, true
		select {
		case <-r.turn:
		default:
		}
	}
	return answer
}

// onRequest takes a frame from a process that has dialled this server.
func (h *Host) onRequest(from *caller, f wire.Frame) error {
	if f.Request == nil || f.Reply != nil {
		return fmt.Errorf("%w: it is no request", wire.ErrBadFrame)
	}
	r, err := h.register(f.Key)
	if err != nil {
		return err
	}
	a := r.answering(from.id)
	next, arrival := a.Accept(*f.Request)
	switch arrival {
	case link.Invalid:
		return fmt.Errorf("%w: its numbers contradict each other", wire.ErrBadFrame)
	case link.Stale:
		h.send(from.conn, wire.Frame{Key: f.Key})
		return nil
	case link.Known:
		a.Callee = next
	case link.Next, link.AfterGap:
		out, err := h.step(r, receipt(from.id, f.Request.Message))
		if err != nil {
			return fmt.Errorf("%w: %w", wire.ErrBadFrame, err)
		}
		if arrival == link.AfterGap && !from.warned {
			from.warned = true
			h.Log.Warn("this server was away too long, and has missed messages", "from", from.id.String(), "key", f.Key)
		}
		a.Callee = next.Answer(f.Request.Seq, h.apply(r, out, from.id))
	}
	a.due, a.unsaved = true, true
	h.release(r, f.Size())
	return nil
}

// onReply takes a frame from a server that this process has dialled.
func (h *Host) onReply(from *callee, f wire.Frame) error {
	switch {
	case f.Request != nil:
		return fmt.Errorf("%w: it is no reply", wire.ErrBadFrame)
	case f.Reply == nil:
		from.trouble = errStale
		return nil
	}
	r, err := h.register(f.Key)
	if err != nil || len(r.calls) == 0 {
		return err
	}
	call := &r.calls[from.id.Index()]
	next, isNew := call.Accept(*f.Reply)
	if !isNew {
		return nil
	}
	// A reply is taken whole or not at all.
	var outputs []model.Output
	trial := register{key: r.key, state: r.state}
	for _, m := range f.Reply.Messages {
		out, err := h.step(&trial, receipt(from.id, m))
		if err != nil {
			return fmt.Errorf("%w: %w", wire.ErrBadFrame, err)
		}
		trial.state, outputs = out.State, append(outputs, out)
	}
	*call, r.changed = next, true
	awaited := false
	for _, out := range outputs {
		h.apply(r, out, model.Nobody)
		awaited = awaited || out.Ended || len(out.Sent) > 0
	}
	if awaited {
		h.release(r, f.Size())
	} else if !r.busy() {
		// Only the acknowledgement waits, and it can wait for company.
		h.enlist(r)
	}
	return nil
}
