package coded

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/coded"
)

const (
	cas       = "coded/cas"
	services  = "coded/services"
	unbounded = "coded/unbounded"
	bounded   = "coded/bounded"

	atomic     = "atomic"
	terminates = "terminates"
	stabilizes = "stabilizes"
	// A read that decodes returns neither ⊥ nor a forged value.
	decodes     = "decodes"
	neverForged = "never-forged"
)

var (
	levels   = []string{atomic, "regular", "weakly-regular", "safe"}
	register = slices.Concat(levels, []string{terminates, decodes, neverForged})
	// declared has the properties of each protocol.
	declared = [...][]string{
		spec.CAS:       slices.Concat(register, []string{gossipFinalizes}),
		spec.Services:  {accessIsGenuine, returnsTags, terminates, stabilizes, requestEnds, serviceCycles},
		spec.Unbounded: slices.Concat(register, orderProperties, recordProperties, relevanceProperties, recoveryProperties, []string{atomicOnceTopped}, unboundedCycles),
		spec.Bounded:   slices.Concat(register, overflowProperties, recoveryProperties, boundedCycles),
	}
)

func protocols() []proofs.Protocol {
	quorums := proofs.Choice("quorums", "Definition 2's service, Algorithm 2, or Algorithm 2 over faulty links", "service", "tokens", "packets")
	gossip := proofs.Choice("gossip", "current triples, Algorithm 2 without delay, Algorithm 2, or none", "fresh", "buffers", "tokens", "none")
	selfStabilizing := []proofs.Param{
		proofs.Choice("typos", "whether the errata of that kind are mended under every reading", "kept", "mended"),
		proofs.Choice("nonce", "which requests the repair of line 52 covers", "all", "queries"),
		proofs.Choice("pace", "whether a token may leave more than once in a counted cycle", "any", "tight"),
		proofs.Derived("faults", "components that an arbitrary start corrupts", "1, or all in a simulation", inSimulation(1, 1000), 1, 1000),
		proofs.Derived("tags", "tags that an arbitrary start makes up", "1, or 6 in a simulation", inSimulation(1, 6), 1, 32),
	}
	storage := slices.Concat([]proofs.Param{
		quorums, gossip,
		proofs.Int("delta", "δ, the writes that a read is sure to survive", 1, 0, 64),
		proofs.Derived("overlap", "writes that may overlap a read", "delta", same("delta"), 0, 64),
		proofs.Choice("concurrent", "whether a write overlaps a read while it runs, or as long as its record changes", "time", "records"),
		proofs.Choice("update", "updatePhase as line 93 has it, or as the proof of Lemma 6 does", "line", "proof"),
		proofs.Int("restarts", "crashes that each client comes back from", 0, 0, 8),
		proofs.Choice("identity", "whether it comes back with a new incarnation number", "new", "same"),
		proofs.Choice("supersedes", "whose later tag FINALIZES an earlier one in Definition 12", "incarnation", "node"),
		proofs.Choice("resume", "what a crashed server resumes with", "records", "nothing"),
	}, selfStabilizing)
	return []proofs.Protocol{{
		Name: cas, Summary: "coded atomic storage with secret sharing (Algorithm 1)",
		Params: sizes("W,RR", true), Properties: declared[spec.CAS], Build: builder(spec.CAS), Serving: serving(spec.CAS),
	}, {
		Name: services, Summary: "self-stabilizing gossip and quorum services (Algorithm 2)",
		Params: slices.Concat(sizes("RR", true), []proofs.Param{
			proofs.Choice("quorums", "Algorithm 2, or Algorithm 2 over faulty links", "tokens", "packets"),
			proofs.Choice("gossip", "Algorithm 2, or none", "tokens", "none"),
		}, selfStabilizing),
		Properties: declared[spec.Services],
		Arbitrary:  true, Build: builder(spec.Services),
	}, {
		Name: unbounded, Summary: "self-stabilizing coded atomic storage with unbounded tags (Algorithm 3)",
		Params:     slices.Concat(sizes("W,RR", true), storage),
		Properties: declared[spec.Unbounded],
		Arbitrary:  true, Build: builder(spec.Unbounded), Serving: serving(spec.Unbounded),
	}, {
		Name: bounded, Summary: "Algorithm 3 with bounded stores, bounded tags and a global reset (Fig. 3)",
		Params: slices.Concat(sizes("WW,R", false), storage, []proofs.Param{
			proofs.Int("maxint", "MAXINT, the highest tag number", 2, 2, 1<<30),
			proofs.Choice("suspend", "what a server holds back to suspend a write", "reply", "token"),
			proofs.Choice("reset", "section 5.2's specification, or a protocol for it", "specified", "messages"),
		}),
		Properties: declared[spec.Bounded],
		Arbitrary:  true, Build: builder(spec.Bounded), Serving: serving(spec.Bounded),
	}}
}

