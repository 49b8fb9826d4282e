package proofs

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/gen"
	"github.com/regspec/regspec/internal/watchdog"
	"github.com/regspec/regspec/model"
)

// Simulation is a set of seeded runs. Its result does not depend on Workers.
type Simulation struct {
	Runs int
	Seed uint64
	// Vary draws parameters that the origin does not give.
	Vary gen.Space
	// MaxSteps cuts a run short, by default at 20,000.
	MaxSteps int
	// Workers defaults to the number of cores.
	Workers int
	// Shard takes a share of the runs. The shards together make the same runs as no shard.
	Shard Shard
	// Progress, if set, is told how many runs are done.
	Progress func(runs int64)
}

// Runs come in blocks, each with its own seed, so that workers and shards can share them.
const runsPerBlock = 50

const ballast = 32 << 20

// tally is what some runs showed, by property.
type tally struct {
	runs, steps, cut int64
	first            map[string]sighting
	peaks            map[string]int
	coverage         model.Coverage
	err              error
	// stuck is set if some runs had to be left behind.
	stuck bool
}

// sighting is the first run that raised a property.
type sighting struct {
	scenario gen.Scenario
	run      int64
}

func newTally() *tally {
	return &tally{first: map[string]sighting{}, peaks: map[string]int{}, coverage: model.Coverage{}}
}

func (t *tally) add(later *tally) {
	for name, seen := range later.first {
		if _, known := t.first[name]; !known {
			t.first[name] = sighting{seen.scenario, t.runs + seen.run}
		}
	}
	for name, peak := range later.peaks {
		t.peaks[name] = max(t.peaks[name], peak)
	}
	t.runs, t.steps, t.cut, t.err = t.runs+later.runs, t.steps+later.steps, t.cut+later.cut, later.err
	t.coverage.Merge(later.coverage)
}

// sampler makes the runs of a simulation, for one goroutine.
type sampler struct {
	Simulation
	registry *Registry
	origin   explore.Origin
	// The instance of the last scenario, which is kept while the parameters stay.
	args      []string
	instance  *Instance
	simulator *explore.Simulator
}

func (s *sampler) prepare(scenario gen.Scenario) (err error) {
	args := s.Vary.Args(scenario)
	if s.simulator != nil && slices.Equal(args, s.args) {
		return nil
	}
	origin := s.origin
	origin.Args, s.args, s.simulator = slices.Concat(origin.Args, args), args, nil
	if s.instance, err = s.registry.Build(origin); err != nil {
		return err
	}
	if s.simulator, err = explore.NewSimulator(s.instance.System, origin.Properties...); err != nil {
		return err
	}
	s.simulator.MaxSteps = cmp.Or(s.MaxSteps, s.simulator.MaxSteps)
	return nil
}

func (s *sampler) run(scenario gen.Scenario, coverage model.Coverage) (*explore.Run, error) {
	if err := s.prepare(scenario); err != nil {
		return nil, err
	}
	s.simulator.Coverage = coverage
	run, err := s.simulator.Run(scenario.Adversary)
	_, err = s.instance.own(nil, err)
	return run, err
}

func (s *sampler) sample(block, runs int, try func(gen.Scenario) bool) {
	s.Vary.Sample(model.Mix(s.Seed, uint64(block)), runs, try)
}

func (s *sampler) block(ctx context.Context, block int) *tally {
	t := newTally()
	s.sample(block, min(runsPerBlock, s.Runs-block*runsPerBlock), func(scenario gen.Scenario) bool {
		var run *explore.Run
		if run, t.err = s.run(scenario, t.coverage); t.err != nil {
			return false
		}
		if t.runs, t.steps = t.runs+1, t.steps+int64(run.Steps); run.Steps >= s.simulator.MaxSteps {
			t.cut++
		}
		for _, p := range s.instance.System.Properties() {
			if p.Kind() == model.Measure {
				t.peaks[p.Name()] = max(t.peaks[p.Name()], run.Peak(p))
			} else if _, known := t.first[p.Name()]; !known && run.Raised(p) {
				t.first[p.Name()] = sighting{scenario, t.runs}
			}
		}
		return ctx.Err() == nil && !s.decided(t)
	})
	return t
}

func (s *sampler) decided(t *tally) bool {
	return len(s.origin.Properties) > 0 && !slices.ContainsFunc(s.origin.Properties, func(name string) bool {
		_, raised := t.first[name]
		return !raised
	})
}

func (r *Registry) newSampler(origin explore.Origin, simulation Simulation) *sampler {
	origin.Simulated = true
	return &sampler{Simulation: simulation, registry: r, origin: origin}
}

// firstScenario builds the instance of the simulation's first run.
func (s *sampler) firstScenario() (first gen.Scenario, err error) {
	s.sample(0, 1, func(scenario gen.Scenario) bool {
		first, err = scenario, s.prepare(scenario)
		return true
	})
	return first, err
}

// FirstRun tells the whole of the first run that [Registry.Simulate] would make.
func (r *Registry) FirstRun(origin explore.Origin, simulation Simulation) (*explore.Trace, error) {
	s := r.newSampler(origin, simulation)
	scenario, err := s.firstScenario()
	if err != nil {
		return nil, err
	}
	run, err := s.run(scenario, model.Coverage{})
	if err != nil {
		return nil, err
	}
	return s.instance.own(s.simulator.Trace(run))
}

