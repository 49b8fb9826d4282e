package model

import "slices"

// Star describes a system whose clients talk to its servers, so that a search can
// keep a set of local states for each server where it would keep their product.
type Star struct {
	// System has the same runs, without those reductions by which one process's
	// step reads another's state. Such a search makes its own.
	System   *System
	Channels []Channel
	// Owners has those of each variable, and Main the variable that is each process's state.
	Owners [][]ID
	Main   map[ID]int
}

// Channel is a variable with messages in transit, which are neither lost nor
// copied and never run out of room. Unless some step has [Effect.Peeked], taking
// one out commutes with all else that the environment does to the variable.
type Channel struct {
	Variable int
	From, To ID
	// Rule names the rule that takes messages out.
	Rule string
	// Split returns a content for each message, with only that in it, and Without
	// leaves one out. They are nil if no message may be dropped.
	Split   func(Content) []Content
	Without func(content Content, at int) Content
}

// Star returns nil if the system has no channel, or its reductions were dropped.
func (sys *System) Star() *Star {
	if len(sys.channels)+len(sys.starChannels) == 0 || sys.hints != hintsUsed {
		return nil
	}
	view := *sys
	view.starred, view.rules = true, slices.Concat(sys.rules, sys.starRules)
	view.variables = slices.Concat(sys.variables, sys.starVars)
	view.reductions = slices.DeleteFunc(slices.Clone(sys.reductions), func(r string) bool { return slices.Contains(sys.unstarred, r) })
	star := &Star{System: &view, Channels: slices.Clone(sys.channels), Main: map[ID]int{}}
	for _, c := range sys.starChannels {
		c.Variable += len(sys.variables)
		star.Channels = append(star.Channels, c)
	}
	for i, v := range view.variables {
		if star.Owners = append(star.Owners, v.owners); v.name == "" && len(v.owners) == 1 {
			star.Main[v.owners[0]] = i
		}
	}
	return star
}

// listChannel is the channel of a variable that lists its messages.
func listChannel[L ~[]T, T any](v Var[L], from, to ID, rule Rule) Channel {
	list := func(content Content) L { return content.(*box[L]).value } //nolint:forcetypeassert // as in Var.Get
	return Channel{
		Variable: int(v.index), From: from, To: to, Rule: rule.String(),
		Split: func(content Content) (singles []Content) {
			for _, m := range list(content) {
				singles = append(singles, &box[L]{L{m}})
			}
			return singles
		},
		Without: func(content Content, at int) Content { return &box[L]{removed(list(content), at)} },
	}
}

// couples reports whether the reductions are on by which a step reads another process's state.
func (s *Step) couples() bool { return s.reduces() && !s.system.starred }

// newStarVar declares a variable that only a [Star] has.
func newStarVar[T any](sys *System, name string, initial T, owners ...ID) ghost[T] {
	sys.starVars = append(sys.starVars, variable{name: name, owners: owners, initial: &box[T]{initial}, quiet: true, site: here()})
	return ghost[T]{len(sys.starVars) - 1}
}

// notOverSets records that a [Star] does without a reduction.
func (sys *System) notOverSets(reduction string) { sys.unstarred = append(sys.unstarred, reduction) }

// coupled is hinted for a reduction that is made only while [Step.couples] is true.
func (sys *System) coupled(reduction string) {
	sys.hinted(reduction)
	sys.notOverSets(reduction)
}
