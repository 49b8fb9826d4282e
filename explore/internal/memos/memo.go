// Package memos remembers what each rule, task and check does, by the values that it reads.
package memos

import (
	"encoding/binary"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/model"
)

// Table remembers what each action does, as a decision tree over the variables
// that it reads, in the order in which it reads them.
//
// All trees and leaves lie in one array of words with no pointer in it, so a
// level of a tree costs about one cache line and the collector has nothing to
// scan. Workers walk it without locks. When the array grows, a worker's old copy
// stays right, and only lacks what is new.
type Table struct {
	mu      sync.Mutex
	words   []uint64
	used    uint32
	actions map[Memo]*Action
	// byTask has the memo of each task and argument, and leaves each distinct leaf.
	byTask map[string]Memo
	leaves map[string]Ref
	// anyConst is set once some argument has a const field.
	anyConst bool
	asides   atomic.Pointer[[]Aside]
	// scratch and key are reused while mu is held.
	scratch []uint64
	key     []byte
}

// Memo is the place of the slot that holds the root of an action's tree.
type Memo uint32

// Action is the code that a memo remembers.
type Action struct {
	Code  model.Action
	paths int64
	// Family is the same for the calls of one task, and different for all else.
	Family int
	// A task's call has its argument, and the key under which it is filed.
	Argument model.FollowUp
	key      string
	hasConst bool
}

// TaskKey appends what tells a task's call from all others.
func TaskKey(key []byte, call model.FollowUp) []byte {
	return model.AppendContent(binary.AppendUvarint(key, uint64(call.Task())), call)
}

// Changed reports whether the action's argument is no longer what it was.
func (a *Action) Changed() bool {
	var room [128]byte
	return a.Argument != nil && string(TaskKey(room[:0], a.Argument)) != a.key
}

// Ref is twice the place of a leaf, or one more than twice the place of a node.
// A slot has a variable's value number in its high half and a ref in its low half.
//
// A node is a word with its variable and the mask of its table, then the table's
// slots. The word before it counts the slots in use.
type Ref uint32

// The first leaves: no answer yet, no outcome, and one outcome that does nothing.
const (
	Unknown  Ref = 0
	Disabled Ref = 2
	Idle     Ref = 4
)

func (r Ref) isNode() bool { return r&1 == 1 }

func (r Ref) Place() uint32 { return uint32(r >> 1) }

const maxWords = 1 << 31

var (
	// ErrReadsDiffer is met when code is not pure.
	ErrReadsDiffer = errors.New("a step read different variables in the same state")
	errMemosFull   = errors.New("the system has more distinct local steps than one search can hold")
)

// New returns a table that remembers nothing yet.
func New() *Table {
	m := &Table{words: make([]uint64, 1<<10), used: 1, actions: map[Memo]*Action{}, byTask: map[string]Memo{}, leaves: map[string]Ref{}}
	m.asides.Store(new([]Aside))
	m.leaf(nil)
	m.leaf([]Outcome{{}})
	return m
}

// Find returns the leaf for a state, or unknown if the action has not run in one like it.
func Find(words []uint64, m Memo, ids []uint32) Ref {
	r := Ref(atomic.LoadUint64(&words[m]))
	for r.isNode() {
		node := words[r.Place()]
		r = child(words, r, uint32(node), ids[node>>32])
	}
	return r
}

func child(words []uint64, node Ref, mask, id uint32) Ref {
	for i := id; ; i++ {
		if slot := atomic.LoadUint64(&words[uint32(node>>1)+1+i&mask]); uint32(slot>>32) == id || slot == 0 {
			return Ref(slot)
		}
	}
}

// allocate may replace m.words.
func (m *Table) allocate(count int) uint32 {
	at := m.used
	if needed := int(at) + count; needed > len(m.words) {
		grown := make([]uint64, max(needed, len(m.words)/2*3))
		copy(grown, m.words)
		m.words = grown
	}
	m.used += uint32(count)
	return at
}

// Add returns a new memo.
func (m *Table) Add(code model.Action) Memo {
	m.mu.Lock()
	defer m.mu.Unlock()
	root := Memo(m.allocate(1))
	m.actions[root] = &Action{Code: code, Family: -int(root)}
	return root
}

// AddTask returns the same memo for the same key. If an earlier call had that
// key and another const field, it names the field.
func (m *Table) AddTask(call model.FollowUp, key []byte) (root Memo, changedConst string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	root, known := m.byTask[string(key)]
	if !known {
		root = Memo(m.allocate(1))
		a := &Action{Code: call, Family: call.Task(), Argument: call, key: string(key), hasConst: !model.ConstantsOf(call).Empty()}
		m.actions[root], m.byTask[a.key], m.anyConst = a, root, m.anyConst || a.hasConst
	} else if m.anyConst && m.actions[root].hasConst {
		changedConst, _ = model.ConstantsOf(m.actions[root].Argument).Differ(model.ConstantsOf(call))
	}
	return root, changedConst
}