// Simulate makes seeded runs until each of the origin's properties is raised or
// the runs are used up. It shrinks the first run that raises each.
func (r *Registry) Simulate(ctx context.Context, origin explore.Origin, simulation Simulation) (*Findings, error) {
	// Runs keep little alive, so without this the collector would take a fifth of the time.
	defer runtime.KeepAlive(make([]byte, ballast))
	samplers := make([]*sampler, cmp.Or(simulation.Workers, runtime.GOMAXPROCS(0)))
	for i := range samplers {
		samplers[i] = r.newSampler(origin, simulation)
	}
	lead := samplers[0]
	if _, err := lead.firstScenario(); err != nil {
		return nil, err
	}
	first, total := lead.instance, newTally()
	blocks, stride := (simulation.Runs+runsPerBlock-1)/runsPerBlock, max(1, simulation.Shard.Of)
	going := func() bool { return total.err == nil && !lead.decided(total) }
	for next := max(0, simulation.Shard.Index-1); next < blocks && going() && ctx.Err() == nil; {
		wave := make([]*tally, 0, len(samplers))
		var workers sync.WaitGroup
		for i := 0; i < len(samplers) && next < blocks; i, next = i+1, next+stride {
			wave = wave[:i+1]
			result, block := &wave[i], next
			workers.Go(func() { *result = samplers[i].block(ctx, block) })
		}
		if _, ended, _ := watchdog.Await(ctx.Done(), func() (bool, error) { workers.Wait(); return true, nil }); !ended {
			// The runs that are left behind still use their samplers.
			lead, total.stuck = r.newSampler(origin, simulation), true
			break
		}
		for _, t := range wave {
			if going() {
				total.add(t)
			}
		}
		if simulation.Progress != nil {
			simulation.Progress(total.runs)
		}
	}
	if total.err != nil {
		return nil, total.err
	}
	findings := &Findings{Coverage: total.coverage.ByAddress()}
	for _, name := range origin.Properties {
		e, err := lead.evidence(ctx, first, first.System.Property(name), total)
		if err != nil {
			return nil, err
		}
		findings.Evidence = append(findings.Evidence, e)
	}
	if len(origin.Properties) == 0 {
		e := first.evidence(BySimulation, "")
		e.Cases, e.Cut, e.Transitions, e.Seed = total.runs, total.cut, total.steps, simulation.Seed
		findings.Evidence = []Evidence{e.ofNoProperty()}
	}
	return findings, nil
}

func (s *sampler) evidence(ctx context.Context, first *Instance, p *model.Property, t *tally) (e Evidence, err error) {
	e = first.evidence(BySimulation, p.Name())
	if varied := s.Vary.String(); varied != "" {
		e.Args, e.Bounds = s.origin.Args, strings.Join(append(slices.Clip(s.origin.Args), varied), " ")
	}
	e.Verdict, e.Cases, e.Cut, e.Transitions, e.Seed = explore.Sampled, t.runs, t.cut, t.steps, s.Seed
	seen, raised := t.first[p.Name()]
	switch kind := p.Kind(); {
	case raised && kind == model.Reachability:
		e.Verdict = explore.Holds
	case raised:
		var shrunk bool
		own := s.registry.newSampler(s.origin, s.Simulation)
		if e.Trace, shrunk, err = watchdog.Await(ctx.Done(), func() (*explore.Trace, error) { return own.shrink(seen.scenario, p.Name()) }); err != nil {
			return e, err
		}
		if !shrunk {
			e.Verdict, e.Why = explore.Incomplete, fmt.Sprintf("run %d violates it, but its trace was not ready when %s", seen.run, explore.Interruption(ctx))
			break
		}
		e.Verdict, e.Why, e.Cases = explore.Violated, e.Trace.Why, seen.run
		// Where parameters vary, the counterexample's instance is not the first.
		e.Scope, e.Notes = own.instance.scope, own.instance.Notes
	case t.stuck:
		e.Verdict, e.Why = explore.Incomplete, explore.Interruption(ctx)+watchdog.Stuck
	case ctx.Err() != nil:
		e.Verdict, e.Why = explore.Incomplete, explore.Interruption(ctx)
	case t.runs == 0:
		e.Verdict, e.Why = explore.Incomplete, fmt.Sprintf("this shard has no run: shards share blocks of %d runs", runsPerBlock)
	case kind == model.Reachability:
		e.Verdict, e.Why = explore.Incomplete, "no run reached it: make more runs, or search"
	case kind != model.Safety && kind != model.Measure && t.cut == t.runs:
		e.Verdict, e.Why = explore.Incomplete, "no run came to rest, so none says anything of liveness: search instead"
	}
	for _, attached := range related(p) {
		_, reached := t.first[attached.Name()]
		e.measure(attached, reached, t.peaks[attached.Name()])
	}
	return e, nil
}

// shrink makes the scenario smaller, and then its run shorter.
func (s *sampler) shrink(scenario gen.Scenario, property string) (*explore.Trace, error) {
	scenario = s.Vary.Shrink(scenario, func(candidate gen.Scenario) bool {
		run, err := s.run(candidate, model.Coverage{})
		return err == nil && run.Raised(s.instance.System.Property(property))
	})
	run, err := s.run(scenario, model.Coverage{})
	if err != nil {
		return nil, err
	}
	return s.instance.own(s.simulator.Shrink(run, s.instance.System.Property(property)))
}
