package host

import (
	"context"
	"fmt"
	"slices"

	"github.com/regspec/regspec/live/internal/codec"
	"github.com/regspec/regspec/live/internal/link"
	"github.com/regspec/regspec/live/internal/store"
	"github.com/regspec/regspec/live/internal/wire"
	"github.com/regspec/regspec/model"
)

// register is one key's process, with its links, while it is in memory.
type register struct {
	key   string
	state model.NodeState
	// calls has a link for each server, or none yet.
	calls     []link.Caller[wire.Packet]
	answers   []*answering
	placement store.Placement

	// changed is set if nothing may leave before the next commit.
	changed bool
	// bloated is set if the stored record has blobs that only its messages need.
	bloated              bool
	enlisted, committing bool
	// lastUsed is in sweeps. A register with users stays in memory.
	lastUsed, users int

	// turn is full while an operation runs, even one that nobody waits for any more.
	turn    chan struct{}
	running *operation
	ended   []*operation
}

// answering is the link from one caller.
type answering struct {
	caller model.ID
	link.Callee[wire.Packet]
	// due is set if it may have something to transmit, and unsaved if it differs from the stored one.
	due, unsaved bool
}

func (r *register) answering(caller model.ID) *answering {
	for _, a := range r.answers {
		if a.caller == caller {
			return a
		}
	}
	r.answers = append(r.answers, &answering{caller: caller})
	return r.answers[len(r.answers)-1]
}

func (r *register) busy() bool {
	_, running := r.state.Running()
	return running
}

// needsWriting reports whether a register must be stored before it leaves memory.
// Unlike a crash, that breaks no connection, so nothing would ask again for a forgotten reply.
func (r *register) needsWriting() bool {
	return r.changed || slices.ContainsFunc(r.answers, func(a *answering) bool { return a.unsaved && (len(a.Replies) > 0 || r.bloated) })
}

// awaited has a bit for each server to which a new connection has something to say.
func (r *register) awaited() (servers uint64) {
	for i, call := range r.calls {
		if len(call.Queue) > 0 || call.Owes || r.busy() {
			servers |= 1 << i
		}
	}
	return servers
}

// head is a record's Head. The state's blobs are the first Pieces of the record.
type head struct {
	_       struct{} `cbor:",toarray"`
	Format  int
	State   []byte
	Pieces  int
	Calls   []link.Caller[storedPacket]
	Answers []storedAnswering
}

type storedAnswering struct {
	_      struct{} `cbor:",toarray"`
	Caller model.ID
	Link   link.Callee[storedPacket]
}

// storedPacket has places among the record's blobs, so that a value is stored once.
type storedPacket struct {
	_     struct{} `cbor:",toarray"`
	Head  []byte
	Blobs []int
}

// snapshot returns the change that stores a register as it is now.
func (h *Host) snapshot(r *register) (store.Change, error) {
	state, err := h.Nodes.Save(r.state)
	if err != nil {
		return store.Change{}, fmt.Errorf("the state of key %q cannot be stored: %w", r.key, err)
	}
	blobs := slices.Clip(state.Blobs)
	pack := func(p wire.Packet) storedPacket {
		stored := storedPacket{Head: p.Head}
		for _, blob := range p.Blobs {
			at := slices.Index(blobs, blob)
			if at < 0 {
				at, blobs = len(blobs), append(blobs, blob)
			}
			stored.Blobs = append(stored.Blobs, at)
		}
		return stored
	}
	stored := head{Format: model.NodeFormat, State: state.Head, Pieces: len(state.Blobs), Calls: make([]link.Caller[storedPacket], len(r.calls))}
	for i, call := range r.calls {
		stored.Calls[i] = link.ConvertCaller(call, pack)
	}
	for _, a := range r.answers {
		stored.Answers, a.unsaved = append(stored.Answers, storedAnswering{Caller: a.caller, Link: link.ConvertCallee(a.Callee, pack)}), false
	}
	r.changed, r.bloated = false, len(blobs) > len(state.Blobs)
	records, _ := h.Nodes.Count(r.state)
	record := store.Record{Head: codec.Encode(&stored, 0), Blobs: blobs, Awaited: r.awaited()}
	return store.Change{Key: r.key, Record: record, Placement: &r.placement, Records: records}, nil
}

// register returns a key's register, from the disk if need be. An error has stopped the host.
func (h *Host) register(key string) (*register, error) {
	if h.life.Err() != nil {
		return nil, context.Cause(h.life)
	}
	r := h.registers[key]
	if r == nil {
		var err error
		if r, err = h.load(key); err != nil {
			return nil, h.fail(err)
		}
		if !h.Self.IsServer() {
			if r.turn = make(chan struct{}, 1); r.busy() {
				r.turn <- struct{}{}
			}
		}
		h.registers[key] = r
	}
	r.lastUsed = h.sweeps
	return r, nil
}

func (h *Host) load(key string) (*register, error) {
	record, placement, err := h.store.Load(key)
	r := &register{key: key, placement: placement}
	if err != nil || record.Head == nil {
		r.state = h.Nodes.Initial(h.Self)
		return r, err
	}
	unreadable := func(cause error) error {
		return fmt.Errorf("the store in %s: the record of %.60q does not fit this program's %s: %w", h.Folder.Part(h.Self.String()), key, h.Folder.Protocol, cause)
	}
	var stored head
	if err := codec.DecodeStored(record.Head, &stored); err != nil {
		return nil, unreadable(err)
	}
	if stored.Format != model.NodeFormat {
		return nil, unreadable(fmt.Errorf("its state has format %d, and this release reads %d", stored.Format, model.NodeFormat))
	}
	if r.state, err = h.Nodes.Restore(h.Self, model.Packet{Head: stored.State, Blobs: record.Blobs[:stored.Pieces:stored.Pieces]}); err != nil {
		return nil, unreadable(err)
	}
	unpack := func(p storedPacket) wire.Packet {
		packet := wire.Packet{Head: p.Head}
		for _, at := range p.Blobs {
			packet.Blobs = append(packet.Blobs, record.Blobs[at])
		}
		return packet
	}
	r.calls = slices.Grow(r.calls, len(stored.Calls))
	for _, call := range stored.Calls {
		r.calls = append(r.calls, link.ConvertCaller(call, unpack))
	}
	for _, a := range stored.Answers {
		r.answers = append(r.answers, &answering{caller: a.Caller, Callee: link.ConvertCallee(a.Link, unpack)})
	}
	r.bloated = len(record.Blobs) > stored.Pieces
	return r, nil
}
