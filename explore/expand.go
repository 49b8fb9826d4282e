package explore

import (
	"errors"

	"github.com/regspec/regspec/model"
)

// expander computes the successors of one state at a time. Each worker has its own.
type expander struct {
	evaluator
	// values are the loaded state's. Its fingerprint is in parts: global, and one
	// sum for each symmetric server and each pair of them.
	values    []*value
	global    uint64
	slots     []uint64
	symmetric bool
	canon     canonizer

	saltGlobal  uint64
	saltColumns []uint64
	// starting makes a step that changes nothing lead to the next start level.
	starting bool
	// detailed makes expand list every transition, with its rule and choices.
	detailed bool

	// The step being put together: the old values of what it wrote, the follow-ups
	// that wait, and the places of the outcomes that it took.
	undo     []change
	frames   []frame
	taken    []uint32
	stutters uint32

	// What expand found. The caller clears the slices.
	successors []successor
	changes    []change
	raised     []raised
	// moves go with the successors, if detailed.
	moves []move
	// transitions counts those of the loaded state, and numbers them.
	transitions int32
	// If judgesEnds, restless is whether some fair rule must eventually leave the
	// loaded state, and moving whether a rule that is no fault is enabled.
	restless, moving, judgesEnds bool
	parent                       int32
	rule, level                  int

	// These are nil unless the search is exact, and audits symmetry.
	namer    *namer
	target   []uint32
	symmetry *symmetry
	samples  samples
}

// frame is the follow-ups in words[from:to], and the frame to go on with after them, or -1.
type frame struct {
	from, to uint32
	next     int32
}

// successor differs from its parent by count changes, starting at from. If count
// is negative they are the writes of one outcome, and from is their place in the memos.
type successor struct {
	fingerprint     uint64
	parent, ordinal int32
	from            uint32
	count           int32
}

type raised struct {
	flag    *model.Flag
	ordinal int32
}

// private returns a slice that shares no cache line with another worker's.
func private[T any](length int) []T {
	const padding = 128
	return make([]T, length+2*padding)[padding:][:length]
}

// newExpander returns an expander that audits nothing, and stops when its budget does.
func newExpander(sp *space, b *budget) *expander {
	n, width := len(sp.interner.group), len(sp.declared)
	x := &expander{
		values: private[*value](width), slots: private[uint64](n + n*n), symmetric: n > 0, canon: newCanonizer(n),
		undo: private[change](0), frames: private[frame](0), taken: private[uint32](0), raised: private[raised](0),
	}
	x.evaluator = evaluator{space: sp, budget: b, ids: private[uint32](width), wasRead: private[bool](width), coverage: model.Coverage{}}
	x.runner = sp.system.NewRunner(&x.evaluator, false)
	for variable, id := range sp.declared {
		x.values[variable] = &value{}
		x.replace(variable, id)
	}
	if sp.store != nil {
		x.namer, x.target = newNamer(sp.store, sp.interner), make([]uint32, width)
	}
	x.enterLevel(len(sp.starts))
	return x
}

func (x *expander) enterLevel(level int) {
	x.level, x.starting = level, level < len(x.space.starts)
	x.saltGlobal, x.saltColumns = x.space.saltAt(level + 1)
	x.words = x.space.memos.newest()
}

// load makes ids the current state. Neighbours in the frontier differ in few variables.
func (x *expander) load(ids []uint32) {
	current := x.ids[:len(ids)]
	for variable, id := range ids {
		if current[variable] != id {
			x.replace(variable, id)
		}
	}
}

func (x *expander) replace(variable int, id uint32) {
	old, v := x.values[variable], x.space.interner.value(variable, id)
	x.ids[variable], x.values[variable] = id, v
	x.global += v.hash - old.hash
	for _, t := range old.terms {
		x.slots[t.slot] -= t.hash
	}
	for _, t := range v.terms {
		x.slots[t.slot] += t.hash
	}
}

