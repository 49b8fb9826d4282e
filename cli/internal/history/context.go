package history

import (
	"bytes"
	"regexp"
)

// titles is what the skipped lines say about the entries below them.
type titles struct {
	key       []byte   // that the last one named
	word      []byte   // the first of the last one
	firstWord []byte   // of the one above the first entry
	unlike    bool     // one above a later entry starts with another word
	breaks    []uint32 // the first event, and each that follows skipped lines
	fresh     bool     // no entry has come since the last one
}

var (
	// keyHeading matches a title such as "== key a ==".
	keyHeading = regexp.MustCompile(`(?i)^\W*(?:key|register)\b\W+(\w\S*?)\W*$`)
	titleWord  = regexp.MustCompile(`[^\s\d]+`)
)

// skip passes over a line without an operation.
func (r *recorder) skip(line int, text []byte) {
	r.skipped.add(line)
	t := &r.titles
	t.word, t.fresh = append(t.word[:0], titleWord.Find(text)...), true
	if found := keyHeading.FindSubmatch(text); found != nil {
		t.key = bytes.Clone(found[1])
	}
}

// putContext gives an entry what stands around it and inside its other fields:
// the heading above, and "meta.key" for {"meta": {"key": …}}.
func (r *recorder) putContext(e *entry) error {
	t := &r.titles
	if r.events.len == 0 {
		t.firstWord, t.unlike, t.fresh = bytes.Clone(t.word), !t.fresh, true
	}
	if t.fresh && !t.unlike {
		t.breaks, t.unlike, t.fresh = append(t.breaks, r.events.len), !bytes.Equal(t.word, t.firstWord), false
	}
	if t.key != nil {
		f := r.schema.around("heading")
		f.likeKey = true
		if err := e.put(f, t.key); err != nil {
			return err
		}
	}
	for i := 0; e.hasMap && i < len(e.fields); i++ {
		if f := e.fields[i]; f.role == unknownRole && e.syntax != cellSyntax && !f.isAround && bytes.HasPrefix(e.texts[i], []byte{'{'}) {
			s := scanner{data: e.texts[i], json: e.syntax == jsonSyntax}
			f.weighed, f.hasParts = true, true
			if err := s.pairs(1, func(key, value []byte) error { return e.put(r.schema.inside(f, key), value) }); err != nil {
				return err
			}
		}
	}
	return nil
}
