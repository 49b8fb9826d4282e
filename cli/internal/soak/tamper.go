package soak

import (
	"context"
	crypto "crypto/rand"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// tamperer brings about the faults that happen within a member.
type tamperer struct {
	brief
	nodes      *model.Nodes
	liars      []model.ID
	soak       *reporter
	gate       *gate
	deployment *proofs.Deployment

	mu    sync.Mutex
	rng   *rand.Rand
	links links
	// fuses count the steps until a key is corrupted.
	fuses   map[string]int
	traffic map[string]traffic
}

func newTamperer(d *proofs.Deployment, b brief, soak *reporter) *tamperer {
	return &tamperer{
		brief: b, nodes: d.Nodes, liars: liars(d), soak: soak, gate: newGate(), deployment: d, rng: rand.New(rand.NewPCG(b.Seed, 0)),
		fuses: map[string]int{}, traffic: map[string]traffic{},
	}
}

func liars(d *proofs.Deployment) []model.ID {
	servers := d.Nodes.Servers()
	return servers[len(servers)-d.Byzantine:]
}

func (t *tamperer) obey(o order) report {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case o.Links != nil:
		t.links = *o.Links
	case o.Steer != nil:
		t.gate.set(*o.Steer)
	case o.Corrupt:
		t.fuses[o.Key] = 1 + t.rng.IntN(4)
	case o.Count:
		delete(t.fuses, o.Key)
	}
	return report{Number: o.Number, Traffic: t.traffic[o.Key]}
}

var errCut = errors.New("soak has cut the link")

func (t *tamperer) intercept(_ context.Context, from model.ID, _ string, _ model.Packet) error {
	t.gate.admit(from)
	t.mu.Lock()
	cut, delay := slices.Contains(t.links.Cut, from), t.links.Slow[from]
	t.mu.Unlock()
	if cut {
		t.soak.tell(report{Fault: Cut})
		return errCut
	}
	if delay > 0 {
		t.soak.tell(report{Fault: Slow})
		time.Sleep(delay)
	}
	return nil
}

// step takes the step that the runtime asks for, with any corruption before it and any lie after it.
func (t *tamperer) step(key string, s model.NodeState, in model.Input) (model.Output, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if key == steeredKey {
		return t.takeTurn(s, in)
	}
	out := model.Output{State: s}
	err := errors.Join(t.corrupt(key, &out), t.takeAmidLies(key, &out, in))
	if strings.HasPrefix(key, corruptedPrefix) {
		sum := t.traffic[key]
		if sum.Sent += len(out.Sent); in.Kind == model.Receive {
			sum.Received++
		}
		t.traffic[key] = sum
	}
	return out, err
}

func (t *tamperer) takeTurn(s model.NodeState, in model.Input) (model.Output, error) {
	out := model.Output{State: s}
	err := t.take(steeredKey, &out, in)
	for _, lie := range t.gate.take() {
		t.soak.tell(report{Fault: Lie})
		err = errors.Join(err, t.take(steeredKey, &out, lie.input()))
	}
	return out, err
}

// take adds a step to those that the runtime will treat as one.
func (t *tamperer) take(key string, sum *model.Output, in model.Input) error {
	out, err := t.stepAndLog(key, sum.State, in)
	if err != nil {
		return err
	}
	kind, _ := sum.State.Running()
	if out.Ended && kind == model.Write {
		t.soak.tell(report{Wrote: &writeEnd{key, out.Result.Kind == model.GivenUp}})
	}
	sum.State, sum.Changed, sum.Sent = out.State, sum.Changed || out.Changed, append(sum.Sent, out.Sent...)
	if out.Ended {
		sum.Ended, sum.Result = true, out.Result
	}
	return nil
}

// stepAndLog leaves out what no run of the specification explains: a liar, and a key that is corrupted.
func (t *tamperer) stepAndLog(key string, s model.NodeState, in model.Input) (model.Output, error) {
	if !t.Logs || slices.Contains(t.liars, t.Self) || strings.HasPrefix(key, corruptedPrefix) {
		return t.nodes.Step(s, in)
	}
	e := wire.Event{At: t.Self, Input: in}
	in.Random = func(bytes []byte) {
		_, _ = crypto.Read(bytes) // never fails
		e.Random = append(e.Random, bytes...)
	}
	out, err := t.nodes.Step(s, in)
	if err != nil {
		return out, err
	}
	var lines strings.Builder
	if err = logStep(wire.Log{To: &lines, Deployment: t.deployment}, key, e, out); err == nil {
		t.soak.tell(report{Step: &loggedStep{key, lines.String(), digest(t.nodes, s), digest(t.nodes, out.State)}})
	}
	return out, err
}

func (t *tamperer) corrupt(key string, out *model.Output) error {
	if t.fuses[key] == 0 {
		return nil
	}
	if t.fuses[key]--; t.fuses[key] > 0 {
		return nil
	}
	err := t.take(key, out, model.Input{Kind: model.Corrupt, Choose: t.rng.IntN})
	if out.Changed {
		t.soak.tell(report{Fault: Corrupt})
	}
	return err
}

// takeAmidLies plays the Byzantine servers here, since the model's liar knows the state of whom it lies to.
func (t *tamperer) takeAmidLies(key string, out *model.Output, in model.Input) error {
	const replaceOneIn, addOneIn = 2, 8
	if !t.Lies || len(t.liars) == 0 {
		return t.take(key, out, in)
	}
	if in.Kind == model.Receive && slices.Contains(t.liars, in.Peer) && t.rng.IntN(replaceOneIn) == 0 {
		in.Packet, _ = t.lie(out.State, in.Peer, in.Packet)
	}
	if err := t.take(key, out, in); err != nil || out.Ended || t.rng.IntN(addOneIn) > 0 {
		return err
	}
	liar := t.liars[t.rng.IntN(len(t.liars))]
	if lie, told := t.lie(out.State, liar, model.Packet{}); told {
		return t.take(key, out, model.Input{Kind: model.Receive, Peer: liar, Packet: lie, Settle: true})
	}
	return nil
}

// lie returns the honest packet if the model has nothing else to say.
func (t *tamperer) lie(s model.NodeState, liar model.ID, honest model.Packet) (_ model.Packet, told bool) {
	lies := slices.DeleteFunc(t.nodes.Lies(s, liar, honest), honest.Equal)
	if len(lies) == 0 {
		return honest, false
	}
	t.soak.tell(report{Fault: Lie})
	return lies[t.rng.IntN(len(lies))], true
}
