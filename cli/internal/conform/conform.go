// Package conform tests another implementation of a protocol against the repaired
// specification, by the messages that its processes send.
package conform

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regspec/regspec/cli/internal/child"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// Role says which processes are the implementation's. The others are ours.
type Role string

// The roles.
const (
	Both   Role = "both"
	Server Role = "server"
	Client Role = "client"
)

// The kinds of run, in the order in which they are played.
const (
	Errata = "errata"
	Cover  = "cover"
	Random = "random"
)

// Options say what to test, and how.
type Options struct {
	Protocol string
	// Args are the instance. Without any, several instances are played.
	Args, Command []string
	Role          Role
	Shares        string
	// Play has the kinds of run, and Runs is how many are random.
	Play []string
	Runs int
	Seed uint64
	// Patience is how long one step may take.
	Patience time.Duration
	// FailFast ends at the first run that differs, and does not shrink it.
	FailFast bool
	Progress func(string)
}

type session struct {
	Options
	*instances
	ctx    context.Context
	tested *implementation
	result *Result
	// chosen is the user's instance, and others are played beside it.
	chosen *proofs.Deployment
	others []*proofs.Deployment
	// witnessed has the runs of the errata, which help to tell errata apart.
	witnessed []*run
	suspects  []suspect
	ran       model.Coverage
}

// suspect is a run that is to be reported.
type suspect struct {
	*run
	diagnosis
	breaks bool
}

var errEnough = errors.New("the first difference is enough")

// Drive plays runs against a command. A node's failure and the end of ctx are part of the result.
func Drive(ctx context.Context, registry *proofs.Registry, options Options) (*Result, error) {
	in, err := newInstances(registry, options.Protocol, options.Shares)
	if err != nil {
		return nil, err
	}
	s := &session{Options: options, instances: in, ctx: ctx, ran: model.Coverage{}}
	if s.chosen, err = in.chosen(options.Args); err != nil {
		return nil, err
	}
	if len(options.Args) == 0 {
		s.others = in.variety()
	}
	s.result = newResult(s.chosen)
	s.tested = &implementation{
		ctx: ctx, command: options.Command, role: options.Role, shares: options.Shares, patience: options.Patience,
		processes: map[model.ID]*process{},
	}
	defer s.tested.close()
	err = s.playAll()
	for _, suspect := range s.suspects {
		if err == nil {
			suspect = s.shrunk(suspect)
		}
		s.result.add(s.finding(suspect))
	}
	s.result.Lines, s.result.Unreached = uncovered(s.ran)
	failure, failed := errors.AsType[*child.Failure](err)
	switch s.result.Failure = failure; {
	case err == nil || errors.Is(err, errEnough):
	case failed || ctx.Err() != nil || errors.Is(err, errTooManyWays):
		s.result.cutShort(err)
	default:
		return nil, err
	}
	if err == nil && s.result.Steps == 0 {
		return nil, fmt.Errorf("no step of the command was tested: %s has no such run to play", options.Protocol)
	}
	return s.result, nil
}

