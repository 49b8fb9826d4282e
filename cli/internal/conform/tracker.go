package conform

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/cli/internal/node"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
)

// tracker follows one process by what it shows. It keeps every state of the
// specification that explains all of that.
type tracker struct {
	nodes *model.Nodes
	// allowed is what the current step could be, and left those of them that its acts so far fit.
	allowed, left []explanation
	shown         []wire.Act
}

// explanation is a state, and what the step that led to it has yet to show.
type explanation struct {
	state model.NodeState
	owed  []wire.Act
	lines []model.Line
}

const maxExplanations = 1 << 14

var errTooManyWays = fmt.Errorf("the specification can explain one process in more than %d ways", maxExplanations)

func newTracker(nodes *model.Nodes, id model.ID) *tracker {
	return &tracker{nodes: nodes, left: []explanation{{state: nodes.Initial(id)}}}
}

// begin starts a step. The one before must have passed end. An error says why no state takes the event.
func (t *tracker) begin(e wire.Event) (err error) {
	t.allowed, t.shown = nil, t.shown[:0]
	for _, before := range t.left {
		var ways []explanation
		if ways, err = t.ways(before.state, e); err == nil && len(ways) == 0 {
			ways = []explanation{{state: before.state}}
		}
		if t.allowed = append(t.allowed, ways...); errors.Is(err, errTooManyWays) || len(t.allowed) > maxExplanations {
			return errTooManyWays
		}
	}
	if t.left = t.allowed; len(t.left) > 0 {
		return nil
	}
	return err
}

// ways takes an event with every sequence of choices that makes it a step.
func (t *tracker) ways(s model.NodeState, e wire.Event) (ways []explanation, failure error) {
	var choices model.Odometer
	in := e.Input
	in.Choose = choices.Choose
	for tried, more := 0, true; more; tried, more = tried+1, choices.Next() {
		if tried > maxExplanations {
			return nil, errTooManyWays
		}
		in.Random = node.Drawing(e)
		if out, err := t.nodes.Step(s, in); err != nil {
			failure = err
		} else if !out.Disabled {
			ways = append(ways, explanation{out.State, wire.Acts(out), out.Lines})
		}
	}
	return ways, failure
}

// see reports whether the step may show an act next.
func (t *tracker) see(act wire.Act) bool {
	t.shown = append(t.shown, act)
	var left []explanation
	for _, x := range t.left {
		if paid, ok := t.pay(x, act); ok {
			left = append(left, paid)
		} else {
			left = append(left, t.early(x, act)...)
		}
	}
	t.left = left
	return len(left) > 0
}

// pay takes an act off what is owed. Order matters only within one FIFO link.
func (t *tracker) pay(x explanation, act wire.Act) (explanation, bool) {
	link, _ := t.nodes.Link(x.state.ID(), act.To)
	at := slices.IndexFunc(x.owed, func(owed wire.Act) bool { return owed.To == act.To && (!link.Unordered || owed.Equal(act)) })
	switch {
	case at < 0 || !x.owed[at].Equal(act):
		return x, false
	case at == 0:
		x.owed = x.owed[1:]
	default:
		x.owed = slices.Concat(x.owed[:at], x.owed[at+1:])
	}
	return x, true
}

// early explains an act by a timer that the process has not waited for, as it need not.
func (t *tracker) early(x explanation, act wire.Act) (found []explanation) {
	id := x.state.ID()
	for _, timer := range t.nodes.Timers(id) {
		ways, _ := t.ways(x.state, wire.Event{At: id, Input: model.Input{Kind: model.Tick, Timer: timer}}) // a failure explains nothing
		for _, way := range ways {
			way.owed, way.lines = slices.Concat(x.owed, way.owed), slices.Concat(x.lines, way.lines)
			if paid, ok := t.pay(way, act); ok {
				found = append(found, paid)
			}
		}
	}
	return found
}

// end reports whether the step may end here.
func (t *tracker) end() bool {
	if len(t.left) == 1 {
		return len(t.left[0].owed) == 0
	}
	var left []explanation
	seen := map[string]bool{}
	for _, x := range t.left {
		if len(x.owed) > 0 {
			continue
		}
		if saved, err := t.nodes.Save(x.state); err != nil || !seen[saved.Key()] {
			left, seen[saved.Key()] = append(left, x), true
		}
	}
	t.left = left
	return len(left) > 0
}

// difference is a step that the specification does not allow.
type difference struct {
	// step is its place in the run.
	step    int
	allowed []explanation
}

// firstDifference returns nil if the nodes' handlers explain every step.
func firstDifference(nodes *model.Nodes, steps []step) (*difference, error) {
	return observe(nodes, steps, func(step, []model.Line) {})
}

// observe is firstDifference that also tells of each step up to that one, with the lines that it ran or should have.
func observe(nodes *model.Nodes, steps []step, visit func(step, []model.Line)) (*difference, error) {
	trackers := map[model.ID]*tracker{}
	for i, s := range steps {
		if s.fate == lost {
			visit(s, nil)
			continue
		}
		if trackers[s.At] == nil {
			trackers[s.At] = newTracker(nodes, s.At)
		}
		t := trackers[s.At]
		err := t.begin(s.Event)
		if errors.Is(err, errTooManyWays) {
			return nil, err
		}
		if err != nil || slices.ContainsFunc(s.acts, func(act wire.Act) bool { return !t.see(act) }) || !t.end() {
			var lines []model.Line
			if len(t.allowed) > 0 {
				lines = t.allowed[0].lines
			}
			visit(s, lines)
			return &difference{i, t.allowed}, nil
		}
		visit(s, t.left[0].lines)
	}
	return nil, nil
}
