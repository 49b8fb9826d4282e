package soak

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/regspec/regspec/cli/internal/conform"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// steeredKey is the key on which a witness is played.
const steeredKey = "witness"

// plan chooses the instance, and the run to steer it into. With no arguments, that is the witness's instance.
func (s *soak) plan(ctx context.Context, registry *proofs.Registry) (err error) {
	origin := s.Options.Origin
	if s.Deployment, err = deploy(registry, origin); err != nil {
		return err
	}
	errata := s.Without
	if s.Steer != "" {
		errata = []string{s.Steer}
	}
	for _, id := range errata {
		if paper, _, _ := strings.Cut(origin.Protocol, "/"); !strings.Contains(id, "/") {
			id = paper + "/" + id
		}
		e, err := registry.Erratum(id)
		if err != nil {
			return err
		}
		s.Progress("following the witness of " + id)
		if err := s.follow(ctx, registry, e); err != nil || s.steered != "" {
			return err
		}
		why := fmt.Sprintf("the witness of %s leads to no wrong history of these processes", id)
		if s.Steer != "" {
			return fmt.Errorf("%s: see `replay %s` for its protocol and parameters", why, id)
		}
		s.notes = append(s.notes, why+", so it is not played")
	}
	return nil
}

func (s *soak) follow(ctx context.Context, registry *proofs.Registry, e proofs.Erratum) (err error) {
	origin, d := s.Options.Origin, s.Deployment
	if paper, _, _ := strings.Cut(origin.Protocol, "/"); !strings.HasPrefix(e.ID, paper+"/") || !conform.BreaksRegister(e) {
		return nil
	}
	if len(origin.Args) == 0 {
		if origin.Args, err = conform.WitnessArgs(ctx, registry, origin.Protocol, e); err != nil {
			return err
		}
		if d, err = deploy(registry, origin); err != nil {
			return err
		}
	}
	if s.cues, err = conform.Schedule(ctx, registry, d, e); s.cues != nil {
		s.Deployment, s.steered = d, e.ID
	}
	return err
}

// turnsOf returns a member's share of the cues.
func turnsOf(id model.ID, cues []conform.Cue) (turns []turn) {
	for _, cue := range cues {
		switch {
		case cue.At != id:
		case !cue.Lie:
			turns = append(turns, turn{From: cue.Input.Peer, Joined: cue.Joined})
		case len(turns) > 0:
			last := &turns[len(turns)-1]
			last.Lies = append(last.Lies, newLie(cue.Input))
		}
	}
	return turns
}

// steer plays the cues. Each member keeps to its own order of steps, which settles all
// that is sent. What is left to do here is to begin each operation after those that have ended.
func (s *soak) steer(ctx context.Context) error {
	everyone := wire.Processes(s.Nodes)
	if _, err := s.tell(ctx, everyone, func(id model.ID) order { return order{Steer: &steer{Turns: turnsOf(id, s.cues)}} }); err != nil {
		return err
	}
	running := map[model.ID]func() error{}
	for _, cue := range s.cues {
		if kind := model.Read; cue.Input.Kind != model.Receive {
			if cue.Input.Kind == model.InvokeWrite {
				kind = model.Write
			}
			op, ended := s.record.invoke(cue.At, steeredKey, kind), make(chan error, 1)
			if kind == model.Write {
				op.Value = parse(cue.Input.Value)
			}
			go func() { ended <- s.await(ctx, s.process(cue.At), op) }()
			running[cue.At] = sync.OnceValue(func() error { return <-ended })
		}
		if !cue.Ends {
			continue
		}
		if err := running[cue.At](); err != nil {
			return err
		}
	}
	_, err := s.tell(ctx, everyone, func(model.ID) order { return order{Steer: &steer{Open: true}} })
	for _, wait := range running {
		err = cmp.Or(err, wait())
	}
	return err
}
