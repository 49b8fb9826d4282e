package model

import (
	"fmt"
	"reflect"
	"slices"
)

// Term is the hash of what a variable's content says about no symmetric server,
// about one, or about an ordered pair. First and Second are places in the group
// given to [System.Terms], or -1.
//
// No hash depends on which servers it is about, so renaming the servers of a
// state only moves its terms from place to place.
type Term struct {
	First, Second int
	Hash          uint64
}

// Terms splits a content of the i-th variable by the servers of group. With an
// empty group there is one term, a hash of the whole.
func (sys *System) Terms(i int, content Content, group []ID) ([]Term, error) {
	v := sys.variables[i]
	sp := splitter{group: group}
	whole := fact{hash: hashString(0, v.name)}
	for _, owner := range v.owners {
		sp.mention(&whole, owner)
	}
	value := content.reflected()
	sp.walk(shapeOf(value.Type()), value, whole, &whole)
	var terms []Term
	for _, f := range append(sp.facts, whole) {
		term, ok := f.term()
		if !ok || sp.ambiguous {
			return nil, fmt.Errorf("the variable %s relates servers in a way that symmetry reduction cannot rename (%s): turn symmetry off", v, DescribeContent(content))
		}
		at := slices.IndexFunc(terms, func(t Term) bool { return t.First == term.First && t.Second == term.Second })
		if at < 0 {
			terms = append(terms, term)
		} else {
			terms[at].Hash += term.Hash
		}
	}
	return terms, nil
}

// fact is a piece of a value with the symmetric servers blanked out, and those
// servers in order of appearance.
type fact struct {
	hash    uint64
	servers []int
}

func (f *fact) add(x uint64) { f.hash = Mix(f.hash, x) }

func (f fact) term() (Term, bool) {
	term := Term{-1, -1, f.hash}
	for _, server := range f.servers {
		switch {
		case term.First < 0 || term.First == server:
			term.First, term.Hash = server, Mix(term.Hash, 1)
		case term.Second < 0 || term.Second == server:
			term.Second, term.Hash = server, Mix(term.Hash, 2)
		default:
			return term, false
		}
	}
	return term, true
}

type splitter struct {
	group     []ID
	facts     []fact
	ambiguous bool
}

func (sp *splitter) mention(f *fact, id ID) {
	if at := slices.Index(sp.group, id); at >= 0 {
		f.servers = append(slices.Clip(f.servers), at)
		f.add(1 << 40)
	} else {
		f.add(uint64(id))
	}
}

// walk hashes v into the fact that it is part of. path says where v is, and seeds
// the facts that split off below.
func (sp *splitter) walk(s *shape, v reflect.Value, path fact, into *fact) {
	below := func(i int) fact { return fact{Mix(path.hash, uint64(i)), path.servers} }
	switch s.form {
	case boolForm:
		if v.Bool() {
			into.add(1)
		} else {
			into.add(0)
		}
	case intForm:
		into.add(uint64(v.Int()))
	case uintForm:
		into.add(v.Uint())
	case stringForm:
		into.hash = hashString(into.hash, v.String())
	case idForm:
		sp.mention(into, ID(v.Int()))
	case structForm:
		for _, field := range s.fields {
			sp.walk(field.shape, v.Field(field.index), below(field.index), into)
		}
	case listForm:
		into.add(uint64(v.Len()))
		for i := range v.Len() {
			sp.walk(s.elem, v.Index(i), below(i), into)
		}
	case perServerForm:
		into.add(uint64(v.Len()))
		for i := range v.Len() {
			entry := below(0)
			sp.mention(&entry, Server(i))
			if len(entry.servers) == len(path.servers) {
				sp.walk(s.elem, v.Index(i), entry, into)
				continue
			}
			sp.walk(s.elem, v.Index(i), entry, &entry)
			sp.facts = append(sp.facts, entry)
		}
	case setForm:
		sp.walkSet(s.elem, v, below(0), into)
	case pointerForm, interfaceForm:
		if v.IsNil() {
			into.add(0)
			return
		}
		dynamic := shapeOf(v.Elem().Type())
		into.hash = hashString(into.hash, dynamic.name)
		sp.walk(dynamic, v.Elem(), path, into)
	}
}

// walkSet sums the elements, since renaming servers changes their order.
func (sp *splitter) walkSet(elem *shape, v reflect.Value, path fact, into *fact) {
	var sum uint64
	var parents []fact
	for i := range v.Len() {
		element, before := path, len(sp.facts)
		sp.walk(elem, v.Index(i), path, &element)
		// Facts that split off inside an element are tied to it by its hash, which
		// works only while no other element has the same.
		if inner := sp.facts[before:]; len(inner) > 0 {
			var outline uint64
			for _, f := range inner {
				outline += Mix(f.hash, 0)
			}
			element.add(outline)
			for j := range inner {
				inner[j].add(element.hash)
				inner[j].servers = slices.Concat(inner[j].servers, element.servers)
			}
			twin := func(f fact) bool { return f.hash == element.hash && slices.Equal(f.servers, element.servers) }
			sp.ambiguous = sp.ambiguous || slices.ContainsFunc(parents, twin)
			parents = append(parents, element)
		}
		if len(element.servers) == len(path.servers) {
			sum += Mix(element.hash, 0)
		} else {
			sp.facts = append(sp.facts, element)
		}
	}
	into.add(sum)
}

// Mix folds x into a hash. It is the same in every run and on every machine.
func Mix(hash, x uint64) uint64 {
	z := hash*0xd1342543de82ef95 + x + 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func hashString(hash uint64, text string) uint64 {
	hash = Mix(hash, uint64(len(text)))
	var word uint64
	for i := range len(text) {
		if word = word<<8 | uint64(text[i]); i%8 == 7 {
			hash, word = Mix(hash, word), 0
		}
	}
	return Mix(hash, word)
}
