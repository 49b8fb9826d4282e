package intern

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/regspec/regspec/model"
)

// ExactStore keeps whole states, and gives each a name that only it and its
// renamings have. The name is its fingerprint unless another state has taken that.
type ExactStore struct {
	shards [64]struct {
		mu     sync.Mutex
		byName map[uint64]string
	}
}

// FingerprintBits is all of them. A test clears some, to make states collide.
var FingerprintBits = ^uint64(0)

// claim returns the state that has a name, which is the given one if none had.
func (s *ExactStore) claim(name uint64, state []byte) string {
	shard := &s.shards[name%uint64(len(s.shards))]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	holder, taken := shard.byName[name]
	if !taken {
		if holder = string(state); shard.byName == nil {
			shard.byName = map[uint64]string{}
		}
		shard.byName[name] = holder
	}
	return holder
}

// Namer looks states up in a store, for one worker. Hashes only suggest a
// renaming: it carries that out on the values themselves, and compares the result.
type Namer struct {
	store    *ExactStore
	interner *Tables
	n        int
	packed   []byte
	// The state in hand, the stored one, and the sums of their terms by slot.
	mine, theirs        []uint32
	mySlots, theirSlots []uint64
	renamed, scratch    []uint32
	to, names           []int
	renamings           map[[2]int]*model.Renaming
	swapped             map[swap]uint32
	err                 error
}

// swap is a value with two servers to exchange in it.
type swap struct {
	variable, id uint32
	a, b         uint16
}

// NewNamer returns the namer of one worker. Without a store it can only rename.
func NewNamer(store *ExactStore, in *Tables) *Namer {
	n, width := len(in.Group), len(in.tables)
	return &Namer{
		store: store, interner: in, n: n, theirs: make([]uint32, width), renamed: make([]uint32, width), scratch: make([]uint32, width),
		mySlots: make([]uint64, n+n*n), theirSlots: make([]uint64, n+n*n), names: make([]int, n),
		renamings: map[[2]int]*model.Renaming{}, swapped: map[swap]uint32{},
	}
}

// Name returns a state's name. States with different salts are different, and
// servers with different columns are not interchangeable.
func (m *Namer) Name(ids []uint32, fingerprint, salt uint64, columns []uint64) (uint64, error) {
	m.mine, m.packed = ids, binary.AppendUvarint(m.packed[:0], salt)
	prefix := len(m.packed)
	for _, id := range ids {
		m.packed = binary.AppendUvarint(m.packed, uint64(id))
	}
	// The visited set keeps zero for an empty slot.
	for name := max(fingerprint&FingerprintBits, 1); m.err == nil; name = max(model.Mix(name, 0), 1) {
		holder := m.store.claim(name, m.packed)
		if holder == string(m.packed) {
			return name, nil
		}
		if m.n > 0 && len(holder) > prefix && holder[:prefix] == string(m.packed[:prefix]) && m.isRenaming(holder[prefix:], columns) {
			return name, nil
		}
	}
	return 0, m.err
}

func (m *Namer) isRenaming(packed string, columns []uint64) bool {
	for i, rest := 0, []byte(packed); i < len(m.theirs); i++ {
		id, size := binary.Uvarint(rest)
		m.theirs[i], rest = uint32(id), rest[size:]
	}
	m.sum(m.mine, m.mySlots)
	m.sum(m.theirs, m.theirSlots)
	m.to = m.to[:0]
	return m.extend(columns)
}

func (m *Namer) sum(ids []uint32, slots []uint64) {
	clear(slots)
	for variable, id := range ids {
		for _, t := range m.interner.Value(variable, id).Terms {
			slots[t.Slot] += t.Hash
		}
	}
}

// extend tries each new name for the next server that agrees with those given so far.
func (m *Namer) extend(columns []uint64) bool {
	n, i := m.n, len(m.to)
	if i == n {
		return m.carriesOver()
	}
candidates:
	for offset := range n {
		// Its own name first, which needs no swap.
		j := (i + offset) % n
		if m.mySlots[i] != m.theirSlots[j] || columns[i] != columns[j] || slices.Contains(m.to, j) {
			continue
		}
		for earlier, its := range m.to {
			if m.mySlots[n+i*n+earlier] != m.theirSlots[n+j*n+its] || m.mySlots[n+earlier*n+i] != m.theirSlots[n+its*n+j] {
				continue candidates
			}
		}
		if m.to = append(m.to, j); m.extend(columns) {
			return true
		}
		m.to = m.to[:i]
	}
	return false
}

// carriesOver renames the state in hand, and compares it with the stored one.
func (m *Namer) carriesOver() bool {
	renamed, _ := m.Rename(m.mine, m.to) // Name returns the error
	return slices.Equal(renamed, m.theirs)
}

// Rename returns a state with its i-th symmetric server called as the to[i]-th
// was, one swap at a time. The result is valid until the next call.
func (m *Namer) Rename(ids []uint32, to []int) ([]uint32, error) {
	copy(m.renamed, ids)
	for i := range m.names {
		m.names[i] = i
	}
	for i, wanted := range to {
		if now := m.names[i]; now != wanted {
			m.swap(min(now, wanted), max(now, wanted))
			m.names[slices.Index(m.names, wanted)], m.names[i] = now, wanted
		}
	}
	return m.renamed, m.err
}

func (m *Namer) swap(a, b int) {
	r := m.renamings[[2]int{a, b}]
	if r == nil {
		order := slices.Clone(m.interner.Group)
		order[a], order[b] = order[b], order[a]
		r, _ = m.interner.system.Rename(order) // the system has been validated
		m.renamings[[2]int{a, b}] = r
	}
	for variable, id := range m.renamed {
		v, twin := m.interner.Value(variable, id), r.Variable(variable)
		if len(v.Terms) > 0 {
			key, known := swap{uint32(variable), id, uint16(a), uint16(b)}, false
			if id, known = m.swapped[key]; !known {
				id = m.intern(twin, r, variable, v)
				m.swapped[key] = id
			}
		}
		m.scratch[twin] = id
	}
	m.renamed, m.scratch = m.scratch, m.renamed
}

func (m *Namer) intern(twin int, r *model.Renaming, variable int, v *Value) uint32 {
	content := r.Content(variable, v.Content)
	renamed, err := m.interner.Intern(twin, content, model.AppendContent(nil, content))
	if err != nil {
		m.err = err
		return 0
	}
	return renamed.ID
}
