package history

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/invariants"
)

// A file is read in stages, because its order and its keys can be decided only
// from the whole of it:
//
//	bytes      input.go                   gzip and encodings
//	entries    maps.go, log.go, table.go  one reader for each format
//	events     record.go                  what each entry means, in 20 bytes
//	           context.go                 what stands around an entry
//	           spare.go, trouble.go       what the fields without a role may mean
//	order      order.go, ties.go          by lines, index or time
//	calls      pair.go                    invocations with their completions
//	registers  keys.go, registers.go      keys and values

type operation = invariants.Operation[ref]

// Settings are the flags that say how to read a file, as they were typed. Each
// may be empty.
type Settings struct {
	Order, Keys      string
	Initial, Deleted string
	Fields, Words    []string
}

// Reader reads files.
type Reader struct {
	order            orderMode
	keys             keyMode
	initial, deleted Value // empty unless given
	fields           map[string]role
	words            map[string]meaning
	memory           memoryLimit
}

// NewReader checks the settings. Its files are refused once the process would
// hold more than maxMemory bytes, unless that is 0.
func NewReader(s Settings, maxMemory int64) (Reader, error) {
	r := Reader{memory: memoryLimit(maxMemory)}
	roles, meanings := []string{""}, []string{""}
	for _, names := range fieldNames[1:] {
		roles = append(roles, names[0])
	}
	for m := invoked; m <= nemesis; m++ {
		meanings = append(meanings, m.String())
	}
	var err error
	if r.order, err = parseMode[orderMode]("order", s.Order, "auto", "lines", "time"); err != nil {
		return r, fmt.Errorf("--order: %w", err)
	}
	if r.keys, err = parseMode[keyMode]("choice", s.Keys, "auto", "field", "pairs", "none"); err != nil {
		return r, fmt.Errorf("--keys: %w", err)
	}
	if r.fields, err = parseNames[role](s.Fields, "role", roles); err != nil {
		return r, fmt.Errorf("--field: %w", err)
	}
	if r.words, err = parseNames[meaning](s.Words, "meaning", meanings); err != nil {
		return r, fmt.Errorf("--word: %w", err)
	}
	if r.initial, err = parseOptional(s.Initial); err != nil {
		return r, fmt.Errorf("--initial: %w", err)
	}
	if r.deleted, err = parseOptional(s.Deleted); err != nil {
		return r, fmt.Errorf("--deleted: %w", err)
	}
	return r, nil
}

func parseMode[Mode ~uint8](what, text string, known ...string) (Mode, error) {
	at := slices.Index(known, strings.ToLower(cmp.Or(text, known[0])))
	if at < 0 {
		return 0, suggest.Unknown(what, text, known)
	}
	return Mode(at), nil
}

func parseOptional(text string) (Value, error) {
	if text == "" {
		return "", nil
	}
	return ParseValue(text)
}

// File is a history as it was read.
type File struct {
	// Format is "EDN", "JSON", "Jepsen log", "CSV" or "TSV".
	Format  string
	Reading Reading
	// Notes are things that the reader should know the verdict to rest on.
	Notes []string

	layout
	// rival is the file with its values read as [key value], where nothing in it
	// says whether they are.
	rival    *layout
	suspects []suspect
	values   *dictionary
	initial  ref
	memory   memoryLimit
	lines    []uint32 // of each client entry; an operation's times index this
	rows     bool     // each entry is a whole operation
}

// Reading says what was decided about a file.
type Reading struct {
	// Order is "lines", "index" or "time", and Clock names the fields that gave it.
	Order string `json:"order"`
	Clock string `json:"clock,omitempty"`
	// Keys is "none", "field", "pairs" or "micro-operations".
	Keys string `json:"keys"`
	// Names are the fields and words that were mapped, each as "theirs as ours".
	Names []string `json:"names,omitempty"`
}

