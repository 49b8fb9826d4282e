package history

import (
	"cmp"
	"errors"
)

// classify finds the phase and the operation by what the words mean, since files
// disagree on which of them "type", "kind" and "op" hold.
func (r *recorder) classify(e *entry) (phase, f meaning, err error) {
	var strange []byte
	for _, at := range wordRoles {
		if !e.has(at) {
			continue
		}
		switch m := r.words.read(e.text[at]); {
		case m.isPhase() && (phase == noMeaning || phase == returned) && (at != fRole || phase == noMeaning && f != noMeaning):
			phase, e.from[at].readAs = m, typeRole
		case m.isOperation() && (f == noMeaning || at == fRole) || m == nemesis:
			f, e.from[at].readAs = m, fRole
		case at == fRole && f != nemesis:
			return phase, noMeaning, unknownOperation(e.text[at])
		case m == noMeaning && strange == nil:
			strange = e.text[at]
		}
	}
	if phase == noMeaning && r.words.read(e.text[statusRole]) == invoked {
		phase, e.from[statusRole].readAs = invoked, typeRole
	}
	isRow := e.has(callRole) || e.has(returnRole)
	switch {
	case f == noMeaning && strange != nil && (phase != noMeaning || isRow):
		err = unknownOperation(strange)
	case phase == noMeaning && strange != nil:
		err = unknownPhase("type", strange)
	case phase == noMeaning && !isRow && !e.has(statusRole):
		err = errors.New("the entry has no type (invoke, ok, fail or info), and no call and return times; " +
			"name the field with --field type=NAME, or --field call=NAME,return=NAME")
	case f == noMeaning && (phase == invoked || phase == noMeaning || r.rows):
		err = errors.New("the entry has no f (read, write or cas); name the field with --field f=NAME")
	}
	return phase, f, err
}

// outcome reads how an operation ended from a completion's or a row's type,
// status, error and acknowledgement.
func (r *recorder) outcome(e *entry, ev event) (meaning, error) {
	outcome := max(ev.phase, succeeded)
	if ev.phase == noMeaning {
		outcome = returned
	}
	refine := func(m meaning) {
		if m != returned && (outcome == returned || outcome == succeeded) {
			outcome = m
		}
	}
	if e.filled(statusRole) {
		m := r.statusOf(e)
		if !m.isPhase() || m == invoked {
			if outcome == failed || outcome == unknown {
				return outcome, nil
			}
			return 0, unknownPhase("status", e.text[statusRole])
		}
		refine(m)
	}
	// What a read returns is a value whatever it spells, unless another field has that.
	if e.filled(outputRole) && (ev.f != reads && ev.f != noMeaning || e.filled(valueRole)) && string(e.text[outputRole]) != string(e.text[valueRole]) {
		if m := r.words.read(e.text[outputRole]); m.isPhase() && m != invoked && (m != denied || ev.f != deletes) {
			refine(m)
			e.from[outputRole].readAs, e.text[outputRole] = cmp.Or(e.from[outputRole].readAs, statusRole), nil
		} else if ev.f == writes && isDigits(e.text[outputRole]) {
			e.text[outputRole] = nil // a revision, a count of rows, or a field's zero
		}
	}
	if outcome == returned && e.filled(errorRole) && !isUnset(e.text[errorRole]) {
		if outcome = r.words.peek(e.take(errorRole)); outcome != succeeded && outcome != notFound || isTruth(bare(e.text[errorRole])) {
			r.doubted.add(e.line)
			return unknown, nil
		}
	}
	if outcome == returned {
		if troubled, err := r.troubled(e); troubled || err != nil {
			r.doubted.add(e.line)
			return unknown, err
		}
	}
	switch {
	case outcome == returned || outcome == notFound && (ev.f == reads || ev.f == deletes):
		return succeeded, nil
	case (outcome == denied || outcome == notFound) && ev.f == swaps:
		return failed, nil
	case outcome == denied || outcome == notFound:
		r.doubted.add(e.line)
		return unknown, nil
	}
	return outcome, nil
}
