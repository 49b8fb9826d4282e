package conform

import (
	"context"
	"slices"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// This file turns a witness into a run that package live can make if only its messages are
// delayed. There every link is FIFO, a timer fires as soon as it is due, each choice is
// the first, and all that a server answers to one request arrives together.

// Cue is one step of such a run.
type Cue struct {
	At model.ID
	// Input is an invocation, or the receipt of a link's next message or of a Lie.
	Input model.Input
	// A Joined message arrives with the one before it. Ends is set if the step ends an operation.
	Lie, Joined, Ends bool
}

// WitnessArgs returns the instance of a protocol that is nearest to that of an erratum's witness.
func WitnessArgs(ctx context.Context, registry *proofs.Registry, protocol string, e proofs.Erratum) ([]string, error) {
	in, err := newInstances(registry, protocol, wire.Bytes)
	if err != nil {
		return nil, err
	}
	args, _, err := in.witness(ctx, e)
	if d := in.nearest(args); d != nil {
		return d.Origin.Args, err
	}
	return nil, err
}

// BreaksRegister reports whether an erratum's witness is a wrong history.
func BreaksRegister(e proofs.Erratum) bool {
	return slices.ContainsFunc(invariants.Levels(), func(l invariants.Level) bool { return l.String() == e.Witness.Property })
}

// Schedule finds an order of events that follows an erratum's witness, and gives a wrong history
// without its repair. It returns what the deployment's handlers make of that order, or nil if it finds none.
func Schedule(ctx context.Context, registry *proofs.Registry, d *proofs.Deployment, e proofs.Erratum) ([]Cue, error) {
	origin := d.Origin
	origin.Repairs = slices.DeleteFunc(slices.Clone(origin.Repairs), func(id string) bool { return id == e.ID })
	broken, err := registry.Deploy(origin, proofs.DeployOptions{})
	if err != nil {
		return nil, err
	}
	_, events, err := (&instances{registry: registry}).witness(ctx, e)
	for attempt := 0; attempt < followAttempts && err == nil; attempt, err = attempt+1, ctx.Err() {
		followed := follow(newRun(broken, nil), events, attempt, newRNG(witnessSeed, e.ID, attempt))
		if followed.breach() == "" {
			continue
		}
		if found := imitate(followed); found.breach() != "" {
			again := newServed(d)
			for _, m := range found.order {
				again.make(m)
			}
			return again.cues, nil
		}
	}
	return nil, err
}

// served is a run by the rules of package live.
type served struct {
	*run
	order []move
	cues  []Cue
	// early have arrived before they were asked for.
	early map[link][]model.Packet
}

func newServed(d *proofs.Deployment) *served {
	return &served{run: newRun(d, nil), early: map[link][]model.Packet{}}
}

// imitate makes the invocations and the receipts of another run, in their order.
func imitate(r *run) *served {
	s := newServed(r.Deployment)
	for _, step := range r.steps {
		switch {
		case step.Input.Kind == model.Receive && step.fate == delivered:
			s.await(link{step.Input.Peer, step.At}, step.Input.Packet)
		case step.Input.Kind != model.Tick:
			s.make(step.move)
		default:
			for _, act := range step.acts {
				s.hasten(link{step.At, act.To}, act.Packet)
			}
		}
	}
	return s
}

// await delivers a link's messages up to one.
func (s *served) await(l link, wanted model.Packet) {
	s.converse(l, func() bool { return slices.ContainsFunc(s.early[l], wanted.Equal) })
	if at := slices.IndexFunc(s.early[l], wanted.Equal); at >= 0 {
		s.early[l] = slices.Delete(s.early[l], at, at+1)
	}
}

// hasten has a timer's message sent by now. A token that left earlier may have to come back first.
func (s *served) hasten(l link, wanted model.Packet) {
	s.converse(l, func() bool {
		return slices.ContainsFunc(s.early[l], wanted.Equal) || slices.ContainsFunc(s.links[l], func(t transit) bool { return t.packet.Equal(wanted) })
	})
}

// converse delivers a few messages on a link or, while that is empty, on the way back.
func (s *served) converse(l link, done func() bool) {
	const mostMoves = 16
	for moves := 0; moves < mostMoves && !done(); moves++ {
		next := l
		if len(s.links[l]) == 0 {
			next = link{l.to, l.from}
		}
		s.make(receipt(next, model.Packet{}, delivered))
	}
}

// make skips a move that cannot be made.
func (s *served) make(m move) {
	s.order = append(s.order, m)
	if m.Input.Kind != model.Receive || m.fate == forged {
		s.step(m, false)
		return
	}
	l := link{m.Input.Peer, m.At}
	for i, t := range slices.Clone(s.links[l]) {
		isAnswer := !l.to.IsServer() && s.steps[t.cause].Input.Peer == l.to
		if i > 0 && (!isAnswer || s.stuck || t.cause != s.steps[len(s.steps)-1].cause) {
			return
		}
		s.early[l] = append(s.early[l], t.packet)
		s.step(receipt(l, t.packet, delivered), i > 0)
	}
}

func (s *served) step(m move, joined bool) {
	before := len(s.steps)
	m.Choice, m.Input.Settle = 0, true
	if _ = s.do(m); len(s.steps) == before { // no process is tested
		return
	}
	cue := Cue{At: m.At, Input: m.Input, Lie: m.fate == forged, Joined: joined}
	for _, act := range s.steps[before].acts {
		// A real client would begin such a read again, which no witness tells of.
		s.stuck = s.stuck || act.Result.Kind == model.NoValue || act.Result.Kind == model.GivenUp
		cue.Ends = cue.Ends || act.To == model.Nobody && !s.stuck
	}
	s.cues = append(s.cues, cue)
}
