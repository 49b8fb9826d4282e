package model

import (
	"reflect"
	"slices"
)

// A value is split into facts, so that renaming its servers only moves the facts
// about. The facts determine the value: each begins with its place in the value,
// goes on with its parts in an order that the type fixes, and is summed only with
// others once it is sealed.

// fact is a piece of a value with the symmetric servers blanked out, and those
// servers in order of appearance.
type fact struct {
	hash    uint64
	servers []int
}

// Everything that goes into a hash is preceded by its role, so that a place
// never reads as a number, nor a number as a server.
const (
	rolePlace uint64 = iota + 1
	roleData
	roleBlank
	roleNamed
	roleSeal
)

func (f *fact) add(role, x uint64) { f.hash = Mix(Mix(f.hash, role), x) }

func (f fact) sealed() uint64 { return Mix(f.hash, roleSeal) }

// below returns the place of the i-th part of what is at f.
func (f fact) below(i int) fact {
	f.add(rolePlace, uint64(i))
	return f
}

// pair returns the one or two servers that a fact is about, or -1, and a hash
// that says which mention is of which.
func (f fact) pair() (first, second int, hash uint64, ok bool) {
	first, second, hash = -1, -1, f.sealed()
	for _, server := range f.servers {
		switch {
		case first < 0 || first == server:
			first, hash = server, Mix(hash, 1)
		case second < 0 || second == server:
			second, hash = server, Mix(hash, 2)
		default:
			return first, second, hash, false
		}
	}
	return first, second, hash, true
}

type splitter struct {
	group     []ID
	facts     []fact
	ambiguous bool
}

// mention reports whether id is a symmetric server.
func (sp *splitter) mention(f *fact, id ID) bool {
	at := slices.Index(sp.group, id)
	if at < 0 {
		f.add(roleNamed, uint64(id))
		return false
	}
	f.servers = append(slices.Clip(f.servers), at)
	f.add(roleBlank, 0)
	return true
}

// walk hashes v into the fact that it is part of. place says where v is, and seeds
// the facts that split off below.
func (sp *splitter) walk(s *shape, v reflect.Value, place fact, into *fact) {
	if !s.mayName {
		var room [64]byte
		into.add(roleData, hashString(0, s.encode(room[:0], v, 0)))
		return
	}
	switch s.form {
	case idForm:
		sp.mention(into, ID(v.Int()))
	case structForm:
		for _, field := range s.fields {
			sp.walk(field.shape, v.Field(field.index), place.below(field.index), into)
		}
	case listForm:
		into.add(roleData, uint64(v.Len()))
		for i := range v.Len() {
			sp.walk(s.elem, v.Index(i), place.below(i), into)
		}
	case perServerForm:
		into.add(roleData, uint64(v.Len()))
		for i := range v.Len() {
			if entry := place.below(0); sp.mention(&entry, Server(i)) {
				sp.walk(s.elem, v.Index(i), entry, &entry)
				sp.facts = append(sp.facts, entry)
			} else {
				sp.walk(s.elem, v.Index(i), entry, into)
			}
		}
	case setForm:
		sp.walkSet(s.elem, v, place.below(0), into)
	case pointerForm, interfaceForm:
		if v.IsNil() {
			into.add(roleData, 0)
			return
		}
		dynamic := shapeOf(v.Elem().Type())
		into.add(roleData, hashString(0, dynamic.tag))
		sp.walk(dynamic, v.Elem(), place, into)
	}
}

// walkSet sums the elements, since renaming servers changes their order.
func (sp *splitter) walkSet(elem *shape, v reflect.Value, place fact, into *fact) {
	var sum uint64
	var parents []fact
	for i := range v.Len() {
		element, before := place, len(sp.facts)
		sp.walk(elem, v.Index(i), place, &element)
		// Facts that split off inside an element are tied to it by its hash, which
		// works only while no other element has the same.
		if inner := sp.facts[before:]; len(inner) > 0 {
			var outline uint64
			for _, f := range inner {
				outline += f.sealed()
			}
			element.add(roleData, outline)
			for j := range inner {
				inner[j].add(rolePlace, element.sealed())
				inner[j].servers = slices.Concat(inner[j].servers, element.servers)
			}
			twin := func(f fact) bool { return f.hash == element.hash && slices.Equal(f.servers, element.servers) }
			sp.ambiguous = sp.ambiguous || slices.ContainsFunc(parents, twin)
			parents = append(parents, element)
		}
		if len(element.servers) == len(place.servers) {
			sum += element.sealed()
		} else {
			sp.facts = append(sp.facts, element)
		}
	}
	into.add(roleData, sum)
}
