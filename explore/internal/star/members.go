package star

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// member is one state of a leaf. Equal ones are the same pointer.
type member struct {
	// number counts all members from 0.
	number int32
	// ids go with the leaf's variables.
	ids []uint32
	// hash, and class for the server without its channels, are the same for a symmetric server's twin.
	hash, class uint64
	// moves are its own steps, once known, if they read nothing of the centre.
	moves atomic.Pointer[moves]
	items []item
}

// item is a message in one of a member's channels.
type item struct {
	*letter
	variable, at int
	without      atomic.Pointer[member]
}

// set is the members that a leaf may be in. Equal ones are the same pointer.
type set struct {
	// members are sorted by hash, and sketch has a bit for each.
	members []*member
	sketch  uint64
	// hash is the same for a symmetric server's twin, and key is not.
	hash, key uint64
}

// Each kind of hash has its own salt.
const (
	saltMember uint64 = 0x6d656d62 + iota
	saltSet
	saltTask
	saltTurn
	saltClass
	saltLetter
	saltView
	saltOthers
)

// memberOf returns the member that the worker's vector has at a leaf.
func (w *worker) memberOf(at int) *member {
	f := &w.leaves[at]
	var hash, class uint64
	for _, variable := range f.variables {
		part := w.hashAt(f, variable)
		if hash += part; w.channelOf[variable] == nil {
			class += part
		}
	}
	key := model.Mix(model.Mix(saltMember, uint64(at)), hash)
	if known, ok := w.members.get(key); ok {
		return known
	}
	limits.AwaitCollection()
	m := &member{number: w.numbered.Add(1) - 1, ids: make([]uint32, len(f.variables)), hash: model.Mix(saltMember, hash), class: model.Mix(saltClass, class)}
	for i, variable := range f.variables {
		m.ids[i] = w.ids[variable]
		for place, l := range w.lettersOf(variable) {
			if l != nil {
				m.items = append(m.items, item{letter: l, variable: variable, at: place})
			}
		}
	}
	m, _ = w.members.put(key, m)
	w.servers.register(m.class, func() local { return local{at, m.ids} })
	return m
}

// hashAt hashes a variable of a leaf alike for every symmetric server. It may
// have an entry for each of the others, as long as those are all the same.
func (w *worker) hashAt(f *leaf, variable int) uint64 {
	v, n := w.space.Interner.Value(variable, w.ids[variable]), len(w.slots)
	hash, others, each := v.Hash, 0, uint64(0)
	for _, t := range v.Terms {
		isEntry := t.Slot < n && f.slot == none || t.Slot/n == f.slot+1 && f.slot != none
		switch {
		case t.Slot == f.slot:
			hash += t.Hash
		case isEntry && (others == 0 || t.Hash == each):
			others, each = others+1, t.Hash
		default:
			others = -n
		}
	}
	if f.slot != none {
		n--
	}
	if others != 0 && others != n {
		w.giveUp(fmt.Sprintf("%s tells other servers apart", w.space.System.VarName(variable)))
	} else if others != 0 {
		hash += model.Mix(saltOthers, each)
	}
	return hash
}

// bind puts a member in the worker's vector, and unbind takes it out.
func (w *worker) bind(at int, m *member) {
	for i, variable := range w.leaves[at].variables {
		w.ids[variable] = m.ids[i]
	}
}

func (w *worker) unbind(at int) {
	for _, variable := range w.leaves[at].variables {
		w.ids[variable] = memos.Unbound
	}
}

// setOf returns the set of some members of a leaf, which it may reorder. They may repeat.
func (w *worker) setOf(at int, members []*member) *set {
	w.seen.reset()
	members = slices.DeleteFunc(members, func(m *member) bool { return !w.seen.add(m) })
	var sum uint64
	for _, m := range members {
		sum += m.hash
	}
	hash := model.Mix(saltSet, sum)
	key := model.Mix(hash, uint64(at))
	s, known := w.sets.get(key)
	if !known {
		s = &set{members: slices.Clone(members), hash: hash, key: key}
		slices.SortFunc(s.members, func(a, b *member) int { return cmp.Compare(a.hash, b.hash) })
		for _, m := range members {
			s.sketch |= 1 << (m.hash % 64)
		}
		s, _ = w.sets.put(key, s)
	}
	return s
}

// marks is a set of members that is emptied at once.
type marks struct {
	rounds []uint32
	round  uint32
}

func (k *marks) reset() { k.round++ }

// add reports whether a member is new.
func (k *marks) add(m *member) bool {
	if missing := int(m.number) + 1 - len(k.rounds); missing > 0 {
		k.rounds = append(k.rounds, make([]uint32, missing+1024)...)
	}
	isNew := k.rounds[m.number] != k.round
	k.rounds[m.number] = k.round
	return isNew
}
