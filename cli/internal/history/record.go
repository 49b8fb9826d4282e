package history

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// event is an invocation or a completion. A row gives two, next to each other.
type event struct {
	line, process uint32
	key, value    ref
	phase, f      meaning // a completion may leave its f out
}

// recorder turns entries into events, in the order of the file.
type recorder struct {
	Reader
	schema  *schema
	words   vocabulary
	values  *dictionary
	scratch *recorder

	events      column[event]
	time, index clock
	processes   []string
	processIDs  map[string]uint32
	acks        map[ref]meaning

	rows        bool // each entry is a whole operation
	callTimes   bool // invocations and completions have their times under different names
	valueColumn bool // of a table, in which an empty cell is a nil
	lists       int  // of entries, each of which may be one client's

	anyReturn, anyReadValue, anyMicro bool
	skipped, faults, doubted          tally
}

func newRecorder(r Reader) *recorder {
	return &recorder{
		Reader: r, schema: newSchema(r.fields), words: vocabulary{given: r.words}, values: newDictionary(),
		processIDs: map[string]uint32{}, acks: map[ref]meaning{},
	}
}

func (r *recorder) add(e *entry) error {
	if version := e.take(versionRole); version != nil && string(version) != strconv.Itoa(formatVersion) {
		return fmt.Errorf("the file has format version %s, and this regspec reads version %d", show(version), formatVersion)
	}
	if e.line >= math.MaxInt32 || r.events.len >= math.MaxInt32-2 {
		return fmt.Errorf("the file has more than the limit of %d lines or entries", math.MaxInt32-2)
	}
	process := bare(e.take(processRole))
	if len(process) == len("nemesis") && bytes.EqualFold(process, []byte("nemesis")) {
		return nil
	}
	phase, f, err := r.classify(e)
	if f == nemesis || err != nil && isFault(e, process, phase) {
		r.faults.add(e.line)
		return nil
	}
	if err != nil {
		return err
	}
	if r.events.len == 0 {
		r.rows = phase != invoked && (e.has(callRole) || e.has(returnRole) && e.has(timeRole))
		r.callTimes = e.has(callRole) && !e.has(timeRole)
	}
	for _, f := range e.fields {
		f.seen = true
		f.onCall = f.onCall || phase == invoked
	}
	ev := event{line: uint32(e.line), process: r.processID(process), phase: phase, f: f}
	if r.keys != noKeys && e.filled(keyRole) {
		if ev.key, err = r.values.read(e.take(keyRole), e.syntax); err != nil {
			return err
		}
	}
	if r.rows {
		return r.addRow(e, ev)
	}
	return r.addEvent(e, ev)
}

// isFault reports whether an entry with an unknown operation is the nemesis's,
// under a name of its own. No client's entry can be an info that it never invoked.
func isFault(e *entry, process []byte, phase meaning) bool {
	return bytes.HasPrefix(process, []byte{'-'}) || bytes.Contains(bytes.ToLower(process), []byte("nemesis")) ||
		phase == unknown && e.has(fRole) && !e.has(callRole) && !e.has(returnRole)
}

func (r *recorder) processID(name []byte) uint32 {
	id, ok := r.processIDs[string(name)]
	if !ok {
		id = uint32(len(r.processes))
		r.processIDs[string(name)], r.processes = id, append(r.processes, show(name))
	}
	return id
}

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
		m := r.words.read(e.take(statusRole))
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
			e.from[outputRole].readAs, e.text[outputRole] = statusRole, nil
		}
	}
	if outcome == returned && e.filled(errorRole) && !bytes.EqualFold(e.text[errorRole], []byte("false")) && string(e.text[errorRole]) != "0" {
		switch outcome = r.words.read(e.take(errorRole)); outcome {
		case succeeded, notFound:
		default:
			r.doubted.add(e.line)
			return unknown, nil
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

func (r *recorder) addEvent(e *entry, ev event) (err error) {
	if !e.filled(processRole) {
		return errors.New("the entry has no process; name the field with --field process=NAME")
	}
	when := timeRole
	if ev.phase == invoked {
		err = r.argument(e, &ev)
	} else if ev.phase, err = r.outcome(e, ev); err == nil && ev.phase == succeeded {
		err = r.result(e, &ev, true)
	}
	if r.callTimes {
		if when = returnRole; ev.phase == invoked {
			when = callRole
		}
	}
	at := r.events.add(ev)
	if e.has(when) || e.has(dateRole) {
		r.time.read(at, e, when)
	}
	if e.has(indexRole) {
		r.index.read(at, e, indexRole)
	}
	return err
}

func (r *recorder) addRow(e *entry, ev event) (err error) {
	called := callRole
	if !e.has(callRole) {
		called = timeRole
	}
	switch {
	case ev.phase == invoked:
		return errors.New("the entry is an invocation, but the first entry was a whole operation, with its call time")
	case !e.filled(called):
		return errors.New("the operation has no call time; name the field with --field call=NAME")
	}
	end := ev
	if end.phase, err = r.outcome(e, ev); err != nil {
		return err
	}
	at := r.events.len
	r.time.read(at, e, called)
	if e.take(returnRole); e.filled(returnRole) && !neverReturned(e.text[returnRole], r.time.at(at)) {
		r.anyReturn = true
		r.time.read(at+1, e, returnRole)
		if r.time.problem == nil && r.time.at(at+1).compare(r.time.at(at)) < 0 {
			return fmt.Errorf("the operation returns at %s, before it is called at %s", show(e.text[returnRole]), show(e.text[called]))
		}
	} else if end.phase != failed {
		if end.phase == succeeded && (ev.phase == succeeded || ev.f == reads && (e.filled(valueRole) || e.filled(outputRole))) && !e.has(returnRole) {
			return errors.New("the operation has a result, but no return time; name the field with --field return=NAME")
		}
		end.phase = unknown
	}
	if ev.phase = invoked; ev.f != reads {
		for _, f := range e.fields {
			f.onCall = true
		}
	}
	err = r.argument(e, &ev)
	if end.key, end.f = ev.key, ev.f; err == nil && end.phase == succeeded {
		err = r.result(e, &end, ev.f == reads)
	}
	r.events.add(ev)
	r.events.add(end)
	return err
}
