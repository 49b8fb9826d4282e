package conform

import (
	"slices"

	"github.com/regspec/regspec/cli/internal/node"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// fate is what the network does with a link's next message.
type fate uint8

const (
	delivered fate = iota
	copied
	lost
	// replaced puts a lie in its place, and forged tells a lie beside it.
	replaced
	forged
)

// move is one decision of the network. It names a link rather than a message, so that a
// list of moves can go on after an implementation has chosen otherwise, or gone wrong.
type move struct {
	wire.Event
	fate fate
	// honest is the message that a lie replaces.
	honest model.Packet
}

// step is a move as it happened.
type step struct {
	move
	acts []wire.Act
	// cause is the step that sent the message, or -1.
	cause int
	// lines are known only of our own handlers.
	lines []model.Line
}

type transit struct {
	packet model.Packet
	cause  int
}

// link is a sender and a receiver.
type link struct{ from, to model.ID }

// run plays the network. Processes are our handlers unless they are tested.
type run struct {
	*proofs.Deployment
	tested *implementation
	states map[model.ID]model.NodeState
	links  map[link][]transit
	steps  []step
	// running has the place in history of each client's operation.
	running map[model.ID]int
	history invariants.History[string]
	// stuck is set once our handlers have refused what they were sent.
	stuck bool
}

// unwritten stands for the initial value in a history, as it does in a line.
const unwritten = "null"

func newRun(d *proofs.Deployment, tested *implementation) *run {
	r := &run{Deployment: d, tested: tested, states: map[model.ID]model.NodeState{}, links: map[link][]transit{}, running: map[model.ID]int{}}
	for _, id := range wire.Processes(d.Nodes) {
		r.states[id] = d.Nodes.Initial(id)
	}
	r.history.Initial = unwritten
	return r
}

// play makes moves from the start. With an error, it returns the run so far.
func play(d *proofs.Deployment, tested *implementation, moves []move) (*run, error) {
	r := newRun(d, tested)
	if tested != nil {
		tested.reset(d)
	}
	for _, m := range moves {
		if err := r.do(m); err != nil {
			return r, err
		}
	}
	return r, nil
}

// do skips a move that cannot be made. Only a tested process gives an error.
func (r *run) do(m move) error {
	s := step{move: m, cause: -1}
	if r.stuck || !r.prepare(&s) {
		return nil
	}
	var err error
	switch {
	case s.fate == lost:
	case r.tested != nil && r.tested.plays(s.At):
		s.acts, err = r.tested.step(s.Event)
	default:
		r.stuck = !r.stepOurs(&s)
	}
	if err == nil && !r.stuck {
		r.record(s)
	}
	return err
}

func (r *run) stepOurs(s *step) bool {
	e := s.Event
	if draw := e.Input.Random; draw != nil {
		// Whoever plays the move again must draw the same.
		s.Input.Random, e.Input.Random = nil, func(bytes []byte) {
			draw(bytes)
			s.Random = append(s.Random, bytes...)
		}
	}
	out, err := node.Step(r.Nodes, r.states[s.At], e)
	if err == nil {
		r.states[s.At], s.acts, s.lines = out.State, wire.Acts(out), out.Lines
	}
	return err == nil
}

// prepare takes a step's message from its link, or begins its operation.
func (r *run) prepare(s *step) bool {
	switch in := s.Input; {
	case in.Kind == model.InvokeRead || in.Kind == model.InvokeWrite:
		if r.isBusy(s.At) {
			return false
		}
		op := invariants.Operation[string]{Client: s.At.String(), Value: in.Value, Call: 2 * int64(len(r.steps)), Return: invariants.Unfinished}
		if in.Kind == model.InvokeWrite {
			op.Kind = invariants.Write
		}
		r.running[s.At], r.history.Ops = len(r.history.Ops), append(r.history.Ops, op)
	case in.Kind == model.Receive && s.fate != forged:
		return r.take(s)
	}
	return true
}

func (r *run) take(s *step) bool {
	l, wanted := link{s.Input.Peer, s.At}, s.Input.Packet
	queue, at := r.links[l], 0
	if len(queue) == 0 {
		return false
	}
	if s.fate == replaced {
		wanted = s.honest
	}
	if r.kindOf(l).Unordered {
		at = max(0, slices.IndexFunc(queue, func(t transit) bool { return t.packet.Equal(wanted) }))
	}
	// A lie about one message may be more than the paper allows about another.
	if s.fate == replaced && !queue[at].packet.Equal(wanted) {
		s.fate = delivered
	}
	if s.cause = queue[at].cause; s.fate != replaced {
		s.Input.Packet = queue[at].packet
	}
	if s.fate != copied {
		r.links[l] = slices.Delete(queue, at, at+1)
	}
	return true
}

func (r *run) record(s step) {
	for _, act := range s.acts {
		l := link{s.At, act.To}
		if _, exists := r.Nodes.Link(l.from, l.to); exists {
			r.links[l] = append(r.links[l], transit{act.Packet, len(r.steps)})
		} else if act.To == model.Nobody && r.isBusy(s.At) {
			r.finish(s.At, act.Result)
		}
	}
	r.steps = append(r.steps, s)
}

// finish leaves an operation unfinished if it is aborted, or is a read that finds ⊥.
func (r *run) finish(client model.ID, result model.Result) {
	op := &r.history.Ops[r.running[client]]
	delete(r.running, client)
	if result.Kind == model.GivenUp || result.Kind == model.NoValue {
		return
	}
	if op.Return = 2*int64(len(r.steps)) + 1; op.Kind == invariants.Read {
		op.Value = valueText(result)
	}
}

func (r *run) isBusy(client model.ID) bool {
	_, busy := r.running[client]
	return busy
}

func (r *run) kindOf(l link) model.Links {
	kind, _ := r.Nodes.Link(l.from, l.to)
	return kind
}

// liars returns the Byzantine servers.
func liars(d *proofs.Deployment) []model.ID {
	servers := d.Nodes.Servers()
	return servers[len(servers)-d.Byzantine:]
}

// breach says how the history breaks the register's promise, or is "".
func (r *run) breach() string {
	if result := r.history.Judge(r.Level); result.Verdict == invariants.Violated {
		return result.Reason
	}
	return ""
}

func movesOf(steps []step) []move {
	moves := make([]move, len(steps))
	for i, s := range steps {
		moves[i] = s.move
	}
	return moves
}

func receipt(l link, packet model.Packet, fate fate) move {
	return move{Event: wire.Event{At: l.to, Input: model.Input{Kind: model.Receive, Peer: l.from, Packet: packet}}, fate: fate}
}

func tick(id model.ID, timer model.Timer) move {
	return move{Event: wire.Event{At: id, Input: model.Input{Kind: model.Tick, Timer: timer}}}
}

func invocation(client model.ID, kind model.Kind, value string) move {
	if kind == model.Write {
		return move{Event: wire.Event{At: client, Input: model.Input{Kind: model.InvokeWrite, Value: value}}}
	}
	return move{Event: wire.Event{At: client, Input: model.Input{Kind: model.InvokeRead}}}
}
