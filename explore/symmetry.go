package explore

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
)

// symmetry audits the promise that renaming servers maps runs to runs. It uses
// the plain transition functions, and no fingerprint.
type symmetry struct {
	allowance
	system  *model.System
	machine *model.Machine
	group   []model.ID
	// orders are the renamings to try, which are made when first needed.
	orders    [][]model.ID
	renamings []*model.Renaming
	halted    func() bool
	// audited counts the samples tried with at least one renaming.
	audited int64
}

// newSymmetry returns the audit of one worker.
func newSymmetry(sys *model.System, thorough bool, halted func() bool) *symmetry {
	group := sys.SymmetricServers()
	a := &symmetry{allowance: newAllowance(24_000, 4, thorough), system: sys, machine: sys.NewMachine(false), group: group, halted: halted}
	for gap := 1; gap < len(group); gap++ {
		for i := range len(group) - gap {
			order := slices.Clone(group)
			order[i], order[i+gap] = order[i+gap], order[i]
			a.orders = append(a.orders, order)
		}
	}
	// Only one state of each class is searched, so swaps alone could miss a rule about three servers.
	if last := len(group) - 1; last > 1 {
		a.orders = append(a.orders, slices.Concat(group[1:], group[:1]), slices.Concat(group[last:], group[:last]))
	}
	a.renamings = make([]*model.Renaming, len(a.orders))
	return a
}

func (a *symmetry) renaming(i int) *model.Renaming {
	if a.renamings[i] == nil {
		a.renamings[i], _ = a.system.Rename(a.orders[i]) // the system has been validated
	}
	return a.renamings[i]
}

func (a *symmetry) words(i int) string {
	var moved []string
	for at, id := range a.orders[i] {
		if id != a.group[at] {
			moved = append(moved, a.group[at].String())
		}
	}
	if len(moved) == 2 {
		return fmt.Sprintf("%s and %s swapped", moved[0], moved[1])
	}
	return fmt.Sprintf("%v renamed to %v", a.group, a.orders[i])
}

func notSymmetric(how string) error {
	return fmt.Errorf("the servers are declared symmetric, but %s. Mend the model, or turn symmetry off", how)
}

// startsAlike requires the declared state to be its own renaming.
func (a *symmetry) startsAlike() error {
	declared := a.system.Declared()
	// Swaps of neighbours come first, and generate every renaming.
	for i := range len(a.group) - 1 {
		for variable, content := range rename(a.renaming(i), declared) {
			if !model.SameContent(content, declared[variable]) {
				return notSymmetric(fmt.Sprintf("they do not start alike: %s (%s) is declared as %s, and with %s it would be %s",
					a.system.VarName(variable), a.system.VarSite(variable), model.DescribeContent(declared[variable]), a.words(i), model.DescribeContent(content)))
			}
		}
	}
	return nil
}

func rename(r *model.Renaming, state model.State) model.State {
	renamed := make(model.State, len(state))
	for variable, content := range state {
		renamed[r.Variable(variable)] = r.Content(variable, content)
	}
	return renamed
}

// firstRenamings is how many renamings each sample gets before any gets the rest.
const firstRenamings = 2

// audit tries samples for as long as the allowance for so much work lasts.
func (a *symmetry) audit(all []sample, work int64) error {
	for _, span := range [][2]int{{0, firstRenamings}, {firstRenamings, len(a.orders)}} {
		for turn, s := range all {
			if a.left(work) <= 0 || a.halted() || span[0] >= len(a.orders) {
				return nil
			}
			if err := a.try(s, a.likeliest(s, turn)[span[0]:min(span[1], len(a.orders))]); err != nil {
				return err
			}
			if span[0] == 0 {
				a.audited++
			}
		}
	}
	return nil
}

// auditNow tries one sample with one renaming, whatever that costs.
func (a *symmetry) auditNow(s sample) error {
	defer func(spent int64) { a.spent = spent }(a.spent)
	a.audited++
	return a.try(s, a.likeliest(s, int(a.audited))[:1])
}

