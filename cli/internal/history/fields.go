package history

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/regspec/regspec/internal/suggest"
)

// role is what a field of an entry, or a column, is for.
type role uint8

const (
	unknownRole role = iota
	processRole
	// Any of these five may hold the type, the operation, or something else.
	typeRole
	eventRole
	phaseRole
	kindRole
	fRole
	statusRole
	errorRole
	keyRole
	valueRole
	inputRole
	outputRole
	expectedRole
	newRole
	timeRole
	dateRole
	indexRole
	callRole
	returnRole
	versionRole
	historyRole
	ignoredRole
	roleCount
)

var wordRoles = [...]role{typeRole, eventRole, phaseRole, kindRole, fRole}

// fieldNames has each role's own name, and then its other usual names. Where an
// entry has two of them, the earlier counts.
var fieldNames = [roleCount][]string{
	processRole: strings.Fields(`process processid proc client clientid thread threadid worker workerid pid tid cid
		session sessionid actor goroutine node nodeid opid operationid requestid reqid id`),
	typeRole:     strings.Fields("type eventtype"),
	eventRole:    {"event"},
	phaseRole:    {"phase", "stage"},
	kindRole:     {"kind"},
	fRole:        strings.Fields("f op operation optype opname operationtype func function fn method cmd command action verb"),
	statusRole:   strings.Fields("status outcome ok success succeeded swapped applied"),
	errorRole:    strings.Fields("error err exception"),
	keyRole:      strings.Fields("key k keyid keyname register reg variable var object obj registerid regid registername objectkey rowkey itemkey"),
	valueRole:    strings.Fields("value val v data"),
	inputRole:    strings.Fields("input arg args argument arguments"),
	outputRole:   strings.Fields("output result res response returnvalue retval readvalue"),
	expectedRole: strings.Fields("expected expect expectedvalue old oldvalue compare from"),
	newRole:      strings.Fields("new newvalue to"),
	timeRole: strings.Fields(`time timestamp datetime eventtime walltime wallclock wall realtime unixtime unix epoch
		monotonic mono nanotime elapsed clock ts t at when loggedat logged stamp createdat tick ns nanos us micros ms millis seconds`),
	dateRole:  strings.Fields("date day"),
	indexRole: strings.Fields("index idx seq seqno seqnum sequence sequencenumber seqid eventindex eventseq globalindex globalseq historyindex opindex order position step i"),
	callRole: strings.Fields(`call called start started begin began invoke invoked invocation inv sent send
		issued requested request t0`),
	returnRole: strings.Fields(`return ret returned end ended finish finished complete completed completion stop done
		received recv responded t1 response resp reply`),
	versionRole: {"regspec"},
	historyRole: {"history"},
	ignoredRole: {"ignore"},
}

// plain spells a name without its case, namespace and punctuation.
func plain(raw []byte) string {
	word := bare(raw)
	if slash := bytes.LastIndexByte(word, '/'); slash >= 0 && raw[0] == ':' {
		word = word[slash+1:]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, string(word))
}

// bare strips the quotes of a string and the colon of a keyword.
func bare(raw []byte) []byte {
	if len(raw) >= 2 && raw[0] == '"' && raw[len(raw)-1] == '"' {
		raw = bytes.TrimSpace(raw[1 : len(raw)-1])
	}
	return bytes.TrimPrefix(raw, []byte{':'})
}

// field is a name that a file uses, and what became of it.
type field struct {
	name string
	role role
	rank int // among the names of its role

	shadowed bool // another field has its role, even in an entry that leaves that one out
	seen     bool
	readAs   role // unknownRole if it was never read
	// A field that only the completions of reads without a value have may well be the value.
	onCall, onBareRead bool

	// The rest is for fields without a role.
	isAround    bool // it is text around the entry, and no value
	hasParts    bool // it is a map, whose parts are fields of their own
	likeKey     bool // its name is that of something that a store holds
	saysFound   bool // false in it means that a read found nothing
	weighed     bool
	spare       *spare
	signal      signal
	saysOutcome bool
}

// asFlag spells the name as one word of a command line.
func (f *field) asFlag() string { return strings.Join(strings.Fields(f.name), "_") }

func (f *field) isNamed(names ...string) bool { return slices.Contains(names, plain([]byte(f.name))) }

// meets settles which of two fields of one entry has the role that both may have.
func (f *field) meets(earlier *field) {
	if f.role == keyRole && min(f.rank, earlier.rank) < 0 {
		return // a flag adds a part to the key
	}
	for _, one := range []*field{f, earlier} {
		// Beside an end time, "return" is what was returned.
		if one.role == returnRole && one.rank >= 0 && one.isNamed("return", "ret", "returned") {
			one.role = outputRole
			return
		}
	}
	if f.rank < earlier.rank {
		earlier.shadowed = true
	} else {
		f.shadowed = true
	}
}

var (
	timeUnits = strings.Fields("nanoseconds microseconds milliseconds seconds nanos micros millis nano nsec usec msec secs sec utc iso ns us µs ms s")
	timeWords = strings.Fields("timestamp time unix epoch at ts t")
)

