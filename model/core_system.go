package model

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// System is one instance of a protocol in its environment. Declare everything
// before running it; from then on it is read-only and safe to share.
type System struct {
	servers    []ID
	symmetric  []ID
	faulty     []ID
	variables  []variable
	starts     []Rule
	rules      []Rule
	properties []*Property
	observers  map[reflect.Type][]observer
	tasks      int
	running    []*Figure
	faults     lineFaults
	randomness func([]byte)

	environment, reductions []string
}

// NewSystem returns an empty system with n servers.
func NewSystem(n int) *System {
	sys := &System{observers: map[reflect.Type][]observer{}}
	for i := range n {
		sys.servers = append(sys.servers, Server(i))
	}
	return sys
}

// Servers returns every server, faulty ones included.
func (sys *System) Servers() []ID { return slices.Clip(sys.servers) }

// Symmetric declares servers interchangeable: renaming them maps every run to a
// run and keeps every property. They must have the same variables and rules.
func (sys *System) Symmetric(servers ...ID) { sys.symmetric = servers }

// SymmetricServers returns the servers given to [System.Symmetric].
func (sys *System) SymmetricServers() []ID { return slices.Clip(sys.symmetric) }

// MarkFaulty tells the readers of a trace that these servers are faulty throughout.
func (sys *System) MarkFaulty(servers ...ID) { sys.faulty = append(sys.faulty, servers...) }

// Faulty returns the servers given to [System.MarkFaulty].
func (sys *System) Faulty() []ID { return slices.Clip(sys.faulty) }

// Assume records a fact about the environment, which every verdict then carries.
func (sys *System) Assume(fact string) { sys.environment = appendOnce(sys.environment, fact) }

// Environment returns the facts given to [System.Assume].
func (sys *System) Environment() []string { return slices.Clip(sys.environment) }

// Reduced records a reduction in force, which every verdict then carries.
func (sys *System) Reduced(reduction string) { sys.reductions = appendOnce(sys.reductions, reduction) }

// Reductions returns the reductions given to [System.Reduced].
func (sys *System) Reductions() []string { return slices.Clip(sys.reductions) }

// Runs says that this system runs a figure that extends another (see
// [Figure.Extending]): a citation of a line that they share counts for figure.
func (sys *System) Runs(figure *Figure) { sys.running = append(sys.running, figure) }

func appendOnce(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// Fairness says which infinite runs count when liveness is checked. A step that
// changes nothing still counts as taken, and which of its choices a rule makes
// is always up to the adversary.
type Fairness uint8

const (
	// Unfair rules may never be taken: faults, and invocations by a client's user.
	Unfair Fairness = iota
	// WeaklyFair rules are taken if they stay enabled.
	WeaklyFair
	// StronglyFair rules are taken if they are enabled again and again.
	StronglyFair
)

// Rule is one kind of atomic step. It is enabled when Do can finish, with its
// follow-ups, without a call of [Step.Disable].
type Rule struct {
	// Actor takes the step, and Peer is the other end of the link, if any. Name
	// reads between them: "receives from". The three identify the rule in a
	// trace; Name must not name a server.
	Actor ID
	Name  string
	Peer  ID

	Fairness Fairness
	// Weight scales how often simulation picks the rule. Zero means 1.
	Weight float64
	Do     func(*Step)
}

// String returns the rule's name in traces, as in "s1 receives from c2".
func (r Rule) String() string {
	words := []string{r.Name}
	if r.Actor != Nobody {
		words = slices.Insert(words, 0, r.Actor.String())
	}
	if r.Peer != Nobody {
		words = append(words, r.Peer.String())
	}
	return strings.Join(words, " ")
}

// Add declares a rule.
func (sys *System) Add(rule Rule) { sys.rules = append(sys.rules, rule) }

// Rules returns the rules in the order of their declaration.
func (sys *System) Rules() []Rule { return slices.Clip(sys.rules) }

// Start adds a stage to the choice of the initial state. The stages run once, in
// order, on the variables' declared values, and every result is an initial state.
//
// Search merges symmetric states after each stage. So give each server its own
// stages, with that server as owner, the same ones for every server, and keep
// them independent of the other servers' stages.
func (sys *System) Start(owner ID, choose func(*Step)) {
	sys.starts = append(sys.starts, Rule{Actor: owner, Name: fmt.Sprint("starts #", len(sys.starts)+1), Do: choose})
}

// Starts returns the stages given to [System.Start].
func (sys *System) Starts() []Rule { return slices.Clip(sys.starts) }

// Validate reports declarations that would make a trace ambiguous or symmetry unsound.
func (sys *System) Validate() error {
	seen := map[string]bool{}
	var names []string
	for _, rule := range sys.rules {
		names = append(names, "rule "+rule.String())
	}
	for _, v := range sys.variables {
		names = append(names, "variable "+v.String())
	}
	for _, p := range sys.properties {
		names = append(names, "property "+p.name)
	}
	for _, name := range names {
		if seen[name] {
			return fmt.Errorf("the %s is declared twice", name)
		}
		seen[name] = true
	}
	for _, other := range sys.symmetric {
		swap := func(id ID) ID {
			switch id {
			case other:
				return sys.symmetric[0]
			case sys.symmetric[0]:
				return other
			}
			return id
		}
		for _, rule := range sys.rules {
			if twin := (Rule{Actor: swap(rule.Actor), Name: rule.Name, Peer: swap(rule.Peer)}); !seen["rule "+twin.String()] {
				return fmt.Errorf("the servers are declared symmetric, but the rule %q has no twin %q", rule, twin)
			}
		}
		for _, v := range sys.variables {
			twin := variable{name: v.name}
			for _, owner := range v.owners {
				twin.owners = append(twin.owners, swap(owner))
			}
			if !seen["variable "+twin.String()] {
				return fmt.Errorf("the servers are declared symmetric, but the variable %q has no twin %q", v, twin)
			}
		}
	}
	return nil
}