// likeliest lists the renamings from a different one each turn, with one that moves the step's own server first.
func (a *symmetry) likeliest(s sample, turn int) []int {
	order := make([]int, len(a.orders))
	for i := range order {
		order[i] = (i + turn) % len(order)
	}
	if s.part != aProperty {
		rule := a.code(s.subject)
		own := max(slices.Index(a.group, rule.Actor), slices.Index(a.group, rule.Peer))
		if at := slices.IndexFunc(order, func(i int) bool { return own >= 0 && a.orders[i][own] != a.group[own] }); at > 0 {
			order[0], order[at] = order[at], order[0]
		}
	}
	return order
}

func (a *symmetry) code(of subject) model.Rule {
	switch of.part {
	case aProperty:
		return model.Rule{Do: a.system.Properties()[of.index].Probe().Run}
	case aStart:
		return a.system.Starts()[of.index]
	}
	return a.system.Rules()[of.index]
}

func twinOf(of subject, r *model.Renaming) subject {
	switch of.part {
	case aRule:
		of.index = r.Rule(of.index)
	case aStart:
		of.index = r.Start(of.index)
	case aProperty:
	}
	return of
}

func (a *symmetry) try(s sample, renamings []int) (err error) {
	doing := "in a state that the search reached"
	defer func() {
		if cause := recover(); cause != nil {
			err = notSymmetric(fmt.Sprintf("%s panics %s: %s", s.name(a.system), doing, model.Explain(cause)))
		}
	}()
	effects, whole := a.effects(s.state, a.code(s.subject))
	for _, i := range renamings {
		if !whole {
			return nil
		}
		doing = "with " + a.words(i)
		r := a.renaming(i)
		a.spent += int64(len(s.state)) / 8
		twin := twinOf(s.subject, r)
		var got []effect
		if got, whole = a.effects(rename(r, s.state), a.code(twin)); !whole {
			return nil
		}
		want := make([]effect, len(effects))
		for at, e := range effects {
			want[at] = e.renamed(r)
		}
		if extra, inTwin, differ := difference(want, got); differ {
			if again, _ := a.effects(s.state, a.code(s.subject)); !maps.EqualFunc(byKey(again), byKey(effects), func(effect, effect) bool { return true }) {
				return impure(s.name(a.system))
			}
			return a.blame(s, twin, i, extra, inTwin)
		}
	}
	return a.independent(s)
}

func (a *symmetry) blame(s sample, twin subject, renaming int, extra effect, inTwin bool) error {
	verb := "cannot"
	if inTwin {
		verb = "can"
	}
	var state []string
	for variable, content := range s.state {
		if text := model.DescribeContent(content); text != "[]" && len(state) < 24 {
			state = append(state, a.system.VarName(variable)+" = "+text)
		}
	}
	return notSymmetric(fmt.Sprintf("%s tells them apart. In the state %s; with %s, %s %s %s, against what symmetry demands",
		s.name(a.system), strings.Join(state, "; "), a.words(renaming), twin.name(a.system), verb, extra.words(a.system)))
}

// independent requires a server's start stage to commute with the next, if that is another server's.
func (a *symmetry) independent(s sample) error {
	stages := a.system.Starts()
	if s.part != aStart || s.index+1 == len(stages) {
		return nil
	}
	first, second := stages[s.index], stages[s.index+1]
	if first.Actor == second.Actor || !slices.Contains(a.group, first.Actor) || !slices.Contains(a.group, second.Actor) {
		return nil
	}
	inOrder, whole := a.effects(s.state, first, second)
	reversed, wholeToo := a.effects(s.state, second, first)
	if extra, _, differ := difference(inOrder, reversed); whole && wholeToo && differ {
		return notSymmetric(fmt.Sprintf("%s and the next depend on their order: only in one order can they %s", s.name(a.system), extra.words(a.system)))
	}
	return nil
}
