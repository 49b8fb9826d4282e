package model

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
)

// System is one instance of a protocol in its environment. Declare everything
// before running it; from then on it is read-only and safe to share.
type System struct {
	serial     serial
	servers    []ID
	symmetric  []ID
	faulty     []ID
	variables  []variable
	starts     []Rule
	rules      []Rule
	properties []*Property
	observers  observers
	tasks      int
	running    []*Figure
	faults     lineFaults
	randomness func([]byte)
	blueprint  blueprint

	environment               []string
	reductions, ownReductions []string
	hints                     hintUse
	hasHints                  bool
	// plainRules are the rules once hints are off, and neverPlain says why they cannot be.
	plainRules []Rule
	neverPlain string
	ghosts     []variable
	readGuards map[int]func(*Step)

	requirements []func() error
	channels     []Channel
	// A [Star] has these besides, and lacks the unstarred reductions.
	starRules    []Rule
	starVars     []variable
	starChannels []Channel
	unstarred    []string
	// starred is set in the system of a [Star].
	starred bool
}

// serial tells systems apart, so that one never takes another's variable for its own. None is 0.
type serial uint32

var lastSerial atomic.Uint32

// NewSystem returns an empty system with n servers.
func NewSystem(n int) *System {
	sys := &System{serial: serial(max(1, lastSerial.Add(1)))}
	for i := range n {
		sys.servers = append(sys.servers, Server(i))
	}
	return sys
}

// Servers returns every server, faulty ones included.
func (sys *System) Servers() []ID { return slices.Clip(sys.servers) }

// MarkFaulty tells the readers of a trace that these servers are faulty throughout.
func (sys *System) MarkFaulty(servers ...ID) { sys.faulty = append(sys.faulty, servers...) }

// Faulty returns the servers given to [System.MarkFaulty].
func (sys *System) Faulty() []ID { return slices.Clip(sys.faulty) }

// Assume records a fact about the environment, which every verdict then carries.
func (sys *System) Assume(fact string) { sys.environment = appendOnce(sys.environment, fact) }

// Environment returns the facts given to [System.Assume].
func (sys *System) Environment() []string { return slices.Clip(sys.environment) }

// Runs says that this system runs a figure that extends another (see
// [Figure.Extending]): a citation of a line that they share counts for figure.
func (sys *System) Runs(figure *Figure) { sys.running = append(sys.running, figure) }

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
	// Fault marks a step that nobody may count on, such as a lie or a crash. A
	// state in which only faults are enabled is a deadlock.
	Fault bool

	site site
}

// Site returns the file and line of the rule's code, or of the call that made an environment declare it.
func (r Rule) Site() string { return r.site.String() }

// sited prefers the place of a rule's own code to that of its declaration.
func (r Rule) sited(declared site) Rule {
	if r.site == (site{}) {
		r.site = siteOf(r.Do)
		copy(r.site[1:], declared[:])
	}
	return r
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
func (sys *System) Add(rule Rule) {
	rule = rule.sited(here())
	sys.rules, sys.plainRules = append(sys.rules, rule), append(sys.plainRules, rule)
}

// Rules returns the rules in the order of their declaration.
func (sys *System) Rules() []Rule { return slices.Clip(sys.rules) }

// Start adds a stage to the choice of the initial state. The stages run once, in
// order, on the variables' declared values, and every result is an initial state.
//
// Search merges symmetric states after each stage. So give each server its own
// stages, with that server as owner, the same ones for every server, and keep
// them independent of the other servers' stages.
func (sys *System) Start(owner ID, choose func(*Step)) {
	sys.starts = append(sys.starts, Rule{Actor: owner, Name: fmt.Sprint("starts #", len(sys.starts)+1), Do: choose}.sited(here()))
}

// Starts returns the stages given to [System.Start].
func (sys *System) Starts() []Rule { return slices.Clip(sys.starts) }

// Validate reports declarations that make no sense, or that would make a trace ambiguous or symmetry unsound.
func (sys *System) Validate() error {
	for _, requirement := range sys.requirements {
		if err := requirement(); err != nil {
			return err
		}
	}
	seen := map[string]bool{}
	var twice error
	declare := func(name string, at site) {
		if seen[name] && twice == nil {
			twice = fmt.Errorf("the %s is declared twice (%v)", name, at)
		}
		seen[name] = true
	}
	for _, rule := range sys.rules {
		if declare("rule "+rule.String(), rule.site); rule.Do == nil {
			return fmt.Errorf("the rule %s has no Do (%v)", rule, rule.site)
		}
	}
	for _, v := range sys.variables {
		declare("variable "+v.String(), v.site)
	}
	for _, p := range sys.properties {
		declare("property "+p.name, p.site)
	}
	for i, id := range sys.symmetric {
		if !slices.Contains(sys.servers, id) || slices.Contains(sys.symmetric[:i], id) {
			return fmt.Errorf("%v is declared symmetric twice, or is no server of the system", id)
		}
	}
	if twice != nil || len(sys.symmetric) < 2 {
		return twice
	}
	// A swap and a rotation generate every renaming.
	group := sys.symmetric
	if _, err := sys.Rename(slices.Concat(group[1:2], group[:1], group[2:])); err != nil {
		return err
	}
	_, err := sys.Rename(slices.Concat(group[1:], group[:1]))
	return err
}
