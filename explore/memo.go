package explore

import (
	"encoding/binary"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/model"
)

// memos remembers what each action does, as a decision tree over the variables
// that it reads, in the order in which it reads them.
//
// All trees and leaves lie in one array of words with no pointer in it, so a
// level of a tree costs about one cache line and the collector has nothing to
// scan. Workers walk it without locks. When the array grows, a worker's old copy
// stays right, and only lacks what is new.
type memos struct {
	mu      sync.Mutex
	words   []uint64
	used    uint32
	actions map[memo]*action
	// byTask has the memo of each task and argument, and leaves each distinct leaf.
	byTask map[string]memo
	leaves map[string]ref
	// anyConst is set once some argument has a const field.
	anyConst bool
	asides   atomic.Pointer[[]aside]
	// scratch and key are reused while mu is held.
	scratch []uint64
	key     []byte
}

// memo is the place of the slot that holds the root of an action's tree.
type memo uint32

// action is the code that a memo remembers.
type action struct {
	code  model.Action
	paths int64
	// family is the same for the calls of one task, and different for all else.
	family int
	// A task's call has its argument, and the key under which it is filed.
	argument model.FollowUp
	key      string
	hasConst bool
}

// taskKey appends what tells a task's call from all others.
func taskKey(key []byte, call model.FollowUp) []byte {
	return model.AppendContent(binary.AppendUvarint(key, uint64(call.Task())), call)
}

// changed reports whether the action's argument is no longer what it was.
func (a *action) changed() bool {
	var room [128]byte
	return a.argument != nil && string(taskKey(room[:0], a.argument)) != a.key
}

// ref is twice the place of a leaf, or one more than twice the place of a node.
// A slot has a variable's value number in its high half and a ref in its low half.
//
// A node is a word with its variable and the mask of its table, then the table's
// slots. The word before it counts the slots in use.
type ref uint32

// The first leaves: no answer yet, no outcome, and one outcome that does nothing.
const (
	unknown  ref = 0
	disabled ref = 2
	idle     ref = 4
)

func (r ref) isNode() bool { return r&1 == 1 }

func (r ref) place() uint32 { return uint32(r >> 1) }

const maxWords = 1 << 31

var (
	// errReadsDiffer is met when code is not pure.
	errReadsDiffer = errors.New("a step read different variables in the same state")
	errMemosFull   = errors.New("the system has more distinct local steps than one search can hold")
)

func newMemos() *memos {
	m := &memos{words: make([]uint64, 1<<10), used: 1, actions: map[memo]*action{}, byTask: map[string]memo{}, leaves: map[string]ref{}}
	m.asides.Store(new([]aside))
	m.leaf(nil)
	m.leaf([]outcome{{}})
	return m
}

// find returns the leaf for a state, or unknown if the action has not run in one like it.
func find(words []uint64, m memo, ids []uint32) ref {
	r := ref(atomic.LoadUint64(&words[m]))
	for r.isNode() {
		node := words[r.place()]
		r = child(words, r, uint32(node), ids[node>>32])
	}
	return r
}

func child(words []uint64, node ref, mask, id uint32) ref {
	for i := id; ; i++ {
		if slot := atomic.LoadUint64(&words[uint32(node>>1)+1+i&mask]); uint32(slot>>32) == id || slot == 0 {
			return ref(slot)
		}
	}
}

// allocate may replace m.words.
func (m *memos) allocate(count int) uint32 {
	at := m.used
	if needed := int(at) + count; needed > len(m.words) {
		grown := make([]uint64, max(needed, len(m.words)/2*3))
		copy(grown, m.words)
		m.words = grown
	}
	m.used += uint32(count)
	return at
}

// add returns a new memo.
func (m *memos) add(code model.Action) memo {
	m.mu.Lock()
	defer m.mu.Unlock()
	root := memo(m.allocate(1))
	m.actions[root] = &action{code: code, family: -int(root)}
	return root
}

// addTask returns the same memo for the same key. If an earlier call had that
// key and another const field, it names the field.
func (m *memos) addTask(call model.FollowUp, key []byte) (root memo, changedConst string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	root, known := m.byTask[string(key)]
	if !known {
		root = memo(m.allocate(1))
		a := &action{code: call, family: call.Task(), argument: call, key: string(key), hasConst: !model.ConstantsOf(call).Empty()}
		m.actions[root], m.byTask[a.key], m.anyConst = a, root, m.anyConst || a.hasConst
	} else if m.anyConst && m.actions[root].hasConst {
		changedConst, _ = model.ConstantsOf(m.actions[root].argument).Differ(model.ConstantsOf(call))
	}
	return root, changedConst
}

// changedArgument returns an argument that was changed in place, or nil. No worker may be running.
func (m *memos) changedArgument() model.Content {
	for _, a := range m.actions {
		if a.changed() {
			return a.argument
		}
	}
	return nil
}

func (m *memos) newest() []uint64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.words
}

// current returns the newest array, and a memo's action.
func (m *memos) current(root memo) ([]uint64, *action) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.words, m.actions[root]
}

// slotFor returns where a node has, or would have, the slot for a value number.
func (m *memos) slotFor(node ref, id uint32) uint32 {
	mask := uint32(m.words[node.place()])
	for i := id; ; i++ {
		if at := node.place() + 1 + i&mask; m.words[at] == 0 || uint32(m.words[at]>>32) == id {
			return at
		}
	}
}

func (m *memos) newNode(variable int32, slots uint32) ref {
	at := m.allocate(2+int(slots)) + 1
	m.words[at] = uint64(variable)<<32 | uint64(slots-1)
	return ref(at<<1 | 1)
}

func (m *memos) put(node ref, slot uint64) {
	m.words[node.place()-1]++
	atomic.StoreUint64(&m.words[m.slotFor(node, uint32(slot>>32))], slot)
}

// adopt gives the node in a slot one more child, and moves the node if it is full.
func (m *memos) adopt(holder, id uint32, child ref) {
	node := ref(m.words[holder])
	at := node.place()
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

// remember files outcomes under the values that ids gives to the variables read,
// unless the tree has maxPaths already. It returns their leaf, the array that has
// it, and whether this is news: another worker may have been quicker.
func (m *memos) remember(root memo, read []int32, ids []uint32, outcomes []outcome, maxPaths int64) (ref, []uint64, bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.used > maxWords/4*3 {
		return disabled, m.words, false, errMemosFull
	}
	leaf, tree := m.leaf(outcomes), m.actions[root]
	if tree.paths >= maxPaths {
		return leaf, m.words, true, nil
	}
	var holder uint32
	depth := 0
	for at := uint32(root); m.words[at] != 0; depth++ {
		r := ref(m.words[at])
		if !r.isNode() && depth == len(read) {
			return leaf, m.words, false, nil
		}
		if !r.isNode() || depth == len(read) || int32(m.words[r.place()]>>32) != read[depth] {
			return leaf, m.words, false, errReadsDiffer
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
