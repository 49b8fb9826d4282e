package stepper

import (
	"errors"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/intern"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// Expander computes the successors of one state at a time. Each worker has its own.
type Expander struct {
	evaluator
	// values are the loaded state's. Its fingerprint is in parts: global, and one
	// sum for each symmetric server and each pair of them.
	values    []*intern.Value
	global    uint64
	slots     []uint64
	symmetric bool
	canon     intern.Canonizer

	SaltGlobal  uint64
	saltColumns []uint64
	// Starting makes a step that changes nothing lead to the next start level.
	Starting bool
	// detailed makes expand list every transition, with its rule and choices.
	detailed bool

	// The step being put together: the old values of what it wrote, the follow-ups
	// that wait, and the places of the outcomes that it took.
	undo     []memos.Change
	frames   []frame
	taken    []uint32
	stutters uint32

	// What expand found. The caller clears the slices.
	Successors []Successor
	Changes    []memos.Change
	Raised     []raised
	// moves go with the successors, if detailed.
	moves []plain.Move
	// Transitions counts those of the loaded state, and numbers them.
	Transitions int32
	// If judgesEnds, restless is whether some fair rule must eventually leave the
	// loaded state, and moving whether a rule that is no fault is enabled.
	Restless, Moving, JudgesEnds bool
	Parent                       int32
	rule, level                  int

	// These are nil unless the search is exact, and audits symmetry.
	namer    *intern.Namer
	target   []uint32
	symmetry *audit.Symmetry
	samples  audit.Samples
	kept     keptStates
}

// frame is the follow-ups in words[from:to], and the frame to go on with after them, or -1.
type frame struct {
	from, to uint32
	next     int32
}

// Successor differs from its parent by count changes, starting at from. If count
// is negative they are the writes of one outcome, and from is their place in the memos.
type Successor struct {
	Fingerprint     uint64
	Parent, Ordinal int32
	from            uint32
	count           int32
}

type raised struct {
	Flag    *model.Flag
	Ordinal int32
}

// NewExpander returns an expander that audits nothing, and stops when its budget does.
func NewExpander(sp *Space, b *limits.Budget) *Expander {
	n, width := len(sp.Interner.Group), len(sp.Declared)
	x := &Expander{
		values: limits.Padded[*intern.Value](width), slots: limits.Padded[uint64](n + n*n), symmetric: n > 0, canon: intern.NewCanonizer(n),
		undo: limits.Padded[memos.Change](0), frames: limits.Padded[frame](0), taken: limits.Padded[uint32](0), Raised: limits.Padded[raised](0),
	}
	x.evaluator = evaluator{Space: sp, Budget: b, ids: limits.Padded[uint32](width), wasRead: limits.Padded[bool](width), Coverage: model.Coverage{}}
	x.runner = sp.System.NewRunner(&x.evaluator, false)
	for variable, id := range sp.Declared {
		x.values[variable] = &intern.Value{}
		x.replace(variable, id)
	}
	if sp.store != nil {
		x.namer, x.target = intern.NewNamer(sp.store, sp.Interner), make([]uint32, width)
	}
	x.EnterLevel(len(sp.Starts))
	return x
}

func (x *Expander) EnterLevel(level int) {
	x.level, x.Starting = level, level < len(x.Space.Starts)
	x.SaltGlobal, x.saltColumns = x.Space.saltAt(level + 1)
	x.Words = x.Space.Memos.Newest()
}

// Load makes ids the current state. Neighbours in the frontier differ in few variables.
func (x *Expander) Load(ids []uint32) {
	current := x.ids[:len(ids)]
	for variable, id := range ids {
		if current[variable] != id {
			x.replace(variable, id)
		}
	}
	if x.symmetry != nil && !x.Starting {
		x.kept.offer(ids)
	}
}

func (x *Expander) replace(variable int, id uint32) {
	old, v := x.values[variable], x.Space.Interner.Value(variable, id)
	x.ids[variable], x.values[variable] = id, v
	x.global += v.Hash - old.Hash
	for _, t := range old.Terms {
		x.slots[t.Slot] -= t.Hash
	}
	for _, t := range v.Terms {
		x.slots[t.Slot] += t.Hash
	}
}

// Expand lists the successors of the loaded state under the candidates among some rules.
func (x *Expander) Expand(rules []memos.Memo, candidates []memos.Candidate) {
	x.Transitions, x.Restless, x.Moving = 0, false, false
	listed := len(x.Successors)
	if x.doing.Part = audit.ARule; x.Starting {
		x.doing = audit.Subject{Part: audit.AStart, Index: x.level}
	}
	simple := !x.symmetric && !x.detailed && !x.Starting
	for _, c := range candidates {
		leaf := c.Leaf
		if x.rule, x.stutters = int(c.Rule), 0; !x.Starting {
			x.doing.Index = x.rule
		}
		if leaf == memos.Unknown {
			leaf = x.evaluate(rules[c.Rule])
		}
		before, at := x.Transitions, leaf.Place()+1
		for range x.Words[at-1] {
			h := memos.Header(x.Words[at])
			if simple && h&memos.OnlyWrites == 0 {
				// Whether it stutters is hard to predict, so list it and take it back by arithmetic.
				moves := min(h.Writes(), 1)
				x.Successors = append(x.Successors, Successor{x.global + x.Words[at+1], x.Parent, x.Transitions, at + 2, -int32(h.Writes())})
				x.Successors = x.Successors[:len(x.Successors)-1+int(moves)]
				x.stutters += 1 - moves
				x.Transitions++
			} else {
				x.branch(at, x.global, frame{next: -1})
			}
			at += h.Size()
		}
		if x.JudgesEnds && x.Transitions > before && !x.Starting {
			x.Restless = x.Restless || x.stutters == 0 && x.Space.fair[c.Rule]
			x.Moving = x.Moving || !x.Space.fault[c.Rule]
		}
		if x.news != allRemembered {
			x.sample()
		}
	}
	if x.namer != nil {
		x.nameExactly(x.Successors[listed:])
	}
}

// nameExactly puts a name that no other state has in the place of each fingerprint.
func (x *Expander) nameExactly(successors []Successor) {
	defer func() {
		if cause := recover(); cause != nil {
			x.Budget.Fail(errors.New("a state cannot be renamed: " + model.Explain(cause)))
		}
	}()
	for i := range successors {
		var err error
		copy(x.target, x.ids)
		x.Apply(&successors[i], x.target)
		successors[i].Fingerprint, err = x.namer.Name(x.target, successors[i].Fingerprint, x.SaltGlobal, x.saltColumns)
		x.Budget.Fail(err)
	}
}

// Origin lists the declared state as a successor of itself.
func (x *Expander) Origin() {
	x.EnterLevel(-1)
	if x.Successors = append(x.Successors, Successor{Fingerprint: x.fingerprint(x.global)}); x.namer != nil {
		x.nameExactly(x.Successors)
	}
}

// Probe returns the flag that a property's check raises in the loaded state, or nil. The leaf may be unknown.
func (x *Expander) Probe(property int, m memos.Memo, leaf memos.Ref) *model.Flag {
	if leaf == memos.Unknown {
		x.doing = audit.Subject{Part: audit.AProperty, Index: property}
		if leaf = x.evaluate(m); x.news != allRemembered {
			x.sample()
		}
	}
	flag := x.flagOf(leaf)
	if x.symmetry != nil && x.Space.Thorough && (flag == nil || flag.Property != memos.PanicProperty) {
		x.compareTwins(property, flag)
	}
	return flag
}

func (x *Expander) flagOf(leaf memos.Ref) *model.Flag {
	if leaf == memos.Idle || leaf == memos.Disabled || memos.Header(x.Words[leaf.Place()+1])&memos.Raises == 0 {
		return nil
	}
	return &x.Space.Memos.AsideOf(x.Words, leaf.Place()+1).Flags[0]
}

// Apply turns the vector of a successor's parent into its own.
func (x *Expander) Apply(s *Successor, ids []uint32) {
	if s.count < 0 {
		for _, write := range x.Words[s.from:][:-s.count] {
			ids[memos.Change(write).Variable()] = memos.Change(write).ID()
		}
		return
	}
	for _, c := range x.Changes[s.from:][:s.count] {
		ids[c.Variable()] = c.ID()
	}
}

func (x *Expander) fingerprint(global uint64) uint64 {
	global += x.SaltGlobal
	if !x.symmetric {
		return global
	}
	slots := x.canon.Slots[:x.canon.N]
	pairs := x.Space.Interner.HasPairs.Load()
	if pairs {
		slots = x.canon.Slots
	}
	copy(slots, x.slots)
	for _, at := range x.taken {
		h := memos.Header(x.Words[at])
		terms := x.Words[at+2+h.Writes()+h.FollowUps():][:2*h.Terms()]
		for i := 1; i < len(terms); i += 2 {
			slots[terms[i-1]] += terms[i]
		}
	}
	for i, salt := range x.saltColumns {
		slots[i] = model.Mix(0, slots[i]+salt)
		global += slots[i]
	}
	if pairs {
		global += x.canon.Pairs()
	}
	return global
}
