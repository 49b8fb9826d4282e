package space

import (
	"errors"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/internal/situations"
	"github.com/regspec/regspec/spec/erasure"
	spec "github.com/regspec/regspec/spec/space"
)

const (
	adaptive = "space/adaptive"
	safe     = "space/safe"

	terminates = "terminates"
	readsEnd   = "reads-terminate"
	writesEnd  = "writes-terminate"

	maxObjects = 32
)

var liveness = []string{terminates, readsEnd, writesEnd, settles, settlesRegardless}

// sizes lets any two of f, k and n decide the third.
func sizes(k int) []proofs.Param {
	return []proofs.Param{
		proofs.Derived("f", "faults tolerated", "(n-k)/2, or 1", func(s *proofs.Setup) int {
			n, hasN := s.Given("n")
			if k, hasK := s.Given("k"); hasN && hasK {
				return min(max(0, n-k)/2, maxObjects/2-1)
			}
			return 1
		}, 0, maxObjects/2-1),
		proofs.Derived("k", "pieces that decode a value", "n-2f, or "+model.Describe(k), func(s *proofs.Setup) int {
			if n, given := s.Given("n"); given {
				return min(max(1, n-2*s.Int("f")), maxObjects)
			}
			return k
		}, 1, maxObjects),
		proofs.Derived("n", "base objects", "2f+k", func(s *proofs.Setup) int { return 2*s.Int("f") + s.Int("k") }, 1, maxObjects),
	}
}

func registerParams() []proofs.Param {
	return append(sizes(2), proofs.Clients("W,R"),
		proofs.Derived("down", "objects that may crash", "f", func(s *proofs.Setup) int { return s.Int("f") }, 0, maxObjects))
}

func sized(setup *proofs.Setup) (spec.Config, error) {
	config := spec.Config{N: setup.Int("n"), F: setup.Int("f"), K: setup.Int("k")}
	if config.F >= config.N || config.K > config.N {
		return config, errors.New("f must be less than n, and k at most n")
	}
	if config.N != 2*config.F+config.K {
		setup.Outside("n = 2f+k")
	}
	return config, nil
}

// configure has crashes only for liveness and in simulation: to a safety
// property, a crashed process is one that is slow.
func configure(setup *proofs.Setup, properties []string) (spec.Config, error) {
	config, err := sized(setup)
	if err != nil {
		return config, err
	}
	config.Clients, config.Plain = setup.Workload(), setup.Plain || setup.Wants(costBound)
	isLiveness := func(property string) bool { return slices.Contains(liveness, property) }
	safety := slices.DeleteFunc(slices.Clone(properties), isLiveness)
	if setup.Simulated || setup.Wants(liveness...) {
		config.ObjectCrashes, config.ClientCrashes, config.ResetsCrashed = setup.Int("down"), true, !setup.Wants(safety...)
	}
	if setup.Int("down") > config.F {
		setup.Outside("that at most f objects crash")
	}
	if setup.Simulated {
		config.Code, err = erasure.NewCode(config.K, config.N)
	}
	return config, err
}

// shared are the properties of both registers, after the default one.
var shared = slices.Concat(
	[]string{"atomic", "weakly-regular"}, liveness,
	[]string{onePieceEach, costBound, returnsNeedData, contributionsCost})

// watchRegister declares the shared properties.
func watchRegister[O spec.Holder](setup *proofs.Setup, sys *model.System, storage spec.Storage[O]) {
	setup.Watch(sys)
	situations.Declare(sys, setup.Workload(), storage.Memory.Sessions())
	storage.Memory.Terminates(terminates, model.Read, model.Write)
	storage.Memory.Terminates(readsEnd, model.Read)
	storage.Memory.Terminates(writesEnd, model.Write)
	watchSettling(sys, storage)
	watchAnyRun(setup, sys, storage)
}

func adaptiveProtocol() proofs.Protocol {
	properties := slices.Concat([]string{"regular", "safe"}, shared, objectLemmas, availabilityLemmas, orderLemmas, boundNames())
	return proofs.Protocol{
		Name: adaptive, Summary: "strongly regular register that turns from pieces to replicas, n = 2f+k",
		Params:     append(registerParams(), proofs.Choice("replicas", "whether a full Vp sends a write to Vf", "yes", "no")),
		Properties: properties, Serving: servingAdaptive(),
		Build: func(setup *proofs.Setup) (*model.System, error) {
			config, err := configure(setup, properties)
			if err != nil {
				return nil, err
			}
			config.PurelyCoded = setup.Text("replicas") == "no"
			sys, memory := spec.NewAdaptive(config)
			storage := spec.Storage[spec.Object]{Memory: memory, Objects: sys.Servers(), K: config.K}
			watchRegister(setup, sys, storage)
			mutateAdaptive(setup, memory)
			watchObjects(sys, memory)
			watchBounds(setup, sys, storage)
			if setup.Wants(orderLemmas...) {
				watchOrder(sys, config.Clients)
			}
			if setup.Wants(availabilityLemmas...) {
				err = watchAvailability(sys, memory, config)
			}
			return sys, err
		},
	}
}

func safeProtocol() proofs.Protocol {
	properties := slices.Concat([]string{"safe", "regular"}, shared, safeLemmas, []string{timestampsGrow})
	return proofs.Protocol{
		Name: safe, Summary: "wait-free safe register with one piece in each object, n = 2f+k",
		Params:     append(registerParams(), proofs.Choice("waits", "how many responses a wait takes: n-f or more, or just n-f", "at-least", "exactly")),
		Properties: properties, Serving: servingSafe(),
		Build: func(setup *proofs.Setup) (*model.System, error) {
			config, err := configure(setup, properties)
			if err != nil {
				return nil, err
			}
			// A choice needs k pieces each of two writes.
			config.NewestPieces = 2*config.K <= config.N && setup.Repaired(stalePieces)
			if config.ExactWaits = setup.Text("waits") == "exactly"; config.ExactWaits {
				setup.Narrower("a client takes no response beyond the first n-f")
			}
			sys, memory := spec.NewSafe(config)
			storage := spec.Storage[spec.Chunk]{Memory: memory, Objects: sys.Servers(), K: config.K}
			watchRegister(setup, sys, storage)
			limit(sys, costBound, byDefinition2(sys, storage), func(*model.Step) int { return config.N })
			mutateSafe(setup, memory)
			watchChunks(sys, memory)
			if setup.Wants(safeLemmas...) {
				watchSoloReads(sys, config.Clients)
			}
			return sys, nil
		},
	}
}
