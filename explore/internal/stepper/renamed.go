package stepper

import (
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/intern"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// A remembered step is used in states other than the one in which it was audited,
// and there its twin may read other variables. So whole states are renamed too,
// and must lead to the same classes of states and raise the same properties.

// keptStates has every stride-th state that a worker has expanded.
type keptStates struct {
	vectors      [][]uint32
	skip, stride int
	audited      int64
}

const maxKept = 4096

func (k *keptStates) offer(ids []uint32) {
	if k.skip--; k.skip < 0 {
		k.keep(ids)
	}
}

func (k *keptStates) keep(ids []uint32) {
	if k.stride = max(k.stride, 1); len(k.vectors) == maxKept {
		for i := range maxKept / 2 {
			k.vectors[i] = k.vectors[2*i]
		}
		k.vectors, k.stride = k.vectors[:maxKept/2], 2*k.stride
	}
	k.vectors, k.skip = append(k.vectors, slices.Clone(ids)), k.stride-1
}

// auditStates gives each kept state one renaming, then each a second, and so on while the allowance lasts.
func (x *Expander) auditStates(checks []Check) error {
	other, namer := NewExpander(x.Space, x.Budget), intern.NewNamer(nil, x.Space.Interner)
	other.namer, other.JudgesEnds = nil, true
	allowance, orders, vectors := audit.NewAllowance(12_000, 2, x.Space.Thorough), x.symmetry.Orders(), audit.Shuffled(x.kept.vectors)
	futures := make([]uint64, len(vectors))
	for round := range orders {
		for i, ids := range vectors {
			if allowance.Left(x.Work()) <= other.Work() || x.Budget.Halted() {
				return nil
			}
			if round == 0 {
				futures[i] = other.future(ids, checks)
				x.kept.audited++
			}
			allowance.Spent += 1 + int64(len(ids))/16
			renamed, err := namer.Rename(ids, orders[(i+round)%len(orders)])
			if err != nil {
				return err
			}
			if other.future(renamed, checks) != futures[i] && !x.Budget.Halted() {
				var checked []int
				for _, check := range checks {
					checked = append(checked, check.Property)
				}
				return x.symmetry.Explain(x.Space.Interner.State(ids), (i+round)%len(orders), checked)
			}
		}
	}
	return nil
}

// future hashes the set of all that a state leads to and raises, up to symmetry.
func (x *Expander) future(ids []uint32, checks []Check) (hash uint64) {
	x.expandAll(ids, len(x.Space.Starts))
	x.Traversed += int64(x.Transitions) + int64(len(x.Space.Rules))
	var parts []uint64
	for _, s := range x.Successors {
		parts = append(parts, s.Fingerprint)
	}
	note := func(where uint64, flag *model.Flag) {
		parts = append(parts, model.Mix(model.Mix(where, uint64(flag.Property)), uint64(flag.Amount)))
	}
	for _, r := range x.Raised {
		note(1, r.Flag)
	}
	for _, check := range checks {
		if flag := x.Probe(check.Property, check.Memo, memos.Unknown); flag != nil {
			note(2, flag)
		}
	}
	for i, is := range []bool{x.Restless, x.Moving} {
		if is {
			parts = append(parts, uint64(i))
		}
	}
	slices.Sort(parts)
	for _, part := range slices.Compact(parts) {
		hash = model.Mix(hash, part)
	}
	return hash
}
