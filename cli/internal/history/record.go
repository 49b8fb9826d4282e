package history

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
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
	lowIDs      [1024]uint32 // those of the processes with small numbers, plus one
	acks        map[ref]meaning

	rows        bool // each entry is a whole operation
	callTimes   bool // invocations and completions have their times under different names
	valueColumn bool // of a table, in which an empty cell is a nil
	lists       int  // of entries, each of which may be one client's

	anyReturn, anyReadValue, anyMicro bool
	namedPairs                        bool // values were maps of a key and a value
	unreadPrefix                      bool
	prefixTicks                       bool // the unread digits of a prefix change within one process
	skipped, faults, doubted          tally

	spares       []*spare
	outcomeWords map[ref]meaning
	titles       titles
	keyInParts   bool
}

func newRecorder(r Reader) *recorder {
	return &recorder{
		Reader: r, schema: newSchema(r.fields), words: vocabulary{given: r.words}, values: newDictionary(),
		processIDs: map[string]uint32{}, acks: map[ref]meaning{}, outcomeWords: map[ref]meaning{},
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
	mapped := r.words.mapped
	phase, f, err := r.classify(e)
	if f == nemesis || err != nil && isFault(e, process, phase) {
		if r.faults.add(e.line); f != nemesis {
			r.words.mapped = mapped // its "start" is no invocation
		}
		return nil
	}
	if err != nil {
		return err
	}
	if err := r.putContext(e); err != nil {
		return err
	}
	if r.events.len == 0 {
		r.rows = phase != invoked && (e.has(callRole) || e.has(returnRole) && e.has(timeRole))
		r.callTimes = e.has(callRole) && !e.has(timeRole)
	}
	if r.rows && !r.anyReturn && !e.has(returnRole) && e.has(callRole) && e.has(outputRole) &&
		e.from[callRole].isNamed("invoke", "invocation", "request") && e.from[outputRole].isNamed("response") && e.from[outputRole].rank >= 0 {
		e.recast(outputRole, returnRole)
	}
	for _, f := range e.fields {
		f.seen = true
		f.onCall = f.onCall || phase == invoked
	}
	ev := event{line: uint32(e.line), process: r.processID(process), phase: phase, f: f}
	if ev.key, err = r.keyOf(e); err != nil {
		return err
	}
	at := r.events.len
	if r.rows {
		err = r.addRow(e, ev)
	} else {
		err = r.addEvent(e, ev)
	}
	if err == nil {
		r.watch(e, at)
	}
	return err
}

// keyOf reads an entry's key, which flags may spread over several fields.
func (r *recorder) keyOf(e *entry) (ref, error) {
	read := func(f *field, text []byte) (ref, error) {
		if f.readAs = keyRole; f.isAround {
			return r.values.read(text, cellSyntax)
		}
		return r.values.read(text, e.syntax)
	}
	switch {
	case r.keys == noKeys || !e.keyInParts && !e.filled(keyRole):
		return absent, nil
	case !e.keyInParts:
		return read(e.from[keyRole], e.text[keyRole])
	}
	r.keyInParts = true
	var parts []ref
	for _, f := range r.schema.fields { // in an order that is the same for every entry
		if i := slices.Index(e.fields, f); i >= 0 && f.role == keyRole {
			part, err := read(f, e.texts[i])
			if err != nil {
				return absent, err
			}
			parts = append(parts, part)
		}
	}
	return r.values.vector(parts...), nil
}

// isFault reports whether an entry with an unknown operation is the nemesis's,
// under a name of its own. No client's entry can be an info that it never invoked.
func isFault(e *entry, process []byte, phase meaning) bool {
	return bytes.HasPrefix(process, []byte{'-'}) || bytes.Contains(bytes.ToLower(process), []byte("nemesis")) ||
		phase == unknown && e.has(fRole) && !e.has(callRole) && !e.has(returnRole)
}

func (r *recorder) processID(name []byte) uint32 {
	number, isNumber := smallNumber(name)
	number -= inline
	if isNumber = isNumber && int(number) < len(r.lowIDs); isNumber && r.lowIDs[number] != 0 {
		return r.lowIDs[number] - 1
	}
	id, ok := r.processIDs[string(name)]
	if !ok {
		id = uint32(len(r.processes))
		r.processIDs[string(name)], r.processes = id, append(r.processes, show(name))
	}
	if isNumber {
		r.lowIDs[number] = id + 1
	}
	return id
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
	} else if end.phase != failed {
		if end.phase == succeeded && (ev.phase == succeeded || ev.f == reads && (e.filled(valueRole) || e.filled(outputRole))) && !e.has(returnRole) {
			return errors.New("the operation has a result, but no return time; name the field with --field return=NAME; a duration cannot stand for it")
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