// Read reads a history in any of the formats, which it detects from the
// content. An error names the line and the cause.
func (r Reader) Read(in io.Reader) (*File, error) {
	decoded, err := decode(in)
	if err != nil {
		return nil, err
	}
	ahead := readAhead(decoded)
	defer ahead.Close()
	rec := newRecorder(r)
	f := &File{values: rec.values, memory: r.memory, initial: rec.values.intern(cmp.Or(r.initial, Nil))}
	if f.Format, err = readEntries(&window{reader: ahead, line: 1, width: narrowest, memory: r.memory}, rec); err != nil {
		return nil, err
	}
	rec.time.settleDates(rec.events.len)
	rec.time.problem = cmp.Or(rec.time.problem, rec.time.points.doubt())
	if err := rec.check(); err != nil {
		return nil, err
	}
	calls, err := rec.pairInOrder(f)
	if err != nil {
		return nil, err
	}
	if err := rec.arrange(f, calls); err != nil {
		return nil, err
	}
	f.values.refs = nil
	f.rows, f.Reading.Names = rec.rows, slices.Concat(rec.schema.mapped(), rec.words.mapped)
	f.Notes = append(f.Notes, rec.notes()...)
	if !slices.ContainsFunc(f.registers, func(r register) bool { return slices.ContainsFunc(r.ops, finishedRead) }) {
		f.Notes = append(f.Notes, "no read finished, so nothing could violate a level")
	}
	return f, nil
}

// tally counts lines of one kind.
type tally struct{ count, first int }

func (t *tally) add(line int) { t.count, t.first = t.count+1, cmp.Or(t.first, line) }

// check refuses a file whose entries were each readable, but not as a whole.
func (r *recorder) check() error {
	switch {
	case r.events.len == 0 && r.skipped.count > 0:
		return atLine(r.skipped.first, errors.New(`the file has no operations: expected JSON, Jepsen EDN, log lines such as "0 :invoke :read nil", `+
			"or a table under a header such as process,type,f,value; --field maps other names"))
	case r.events.len == 0:
		return errors.New("the file has no operations")
	case r.rows && !r.anyReturn:
		return atLine(int(r.events.get(0).line), errors.New("no entry has a type (invoke, ok, fail or info) or a return time; "+
			"name the field with --field type=NAME or --field return=NAME"))
	}
	for i := uint32(0); r.rows && r.time.problem == nil && i < r.events.len; i += 2 {
		if r.time.has(i+1) && r.time.at(i+1).compare(r.time.at(i)) < 0 {
			return atLine(int(r.events.get(i).line), fmt.Errorf("the operation returns before it is called, by %s", r.time.name()))
		}
	}
	for _, f := range r.schema.fields {
		if f.shadowed && f.readAs != unknownRole && f.role != processRole {
			return fmt.Errorf("%[1]s is the %[2]s in some entries, but others have another field for that beside it: use --field ignore=%[1]s, or --field %[2]s=%[1]s",
				f.name, fieldNames[f.readAs][0])
		}
	}
	for _, f := range r.schema.unread() {
		if f.onBareRead && !f.onCall && !r.anyReadValue && f.role != errorRole {
			return fmt.Errorf("no read has a value, but reads have the field %[1]s: use --field output=%[1]s, or --field ignore=%[1]s if they all returned nil", f.name)
		}
	}
	return nil
}

func (r *recorder) notes() (notes []string) {
	if r.skipped.count > 0 {
		notes = append(notes, fmt.Sprintf("skipped %s without an operation, starting with line %d", count(r.skipped.count, "line"), r.skipped.first))
	}
	if r.faults.count > 0 {
		notes = append(notes, fmt.Sprintf("took %s for the nemesis's, starting with line %d", count(r.faults.count, "line"), r.faults.first))
	}
	if r.doubted.count > 0 {
		notes = append(notes, fmt.Sprintf("took %s with an error or with false for info, starting with line %d", count(r.doubted.count, "operation"), r.doubted.first))
	}
	if r.keyInParts {
		var parts []string
		for _, f := range r.schema.fields {
			if f.readAs == keyRole {
				parts = append(parts, f.name)
			}
		}
		notes = append(notes, "the key is made of "+strings.Join(parts, " and ")+"; --field ignore=NAME leaves one out")
	}
	if r.unreadPrefix {
		notes = append(notes, "the text before the entries varies, and only a time or a leading number in it is read")
	}
	names, advice := []string(nil), ""
	for _, f := range r.schema.unread() {
		if names = append(names, f.name); f.role != errorRole {
			advice = "; if a key, a time or an outcome is there, name it with --field"
		}
	}
	const most = 12
	if len(names) > most {
		names = append(names[:most], "…")
	}
	if names != nil {
		notes = append(notes, "not read: "+strings.Join(names, ", ")+advice)
	}
	return notes
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
