package model

import (
	"fmt"
	"slices"
)

// PropertyKind says how a property is judged.
type PropertyKind uint8

const (
	// Safety fails when it is raised: [System.Always], [System.Assertion].
	Safety PropertyKind = iota
	// Reachability holds when it is raised: [System.Sometimes], [System.Milestone].
	Reachability
	// Measure reports the largest amount raised: [System.Gauge].
	Measure
	// Deadlock fails when it is raised where only faults are enabled, or nothing: [System.NoDeadlock].
	Deadlock
	// Recurrence fails when a fair run raises it from some point on: [System.Eventually].
	Recurrence
	// Persistence fails when a fair run raises it again and again: [System.Stabilizes].
	Persistence
	// Convergence is Recurrence, and fails too when a step leads from a state
	// that does not raise it to one that does: [System.Converges].
	Convergence
)

// CanFail tells the kinds for which being raised is bad news from witnesses and gauges.
func (k PropertyKind) CanFail() bool { return k != Reachability && k != Measure }

// Property is a named question about a system. In a symmetric system it must
// treat the servers alike.
type Property struct {
	index       int
	name        string
	kind        PropertyKind
	probe       func(*Step)
	attachments []*Property
	system      serial
	site        site
}

// Site returns the file and line at which the property was declared.
func (p *Property) Site() string { return p.site.String() }

// Name returns the name by which the property is selected.
func (p *Property) Name() string { return p.name }

// Kind returns how the property is judged.
func (p *Property) Kind() PropertyKind { return p.kind }

// Index returns the property's place in [System.Properties].
func (p *Property) Index() int { return p.index }

// Probe returns the code to run on each state, or nil if only steps raise the property.
func (p *Property) Probe() Action {
	if p.probe == nil {
		return nil
	}
	return ActionFunc(p.probe)
}

// With attaches premises and gauges, which are then evaluated whenever p is. A
// premise is a reachability property without which p holds only vacuously. It returns p.
func (p *Property) With(attachments ...*Property) *Property {
	p.attachments = append(p.attachments, attachments...)
	return p
}

// Attachments returns the properties given to [Property.With].
func (p *Property) Attachments() []*Property { return slices.Clip(p.attachments) }

// Fail marks this step as a violation of an assertion, and says why in a sentence.
func (p *Property) Fail(step *Step, why string) { p.raise(step, Flag{Property: p.index, Why: why}) }

// Reach marks this step as a witness of a milestone.
func (p *Property) Reach(step *Step) { p.Fail(step, p.name) }

// Record offers an amount to a gauge.
func (p *Property) Record(step *Step, amount int) {
	p.raise(step, Flag{Property: p.index, Why: p.name, Amount: amount})
}

func (p *Property) raise(step *Step, flag Flag) {
	switch {
	case p.system != step.system.serial:
		panic(fmt.Sprintf("the property %q was not declared in this system", p.name))
	case step.probing == p:
		if flags := step.effect.Flags; len(flags) > 0 {
			flags[0].Amount = max(flags[0].Amount, flag.Amount)
			return
		}
	case p.kind != Safety && p.kind.CanFail():
		panic(fmt.Sprintf("a step marks %q, which is judged on states alone", p.name))
	default:
		step.acts("marks another property")
	}
	step.spend(taskCost)
	step.effect.Flags = append(step.effect.Flags, flag)
}

// judgeBy gives the property the code to run on each state.
func (p *Property) judgeBy(probe func(*Step)) {
	p.probe = func(step *Step) {
		step.probing = p
		probe(step)
		step.probing = nil
	}
}

// Properties returns every declared property.
func (sys *System) Properties() []*Property { return slices.Clip(sys.properties) }

// Property returns the property with a name, or nil.
func (sys *System) Property(name string) *Property {
	for _, p := range sys.properties {
		if p.name == name {
			return p
		}
	}
	return nil
}

func (sys *System) declare(name string, kind PropertyKind, check func(*Step) error) *Property {
	p := &Property{index: len(sys.properties), name: name, kind: kind, system: sys.serial, site: here()}
	if check != nil {
		p.judgeBy(func(step *Step) {
			if err := check(step); err != nil {
				p.Fail(step, err.Error())
			}
		})
	}
	sys.properties = append(sys.properties, p)
	return p
}

// Always declares an invariant: check returns nil in every reachable state.
// Here and below, check may only read variables, and its error says what is wrong.
// A check that chooses, writes or marks another property is refused.
func (sys *System) Always(name string, check func(*Step) error) *Property {
	return sys.declare(name, Safety, check)
}

// Assertion declares that no step calls [Property.Fail].
func (sys *System) Assertion(name string) *Property { return sys.declare(name, Safety, nil) }

// Sometimes declares that holds is true in some reachable state.
func (sys *System) Sometimes(name string, holds func(*Step) bool) *Property {
	p := sys.Milestone(name)
	p.judgeBy(func(step *Step) {
		if holds(step) {
			p.Reach(step)
		}
	})
	return p
}

// Milestone declares that some step calls [Property.Reach].
func (sys *System) Milestone(name string) *Property { return sys.declare(name, Reachability, nil) }

// Gauge declares a quantity whose peak is reported. It is measured in every
// state, or, if measure is nil, by the steps that call [Property.Record].
func (sys *System) Gauge(name string, measure func(*Step) int) *Property {
	p := sys.declare(name, Measure, nil)
	if measure != nil {
		p.judgeBy(func(step *Step) { p.Record(step, measure(step)) })
	}
	return p
}

// NoDeadlock declares that finished returns nil wherever no rule is enabled,
// other than a [Rule.Fault].
func (sys *System) NoDeadlock(name string, finished func(*Step) error) *Property {
	return sys.declare(name, Deadlock, finished)
}

// Eventually declares that in every fair run, from every point on, goal returns
// nil in some state. A run that may stop for good stays in its last state.
func (sys *System) Eventually(name string, goal func(*Step) error) *Property {
	return sys.declare(name, Recurrence, goal)
}

// Stabilizes declares that in every fair run legal returns nil from some point on.
func (sys *System) Stabilizes(name string, legal func(*Step) error) *Property {
	return sys.declare(name, Persistence, legal)
}

// Converges declares convergence and closure: every fair run reaches a state in
// which legal returns nil, and no step leaves such states.
func (sys *System) Converges(name string, legal func(*Step) error) *Property {
	return sys.declare(name, Convergence, legal)
}
