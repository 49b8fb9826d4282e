package history

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"
)

// spare watches a field that has no role, since it may be a key or a time under
// a name of the file's own.
type spare struct {
	field *field
	tags  column[uint32] // a hash of its text in each event, or 0

	worded bool // some text is no whole number
	prose  bool // some text is a sentence or a measurement

	clock     clock     // only parses
	last      []instant // of each process
	latest    instant
	first     instant
	timed     uint32 // events in which it is a time no earlier than its process's last
	backLine  int    // where it first goes back
	advances  bool   // between an invocation and its completion
	ownStarts bool   // the processes do not all count from one number
}

// mostSpares bounds the memory that a file with very many names takes.
const mostSpares = 32

// incidental matches the plain names of what describes how or where an operation
// was served. A stale read is often another node's, which makes no node a key.
var incidental = regexp.MustCompile(`^(.*(node|server|host|replica|peer|leader|coordinator|endpoint|region|zone|latency|duration|version|revision)` +
	`(id|name|addr|[mnu]?s)?|(trace|span|correlation|txn?|msg|message|conn|connection)(id)?|(client|remote|local)(name|addr|ip)|` +
	`uuid|ip|port|site|dc|via|role|level|lvl|severity|logger|caller|(note|comment|remark)s?|description|` +
	`term|rev|ballot|round|attempts?|retry|retries|consistency|took|rtt|size|bytes)$`)

// keyLike matches the plain names of things that a store holds.
var keyLike = regexp.MustCompile(`^(.*(key|register)|name|path|url|uri|addr|address|location|loc|slot|cell|item|entity|resource|record|` +
	`doc|document|account|object|table|bucket|collection|namespace|column|field|znode|rowid|pk)(id|name|no|num|number|idx|index)?$`)

// mayMatter reports whether a field could be a key or a time, by its name.
func (f *field) mayMatter() bool {
	if f.role == unknownRole {
		return f.likeKey || !incidental.MatchString(plain([]byte(f.name)))
	}
	return f.shadowed && (f.role == keyRole || f.isNamed("id"))
}

// watch notes the spare fields of the entry that gave the event at a place.
func (r *recorder) watch(e *entry, at uint32) {
	for i, f := range e.fields {
		if f.role != unknownRole && !f.shadowed {
			continue
		}
		if !f.weighed {
			f.likeKey = f.likeKey || f.role == keyRole || f.role == unknownRole && keyLike.MatchString(plain([]byte(f.name[strings.LastIndexByte(f.name, '.')+1:])))
			if f.weighed = true; f.mayMatter() && len(r.spares) < mostSpares {
				f.spare = &spare{field: f}
				r.spares = append(r.spares, f.spare)
			}
		}
		if text := bare(e.texts[i]); f.spare != nil && len(text) > 0 && !isNil(text) {
			f.spare.tags.set(at, max(crc32.ChecksumIEEE(text), 1))
			if !isDigits(text) {
				_, isDecimal := parseDecimal(text)
				f.spare.worded, f.spare.prose = true, f.spare.prose || isDecimal || !f.isAround && bytes.IndexByte(text, ' ') >= 0
			}
			if f.spare.timed == at && !r.rows && r.time.sources == nil {
				f.spare.tick(text, r.events.get(at))
			}
		}
	}
}

// tick follows a field for as long as it behaves like a time.
func (s *spare) tick(text []byte, ev event) {
	t, kind := s.clock.parse(text)
	if kind == "" {
		return
	}
	if s.timed == 0 {
		s.first, s.latest = t, t
	}
	if int(ev.process) == len(s.last) { // processes are numbered as they appear
		s.last, s.ownStarts = append(s.last, t), s.ownStarts || t != s.first
	}
	step := t.compare(s.last[ev.process])
	if step < 0 {
		return
	}
	if t.compare(s.latest) >= 0 {
		s.latest = t
	} else if s.backLine == 0 {
		s.backLine = int(ev.line)
	}
	s.last[ev.process], s.advances = t, s.advances || step > 0 && ev.phase != invoked
	s.timed++
}

// checkLineOrder refuses to go by the lines of a file without times that shows
// signs of being several logs, one after another.
func (r *recorder) checkLineOrder() error {
	blocks := r.isOneProcessAfterAnother(1)
	for _, s := range r.spares {
		if s.timed == r.events.len && s.backLine != 0 && s.advances && (s.ownStarts || blocks) {
			return atLine(s.backLine, fmt.Errorf("%[1]s grows in each process like a time, and goes back here: use --field time=%[2]s if it is one, or --order lines",
				s.field.name, s.field.asFlag()))
		}
	}
	const joined = "each process's entries come in one block, %s; joined logs need a time in each entry" + orLines
	switch t := r.titles; {
	case !blocks:
	case r.prefixTicks:
		return fmt.Errorf(joined, "and the numbers before them are no time that can be read")
	case !t.unlike && t.key == nil && len(t.breaks) == len(r.processes) && !slices.ContainsFunc(t.breaks[1:], r.continuesProcess):
		return fmt.Errorf(joined, "under a title of its own")
	}
	return nil
}

func (r *recorder) continuesProcess(at uint32) bool {
	return r.events.get(at).process == r.events.get(at-1).process
}
