package history

import (
	"fmt"
	"slices"
	"strings"
)

// meaning is what a word in a type, a status or an f says.
type meaning uint8

const (
	noMeaning meaning = iota
	invoked
	succeeded
	failed
	unknown // the operation may take effect at any later time, or never
	reads
	writes
	swaps
	deletes
	transacts
	nemesis
	returned // a completion that leaves its outcome to other fields
	denied   // false: a failed cas, or else anything that went wrong
	notFound
	meaningCount
)

// words has each meaning's own word, and then its other usual words.
var words = [meaningCount][]string{
	invoked:   strings.Fields("invoke invoked invocation inv call start begin request req callevent"),
	succeeded: strings.Fields("ok okay success succeeded successful true ack stored"),
	failed:    strings.Fields("fail failed failure abort aborted"),
	unknown:   strings.Fields("info timeout timedout unknown indeterminate pending error err crash crashed deadlineexceeded unavailable"),
	reads:     strings.Fields("read r get load fetch lookup"),
	writes:    strings.Fields("write w put set store update upsert"),
	swaps:     strings.Fields("cas compareandset compareandswap"),
	deletes:   strings.Fields("delete del remove"),
	transacts: strings.Fields("txn transaction tx"),
	nemesis:   {"nemesis"},
	returned:  strings.Fields("return returned ret response resp reply end complete completed completion done finish finished returnevent"),
	denied:    {"false"},
	notFound:  strings.Fields("notfound keynotfound nosuchkey errnokey"),
}

func (m meaning) String() string { return words[m][0] }

func (m meaning) isOperation() bool { return reads <= m && m <= transacts }

func (m meaning) isPhase() bool { return invoked <= m && m <= unknown || m >= returned }

// vocabulary is the words of one file.
type vocabulary struct {
	given  map[string]meaning
	seen   []spelling // few, so that a list is faster than a map
	mapped []string
}

type spelling struct {
	text    string
	meaning meaning
}

func (v *vocabulary) recall(raw []byte) (meaning, bool) {
	for i := range v.seen {
		if v.seen[i].text == string(raw) {
			return v.seen[i].meaning, true
		}
	}
	return noMeaning, false
}

// peek returns the meaning of a word that may be none of the vocabulary's.
func (v *vocabulary) peek(raw []byte) meaning {
	const longest = 64
	if len(raw) == 0 || len(raw) > longest || raw[0] == '[' || raw[0] == '{' {
		return noMeaning
	}
	if m, ok := v.recall(raw); ok {
		return m
	}
	word := plain(raw)
	if m, ok := v.given[word]; ok {
		return m
	}
	for m, usual := range words {
		if slices.Contains(usual, word) {
			return meaning(m)
		}
	}
	return noMeaning
}

// read is peek for a word that counts, and notes one that is not its meaning's own.
func (v *vocabulary) read(raw []byte) meaning {
	if raw == nil {
		return noMeaning
	}
	if m, ok := v.recall(raw); ok {
		return m
	}
	const most = 64
	m := v.peek(raw)
	if len(v.seen) < most {
		v.seen = append(v.seen, spelling{string(raw), m})
		name := strings.ToLower(show(bare(raw))) + " as "
		if m != noMeaning && m <= nemesis && plain(raw) != m.String() && !slices.Contains(v.mapped, name+m.String()) {
			v.mapped = append(v.mapped, name+m.String())
		}
	}
	return m
}

func unknownOperation(raw []byte) error {
	return fmt.Errorf("unknown operation %s: a register has read, write, cas and delete; if it is one of them, say which, as in --word read=%s",
		show(raw), show(bare(raw)))
}

func unknownPhase(what string, raw []byte) error {
	return fmt.Errorf("unknown %[1]s %[2]s: use invoke, ok, fail or info, or say which it is, as in --word ok=%[3]s if it took effect, or --word info=%[3]s if it may have", what, show(raw), show(bare(raw)))
}