func same(name string) func(*proofs.Setup) int {
	return func(s *proofs.Setup) int { return s.Int(name) }
}

func inSimulation(searched, simulated int) func(*proofs.Setup) int {
	return func(s *proofs.Setup) int {
		if s.Simulated {
			return simulated
		}
		return searched
	}
}

// sizes leaves crashes out by default where the paper needs every node to take part.
func sizes(clients string, survivesCrashes bool) []proofs.Param {
	const crashHelp = "servers that may crash and resume, which only termination notices"
	crashes := proofs.Int("crashes", crashHelp, 0, 0, 32)
	if survivesCrashes {
		crashes = proofs.Derived("crashes", crashHelp, "f", same("f"), 0, 32)
	}
	return []proofs.Param{
		proofs.Int("f", "crashes tolerated", 1, 0, 8),
		proofs.Int("e", "data-corrupting servers tolerated", 0, 0, 4),
		proofs.Int("k", "shares that determine a value", 1, 1, 8),
		proofs.Derived("n", "servers", "k+2(f+e)", func(s *proofs.Setup) int { return s.Int("k") + 2*(s.Int("f")+s.Int("e")) }, 1, 32),
		proofs.Derived("q", "quorum size", "⌈(n+k+2e)/2⌉", func(s *proofs.Setup) int { return spec.QuorumSize.Of(s.Int("n"), s.Int("k"), s.Int("e")) }, 1, 32),
		proofs.Derived("corrupt", "servers that corrupt data", "e", same("e"), 0, 32),
		crashes,
		proofs.Clients(clients),
	}
}

// instance is a system being given its properties.
type instance struct {
	*spec.System
	setup *proofs.Setup
}

// wants is [proofs.Setup.Wants] for properties that only some protocols have.
func (in instance) wants(properties ...string) bool {
	return wants(in.setup, in.Config.Algorithm, properties...)
}

func wants(setup *proofs.Setup, algorithm spec.Algorithm, properties ...string) bool {
	return slices.ContainsFunc(properties, func(p string) bool { return slices.Contains(declared[algorithm], p) && setup.Wants(p) })
}

// quorum is the paper's size of a quorum, by which properties go whatever q is.
func (in instance) quorum() int { return spec.QuorumSize.Of(in.Config.N, in.Config.K, in.Config.E) }

func (in instance) clients() []model.ID {
	ids := make([]model.ID, len(in.Config.Clients))
	for i := range ids {
		ids[i] = model.Client(i)
	}
	return ids
}

// perNode declares a ghost variable for each of some servers or clients.
func perNode[T any](in instance, name string, nodes []model.ID) func(model.ID) model.Var[T] {
	var zero T
	vars := make([]model.Var[T], len(nodes))
	for i, id := range nodes {
		vars[i] = model.NewQuietVar(in.System.System, name, zero, id)
	}
	return func(id model.ID) model.Var[T] { return vars[id.Index()] }
}

// on is [model.On].
func on[E model.Event](in instance, observe func(*model.Step, E)) {
	model.On(in.System.System, observe)
}

func builder(algorithm spec.Algorithm) func(*proofs.Setup) (*model.System, error) {
	return func(setup *proofs.Setup) (*model.System, error) {
		config := configure(setup, algorithm)
		if err := validate(setup, &config); err != nil {
			return nil, err
		}
		sys, err := spec.New(config)
		if err != nil {
			return nil, err
		}
		in := instance{sys, setup}
		in.watchLiveness()
		switch algorithm {
		case spec.CAS:
			if setup.Watch(sys.System); in.wants(gossipFinalizes) {
				in.watchDiffusion()
			}
		case spec.Services:
			in.watchServices()
		default:
			in.watchStorage()
		}
		return sys.System, nil
	}
}

func (in instance) watchLiveness() {
	running := in.Sometimes("an operation is running", func(step *model.Step) bool { return in.Idle(step) != nil })
	in.Eventually(terminates, in.Idle).With(running)
	read := in.Milestone("a read ends")
	decoded := in.Assertion(decodes).With(read)
	genuine := in.Assertion(neverForged).With(read)
	on(in, func(step *model.Step, e model.Returned) {
		if e.Kind != model.Read {
			return
		}
		if e.Value == model.Forged {
			genuine.Fail(step, fmt.Sprintf("%v's read returns a value that was never written", e.Client))
		}
		if read.Reach(step); e.Value < model.Initial {
			decoded.Fail(step, fmt.Sprintf("%v's read returns %v", e.Client, e.Value))
		}
	})
}

func (in instance) watchStorage() {
	in.watchSituations()
	if in.Config.Algorithm == spec.Bounded {
		in.limitOverlap()
		in.watchOverflow()
	} else {
		in.watchOrder()
		in.watchRecords()
		in.watchRelevance()
	}
	if !in.setup.Arbitrary {
		in.setup.Watch(in.System.System)
	}
	in.timeStorage(in.watchRecovery())
}
