package host

import (
	"context"
	"slices"
	"time"

	"github.com/regspec/regspec/live/internal/link"
	"github.com/regspec/regspec/model"
)

const (
	// An operation waits so long for a connected server that lags, which is then excused for a while.
	patience, excuse = time.Second, 10 * time.Second
	// lingering is how long a closing client waits for the servers that were not in its quorums.
	lingering = time.Second
	// maxWriting bounds the bytes of the writes that run at once.
	maxWriting = 32 << 20
	pollEvery  = time.Millisecond
)

type operation struct {
	result model.Result
	// done is closed once the result is durable.
	done chan struct{}
}

// Silence is a server that an operation has not heard from.
type Silence struct {
	Server  model.ID
	Address string
	// Cause may be nil.
	Cause error
}

// Unfinished is the error of an operation whose context ended first. If it had
// begun, it goes on whenever this identity is in use.
type Unfinished struct {
	Silent []Silence
}

func (*Unfinished) Error() string { return "the operation did not finish" }

// Do runs a client's operation on a key, after those that came before it.
func (h *Host) Do(ctx context.Context, key string, in model.Input) (model.Result, error) {
	h.mu.Lock()
	r, err := h.register(key)
	if err != nil {
		h.mu.Unlock()
		return model.Result{}, err
	}
	r.users++
	h.mu.Unlock()

	op, err := h.begin(ctx, r, in)
	if op != nil {
		select {
		case <-op.done:
		case <-ctx.Done():
		case <-h.life.Done():
		}
	}

	h.mu.Lock()
	defer h.mu.Unlock()
	r.users, r.lastUsed = r.users-1, h.sweeps
	if op != nil {
		h.writing -= len(in.Value)
		select {
		case <-op.done:
			return op.result, nil
		default:
		}
	}
	switch {
	case err != nil:
		return model.Result{}, err
	case h.life.Err() != nil:
		return model.Result{}, context.Cause(h.life)
	}
	return model.Result{}, &Unfinished{h.silent(r)}
}

// begin returns no operation if the context or the host ends first.
func (h *Host) begin(ctx context.Context, r *register, in model.Input) (op *operation, err error) {
	select {
	case r.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, nil
	case <-h.life.Done():
		return nil, nil
	}
	h.mu.Lock()
	defer h.unlock()
	ended := func() bool { return ctx.Err() != nil || h.life.Err() != nil }
	for since := time.Now(); !ended() && h.mustWait(r, len(in.Value), since); {
		h.pause()
	}
	var out model.Output
	if !ended() {
		if out, err = h.step(r, in); err == nil {
			op = &operation{done: make(chan struct{})}
		}
	}
	if op == nil {
		<-r.turn
		return nil, err
	}
	r.running, r.changed, h.writing = op, true, h.writing+len(in.Value)
	h.apply(r, out, model.Nobody)
	h.release(r, 0)
	return op, nil
}

func (h *Host) pause() {
	h.unlock()
	time.Sleep(pollEvery)
	h.mu.Lock()
}

// mustWait is the back-pressure, which lets a slow server keep up without losing a message.
func (h *Host) mustWait(r *register, size int, since time.Time) bool {
	wait := size > 0 && h.writing > 0 && h.writing+size > maxWriting
	for i, server := range h.callees {
		lags := server.conn != nil && (server.conn.Congested() || len(r.calls) > 0 && len(r.calls[i].Queue) >= link.MaxMessages/2)
		switch {
		case !lags || time.Now().Before(server.excused):
		case time.Since(since) > patience:
			server.excused = time.Now().Add(excuse)
		default:
			wait = true
		}
	}
	return wait
}

func (h *Host) silent(r *register) (silent []Silence) {
	for i, server := range h.callees {
		if server.conn == nil || len(r.calls) > 0 && len(r.calls[i].Queue) > 0 {
			silent = append(silent, Silence{server.id, server.address, server.trouble})
		}
	}
	return silent
}

// linger lets the servers that are up get all that was sent to them, and hear that it arrived.
func (h *Host) linger() {
	h.mu.Lock()
	defer h.mu.Unlock()
	deadline := time.Now().Add(lingering)
	await := func(done func() bool) {
		for !done() && time.Now().Before(deadline) && h.life.Err() == nil {
			h.urgent = len(h.next) > 0
			h.pause()
		}
	}
	await(h.isQuiet)
	for _, server := range h.callees {
		if server.finished = true; server.conn != nil {
			server.conn.Finish()
		}
	}
	await(func() bool { return !slices.ContainsFunc(h.callees, func(s *callee) bool { return s.conn != nil }) })
}

func (h *Host) isQuiet() bool {
	for i, server := range h.callees {
		if server.firstTry || server.catchingUp {
			return false
		}
		for _, r := range h.registers {
			if server.conn != nil && len(r.calls) > 0 && len(r.calls[i].Queue) > 0 {
				return false
			}
		}
	}
	return len(h.next) == 0 && h.committing == nil
}
