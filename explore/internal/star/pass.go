package star

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// pass is one breadth-first search over nodes, with one opinion on which clients burst and which messages are dead.
type pass struct {
	*search
	// bursting has the states of the clients whose silent steps are put off, and exposed those that something else was seen to read.
	bursting mask
	exposed  atomic.Uint64
	oracle   *oracle
	visited  table[struct{}]
	shelves  map[uint64]*shelf
	// These two are for the nodes within a burst, and last for one level.
	inBursts     *table[struct{}]
	burstShelves map[uint64]*shelf
	closures     table[*set]
	outlooks     table[*outlook]
	// spread sums the logarithms of how many states the resting nodes stand for.
	spread  float64
	resting int64
	samples []*node
	// tried has the properties that it has looked for a run to.
	tried []int
}

// expose notes that the states of some clients cannot be put off after all.
func (p *pass) expose(states mask) {
	if states &= p.bursting; states != 0 {
		p.exposed.Or(uint64(states))
	}
}

// spoiled reports whether the pass has met something that it did not allow for.
func (p *pass) spoiled() bool {
	return p.exposed.Load() != 0 || p.space.Peeked.Load() && (p.drops || p.bursting != 0)
}

// run reports whether it reached every node.
func (p *pass) run() bool {
	p.budget.States.Store(0)
	p.shelves = map[uint64]*shelf{}
	for _, w := range p.workers {
		w.pass, w.answers, w.found, w.bursts, w.transitions = p, map[question]bool{}, nil, nil, 0
		clear(w.sighted)
	}
	p.workers[0].start()
	var frontier, resting []*node
	for depth := int64(0); ; {
		// Every burst of a level ends before the next begins, so that no node is expanded which one of its level subsumes.
		p.spellRaised(frontier)
		frontier = nil
		for _, w := range p.workers {
			frontier, resting = append(frontier, w.bursts...), append(resting, w.found...)
			w.bursts, w.found = nil, nil
		}
		if frontier = p.sift(p.burstShelves, frontier); len(frontier) == 0 {
			frontier, resting = p.sift(p.shelves, resting), nil
			p.burstShelves, p.inBursts = map[uint64]*shelf{}, &table[struct{}]{}
			depth++
		}
		if p.budget.Count(len(frontier)); p.budget.Halted() || p.spoiled() || p.decided() {
			return false
		}
		if len(frontier) == 0 {
			return true
		}
		p.budget.Depth.Store(depth - 1)
		p.survey(frontier)
		p.share(len(frontier), nodesPerClaim, func(w *worker, i int) { w.expand(frontier[i]) })
	}
}

// spellRaised looks for a run to each property that some nodes, or those that they have led to, were the first to raise.
func (p *pass) spellRaised(expanded []*node) {
	for _, property := range p.selected.Properties[:p.selected.Named] {
		if at := property.Index(); p.sighting(property).Raised && p.witnesses[at] == nil && !slices.Contains(p.tried, at) {
			nodes := slices.Clone(expanded)
			for _, w := range p.workers {
				nodes = append(nodes, w.found...)
			}
			p.witnesses[at], p.tried = p.spell(property, nodes), append(p.tried, at)
		}
	}
}

const nodesPerClaim = 16

// share has the workers do so many jobs, of which each claims some at a time, until the search halts.
func (p *pass) share(jobs, perClaim int, do func(w *worker, job int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for _, w := range p.workers[:min(len(p.workers), 1+jobs/perClaim)] {
		workers.Go(func() {
			for !p.budget.Halted() {
				from := int(next.Add(int64(perClaim))) - perClaim
				if from >= jobs {
					return
				}
				for job := from; job < min(from+perClaim, jobs); job++ {
					do(w, job)
				}
			}
		})
	}
	workers.Wait()
}

// A node costs as much as many states, so sets that stay small are not worth keeping.
const (
	nodesOnTrial    = 20_000
	leastSpread     = 8
	samplesPerLevel = 16
)

// survey keeps some nodes of a level for the audit, and gives up if they stand for too few states.
func (p *pass) survey(frontier []*node) {
	for i, n := range frontier {
		if i%(1+len(frontier)/samplesPerLevel) == 0 {
			p.samples = append(p.samples, n)
		}
		if n.turn == none && p.resting < nodesOnTrial {
			for _, s := range n.sets {
				p.spread += math.Log2(float64(len(s.members)))
			}
			if p.resting++; p.resting == nodesOnTrial && p.spread < nodesOnTrial*math.Log2(leastSpread) {
				p.giveUp("its servers are hardly independent")
			}
		}
	}
}

// start makes the first nodes. A start stage that chooses for one server grows its set, and makes no more nodes.
func (w *worker) start() {
	copy(w.ids, w.space.Declared)
	first := &node{centre: w.appendCentre(nil), turn: none}
	for at := range w.leaves {
		first.sets = append(first.sets, w.setOf(at, []*member{w.memberOf(at)}))
		w.unbind(at)
	}
	nodes := []*node{first}
	// Nothing is put off before the first step, so a stage may involve any clients.
	bursting := w.bursting
	w.bursting = 0
	for stage, m := range w.space.Starts {
		w.doing = audit.Subject{Part: audit.AStart, Index: stage}
		via := w.taskOf(&frame{actions: []uint64{uint64(m)}}, none, none)
		var next []*node
		made := map[uint64]bool{}
		for _, n := range nodes {
			w.load(n)
			w.follow(via, 0, func(*branch, mask) {
				key := w.view(saltView, 1<<len(w.centre)-1)
				for _, s := range w.held {
					key = model.Mix(key, s.key)
				}
				if w.sight(w.raised); !made[key] {
					made[key], next = true, append(next, &node{centre: w.appendCentre(nil), sets: slices.Clone(w.held), turn: none, parent: n, via: via})
				}
			})
		}
		nodes = next
	}
	if w.bursting, w.via = bursting, nil; len(nodes) == 0 {
		w.giveUp("it has no initial state")
	}
	for _, n := range nodes {
		w.load(n)
		w.visit(none)
	}
}

func unboundVector(width int) []uint32 {
	ids := limits.Padded[uint32](width)
	for i := range ids {
		ids[i] = memos.Unbound
	}
	return ids
}
