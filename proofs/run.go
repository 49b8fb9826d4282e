package proofs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/regspec/regspec/explore"
)

// job is one search, simulation, enumeration or stored schedule.
type job struct {
	key    string
	origin explore.Origin
	// check is the first that asked for the job. The others differ from it only in their property.
	check Check
	// situations are those of its claims that the system declares.
	situations []string
	// cure, if set, follows a counterexample as printed with the test of its cause.
	cure *cure

	once     sync.Once
	findings *Findings
	err      error
}

func (j *job) String() string {
	if j.check.Enumerate != nil {
		return j.key
	}
	words := []string{j.origin.Protocol, j.check.Args, j.check.Vary.String(), "[" + strings.Join(j.origin.Properties, " ") + "]"}
	if j.check.Runs > 0 {
		words = append(words, fmt.Sprint(j.check.Runs, " runs"))
	}
	return fmt.Sprintf("%s with %s", strings.Join(strings.Fields(strings.Join(words, " ")), " "), english.Plural(len(j.origin.Repairs), "repair", ""))
}

// RunOptions bound a plan's jobs, and say where to keep them.
type RunOptions struct {
	// Search has the limits of every search. Its Workers also bound simulations.
	Search explore.Options
	// Dir, if set, keeps each finished job, and supplies those that the same
	// program finished earlier with the same bounds.
	Dir string
	// Mutated says that the protocols' code was changed on purpose. An instance whose
	// hints that makes false is then searched without them.
	Mutated bool
	// Finished, if set, is told of each job that ends, from any goroutine.
	Finished func(Progress)
}

// Progress reports one job of a plan.
type Progress struct {
	Job         string
	Done, Total int
	Findings    *Findings
	Elapsed     time.Duration
}

// checkSeed is the seed of every simulation in a plan, and the default of the command line.
const checkSeed = 1

func (p *Plan) perform(ctx context.Context, j *job, options RunOptions) (*Findings, error) {
	switch check := j.check; {
	case j.cure != nil:
		return p.showCause(ctx, j, options)
	case check.Enumerate != nil:
		return p.registry.enumerate(ctx, j.origin, check)
	case check.Runs > 0:
		return p.registry.Simulate(ctx, j.origin, Simulation{
			Runs: check.Runs, Seed: checkSeed, Vary: check.Vary, MaxSteps: check.MaxSteps, Workers: options.Search.Workers,
		})
	}
	instance, err := p.registry.Build(j.origin)
	if err != nil {
		return nil, err
	}
	if j.check.Schedule != "" {
		return instance.follow(j.check.Schedule), nil
	}
	findings, err := j.search(ctx, instance, options)
	// Hints speak of the protocol as it is, within its assumptions, so a deliberate fault may make them false.
	if _, wrong := errors.AsType[*explore.HintError](err); !wrong || !options.Mutated && !instance.isSpoiled() {
		return findings, err
	}
	plain := j.origin
	plain.Plain = true
	if instance, err = p.registry.Build(plain); err != nil {
		return nil, err
	}
	return j.search(ctx, instance, options)
}

func (j *job) search(ctx context.Context, instance *Instance, options RunOptions) (*Findings, error) {
	instance.situations = slices.DeleteFunc(slices.Clone(j.situations), func(name string) bool { return instance.System.Property(name) == nil })
	return instance.Search(ctx, options.Search)
}

func (in *Instance) isSpoiled() bool {
	return len(in.scope.Wider) > 0 || slices.ContainsFunc(in.Origin.Args, func(arg string) bool { return strings.HasPrefix(arg, "mutant=") })
}

// finish runs a job unless it has run already.
func (p *Plan) finish(ctx context.Context, j *job, options RunOptions) error {
	j.once.Do(func() {
		if j.findings = loadJob(options.Dir, j); j.findings != nil {
			return
		}
		if j.findings, j.err = p.perform(ctx, j, options); j.err == nil {
			j.err = saveJob(options.Dir, j)
		}
		if j.err != nil {
			j.err = fmt.Errorf("%v: %w", j, j.err)
		}
	})
	return j.err
}

// finishAll keeps several jobs going, since most are too small to use every core.
func (p *Plan) finishAll(ctx context.Context, jobs []*job, options RunOptions) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var next, done atomic.Int64
	var failure atomic.Pointer[error]
	var runners sync.WaitGroup
	for range cmp.Or(options.Search.Workers, runtime.GOMAXPROCS(0)) {
		runners.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(jobs) && failure.Load() == nil; i = int(next.Add(1)) - 1 {
				began := time.Now()
				if err := p.finish(ctx, jobs[i], options); err != nil {
					failure.CompareAndSwap(nil, &err)
					cancel()
				} else if options.Finished != nil {
					options.Finished(Progress{jobs[i].String(), int(done.Add(1)), len(jobs), jobs[i].findings, time.Since(began)})
				}
			}
		})
	}
	runners.Wait()
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Run finishes every job and judges every claim and erratum. When ctx ends, the
// rest are incomplete.
func (p *Plan) Run(ctx context.Context, options RunOptions) (*Results, error) {
	if err := p.finishAll(ctx, p.jobs, options); err != nil {
		return nil, err
	}
	return p.results(), nil
}

// RunOnly is [Plan.Run] for one of the plan's claims or errata. Jobs that it
// shares with others run once, however many goroutines ask.
func (p *Plan) RunOnly(ctx context.Context, id string, options RunOptions) (*Results, error) {
	part := &Plan{registry: p.registry, selection: p.selection}
	var tasks []task
	for _, c := range p.claims {
		if c.claim.ID == id {
			part.claims, tasks = append(part.claims, c), c.tasks()
		}
	}
	for _, e := range p.errata {
		if e.erratum.ID == id {
			part.errata, tasks = append(part.errata, e), append(tasks, e.tasks()...)
		}
	}
	if len(part.claims)+len(part.errata) == 0 {
		return nil, fmt.Errorf("%q is no claim or erratum of this plan", id)
	}
	for _, t := range tasks {
		if !slices.Contains(part.jobs, t.job) {
			part.jobs = append(part.jobs, t.job)
		}
	}
	return part.Run(ctx, options)
}

// Witness runs just an erratum's witness.
func (r *Registry) Witness(ctx context.Context, id string) (Evidence, error) {
	erratum, err := r.Erratum(id)
	if err != nil {
		return Evidence{}, err
	}
	if erratum.Kind == Withdrawn && erratum.Witness.Property == "" {
		return withdrawnWitness(), nil
	}
	p := &Plan{registry: r, byKey: map[string]*job{}}
	witness, err := p.addWithout(erratum, erratum.Witness, " witness")
	if err != nil {
		return Evidence{}, fmt.Errorf("%s: %w", id, err)
	}
	if err := p.finish(ctx, witness.job, RunOptions{}); err != nil {
		return Evidence{}, err
	}
	return witness.evidence(), nil
}