func (s *session) playAll() error {
	// A command that cannot start should say so before any search does.
	s.tested.reset(s.chosen)
	first := s.chosen.Nodes.Servers()[0]
	if !s.tested.plays(first) {
		first = s.chosen.Nodes.Clients()[0]
	}
	err := s.tested.initialize(first)
	if _, refused := errors.AsType[*refusal](err); refused {
		return fmt.Errorf("%w\nIt was %s. Name an instance that the node takes, with NAME=VALUE before the --", err, strings.Join(s.chosen.Origin.Args, " "))
	} else if err != nil {
		return err
	}
	for _, kind := range []struct {
		name string
		play func() error
	}{{Errata, s.playErrata}, {Cover, s.playCover}, {Random, s.playRandom}} {
		if !slices.Contains(s.Play, kind.name) {
			continue
		}
		if err := errors.Join(kind.play(), s.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) playErrata() (err error) {
	for _, e := range s.switches(s.chosen) {
		if err = s.playErratum(e); err != nil {
			break
		}
	}
	for _, r := range s.witnessed {
		if judged := s.judge(r); judged != nil {
			return errors.Join(err, judged)
		}
	}
	return err
}

func (s *session) playErratum(e proofs.Erratum) error {
	s.Progress(e.ID)
	witness, err := s.reveal(s.ctx, e, including([]*proofs.Deployment{s.chosen}, s.variety()...))
	if err != nil {
		return err
	}
	told := Witness{Erratum: e.ID, Outcome: Hidden}
	var r *run
	if witness != nil {
		if r, err = s.play(*witness); r == nil && err == nil {
			told.Outcome, witness = Declined, s.wander(s.ctx, e, []*proofs.Deployment{s.chosen})
			if witness != nil {
				r, err = s.play(*witness)
			}
		}
	}
	if err != nil {
		return err
	}
	if r != nil {
		if told.Args, told.Outcome = r.Origin.Args, Passes; differs(r.Deployment, r) {
			told.Outcome = Differs
		}
		s.witnessed, s.result.Runs.Errata = append(s.witnessed, r), s.result.Runs.Errata+1
		if len(s.Args) == 0 {
			s.others = including(s.others, r.Deployment)
		}
	}
	s.result.Witnesses = append(s.result.Witnesses, told)
	return nil
}

// accepted returns the instances that no node has declined, the user's first.
func (s *session) accepted() []*proofs.Deployment {
	return slices.DeleteFunc(including([]*proofs.Deployment{s.chosen}, s.others...), s.isDeclined)
}

func (s *session) isDeclined(d *proofs.Deployment) bool {
	return slices.ContainsFunc(s.result.Declined, func(r Refusal) bool { return slices.Equal(r.Args, d.Origin.Args) })
}

func (s *session) playCover() error {
	s.Progress("looking for runs that cover the figures")
	for declined := -1; declined != len(s.result.Declined); {
		declined = len(s.result.Declined)
		var scripts []script
		scripts, s.result.Paths = cover(s.ctx, s.accepted())
		for _, script := range scripts {
			if err := s.check(script, &s.result.Runs.Cover); err != nil {
				return err
			}
		}
	}
	return nil
}

// playRandom gives the user's instance every other run.
func (s *session) playRandom() error {
	for number := 0; s.result.Runs.Random < s.Runs && s.ctx.Err() == nil; number++ {
		s.Progress(fmt.Sprintf("random run %d of %d", s.result.Runs.Random+1, s.Runs))
		d := s.chosen
		if all := s.accepted(); number%2 == 1 {
			d = all[(1+number/2)%len(all)]
		}
		planned := walk(newRun(d, nil), newRNG(s.Seed, Random, number), maxMoves)
		if err := s.check(script{d, movesOf(planned.steps)}, &s.result.Runs.Random); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) check(script script, count *int) error {
	r, err := s.play(script)
	if r == nil {
		return err
	}
	*count++
	return s.judge(r)
}

// play returns no run if there is an error, or if a node declines an instance that the user did not ask for.
func (s *session) play(script script) (*run, error) {
	if s.isDeclined(script.instance) {
		return nil, nil
	}
	r, err := play(script.instance, s.tested, script.moves)
	if refused, ok := errors.AsType[*refusal](err); ok && !slices.Equal(script.instance.Origin.Args, s.chosen.Origin.Args) {
		s.result.Declined = append(s.result.Declined, Refusal{script.instance.Origin.Args, refused.why})
		return nil, nil
	} else if err != nil {
		// A difference before the failure may be its cause.
		return nil, errors.Join(err, s.judge(r))
	}
	return r, nil
}

// judge keeps a run that shows something new, or that breaks the register where the one before did not.
func (s *session) judge(r *run) error {
	found, err := observe(r.Nodes, r.steps, func(step step, lines []model.Line) {
		if s.tested.plays(step.At) {
			s.result.Steps++
			s.ran.Add(lines)
		}
	})
	if err != nil {
		return err
	}
	// With the small counters of some instances, the specification itself may break the register.
	next := suspect{run: r, breaks: (found != nil || r.Deployment == s.chosen) && r.breach() != ""}
	if found == nil && !next.breaks {
		return nil
	}
	next.diagnosis = s.diagnose(r, s.witnessed)
	isNew := func(id string) bool {
		return !slices.ContainsFunc(s.suspects, func(old suspect) bool { return old.rest == nil && slices.Contains(old.errata, id) })
	}
	switch at := slices.IndexFunc(s.suspects, next.isLike); {
	case at >= 0 && next.breaks && !s.suspects[at].breaks:
		s.suspects[at] = next
	case at < 0 && (next.rest != nil || found == nil || slices.ContainsFunc(next.errata, isNew)):
		s.suspects = append(s.suspects, next)
	case at < 0 && next.breaks && !slices.ContainsFunc(s.suspects, func(old suspect) bool { return old.breaks }):
		s.suspects = append(s.suspects, next)
	}
	if s.FailFast {
		return errEnough
	}
	return nil
}

// isLike takes all differences that no erratum explains for one, since the first tends to cause the others.
func (a suspect) isLike(b suspect) bool {
	return (a.rest == nil) == (b.rest == nil) && (a.rest != nil || slices.Equal(a.errata, b.errata))
}

func (s *session) shrunk(original suspect) suspect {
	s.Progress("shrinking")
	best, failed := original, false
	shrink(original.run, func(moves []move) *run {
		if failed {
			return nil
		}
		r, err := play(original.Deployment, s.tested, moves)
		if failed = err != nil; failed || original.breaks && r.breach() == "" {
			return nil
		}
		next := suspect{r, s.fewest(r, s.without(r, original.errata)), original.breaks}
		if original.rest != nil && next.rest != nil {
			next.diagnosis = s.diagnose(r, nil)
		}
		if !next.isLike(original) {
			return nil
		}
		best = next
		return r
	})
	return best
}

func (s *session) finding(suspect suspect) Finding {
	found := suspect.rest
	f := Finding{Errata: []string{}, Args: suspect.Origin.Args, Level: suspect.Level.String()}
	if found == nil {
		f.Errata, found = append(f.Errata, suspect.errata...), s.without(suspect.run, nil).rest
	} else {
		f.Besides = suspect.errata
	}
	if suspect.breaks {
		f.Breaks = suspect.breach()
	}
	if found != nil {
		step := suspect.steps[found.step]
		f.Difference = describe(suspect.Nodes, step.Event, step.acts, found.allowed)
		f.Difference.Step = found.step + 1
	}
	// The lines in the story are those of the reading that comes closest.
	closest, err := s.deploy(suspect.Origin.Args, suspect.errata...)
	if err != nil {
		closest = suspect.Deployment
	}
	f.Trace = trace(closest, suspect.steps, f)
	return f
}
