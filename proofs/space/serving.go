package space

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/spec/erasure"
	spec "github.com/regspec/regspec/spec/space"
)

// This file says how the registers run as real processes.

func serving[O any](
	symbolic, inBytes func(spec.Config) (*model.System, *model.Memory[O]),
	vary func(*proofs.Setup, *spec.Config), mutate func(*proofs.Setup, *model.Memory[O]),
) proofs.Serving {
	return proofs.Serving{Clients: proofs.EightClients, Ignored: []string{"down"}, Build: func(setup *proofs.Setup) (*model.System, error) {
		config, err := sized(setup)
		if err != nil {
			return nil, err
		}
		config.Clients, config.Plain = setup.Workload(), true
		vary(setup, &config)
		build := symbolic
		if setup.Simulated {
			if config.Code, err = erasure.NewCode(config.K, config.N); err != nil {
				return nil, err
			}
			build = inBytes
		}
		sys, memory := build(config)
		if mutate(setup, memory); setup.Simulated {
			sys.CarriesBytes()
		}
		return sys, nil
	}}
}

func servingAdaptive() proofs.Serving {
	return serving(spec.NewAdaptive, spec.NewAdaptiveNodes, func(setup *proofs.Setup, config *spec.Config) {
		config.PurelyCoded = setup.Text("replicas") == "no"
	}, mutateAdaptive)
}

func servingSafe() proofs.Serving {
	return serving(spec.NewSafe, spec.NewSafeNodes, func(setup *proofs.Setup, config *spec.Config) {
		config.NewestPieces, config.ExactWaits = setup.Repaired(stalePieces), setup.Text("waits") == "exactly"
	}, mutateSafe)
}
