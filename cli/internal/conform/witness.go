package conform

import (
	"context"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// script is a run to play, and the repaired instance that judges it.
type script struct {
	instance *proofs.Deployment
	moves    []move
}

// The search for a run that shows an erratum has its own seed, so that it finds the same for everyone.
const (
	witnessSeed    = 1
	followAttempts = 400
	walkAttempts   = 150
)

// switches returns the errata that have a switch in the protocol, if only in a search of it.
func (in *instances) switches(chosen *proofs.Deployment) (errata []proofs.Erratum) {
	paper, _, _ := strings.Cut(in.protocol.Name, "/")
	for _, e := range in.registry.Errata() {
		if !strings.HasPrefix(e.ID, paper+"/") || e.Kind == proofs.Withdrawn {
			continue
		}
		if e.Switch != "" && e.Witness.Protocol == in.protocol.Name ||
			slices.ContainsFunc(including(in.claimed(), chosen, in.nearest(strings.Fields(e.Witness.Args))), hasSwitch(e)) {
			errata = append(errata, e)
		}
	}
	return errata
}

func hasSwitch(e proofs.Erratum) func(*proofs.Deployment) bool {
	return func(d *proofs.Deployment) bool { return slices.Contains(d.Origin.Repairs, e.ID) }
}

// reveal returns a run in which processes without an erratum's repair differ from those with
// it, or nil. That is the witness if it can be followed, and else a run that it finds itself.
func (in *instances) reveal(ctx context.Context, e proofs.Erratum, others []*proofs.Deployment) (*script, error) {
	args, events, err := in.witness(ctx, e)
	if err != nil {
		return nil, err
	}
	own := in.nearest(args)
	if own != nil && events != nil {
		if found := in.followWitness(ctx, e, own, events); found != nil {
			return found, nil
		}
	}
	candidates := including(nil, own)
	if own != nil {
		crowded, _ := in.crowded(own.Origin.Args) // nil is left out
		candidates = including(candidates, crowded)
	}
	if !slices.ContainsFunc(candidates, hasSwitch(e)) {
		others = slices.Concat(in.claimed(), others)
	}
	return in.wander(ctx, e, including(candidates, others...)), ctx.Err()
}

func (in *instances) witness(ctx context.Context, e proofs.Erratum) (args []string, events []model.Event, err error) {
	if e.Witness.Enumerate != nil || e.Witness.Protocol == "" {
		return strings.Fields(e.Witness.Args), nil, nil
	}
	evidence, err := in.registry.Witness(ctx, e.ID)
	if err != nil || evidence.Trace == nil {
		return strings.Fields(e.Witness.Args), nil, err
	}
	instance, err := in.registry.Build(evidence.Trace.Origin)
	if err != nil {
		return nil, nil, err
	}
	return evidence.Trace.Origin.Args, explore.Events(instance.System, evidence.Trace), nil
}

// followWitness holds out for a wrong history where the witness has one.
func (in *instances) followWitness(ctx context.Context, e proofs.Erratum, repaired *proofs.Deployment, events []model.Event) (found *script) {
	printed, err := in.deploy(repaired.Origin.Args, e.ID)
	if err != nil {
		return nil
	}
	breaks := BreaksRegister(e)
	attempts := followAttempts
	if !breaks {
		attempts /= 10
	}
	for attempt := 0; attempt < attempts && ctx.Err() == nil; attempt++ {
		rng := newRNG(witnessSeed, e.ID, attempt)
		r := follow(newRun(printed, nil), events, attempt, rng)
		if breaks && r.breach() != "" && differs(repaired, r) {
			return &script{repaired, movesOf(r.steps)}
		}
		// What has gone wrong within a process may take more steps to show.
		if found == nil && (differs(repaired, r) || attempt < followAttempts/10 && differs(repaired, walk(r, rng, maxMoves/2))) {
			if found = (&script{repaired, movesOf(r.steps)}); !breaks {
				break
			}
		}
	}
	return found
}

// wander tries random runs of some instances in turn.
func (in *instances) wander(ctx context.Context, e proofs.Erratum, candidates []*proofs.Deployment) *script {
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(d *proofs.Deployment) bool { return !hasSwitch(e)(d) })
	for attempt := 0; attempt < walkAttempts && len(candidates) > 0 && ctx.Err() == nil; attempt++ {
		// The first two are the likeliest, and get half of the attempts.
		repaired := candidates[attempt/2%len(candidates)]
		if attempt%2 == 0 {
			repaired = candidates[attempt/2%min(2, len(candidates))]
		}
		printed, err := in.deploy(repaired.Origin.Args, e.ID)
		if err != nil {
			continue
		}
		if r := walk(newRun(printed, nil), newRNG(witnessSeed, e.ID, attempt), maxMoves); differs(repaired, r) {
			return &script{repaired, movesOf(r.steps)}
		}
	}
	return nil
}

func differs(d *proofs.Deployment, r *run) bool {
	found, _ := firstDifference(d.Nodes, r.steps) // a run that is too hard to judge shows nothing
	return found != nil
}
