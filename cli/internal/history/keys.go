package history

import (
	"cmp"
	"errors"
	"fmt"
)

// keyMode is the --keys flag.
type keyMode uint8

const (
	anyKeys   keyMode = iota
	fieldKeys         // only a field or a column gives a key
	pairKeys          // each value is [key value]
	noKeys
)

// survey is what the calls say about keys. Each number is the first line that
// says so, or 0.
type survey struct {
	keyed int // a call has a key of its own

	// The rest is about the calls without one.
	forPairs, againstPairs, words int
	update, read, unfinished      int

	asks       int // a read is invoked with something that is neither its result nor a placeholder
	firstAsked ref
	roomForKey bool // a write's value is more than a small number

	firstKey  ref
	matters   bool // reading the values as pairs would change something
	keyedRead bool
	strayRead bool // one without a key returns what only a write with a key wrote
	// A cas replaces one pair with another, or a write has a pair where its key would be.
	swapsPairs, pairAsKey bool
}

// pair notes a value that may be [key value].
func (s *survey) pair(t tuple) {
	if t.len == 2 {
		s.firstKey = cmp.Or(s.firstKey, t.at[0])
		s.matters = s.matters || t.at[0] != s.firstKey || t.at[1] == nilRef
	}
}

func (r *recorder) survey(calls *column[call], lines []uint32) (s survey, err error) {
	for i := range calls.len {
		if err := r.memory.glance(i); err != nil {
			return s, err
		}
		c := calls.get(i)
		mark := func(first *int, says bool) {
			if says && *first == 0 {
				*first = int(lines[c.start])
			}
		}
		if c.key != absent {
			mark(&s.keyed, true)
			s.keyedRead = s.keyedRead || c.f == reads && c.outcome == succeeded
			continue
		}
		mark(&s.update, c.f != reads && c.outcome != failed)
		mark(&s.unfinished, c.f != reads && c.outcome == unknown)
		mark(&s.read, c.f == reads && c.outcome == succeeded)
		if c.f == writes {
			c.input = cmp.Or(c.input, c.output)
		}
		in := r.values.tuple(c.input)
		switch c.f {
		case reads:
			out := r.values.tuple(c.output)
			mark(&s.forPairs, in.len == 2 && in.at[1] == nilRef && (!r.rows || c.input != c.output) || in.len == 0 && !c.input.isNil() && out.len == 2 && out.at[0] == c.input)
			mark(&s.forPairs, in.len == 1 && c.input != c.output && in.at[0] != nilRef)
			if !c.input.isNil() && c.input != c.output && c.outcome == succeeded {
				s.firstAsked = cmp.Or(s.firstAsked, c.input)
				mark(&s.asks, c.input != s.firstAsked)
			}
			s.pair(out)
			s.matters = s.matters || out.len != 2 && !c.input.isNil() && s.firstKey != absent
			mark(&s.words, r.values.isWords(c.input) || r.values.isWords(c.output))
		case writes:
			mark(&s.againstPairs, in.len != 2 && c.input != absent)
			s.roomForKey = s.roomForKey || !c.input.isNil() && c.input < inline
			s.pair(in)
			mark(&s.forPairs, in.len == 2 && r.namedPairs)
			s.pairAsKey = s.pairAsKey || r.values.tuple(in.at[0]).len == 2
			mark(&s.words, r.values.isWords(c.input))
		case swaps:
			// [nil [1 2]] and [[1 2] [3 4]] are what a register of pairs has.
			nested := in.len == 2 && r.values.tuple(in.at[1]).len == 2
			mark(&s.forPairs, in.len == 3 || nested && in.at[0] != nilRef && r.values.tuple(in.at[0]).len == 0)
			mark(&s.againstPairs, in.len == 2 && !nested)
			s.swapsPairs = s.swapsPairs || nested
		}
	}
	s.strayRead = s.keyed != 0 && s.read != 0 && hasStrayRead(calls)
	return s, nil
}

// hasStrayRead is true of a table that gives a key only on the first row of its group.
func hasStrayRead(calls *column[call]) bool {
	unwritten := map[ref]bool{}
	each := func(f meaning, keyed bool, visit func(c call)) {
		for i := range calls.len {
			if c := calls.get(i); c.f == f && (c.key != absent) == keyed {
				visit(c)
			}
		}
	}
	stray := false
	each(reads, false, func(c call) { unwritten[c.output] = !c.output.isNil() })
	each(writes, false, func(c call) { delete(unwritten, c.input) })
	each(writes, true, func(c call) { stray = stray || unwritten[c.input] })
	return stray
}

// arrange decides from all the calls where the keys are, and makes the registers.
func (r *recorder) arrange(f *File, calls *column[call]) error {
	s, err := r.survey(calls, f.lines)
	if err != nil {
		return err
	}
	pairs, unsure := r.keys == pairKeys, false
	if r.keys == anyKeys {
		if pairs, unsure, err = s.choose(); err != nil {
			return err
		}
	}
	switch {
	case pairs:
		f.Reading.Keys = "pairs"
	case s.keyed == 0:
		f.Reading.Keys = "none"
	case r.anyMicro:
		f.Reading.Keys = "micro-operations"
	default:
		f.Reading.Keys = "field"
	}
	if !pairs && s.keyed != 0 && s.update+s.read != 0 {
		f.Notes = append(f.Notes, "the operations without a key are judged as one more register")
	}
	if unsure {
		if err := r.memory.afford(int64(calls.len) * (callBytes + 2*operationBytes)); err != nil {
			return err
		}
		// What cannot be read in this way is not a file of pairs.
		if rival, err := r.layOut(f, calls.clone(), perhapsPairs); err == nil {
			f.rival = &rival
			f.Notes = append(f.Notes, "the values may be [key value], which gives the same verdicts; --keys pairs reads them so")
		} else if errors.Is(err, errNoRoom) {
			return err
		}
	}
	reading := wholeValues
	if pairs {
		reading = surelyPairs
	}
	f.layout, err = r.layOut(f, calls, reading)
	return err
}

// choose says whether the values are [key value], or may be.
func (s survey) choose() (pairs, unsure bool, err error) {
	const either = "use --keys pairs if each value is a key and a value, or --keys none if there is one register"
	switch {
	case s.forPairs != 0 && s.againstPairs != 0:
		return false, false, atLine(s.againstPairs, fmt.Errorf("the value has no key in it, but that on line %d has; %s", s.forPairs, either))
	case s.forPairs != 0:
		return true, false, nil
	case s.words != 0:
		return false, false, atLine(s.words, fmt.Errorf("the operation has several words where its value is due; %s", either))
	case s.asks != 0 && s.roomForKey && (s.againstPairs != 0 || !s.matters):
		return false, false, atLine(s.asks, errors.New("the reads are invoked with different arguments, which may hold keys; "+
			"put each key in a field or in [key value], or use --keys none if there is one register"))
	case s.keyed == 0:
		return false, s.matters && s.againstPairs == 0 && (!s.swapsPairs || s.pairAsKey), nil
	case s.unfinished != 0 && s.keyedRead || s.strayRead || (s.update == 0) != (s.read == 0) && (s.read != 0 || s.keyedRead):
		return false, false, atLine(cmp.Or(s.unfinished, s.update, s.read), fmt.Errorf("the operation has no key, but that on line %d has; "+
			"use --keys field to judge those without one as one more register, or --keys none to judge all as one", s.keyed))
	}
	return false, false, nil
}