// usualRole finds the role of a plain name. One for a time may have a unit after
// it, and a word such as "time" on either side: start_time_ns, t_end. Any other name
// that ends in "time" is a time, of the lowest rank.
func usualRole(name string) (role, int) {
	for r := processRole; r < historyRole; r++ {
		if rank := slices.Index(fieldNames[r], name); rank >= 0 {
			return r, rank
		}
	}
	for _, unit := range append([]string{""}, timeUnits...) {
		stem, ok := strings.CutSuffix(name, unit)
		if !ok {
			continue
		}
		stems := []string{stem}
		for _, word := range timeWords {
			stems = append(stems, strings.TrimSuffix(stem, word), strings.TrimPrefix(stem, word))
		}
		for _, r := range []role{callRole, returnRole, timeRole} {
			if rank := slices.IndexFunc(fieldNames[r], func(known string) bool { return slices.Contains(stems, known) }); rank >= 0 {
				return r, rank
			}
		}
	}
	for _, unit := range append([]string{""}, timeUnits...) {
		if stem, ok := strings.CutSuffix(name, unit); ok && (strings.HasSuffix(stem, "time") || strings.HasSuffix(stem, "timestamp")) {
			return timeRole, len(fieldNames[timeRole]) - 1
		}
	}
	return unknownRole, 0
}

// schema is the fields of one file.
type schema struct {
	given  map[string]role
	byText map[string]*field
	byName map[string]*field
	fields []*field
}

func newSchema(given map[string]role) *schema {
	return &schema{given: given, byText: map[string]*field{}, byName: map[string]*field{}}
}

// field returns the field that a map's key or a column's heading names.
func (s *schema) field(raw []byte) *field {
	if f, ok := s.byText[string(raw)]; ok {
		return f
	}
	name := plain(raw)
	f := s.byName[name]
	if f == nil {
		f = &field{name: show(bare(raw)), rank: -1}
		if f.role = s.given[name]; f.role == unknownRole {
			f.role, f.rank = usualRole(name)
		}
		f.saysFound = f.role == unknownRole && slices.Contains([]string{"found", "exists", "present"}, name)
		s.byName[name], s.fields = f, append(s.fields, f)
	}
	s.byText[string(raw)] = f
	return f
}

// implied returns a field for something that has no name in the file.
func (s *schema) implied(name string, r role) *field {
	f := &field{name: name, role: r, rank: len(fieldNames[r])}
	if s.given[plain([]byte(name))] == ignoredRole {
		f.role = ignoredRole
	}
	return f
}

// around returns the field for a kind of text around the entries.
func (s *schema) around(name string) *field {
	f := s.unusual("\x00"+name, name)
	f.isAround = true
	return f
}

// inside returns the field for a key of the map that another field holds.
func (s *schema) inside(outer *field, key []byte) *field {
	name := outer.name + "." + show(bare(key))
	f := s.unusual("\x01"+name, name)
	f.weighed = f.weighed || !outer.mayMatter()
	return f
}

// unusual returns a field that only a flag can give a role.
func (s *schema) unusual(id, name string) *field {
	f := s.byName[id]
	if f == nil {
		f = &field{name: name, role: s.given[plain([]byte(name))], rank: -1}
		s.byName[id], s.fields = f, append(s.fields, f)
	}
	return f
}

// mapped lists the fields that were read under another name than their own.
func (s *schema) mapped() (names []string) {
	for _, f := range s.fields {
		if f.readAs != unknownRole && plain([]byte(f.name)) != fieldNames[f.readAs][0] {
			names = append(names, f.name+" as "+fieldNames[f.readAs][0])
		}
	}
	return names
}

// unread lists the fields of clients' entries that had no part in the verdict.
func (s *schema) unread() (fields []*field) {
	for _, f := range s.fields {
		if f.seen && f.readAs == unknownRole && f.role != ignoredRole && !f.isAround && !f.hasParts && !f.saysOutcome {
			fields = append(fields, f)
		}
	}
	return fields
}

// parseNames reads settings such as "process=who" into a map from the file's
// plain name to the meaning's place among those known.
func parseNames[Meaning ~uint8](settings []string, what string, known []string) (map[string]Meaning, error) {
	names := map[string]Meaning{}
	for _, setting := range settings {
		meaning, theirs, _ := strings.Cut(setting, "=")
		name, at := plain([]byte(theirs)), slices.Index(known, strings.ToLower(meaning))
		switch earlier, twice := names[name]; {
		case name == "" || meaning == "":
			return nil, fmt.Errorf("%q is not in the form %s=NAME", setting, strings.ToUpper(what))
		case at < 0:
			return nil, suggest.Unknown(what, meaning, known[1:])
		case twice && earlier != Meaning(at):
			return nil, fmt.Errorf("%q is given two meanings", theirs)
		}
		names[name] = Meaning(at)
	}
	return names, nil
}
