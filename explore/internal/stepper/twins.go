package stepper

import (
	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// A check that tells servers apart may do so only in a few states, which no sample
// meets. Its twins have memos of their own, so they can be put to every state.

// Twin is a check that sees each state with its servers renamed.
type Twin struct {
	Check
	// renaming is its place among those of the audit.
	renaming int
}

// view shows a state under a renaming.
type view struct {
	*model.Renaming
	// source has, for each variable, the one whose content it gets.
	source []int
}

// addTwins gives each check a twin for each renaming that the audit tries.
func (sp *Space) addTwins(properties []*model.Property, symmetry *audit.Symmetry) {
	sp.twins, sp.views = make([][]Twin, len(sp.selected)), map[memos.Memo]*view{}
	for i := range symmetry.Orders() {
		v := &view{symmetry.Renaming(i), make([]int, len(sp.Declared))}
		for variable := range sp.Declared {
			v.source[v.Variable(variable)] = variable
		}
		for _, p := range properties {
			if p.Probe() != nil {
				m := sp.Memos.Add(p.Probe())
				sp.twins[p.Index()], sp.views[m] = append(sp.twins[p.Index()], Twin{Check{p.Index(), m}, i}), v
			}
		}
	}
}

// Twins returns those of a property's check, if the search has any.
func (sp *Space) Twins(property int) []Twin {
	if sp.twins == nil {
		return nil
	}
	return sp.twins[property]
}

// compareTwins requires each twin to raise in the loaded state what its check has.
func (x *Expander) compareTwins(property int, raised *model.Flag) {
	x.doing = audit.Subject{Part: audit.AProperty, Index: property}
	for _, twin := range x.Space.Twins(property) {
		leaf := memos.Find(x.Words, twin.Memo, x.ids)
		if leaf == memos.Unknown {
			leaf, x.news = x.evaluate(twin.Memo), allRemembered
		}
		if flag := x.flagOf(leaf); (flag == nil) != (raised == nil) || flag != nil && flag.Amount != raised.Amount {
			x.Blame(twin, x.ids)
		}
	}
}

// Blame ends the search because a twin has judged a whole state otherwise than its check.
func (x *Expander) Blame(twin Twin, ids []uint32) {
	if !x.Budget.Halted() {
		x.Budget.Fail(x.symmetry.Explain(x.Space.Interner.State(ids), twin.renaming, []int{twin.Property}))
	}
}