// ChangedArgument returns an argument that was changed in place, or nil. No worker may be running.
func (m *Table) ChangedArgument() model.Content {
	for _, a := range m.actions {
		if a.Changed() {
			return a.Argument
		}
	}
	return nil
}

func (m *Table) Newest() []uint64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.words
}

// Current returns the newest array, and a memo's action.
func (m *Table) Current(root Memo) ([]uint64, *Action) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.words, m.actions[root]
}

// slotFor returns where a node has, or would have, the slot for a value number.
func (m *Table) slotFor(node Ref, id uint32) uint32 {
	mask := uint32(m.words[node.Place()])
	for i := id; ; i++ {
		if at := node.Place() + 1 + i&mask; m.words[at] == 0 || uint32(m.words[at]>>32) == id {
			return at
		}
	}
}

func (m *Table) newNode(variable int32, slots uint32) Ref {
	at := m.allocate(2+int(slots)) + 1
	m.words[at] = uint64(variable)<<32 | uint64(slots-1)
	return Ref(at<<1 | 1)
}

func (m *Table) put(node Ref, slot uint64) {
	m.words[node.Place()-1]++
	atomic.StoreUint64(&m.words[m.slotFor(node, uint32(slot>>32))], slot)
}

// adopt gives the node in a slot one more child, and moves the node if it is full.
func (m *Table) adopt(holder, id uint32, child Ref) {
	node := Ref(m.words[holder])
	at := node.Place()
	if slots := uint32(m.words[at]) + 1; 4*(uint32(m.words[at-1])+1) > 3*slots {
		node = m.newNode(int32(m.words[at]>>32), 2*slots)
		for _, slot := range m.words[at+1:][:slots] {
			if slot != 0 {
				m.put(node, slot)
			}
		}
		atomic.StoreUint64(&m.words[holder], m.words[holder]>>32<<32|uint64(node))
	}
	m.put(node, uint64(id)<<32|uint64(child))
}

// Remember files outcomes under the values that ids gives to the variables read,
// unless the tree has maxPaths already. It returns their leaf, the array that has
// it, and whether this is news: another worker may have been quicker.
func (m *Table) Remember(root Memo, read []int32, ids []uint32, outcomes []Outcome, maxPaths int64) (Ref, []uint64, bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.used > maxWords/4*3 {
		return Disabled, m.words, false, errMemosFull
	}
	leaf, tree := m.leaf(outcomes), m.actions[root]
	if tree.paths >= maxPaths {
		return leaf, m.words, true, nil
	}
	var holder uint32
	depth := 0
	for at := uint32(root); m.words[at] != 0; depth++ {
		r := Ref(m.words[at])
		if !r.isNode() && depth == len(read) {
			return leaf, m.words, false, nil
		}
		if !r.isNode() || depth == len(read) || int32(m.words[r.Place()]>>32) != read[depth] {
			return leaf, m.words, false, ErrReadsDiffer
		}
		holder, at = at, m.slotFor(r, ids[read[depth]])
	}
	branch := leaf
	for i := len(read) - 1; i >= depth; i-- {
		above := m.newNode(read[i], 2)
		m.put(above, uint64(ids[read[i]])<<32|uint64(branch))
		branch = above
	}
	if tree.paths++; depth == 0 {
		atomic.StoreUint64(&m.words[root], uint64(branch))
	} else {
		m.adopt(holder, ids[read[depth-1]], branch)
	}
	return leaf, m.words, true, nil
}

// Unbound stands in a vector for a variable whose value is not yet chosen.
const Unbound = ^uint32(0)

// Walk is [Find] for a vector with unbound variables. It appends the variables
// that it reads, and stops with Unknown at the first unbound one, which is then the last.
func Walk(words []uint64, m Memo, ids []uint32, read []int32) (Ref, []int32) {
	// Another worker may have made the memo after this array was replaced.
	if int(m) >= len(words) {
		return Unknown, read
	}
	r := Ref(atomic.LoadUint64(&words[m]))
	for r.isNode() {
		node := words[r.Place()]
		if read = append(read, int32(node>>32)); ids[node>>32] == Unbound {
			return Unknown, read
		}
		r = child(words, r, uint32(node), ids[node>>32])
	}
	return r, read
}