// expand lists the successors of the loaded state under the candidates among some rules.
func (x *expander) expand(rules []memo, candidates []candidate) {
	x.transitions, x.restless, x.moving = 0, false, false
	listed := len(x.successors)
	if x.doing.part = aRule; x.starting {
		x.doing = subject{aStart, x.level}
	}
	simple := !x.symmetric && !x.detailed && !x.starting
	for _, c := range candidates {
		leaf := c.leaf
		if x.rule, x.stutters = int(c.rule), 0; !x.starting {
			x.doing.index = x.rule
		}
		if leaf == unknown {
			leaf = x.evaluate(rules[c.rule])
		}
		before, at := x.transitions, leaf.place()+1
		for range x.words[at-1] {
			h := header(x.words[at])
			if simple && h&onlyWrites == 0 {
				// Whether it stutters is hard to predict, so list it and take it back by arithmetic.
				moves := min(h.writes(), 1)
				x.successors = append(x.successors, successor{x.global + x.words[at+1], x.parent, x.transitions, at + 2, -int32(h.writes())})
				x.successors = x.successors[:len(x.successors)-1+int(moves)]
				x.stutters += 1 - moves
				x.transitions++
			} else {
				x.branch(at, x.global, frame{next: -1})
			}
			at += h.size()
		}
		if x.judgesEnds && x.transitions > before && !x.starting {
			x.restless = x.restless || x.stutters == 0 && x.space.fair[c.rule]
			x.moving = x.moving || !x.space.fault[c.rule]
		}
		if x.news != allRemembered {
			x.sample()
		}
	}
	if x.namer != nil {
		x.nameExactly(x.successors[listed:])
	}
}

// nameExactly puts a name that no other state has in the place of each fingerprint.
func (x *expander) nameExactly(successors []successor) {
	defer func() {
		if cause := recover(); cause != nil {
			x.budget.fail(errors.New("a state cannot be renamed: " + model.Explain(cause)))
		}
	}()
	for i := range successors {
		var err error
		copy(x.target, x.ids)
		x.apply(&successors[i], x.target)
		successors[i].fingerprint, err = x.namer.name(x.target, successors[i].fingerprint, x.saltGlobal, x.saltColumns)
		x.budget.fail(err)
	}
}

// origin lists the declared state as a successor of itself.
func (x *expander) origin() {
	x.enterLevel(-1)
	if x.successors = append(x.successors, successor{fingerprint: x.fingerprint(x.global)}); x.namer != nil {
		x.nameExactly(x.successors)
	}
}

// probe returns the flag that a property's check raises in the loaded state, or nil. The leaf may be unknown.
func (x *expander) probe(property int, m memo, leaf ref) *model.Flag {
	if leaf == unknown {
		x.doing = subject{aProperty, property}
		if leaf = x.evaluate(m); x.news != allRemembered {
			x.sample()
		}
	}
	if leaf == idle || leaf == disabled || header(x.words[leaf.place()+1])&raises == 0 {
		return nil
	}
	return &x.space.memos.asideOf(x.words, leaf.place()+1).flags[0]
}

// apply turns the vector of a successor's parent into its own.
func (x *expander) apply(s *successor, ids []uint32) {
	if s.count < 0 {
		for _, write := range x.words[s.from:][:-s.count] {
			ids[change(write).variable()] = change(write).id()
		}
		return
	}
	for _, c := range x.changes[s.from:][:s.count] {
		ids[c.variable()] = c.id()
	}
}

func (x *expander) fingerprint(global uint64) uint64 {
	global += x.saltGlobal
	if !x.symmetric {
		return global
	}
	slots := x.canon.slots[:x.canon.n]
	pairs := x.space.interner.hasPairs.Load()
	if pairs {
		slots = x.canon.slots
	}
	copy(slots, x.slots)
	for _, at := range x.taken {
		h := header(x.words[at])
		terms := x.words[at+2+h.writes()+h.followUps():][:2*h.terms()]
		for i := 1; i < len(terms); i += 2 {
			slots[terms[i-1]] += terms[i]
		}
	}
	for i, salt := range x.saltColumns {
		slots[i] = model.Mix(0, slots[i]+salt)
		global += slots[i]
	}
	if pairs {
		global += x.canon.pairs()
	}
	return global
}
