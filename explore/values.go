package explore

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/model"
)

// value is one content of one variable, interned.
type value struct {
	id       uint32
	hasConst bool
	// hash is the part of the fingerprint that is about no symmetric server, and terms the rest.
	hash    uint64
	terms   []term
	content model.Content
	key     string
}

// term is a part of a fingerprint that is about one symmetric server or a pair.
// The slots of n servers come first, and then those of the n by n pairs.
type term struct {
	slot int
	hash uint64
}

// valueTable numbers the contents that one variable takes.
type valueTable struct {
	mu    sync.Mutex
	byKey map[string]*value
	byID  atomic.Pointer[[]*value]
	// constants is the digest of the declared value's const fields.
	constants uint64
}

// interner holds the tables of all variables. Every worker shares it.
type interner struct {
	system *model.System
	group  []model.ID
	tables []valueTable
	// hasPairs is set once some value speaks of two symmetric servers at once.
	hasPairs atomic.Bool
}

// newInterner returns empty tables, whose hashes allow for the symmetry of group.
func newInterner(sys *model.System, group []model.ID) *interner {
	in := &interner{system: sys, group: group, tables: make([]valueTable, len(sys.Declared()))}
	for i := range in.tables {
		in.tables[i].byKey = map[string]*value{}
		in.tables[i].byID.Store(new([]*value))
	}
	return in
}

// internDeclared returns the numbers of the declared values, which are all 0.
func (in *interner) internDeclared() (ids []uint32, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v (in %s, declared at %s)", cause, in.system.VarName(len(ids)), in.system.VarSite(len(ids)))
		}
	}()
	for variable, content := range in.system.Declared() {
		v, err := in.intern(variable, content, model.AppendContent(nil, content))
		if err != nil {
			return nil, err
		}
		ids, in.tables[variable].constants = append(ids, v.id), model.ConstantsOf(content).Digest()
	}
	return ids, nil
}

// replace is intern for a content that a step puts in the place of old. It is an
// error if two contents are one state only because their const fields are left out.
func (in *interner) replace(variable int, old *value, content model.Content, key []byte) (v *value, err error) {
	if v = old; string(key) != old.key {
		if v, err = in.intern(variable, content, key); err != nil {
			return nil, err
		}
	}
	if v.hasConst && v.content != content {
		if err := in.checkConstants(variable, v, content); err != nil {
			return nil, err
		}
	}
	return v, nil
}

func (in *interner) checkConstants(variable int, v *value, content model.Content) error {
	field, alike := model.ConstantsOf(v.content).Differ(model.ConstantsOf(content))
	switch {
	case alike:
		return nil
	case field == "":
		return in.checkUnchanged(variable, v)
	}
	return fmt.Errorf("a new value of %s: %w", in.system.VarName(variable), constChanged(field))
}

// constChanged is the error for a const field that is not the same in every state.
func constChanged(field string) error {
	return fmt.Errorf("the const field %s changed, but such a field must be the same in every state", field)
}

// intern returns the value of a content whose encoding is key.
func (in *interner) intern(variable int, content model.Content, key []byte) (*value, error) {
	table := &in.tables[variable]
	table.mu.Lock()
	defer table.mu.Unlock()
	if known := table.byKey[string(key)]; known != nil {
		return known, nil
	}
	parts, err := in.system.Terms(variable, content, in.group)
	if err != nil {
		return nil, err
	}
	all := *table.byID.Load()
	v := &value{id: uint32(len(all)), content: content, key: string(key), hasConst: !model.ConstantsOf(content).Empty()}
	n := len(in.group)
	for _, part := range parts {
		switch {
		case part.First < 0:
			v.hash = part.Hash
		case part.Second < 0:
			v.terms = append(v.terms, term{part.First, part.Hash})
		default:
			in.hasPairs.Store(true)
			v.terms = append(v.terms, term{n + part.First*n + part.Second, part.Hash})
		}
	}
	table.byKey[v.key] = v
	all = append(all, v)
	table.byID.Store(&all)
	return v, nil
}

func (in *interner) value(variable int, id uint32) *value {
	return (*in.tables[variable].byID.Load())[id]
}

// state returns the contents that a vector stands for.
func (in *interner) state(ids []uint32) model.State {
	state := make(model.State, len(ids))
	for variable, id := range ids {
		state[variable] = in.value(variable, id).content
	}
	return state
}

// checkUnchanged reports a value that is no longer what it was when interned.
func (in *interner) checkUnchanged(variable int, v *value) error {
	var room [256]byte
	name, site := in.system.VarName, in.system.VarSite
	if string(model.AppendContent(room[:0], v.content)) != v.key {
		return changedInPlace(in.system, variable, v.content)
	}
	if v.id == 0 && v.hasConst && model.ConstantsOf(v.content).Digest() != in.tables[variable].constants {
		return fmt.Errorf("a const field of %s (%s) was changed in place, but such a field must be the same in every state", name(variable), site(variable))
	}
	return nil
}

func (in *interner) checkAllUnchanged() error {
	for variable := range in.tables {
		for _, v := range *in.tables[variable].byID.Load() {
			if err := in.checkUnchanged(variable, v); err != nil {
				return err
			}
		}
	}
	return nil
}
