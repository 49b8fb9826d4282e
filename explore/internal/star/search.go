package star

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

// Reductions are those that a search makes besides sets.
type Reductions struct{ Bursts, Drops, Subsumption bool }

// Use has them all. Tests turn some off.
var Use = Reductions{true, true, true}

// search is what all passes share.
type search struct {
	*layout
	space    *stepper.Space
	selected plain.Selection
	// watched and witnesses are by property.
	watched   []bool
	witnesses []*plain.Witness
	budget    *limits.Budget
	checks    []stepper.Check
	rules     []*task
	workers   []*worker
	// swaps generate every renaming of the symmetric servers.
	swaps []*model.Renaming
	// drops is whether dead messages are dropped.
	drops bool

	members   table[*member]
	numbered  atomic.Int32
	sets      table[*set]
	tasks     table[*task]
	branches  table[[]branch]
	letters   table[*letter]
	contents  table[[]*letter]
	leafReads []atomic.Uint64

	servers, clientStates localGraph
}

func (s *search) giveUp(why string) { s.budget.Fail(Unsuited(why)) }

// Suits returns an [Unsuited] error if the variables or the properties rule a search out from the start.
func Suits(star *model.Star, selected plain.Selection) error {
	for i, p := range selected.Properties {
		if kind := p.Kind(); kind != model.Safety && kind != model.Reachability && (kind != model.Measure || i < selected.Named) {
			return Unsuited(fmt.Sprintf("%q is not a matter of safety", p.Name()))
		}
	}
	_, err := newLayout(star, nil)
	return err
}

// Search decides properties that [Suits] allows. Its witnesses are not short, and a
// property may lack one. The error is [Unsuited] if only the ordinary search can decide them.
func Search(star *model.Star, selected plain.Selection, with stepper.Settings, workers int, b *limits.Budget) (*plain.Report, error) {
	s, err := newSearch(star, selected, with, workers, b)
	if err != nil {
		return nil, err
	}
	t := &trier{search: s, machine: star.System.NewMachine(false), reactions: map[receipt]reaction{}}
	p := &pass{search: s, oracle: newOracle(t)}
	if Use.Bursts {
		p.bursting = s.mains
	}
	for {
		exhausted := p.run()
		next := &pass{search: s, bursting: p.bursting &^ mask(p.exposed.Load()), oracle: newOracle(t)}
		if s.space.Peeked.Load() {
			next.bursting = 0
		}
		switch {
		case b.Halted() || s.decided():
			return p.report(false)
		case exhausted && !next.oracle.revives(p.oracle):
			return p.report(true)
		}
		s.drops, p = s.drops && !s.space.Peeked.Load(), next
	}
}

func newSearch(star *model.Star, selected plain.Selection, with stepper.Settings, workers int, b *limits.Budget) (*search, error) {
	sys := star.System
	with.OverSets = true
	sp, err := stepper.NewSpace(sys, selected.Properties, with)
	if err != nil {
		return nil, err
	}
	s := &search{space: sp, selected: selected, budget: b, watched: make([]bool, len(sys.Properties()))}
	s.witnesses = make([]*plain.Witness, len(s.watched))
	if s.layout, err = newLayout(star, sp.Interner.Group); err != nil {
		return nil, err
	}
	s.drops = Use.Drops && slices.ContainsFunc(star.Channels, func(c model.Channel) bool { return c.Split != nil })
	s.leafReads = make([]atomic.Uint64, len(s.leaves))
	for _, p := range selected.Properties {
		if s.watched[p.Index()] = true; p.Probe() != nil {
			s.checks = append(s.checks, stepper.Check{Property: p.Index(), Memo: sp.Memos.Add(p.Probe())})
		}
	}
	for i := 1; i < len(sp.Interner.Group); i++ {
		order := slices.Clone(sp.Interner.Group)
		order[0], order[i] = order[i], order[0]
		swap, _ := sys.Rename(order) // the system has been validated
		s.swaps = append(s.swaps, swap)
	}
	for range workers {
		w := &worker{
			pass: &pass{search: s}, Expander: stepper.NewExpander(sp, b), ids: unboundVector(len(sp.Declared)),
			slots: limits.Padded[uint64](len(sp.Interner.Group)), sighted: make([]plain.Sighted, len(s.watched)),
			twinning: audit.NewAllowance(24_000, 2, false),
		}
		w.StartAudits()
		s.workers = append(s.workers, w)
	}
	for rule, m := range sp.Rules {
		s.rules = append(s.rules, s.workers[0].taskOf(&frame{actions: []uint64{uint64(m)}}, s.ruleLeaf[rule], rule))
	}
	return s, nil
}

// sighting is what the pass in hand has seen of a property. Only the last can be
// believed: one that takes a live message out of a FIFO link makes runs up.
func (s *search) sighting(p *model.Property) (seen plain.Sighted) {
	for _, w := range s.workers {
		if own := w.sighted[p.Index()]; own.Raised && (!seen.Raised || own.Peak > seen.Peak) {
			seen = own
		}
	}
	return seen
}

func (s *search) decided() bool {
	named := s.selected.Properties[:s.selected.Named]
	return len(named) > 0 && !slices.ContainsFunc(named, func(p *model.Property) bool { return s.witnesses[p.Index()] == nil })
}

// transitionsPerLookUp is about how many of an ordinary search's transitions take as long as one look-up here.
const transitionsPerLookUp = 2

func (p *pass) report(exhausted bool) (*plain.Report, error) {
	r := &plain.Report{OverSets: true, States: p.budget.States.Load(), Depth: int(p.budget.Depth.Load()), Coverage: model.Coverage{}}
	for _, w := range p.workers {
		w.AuditRecalled()
		if w.Traversed = transitionsPerLookUp * (w.resolved + w.transitions); exhausted {
			w.AuditSymmetry(nil)
		}
		r.Transitions, r.Work = r.Transitions+w.transitions, r.Work+w.Work()
		r.Coverage.Merge(w.Coverage)
		w.Tally(&r.Audited)
	}
	if exhausted && p.space.Symmetric {
		auditor := stepper.NewExpander(p.space, p.budget)
		auditor.AuditStates(p.drawStates(), p.checks, r.Work)
		auditor.Tally(&r.Audited)
	}
	var err error
	if r.Stopped, err = p.budget.Why(); err == nil && r.Stopped == "" {
		r.Exhausted, err = exhausted, p.space.CheckUnchanged()
	}
	if err != nil {
		return nil, err
	}
	for _, property := range p.selected.Properties {
		var seen plain.Sighted
		if witness := p.witnesses[property.Index()]; witness != nil {
			seen = plain.Sighted{Raised: true, Witness: witness}
		} else if exhausted {
			seen = p.sighting(property)
		}
		r.Sightings = append(r.Sightings, seen)
	}
	r.Reductions = append(p.space.System.Reductions(), "a set of local states for each server")
	if p.bursting != 0 {
		r.Reductions = append(r.Reductions, "receipts in bursts")
	}
	if len(p.oracle.dropped) > 0 {
		r.Reductions = append(r.Reductions, "messages found dead")
	}
	if p.space.Symmetric {
		r.Reductions = append(r.Reductions, fmt.Sprintf("symmetry of %d servers", len(p.space.Interner.Group)))
	}
	// Each of these tables could take two keys for one.
	var squares float64
	for _, size := range []int64{p.visited.size(), p.members.size(), p.sets.size(), p.branches.size(), p.closures.size()} {
		squares += float64(size) * float64(size)
	}
	r.Hashed = int64(math.Ceil(math.Sqrt(squares)))
	return r, nil
}
