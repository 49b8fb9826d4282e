package model

import (
	"fmt"
	"reflect"
	"slices"
)

// Symmetric declares servers interchangeable: renaming them maps every run to a
// run and keeps every property. They must have the same variables, initial
// values and rules. Search audits this, and refuses a system that breaks it.
func (sys *System) Symmetric(servers ...ID) { sys.symmetric = slices.Clone(servers) }

// SymmetricServers returns the servers given to [System.Symmetric].
func (sys *System) SymmetricServers() []ID { return slices.Clip(sys.symmetric) }

// Term is the hash of what a variable's content says about no symmetric server,
// about one, or about an ordered pair. First and Second are places in the group
// given to [System.Terms], or -1.
//
// No hash depends on which servers it is about, so renaming the servers of a
// state only moves its terms from place to place.
type Term struct {
	First, Second int
	Hash          uint64
}

// Terms splits a content of the i-th variable by the servers of group. With an
// empty group there is one term, a hash of the whole.
func (sys *System) Terms(i int, content Content, group []ID) ([]Term, error) {
	v, value := sys.variables[i], content.reflected()
	s, sp := shapeOf(value.Type()), splitter{group: group}
	// The salt is the variable's own, but for the names of symmetric servers.
	var whole fact
	whole.add(rolePlace, hashString(uint64(len(v.owners)), v.name))
	for _, owner := range v.owners {
		sp.mention(&whole, owner)
	}
	if len(group) == 0 {
		whole.add(roleData, hashString(0, AppendContent(make([]byte, 0, 128), content)))
	} else {
		sp.walk(s, value, whole, &whole)
	}
	var terms []Term
	for _, f := range append(sp.facts, whole) {
		first, second, hash, ok := f.pair()
		if !ok || sp.ambiguous {
			return nil, fmt.Errorf("the variable %s (%v) relates servers in a way that symmetry reduction cannot rename (%s): turn symmetry off", v, v.site, DescribeContent(content))
		}
		if at := slices.IndexFunc(terms, func(t Term) bool { return t.First == first && t.Second == second }); at < 0 {
			terms = append(terms, Term{first, second, hash})
		} else {
			terms[at].Hash += hash
		}
	}
	return terms, nil
}

// Renaming is a permutation of the symmetric servers, for an engine to apply.
type Renaming struct {
	system *System
	to     []ID
	// These have the twin of each variable, rule and start stage.
	variables, rules, starts []int
}

// Rename returns the renaming that gives the i-th symmetric server the name to[i].
// It is an error if something that belongs to a server then has no twin.
func (sys *System) Rename(to []ID) (_ *Renaming, err error) {
	r := &Renaming{system: sys, to: to}
	r.variables, err = twins("variable", sys.variables, func(v variable) variable {
		v.owners = slices.Clone(v.owners)
		for i, owner := range v.owners {
			v.owners[i] = r.ID(owner)
		}
		return v
	})
	if err != nil {
		return nil, err
	}
	twinRule := func(rule Rule) Rule {
		rule.Actor, rule.Peer = r.ID(rule.Actor), r.ID(rule.Peer)
		return rule
	}
	if r.rules, err = twins("rule", sys.rules, twinRule); err != nil {
		return nil, err
	}
	// A server's k-th start stage is the twin of another's k-th.
	stages, count := slices.Clone(sys.starts), map[ID]int{}
	for i, stage := range stages {
		count[stage.Actor]++
		stages[i].Name = fmt.Sprint("#", count[stage.Actor])
	}
	if r.starts, err = twins("start stage", stages, twinRule); err != nil {
		return nil, err
	}
	return r, r.checkKinds()
}

func twins[T fmt.Stringer](kind string, all []T, renamed func(T) T) ([]int, error) {
	byName, places := make(map[string]int, len(all)), make([]int, len(all))
	for i, item := range all {
		byName[item.String()] = i
	}
	for i, item := range all {
		var found bool
		if places[i], found = byName[renamed(item).String()]; !found {
			return nil, fmt.Errorf("the servers are declared symmetric, but the %s %q has no twin %q", kind, item, renamed(item))
		}
	}
	return places, nil
}

func (r *Renaming) checkKinds() error {
	for i, v := range r.system.variables {
		if twin := r.system.variables[r.variables[i]]; reflect.TypeOf(v.initial) != reflect.TypeOf(twin.initial) {
			return fmt.Errorf("the servers are declared symmetric, but the variables %q (%v) and %q (%v) differ in type", v, v.site, twin, twin.site)
		}
	}
	for i, rule := range r.system.rules {
		if twin := r.system.rules[r.rules[i]]; rule.Fairness != twin.Fairness || rule.Fault != twin.Fault {
			return fmt.Errorf("the servers are declared symmetric, but the rules %q (%s) and %q differ in Fairness or Fault", rule, rule.Site(), twin)
		}
	}
	return nil
}

// ID returns a process's new name.
func (r *Renaming) ID(id ID) ID {
	if at := slices.Index(r.system.symmetric, id); at >= 0 {
		return r.to[at]
	}
	return id
}

// Variable returns the twin of the i-th variable.
func (r *Renaming) Variable(i int) int { return r.variables[i] }

// Rule returns the twin of the i-th rule.
func (r *Renaming) Rule(i int) int { return r.rules[i] }

// Start returns the twin of the i-th start stage.
func (r *Renaming) Start(i int) int { return r.starts[i] }

// Content returns what the twin of the i-th variable holds where that holds content.
func (r *Renaming) Content(i int, content Content) Content {
	s := shapeOf(content.reflected().Type())
	if !s.mayName && !s.mayHoldConst {
		return content
	}
	renamed := content.copied()
	s.rename(renamed.reflected(), r.ID, 0)
	if twin := r.variables[i]; twin != i {
		s.reconfigure(renamed.reflected(), r.system.variables[i].initial.reflected(), r.system.variables[twin].initial.reflected())
	}
	return renamed
}

// reconfigure swaps the const fields that one variable was declared with for those of another.
func (s *shape) reconfigure(v, from, to reflect.Value) {
	if s.form != structForm || !s.mayHoldConst {
		return
	}
	for _, i := range s.constants {
		if sameConstant(v.Field(i), from.Field(i)) {
			unlocked(v.Field(i)).Set(unlocked(to.Field(i)))
		}
	}
	for _, field := range s.fields {
		field.shape.reconfigure(v.Field(field.index), from.Field(field.index), to.Field(field.index))
	}
}
