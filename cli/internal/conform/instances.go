package conform

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

// instances deploys one protocol with various parameters and repairs, each once.
type instances struct {
	registry *proofs.Registry
	protocol proofs.Protocol
	shares   string
	built    map[string]*proofs.Deployment
}

func newInstances(registry *proofs.Registry, name, shares string) (*instances, error) {
	protocol, err := registry.Protocol(name)
	return &instances{registry, protocol, shares, map[string]*proofs.Deployment{}}, err
}

// deploy has every repair on but those that are named.
func (in *instances) deploy(args []string, without ...string) (*proofs.Deployment, error) {
	key := fmt.Sprintf("%q %q", args, slices.Sorted(slices.Values(without)))
	if d := in.built[key]; d != nil {
		return d, nil
	}
	repairs, err := in.registry.Repairs(proofs.Repaired, without...)
	if err != nil {
		return nil, err
	}
	origin := explore.Origin{Protocol: in.protocol.Name, Args: args, Repairs: repairs}
	in.built[key], err = in.registry.Deploy(origin, proofs.DeployOptions{Symbols: in.shares != wire.Bytes})
	return in.built[key], err
}

// crowd is enough clients for two writers beside a reader.
const crowd = "clients=3"

func isClients(arg string) bool { return strings.HasPrefix(arg, "clients=") }

// crowded deploys the arguments with a crowd in place of their clients, or else with the default ones.
func (in *instances) crowded(args []string) (*proofs.Deployment, error) {
	args = slices.DeleteFunc(slices.Clone(args), isClients)
	if d, err := in.deploy(append(args, crowd)); err == nil {
		return d, nil
	}
	return in.deploy(args)
}

// chosen is the instance that the user asks for.
func (in *instances) chosen(args []string) (*proofs.Deployment, error) {
	if slices.ContainsFunc(args, isClients) {
		return in.deploy(args)
	}
	return in.crowded(args)
}

// nearest takes the arguments of any protocol of the paper, and keeps as many as
// make an instance of this one within the paper's assumptions. It may return nil.
func (in *instances) nearest(args []string) *proofs.Deployment {
	known := slices.DeleteFunc(slices.Clone(args), func(arg string) bool {
		return !slices.ContainsFunc(in.protocol.Params, func(p proofs.Param) bool { return strings.HasPrefix(arg, p.Name+"=") })
	})
	clients := slices.DeleteFunc(slices.Clone(known), func(arg string) bool { return !isClients(arg) })
	for _, args := range [][]string{known, clients} {
		if d, err := in.deploy(args); err == nil && len(d.Outside) == 0 {
			return d
		}
	}
	return nil
}

// maxVariety keeps the instances that nobody asked for few and small.
const maxVariety, maxVarietyServers = 12, 9

// claimed returns the instances on which the paper's claims are checked, the smallest first.
func (in *instances) claimed() (found []*proofs.Deployment) {
	for _, claim := range in.registry.Claims() {
		for _, check := range claim.Checks {
			if check.Protocol != in.protocol.Name || check.Only == proofs.Printed || strings.Contains(check.Args, "mutant=") {
				continue
			}
			if d, err := in.crowded(strings.Fields(check.Args)); err == nil && len(d.Outside) == 0 && len(d.Nodes.Servers()) <= maxVarietyServers {
				found = including(found, d)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *proofs.Deployment) int { return len(a.Nodes.Servers()) - len(b.Nodes.Servers()) })
	return found
}

// variety returns some of those, of each size.
func (in *instances) variety() (spread []*proofs.Deployment) {
	found := in.claimed()
	for i := range min(len(found), maxVariety) {
		spread = append(spread, found[i*len(found)/min(len(found), maxVariety)])
	}
	return spread
}

func including(list []*proofs.Deployment, more ...*proofs.Deployment) []*proofs.Deployment {
	for _, d := range more {
		if d != nil && !slices.ContainsFunc(list, func(other *proofs.Deployment) bool { return slices.Equal(d.Origin.Args, other.Origin.Args) }) {
			list = append(list, d)
		}
	}
	return list
}
