package audit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
)

// Symmetry audits the promise that renaming servers maps runs to runs. It uses
// the plain transition functions, and no fingerprint.
type Symmetry struct {
	Allowance
	system  *model.System
	machine *model.Machine
	group   []model.ID
	// orders are the renamings to try, which are made when first needed.
	orders    [][]model.ID
	renamings []*model.Renaming
	halted    func() bool
	// Audited counts the samples tried with at least one renaming.
	Audited int64
}

// NewSymmetry returns the audit of one worker.
func NewSymmetry(sys *model.System, thorough bool, halted func() bool) *Symmetry {
	group := sys.SymmetricServers()
	a := &Symmetry{Allowance: NewAllowance(8_000, 2, thorough), system: sys, machine: sys.NewMachine(false), group: group, halted: halted}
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

// Orders returns the renamings that are tried, as places in the group. Swaps come first.
func (a *Symmetry) Orders() [][]int {
	orders := make([][]int, len(a.orders))
	for i, order := range a.orders {
		for _, id := range order {
			orders[i] = append(orders[i], slices.Index(a.group, id))
		}
	}
	return orders
}

// Explain is the error for a state that a renaming, by its place in Orders, makes act differently.
func (a *Symmetry) Explain(state model.State, renaming int, checked []int) error {
	var subjects []Subject
	for i := range a.system.Rules() {
		subjects = append(subjects, Subject{ARule, i})
	}
	for _, property := range checked {
		subjects = append(subjects, Subject{AProperty, property})
	}
	for _, of := range subjects {
		if err := a.try(Sample{of, state}, []int{renaming}); err != nil {
			return err
		}
	}
	return notSymmetric("a state has other successors with " + a.words(renaming))
}

// Renaming returns one by its place in Orders.
func (a *Symmetry) Renaming(i int) *model.Renaming {
	if a.renamings[i] == nil {
		a.renamings[i], _ = a.system.Rename(a.orders[i]) // the system has been validated
	}
	return a.renamings[i]
}

func (a *Symmetry) words(i int) string {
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

// StartsAlike requires the declared state to be its own renaming.
func (a *Symmetry) StartsAlike() error {
	declared := a.system.Declared()
	// Swaps of neighbours come first, and generate every renaming.
	for i := range len(a.group) - 1 {
		for variable, content := range rename(a.Renaming(i), declared) {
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

// Audit tries samples for as long as the allowance for so much work lasts.
func (a *Symmetry) Audit(all []Sample, work int64) error {
	for _, span := range [][2]int{{0, firstRenamings}, {firstRenamings, len(a.orders)}} {
		for turn, s := range all {
			if a.Left(work) <= 0 || a.halted() || span[0] >= len(a.orders) {
				return nil
			}
			if err := a.try(s, a.likeliest(s, turn)[span[0]:min(span[1], len(a.orders))]); err != nil {
				return err
			}
			if span[0] == 0 {
				a.Audited++
			}
		}
	}
	return nil
}

// AuditNow tries one sample with one renaming, whatever that costs.
func (a *Symmetry) AuditNow(s Sample) error {
	defer func(spent int64) { a.Spent = spent }(a.Spent)
	a.Audited++
	return a.try(s, a.likeliest(s, int(a.Audited))[:1])
}

// likeliest lists the renamings from a different one each turn, with one that moves the step's own server first.
func (a *Symmetry) likeliest(s Sample, turn int) []int {
	order := make([]int, len(a.orders))
	swaps := len(a.group) * (len(a.group) - 1) / 2
	for i := range order {
		if order[i] = i; i < swaps {
			order[i] = (i + turn) % swaps
		}
	}
	if s.Part != AProperty {
		rule := a.code(s.Subject)
		own := max(slices.Index(a.group, rule.Actor), slices.Index(a.group, rule.Peer))
		if at := slices.IndexFunc(order, func(i int) bool { return own >= 0 && a.orders[i][own] != a.group[own] }); at > 0 {
			order[0], order[at] = order[at], order[0]
		}
	}
	return order
}

func (a *Symmetry) code(of Subject) model.Rule {
	switch of.Part {
	case AProperty:
		return model.Rule{Do: a.system.Properties()[of.Index].Probe().Run}
	case AStart:
		return a.system.Starts()[of.Index]
	}
	return a.system.Rules()[of.Index]
}

func twinOf(of Subject, r *model.Renaming) Subject {
	switch of.Part {
	case ARule:
		of.Index = r.Rule(of.Index)
	case AStart:
		of.Index = r.Start(of.Index)
	case AProperty:
	}
	return of
}

func (a *Symmetry) try(s Sample, renamings []int) (err error) {
	doing := "in a state that the search reached"
	defer func() {
		if cause := recover(); cause != nil {
			err = notSymmetric(fmt.Sprintf("%s panics %s: %s", s.Name(a.system), doing, model.Explain(cause)))
		}
	}()
	effects, whole := a.effects(s.State, a.code(s.Subject))
	for _, i := range renamings {
		if !whole {
			return nil
		}
		doing = "with " + a.words(i)
		r := a.Renaming(i)
		a.Spent += int64(len(s.State)) / 8
		twin := twinOf(s.Subject, r)
		var got []effect
		if got, whole = a.effects(rename(r, s.State), a.code(twin)); !whole {
			return nil
		}
		want := make([]effect, len(effects))
		for at, e := range effects {
			want[at] = e.renamed(r)
		}
		if extra, inTwin, differ := difference(want, got); differ {
			if again, _ := a.effects(s.State, a.code(s.Subject)); !maps.EqualFunc(byKey(again), byKey(effects), func(effect, effect) bool { return true }) {
				return Impure(s.Name(a.system))
			}
			return a.blame(s, twin, i, extra, inTwin)
		}
	}
	return a.independent(s)
}

func (a *Symmetry) blame(s Sample, twin Subject, renaming int, extra effect, inTwin bool) error {
	verb := "cannot"
	if inTwin {
		verb = "can"
	}
	var state []string
	for variable, content := range s.State {
		if text := model.DescribeContent(content); text != "[]" && len(state) < 24 {
			state = append(state, a.system.VarName(variable)+" = "+text)
		}
	}
	return notSymmetric(fmt.Sprintf("%s tells them apart. In the state %s; with %s, %s %s %s, against what symmetry demands",
		s.Name(a.system), strings.Join(state, "; "), a.words(renaming), twin.Name(a.system), verb, extra.words(a.system)))
}

// independent requires a server's start stage to commute with the next, if that is another server's.
func (a *Symmetry) independent(s Sample) error {
	stages := a.system.Starts()
	if s.Part != AStart || s.Index+1 == len(stages) {
		return nil
	}
	first, second := stages[s.Index], stages[s.Index+1]
	if first.Actor == second.Actor || !slices.Contains(a.group, first.Actor) || !slices.Contains(a.group, second.Actor) {
		return nil
	}
	inOrder, whole := a.effects(s.State, first, second)
	reversed, wholeToo := a.effects(s.State, second, first)
	if extra, _, differ := difference(inOrder, reversed); whole && wholeToo && differ {
		return notSymmetric(fmt.Sprintf("%s and the next depend on their order: only in one order can they %s", s.Name(a.system), extra.words(a.system)))
	}
	return nil
}
