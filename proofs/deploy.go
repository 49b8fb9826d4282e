package proofs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
)

// Serving says how a protocol runs as real processes. With the zero value they are
// those of its Build, and each client may do what its script in "clients" does.
type Serving struct {
	// Refusal says why it cannot.
	Refusal string
	// Build, if set, replaces the protocol's own. Its system is to have a [model.Network] or a [model.Memory].
	Build func(setup *Setup) (*model.System, error)
	// Clients, if set, says that every client may both read and write, and returns how many there are by default.
	Clients func(setup *Setup) int
	// Ignored are the parameters that only shape a search. Widths are those of which
	// Build takes the real size, unless [Setup.Given] has one.
	Ignored, Widths []string
	// Additive says that servers may crash in addition to the faulty ones.
	Additive bool
}

// EightClients is a [Serving.Clients] for a protocol that any number may use.
func EightClients(*Setup) int { return 8 }

// DeployOptions choose among the ways to run a protocol's processes.
type DeployOptions struct {
	// Symbols keeps the search's symbols for shares and pieces, which can carry only the values "1", "2", ….
	Symbols bool
}

// Deployment is a protocol's processes, ready to run outside a search.
type Deployment struct {
	Nodes *model.Nodes
	// Origin gives the same deployment again.
	Origin explore.Origin
	// Level is what the protocol promises.
	Level invariants.Level
	// Crashes is how many servers may be down, and Byzantine how many may lie: the last
	// ones. Unless they are Additive, one that lies counts as down too.
	Crashes, Byzantine int
	Additive           bool
	// Transient is set if the protocol recovers from a [model.Corrupt] input.
	Transient bool
	// Notes say how it differs from the paper's system, and Outside has those that void the promise.
	Notes, Outside []string
}

const (
	clientsParam = "clients"
	maxDeployed  = 256
)

// Deploy returns the processes that an origin's protocol, arguments and repairs describe.
// The argument clients may be a number. Of a workload, it takes only each client's kinds of operation.
func (r *Registry) Deploy(origin explore.Origin, options DeployOptions) (d *Deployment, err error) {
	protocol, err := r.Protocol(origin.Protocol)
	if err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			d, err = nil, fmt.Errorf("building %s panicked: %s", origin.Protocol, model.Explain(cause))
		}
	}()
	refuse := func(why error) error { return fmt.Errorf("%s cannot run as real processes: %w", protocol.Name, why) }
	level, err := protocol.promise()
	if err != nil {
		return nil, refuse(err)
	}
	setup, err := r.deploySetup(protocol, origin, options)
	if err != nil {
		return nil, err
	}
	build := protocol.Build
	if protocol.Serving.Build != nil {
		build = protocol.Serving.Build
	}
	sys, err := build(setup)
	if err == nil {
		err = r.mutate(setup, sys)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", protocol.Name, err)
	}
	nodes, err := sys.Nodes()
	if err != nil {
		return nil, refuse(err)
	}
	d = &Deployment{
		Nodes: nodes, Level: level, Byzantine: len(sys.Faulty()), Additive: protocol.Serving.Additive,
		Transient: nodes.Corruptible(model.Server(0)), Notes: setup.notes, Outside: setup.scope.Wider,
		Origin: explore.Origin{Protocol: protocol.Name, Args: setup.deployedArgs(), Reading: origin.Reading, Repairs: slices.Sorted(slices.Values(setup.used))},
	}
	for _, name := range []string{"t", "f"} {
		if crashes, err := strconv.Atoi(setup.values[name]); err == nil {
			d.Crashes = crashes
		}
	}
	return d, nil
}

// promise returns the first level among the properties.
func (p Protocol) promise() (invariants.Level, error) {
	if p.Serving.Refusal != "" {
		return 0, errors.New(p.Serving.Refusal)
	}
	for _, property := range p.Properties {
		for _, level := range invariants.Levels() {
			if level.String() == property {
				return level, nil
			}
		}
	}
	return 0, errors.New("it is no register: none of its properties is a level of consistency")
}

func (r *Registry) deploySetup(protocol Protocol, origin explore.Origin, options DeployOptions) (*Setup, error) {
	count, args := 0, []string(nil)
	for _, arg := range origin.Args {
		text, isClients := strings.CutPrefix(arg, clientsParam+"=")
		number, err := strconv.Atoi(text)
		switch {
		case !isClients || err != nil:
			args = append(args, arg)
		case number < 1 || number > maxDeployed || count > 0:
			return nil, fmt.Errorf("%s: give one number of clients, from 1 to %d", arg, maxDeployed)
		default:
			count = number
		}
	}
	setup, err := r.setup(explore.Origin{Protocol: origin.Protocol, Args: args, Repairs: origin.Repairs, Plain: true, Simulated: !options.Symbols})
	if err != nil {
		return nil, err
	}
	_, hasClients := setup.values[clientsParam]
	_, scripted := setup.given[clientsParam]
	switch {
	case count > 0 && (scripted || !hasClients):
		return nil, fmt.Errorf("%s cannot take clients=%d: it has no such parameter, or is given it twice", protocol.Name, count)
	case !hasClients:
		return setup, nil
	case count == 0 && !scripted && protocol.Serving.Clients != nil:
		count = protocol.Serving.Clients(setup)
	}
	scripts := setup.Workload()
	if count > 0 {
		scripts, setup.values[clientsParam] = protocol.scripts(scripts, count), strconv.Itoa(count)
	}
	setup.workload = again(scripts)
	return setup, nil
}

// scripts gives clients beyond a default workload the kinds of its last client.
func (p Protocol) scripts(byDefault model.Workload, count int) (scripts model.Workload) {
	for i := range count {
		if p.Serving.Clients != nil {
			scripts = append(scripts, model.Script{{Kind: model.Write}, {Kind: model.Read}})
		} else {
			scripts = append(scripts, byDefault[min(i, len(byDefault)-1)])
		}
	}
	return scripts
}

// again has each client do twice whatever it does, since a real one goes on for ever
// and a protocol may leave out a repair that a single operation cannot need.
func again(scripts model.Workload) (twice model.Workload) {
	written := model.Initial
	for _, script := range scripts {
		var longer model.Script
		if script.Count(model.Write) > 0 {
			longer = model.Script{{Kind: model.Write, Value: written + 1}, {Kind: model.Write, Value: written + 2}}
			written += 2
		}
		if script.Count(model.Read) > 0 {
			longer = append(longer, model.Operation{}, model.Operation{})
		}
		twice = append(twice, longer)
	}
	return twice
}

func (s *Setup) deployedArgs() []string {
	return slices.DeleteFunc(s.args(), func(arg string) bool {
		name, _, _ := strings.Cut(arg, "=")
		_, given := s.given[name]
		return slices.Contains(s.protocol.Serving.Ignored, name) || !given && slices.Contains(s.protocol.Serving.Widths, name)
	})
}
