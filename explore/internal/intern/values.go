// Package intern numbers the values of variables, and hashes and compares states up to symmetry.
package intern

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/model"
)

// Value is one content of one variable, interned.
type Value struct {
	ID       uint32
	hasConst bool
	// Hash is the part of the fingerprint that is about no symmetric server, and terms the rest.
	Hash    uint64
	Terms   []Term
	Content model.Content
	key     string
}

// Term is a part of a fingerprint that is about one symmetric server or a pair.
// The slots of n servers come first, and then those of the n by n pairs.
type Term struct {
	Slot int
	Hash uint64
}

// valueTable numbers the contents that one variable takes.
type valueTable struct {
	mu    sync.Mutex
	byKey map[string]*Value
	byID  atomic.Pointer[[]*Value]
	// constants is the digest of the declared value's const fields.
	constants uint64
}

// Tables holds the tables of all variables. Every worker shares it.
type Tables struct {
	system *model.System
	Group  []model.ID
	tables []valueTable
	// HasPairs is set once some value speaks of two symmetric servers at once.
	HasPairs atomic.Bool
}

// New returns empty tables, whose hashes allow for the symmetry of group.
func New(sys *model.System, group []model.ID) *Tables {
	in := &Tables{system: sys, Group: group, tables: make([]valueTable, len(sys.Declared()))}
	for i := range in.tables {
		in.tables[i].byKey = map[string]*Value{}
		in.tables[i].byID.Store(new([]*Value))
	}
	return in
}

// InternDeclared returns the numbers of the declared values, which are all 0.
func (in *Tables) InternDeclared() (ids []uint32, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v (in %s, declared at %s)", cause, in.system.VarName(len(ids)), in.system.VarSite(len(ids)))
		}
	}()
	for variable, content := range in.system.Declared() {
		v, err := in.Intern(variable, content, model.AppendContent(nil, content))
		if err != nil {
			return nil, err
		}
		ids, in.tables[variable].constants = append(ids, v.ID), model.ConstantsOf(content).Digest()
	}
	return ids, nil
}

// Replace is Intern for a content that a step puts in the place of old. It is an
// error if two contents are one state only because their const fields are left out.
func (in *Tables) Replace(variable int, old *Value, content model.Content, key []byte) (v *Value, err error) {
	if v = old; string(key) != old.key {
		if v, err = in.Intern(variable, content, key); err != nil {
			return nil, err
		}
	}
	if v.hasConst && v.Content != content {
		if err := in.checkConstants(variable, v, content); err != nil {
			return nil, err
		}
	}
	return v, nil
}

func (in *Tables) checkConstants(variable int, v *Value, content model.Content) error {
	field, alike := model.ConstantsOf(v.Content).Differ(model.ConstantsOf(content))
	switch {
	case alike:
		return nil
	case field == "":
		return in.CheckUnchanged(variable, v)
	}
	return fmt.Errorf("a new value of %s: %w", in.system.VarName(variable), ConstChanged(field))
}

// ConstChanged is the error for a const field that is not the same in every state.
func ConstChanged(field string) error {
	return fmt.Errorf("the const field %s changed, but such a field must be the same in every state", field)
}

// Intern returns the value of a content whose encoding is key.
func (in *Tables) Intern(variable int, content model.Content, key []byte) (*Value, error) {
	table := &in.tables[variable]
	table.mu.Lock()
	defer table.mu.Unlock()
	if known := table.byKey[string(key)]; known != nil {
		return known, nil
	}
	parts, err := in.system.Terms(variable, content, in.Group)
	if err != nil {
		return nil, err
	}
	all := *table.byID.Load()
	v := &Value{ID: uint32(len(all)), Content: content, key: string(key), hasConst: !model.ConstantsOf(content).Empty()}
	n := len(in.Group)
	for _, part := range parts {
		switch {
		case part.First < 0:
			v.Hash = part.Hash
		case part.Second < 0:
			v.Terms = append(v.Terms, Term{part.First, part.Hash})
		default:
			in.HasPairs.Store(true)
			v.Terms = append(v.Terms, Term{n + part.First*n + part.Second, part.Hash})
		}
	}
	table.byKey[v.key] = v
	all = append(all, v)
	table.byID.Store(&all)
	return v, nil
}

func (in *Tables) Value(variable int, id uint32) *Value {
	return (*in.tables[variable].byID.Load())[id]
}

// State returns the contents that a vector stands for.
func (in *Tables) State(ids []uint32) model.State {
	state := make(model.State, len(ids))
	for variable, id := range ids {
		state[variable] = in.Value(variable, id).Content
	}
	return state
}

// CheckUnchanged reports a value that is no longer what it was when interned.
func (in *Tables) CheckUnchanged(variable int, v *Value) error {
	var room [256]byte
	name, site := in.system.VarName, in.system.VarSite
	if string(model.AppendContent(room[:0], v.Content)) != v.key {
		return audit.ChangedInPlace(in.system, variable, v.Content)
	}
	if v.ID == 0 && v.hasConst && model.ConstantsOf(v.Content).Digest() != in.tables[variable].constants {
		return fmt.Errorf("a const field of %s (%s) was changed in place, but such a field must be the same in every state", name(variable), site(variable))
	}
	return nil
}

func (in *Tables) CheckAllUnchanged() error {
	for variable := range in.tables {
		for _, v := range *in.tables[variable].byID.Load() {
			if err := in.CheckUnchanged(variable, v); err != nil {
				return err
			}
		}
	}
	return nil
}
