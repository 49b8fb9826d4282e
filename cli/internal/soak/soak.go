// Package soak runs a protocol as real processes on loopback, under faults, and judges what its clients saw.
package soak

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/regspec/regspec/cli/internal/conform"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// Options say what to run, and how.
type Options struct {
	Origin explore.Origin
	// Steer is the erratum whose witness is played first. By default it is the first of Without that has one to play.
	Steer   string
	Without []string
	// Log is where to save the messages, if anywhere.
	Log string
	// Duration is how long the faults last. Patience bounds each wait for a cluster that has no fault.
	Duration, Patience time.Duration
	Seed               uint64
	// Rate bounds the operations of a second, unless it is 0.
	Rate float64
	// Faults that cannot apply are left out or, with FaultsNamed, refused.
	Faults      []Fault
	FaultsNamed bool
	Progress    func(string)
}

type soak struct {
	Options
	*proofs.Deployment
	program, dir string
	// fail ends the soak with a cause.
	fail context.CancelCauseFunc
	// rng belongs to whoever brings in the faults.
	rng    *rand.Rand
	record *record
	// cues follow the witness of the erratum steered.
	steered string
	cues    []conform.Cue
	notes   []string

	mu        sync.Mutex
	processes map[model.ID]*process
	keys      [keyCount]string
	faults    map[Fault]int
	warnings  map[string]int
	messages  *spool
}

// stalled is a wait that outlasted the patience. No finite run can show that it would never have ended.
type stalled string

func (s stalled) Error() string { return string(s) }

// Run makes a temporary cluster, soaks it, and removes it. The end of ctx is part of the result.
// If only a file cannot be written or removed, there is a result beside the error.
func Run(ctx context.Context, registry *proofs.Registry, options Options) (_ *Result, err error) {
	if os.Getenv(memberMark) != "" {
		return nil, fmt.Errorf("a member of a soak cannot start another: the program must pass %s to cli.Main", MemberCommand)
	}
	s := &soak{
		Options: options, rng: rand.New(rand.NewPCG(options.Seed, 0)), record: newRecord(),
		processes: map[model.ID]*process{}, faults: map[Fault]int{}, warnings: map[string]int{},
	}
	if err := s.plan(ctx, registry); err != nil {
		return nil, err
	}
	if err := s.checkFaults(); err != nil {
		return nil, err
	}
	if s.program, err = os.Executable(); err != nil {
		return nil, err
	}
	if s.dir, err = os.MkdirTemp("", "regspec-soak-"); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(s.dir)) }()
	if _, err := live.Create(s.dir, deployed{s.Deployment}, live.Plan{Protocol: options.Origin.Protocol}); err != nil {
		return nil, err
	}
	if s.Log != "" {
		if s.messages, err = newSpool(s.dir, s.Deployment); err != nil {
			return nil, err
		}
		defer s.messages.file.Close()
	}
	running, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	s.fail = fail
	began := time.Now()
	ended := s.run(running)
	kill(slices.Collect(maps.Values(s.processes))...)
	if ctx.Err() != nil {
		ended = stalled("it was interrupted")
	}
	result, err := s.result(ended, time.Since(began))
	if err == nil && s.messages != nil {
		err = s.messages.save(s.Log)
	}
	return result, err
}

// deploy has three clients unless told otherwise: enough for two writers beside a reader.
func deploy(registry *proofs.Registry, origin explore.Origin) (*proofs.Deployment, error) {
	if !slices.ContainsFunc(origin.Args, func(arg string) bool { return strings.HasPrefix(arg, "clients=") }) {
		three := origin
		three.Args = append(slices.Clip(origin.Args), "clients=3")
		if d, err := registry.Deploy(three, proofs.DeployOptions{}); err == nil && len(d.Outside) == 0 {
			return d, nil
		}
	}
	return registry.Deploy(origin, proofs.DeployOptions{})
}

func (s *soak) run(ctx context.Context) error {
	if err := s.restart(ctx, wire.Processes(s.Nodes)); err != nil {
		return err
	}
	if s.steered != "" {
		err := s.patiently(ctx, "the run of the witness has not ended", s.steer)
		if err != nil || s.record.history(steeredKey).Check(s.Level) != nil {
			return err
		}
	}
	return s.load(ctx)
}

// load runs the clients beside the faults, and then without.
func (s *soak) load(ctx context.Context) error {
	for i := range s.keys {
		s.keys[i] = fmt.Sprint("key-", i+1)
	}
	working, stop := context.WithCancel(ctx)
	defer stop()
	var load sync.WaitGroup
	defer load.Wait()
	for _, client := range s.Nodes.Clients() {
		for slot := range s.keys {
			rng := rand.New(rand.NewPCG(s.rng.Uint64(), 0))
			load.Go(func() { s.work(ctx, working.Done(), client, slot, rng) })
		}
	}
	err := s.bringFaults(ctx)
	if stop(); err == nil {
		err = s.patiently(ctx, "the faults have ended, but the operations have not", func(ctx context.Context) error {
			defer context.AfterFunc(ctx, func() { s.fail(context.Cause(ctx)) })()
			load.Wait()
			return s.finish(ctx)
		})
	}
	s.fail(err)
	return err
}

// patiently gives up on do after the patience.
func (s *soak) patiently(ctx context.Context, otherwise string, do func(context.Context) error) error {
	ctx, cancel := context.WithTimeoutCause(ctx, s.Patience, stalled(fmt.Sprintf("%s after %v", otherwise, s.Patience)))
	defer cancel()
	err := do(ctx)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// restart gives each member a new life, and waits until they are all up.
func (s *soak) restart(ctx context.Context, members []model.ID) error {
	for _, id := range members {
		p, err := s.start(id)
		if err != nil {
			return err
		}
		s.mu.Lock()
		if old := s.processes[id]; old != nil {
			close(old.replaced)
		}
		s.processes[id] = p
		s.mu.Unlock()
	}
	_, err := s.tell(ctx, members, func(model.ID) order { return order{} })
	return err
}

// tell gives some members an order each. None of them may be paused or killed.
func (s *soak) tell(ctx context.Context, members []model.ID, what func(model.ID) order) ([]report, error) {
	answers, failures := make([]report, len(members)), make([]error, len(members))
	var asking sync.WaitGroup
	for i, id := range members {
		o := what(id)
		asking.Go(func() {
			failures[i] = s.patiently(ctx, id.String()+" has not answered", func(ctx context.Context) (err error) {
				answers[i], err = s.process(id).ask(ctx, o)
				return err
			})
		})
	}
	asking.Wait()
	return answers, cmp.Or(failures...)
}

func (s *soak) process(id model.ID) *process {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.processes[id]
}

func (s *soak) brief(id model.ID) brief {
	return brief{Dir: s.dir, Origin: s.Deployment.Origin, Self: id, Seed: s.rng.Uint64(), Lies: slices.Contains(s.Faults, Lie), Logs: s.Log != ""}
}

func (s *soak) hear(from model.ID, news report) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case news.Fault != "":
		s.faults[news.Fault]++
	case news.Warning != "":
		s.warnings[news.Warning]++
	case news.Wrote != nil:
		s.record.wrote(from, *news.Wrote)
	case news.Step != nil:
		if err := s.messages.add(from, *news.Step); err != nil {
			s.fail(err)
		}
	}
}

// sleep reports whether the time passed before done was closed.
func sleep(done <-chan struct{}, d time.Duration) bool {
	select {
	case <-done:
		return false
	default:
	}
	select {
	case <-done:
		return false
	case <-time.After(d):
		return true
	}
}
