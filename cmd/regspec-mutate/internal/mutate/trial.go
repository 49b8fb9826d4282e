package mutate

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/mutant"
	"github.com/regspec/regspec/proofs"
)

// This file runs in the instrumented build.

// job is what one search or simulation gives with no mutant on.
type job struct {
	Name     string
	Protocol string
	Shard    proofs.Shard
	Elapsed  time.Duration
	States   int64
	Verdicts []explore.Verdict
	// Repaired is set if it has every repair on.
	Repaired bool
	// Meets counts how often it runs each mutant's place.
	Meets map[int]int64
}

// request is for the baseline, or for some jobs in order with a mutant on.
type request struct {
	Mutant  int
	Jobs    []job
	Scratch string
}

// answer has the baseline's Jobs, or else how many jobs the mutant passed, and what became of it in the next.
type answer struct {
	Jobs          []job
	Passed        int
	By, Undecided string
}

func serve(paper proofs.Paper, in io.Reader, out io.Writer) (err error) {
	var q request
	if err := json.NewDecoder(in).Decode(&q); err != nil {
		return err
	}
	var a answer
	if q.Mutant == 0 {
		a.Jobs, err = baseline(paper)
	} else {
		mutant.Endless = func() {
			_ = json.NewEncoder(out).Encode(answer{Undecided: "it does not stop"}) // the reader reports half an answer
			os.Exit(0)
		}
		a, err = catcher(paper, q)
	}
	if err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(a)
}

// repairedPlan has the part of the quick profile in which any other verdict is a
// surprise: the repaired reading's checks, controls and errata.
func repairedPlan(paper proofs.Paper) (*proofs.Plan, error) {
	claims := slices.Clone(paper.Claims)
	for _, erratum := range paper.Errata {
		if erratum.Unrepaired {
			claims = slices.DeleteFunc(claims, func(c proofs.Claim) bool { return slices.Contains(erratum.Claims, c.ID) })
		} else if erratum.Kind != proofs.Withdrawn {
			claims = append(claims, proofs.Claim{ID: erratum.ID + " repaired", Checks: []proofs.Check{erratum.Witness}})
		}
	}
	var selection proofs.Selection
	for i, claim := range claims {
		claims[i].Checks = nil
		for _, check := range claim.Checks {
			if check.Only != proofs.Printed {
				check.Only = proofs.Repaired
				claims[i].Checks = append(claims[i].Checks, check)
			}
		}
		selection.Names = append(selection.Names, claim.ID)
	}
	paper.Claims = claims
	return proofs.NewRegistry(paper).Plan(selection)
}

func baseline(paper proofs.Paper) (jobs []job, err error) {
	plan, err := repairedPlan(paper)
	if err != nil {
		return nil, err
	}
	clear(mutant.Met[:])
	results, err := plan.Run(context.Background(), proofs.RunOptions{Search: explore.Options{Workers: 1}, Finished: func(p proofs.Progress) {
		j := job{Shard: proofs.Shard{Index: p.Done, Of: p.Total}, Elapsed: p.Elapsed, States: p.Findings.Evidence[0].States}
		j.Name, j.Meets = fmt.Sprint(p.Job, p.Findings.Evidence[0].Repairs), map[int]int64{}
		j.Protocol = p.Findings.Evidence[0].Protocol
		for _, e := range p.Findings.Evidence {
			j.Verdicts = append(j.Verdicts, e.Verdict)
		}
		for id, met := range mutant.Met {
			if met > 0 {
				j.Meets[id] = met
			}
		}
		j.Repaired = hasEveryRepair(proofs.NewRegistry(paper), p.Findings.Evidence[0])
		clear(mutant.Met[:])
		jobs = append(jobs, j)
	}})
	if err != nil {
		return nil, err
	}
	for _, r := range results.Claims {
		if r.Reading == proofs.Repaired && r.Verdict == explore.Violated {
			return nil, fmt.Errorf("with no mutant on, %s is violated", r.Claim)
		}
	}
	return jobs, nil
}

// hasEveryRepair is false of a control that takes a repair out, and so runs printed code.
func hasEveryRepair(registry *proofs.Registry, e proofs.Evidence) bool {
	if !slices.Contains([]explore.Verdict{explore.Violated, explore.NotCheckable}, e.Verdict) {
		return true
	}
	origin := e.Origin
	origin.Repairs, _ = registry.Repairs(proofs.Repaired) // fails only for an unknown name
	instance, err := registry.Build(origin)
	return err != nil || !slices.ContainsFunc(instance.Origin.Repairs, func(id string) bool { return !slices.Contains(e.Repairs, id) })
}

// A mutant may make a search endless. Such a job is given up, and catches nothing.
const (
	stateSlack = 4
	timeSlack  = 20
	meetSlack  = 100
	maxMemory  = 2 << 30
)

// notices does not count a control whose stored or seeded run merely stops fitting,
// since nearly any change does that.
func notices(before explore.Verdict, after proofs.Evidence) bool {
	if before == explore.Violated {
		return after.Verdict == explore.Holds
	}
	return after.Verdict == explore.Violated || (after.Verdict == proofs.Unreached && before != proofs.Unreached) ||
		after.Verdict != explore.Incomplete && len(after.Unreached) > 0
}

// A job that several properties share runs on after one is violated. Most violations
// come early, so each long job first gets a glance: this fraction of its usual time.
const (
	longJob = 150 * time.Millisecond
	glance  = 8
)

// catcher looks for the first job to which the mutant gives another verdict.
func catcher(paper proofs.Paper, q request) (answer, error) {
	dir, err := os.MkdirTemp(q.Scratch, "jobs")
	if err != nil {
		return answer{}, err
	}
	defer os.RemoveAll(dir)
	survival := answer{Passed: len(q.Jobs)}
	finished := make([]bool, len(q.Jobs))
	for _, glancing := range []bool{true, false} {
		if !slices.Contains(finished, false) {
			break
		}
		mutant.Active = 0
		plan, err := repairedPlan(paper) // a plan runs each of its jobs once
		if err != nil {
			return answer{}, err
		}
		mutant.Active = q.Mutant
		for i, j := range q.Jobs {
			if finished[i] {
				continue
			}
			limit := 5*time.Second + timeSlack*j.Elapsed
			if finished[i] = !glancing || j.Elapsed < longJob; !finished[i] {
				limit = j.Elapsed / glance
			}
			if by, err := attempt(plan, j, limit, dir); by != "" {
				return answer{Passed: i, By: by}, nil
			} else if err != nil {
				survival.Undecided = err.Error()
			}
		}
	}
	return survival, nil
}

// attempt returns the check of a job that notices the active mutant, or "". A panic
// notices it, but a job that fails for another cause says nothing.
func attempt(plan *proofs.Plan, j job, limit time.Duration, dir string) (by string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	mutant.Met[mutant.Active], mutant.Limit = 0, 10_000_000+meetSlack*j.Meets[mutant.Active]
	_, _, err = plan.RunShard(ctx, j.Shard, proofs.RunOptions{
		Search: explore.Options{Workers: 1, MaxStates: 20_000 + stateSlack*j.States, MaxMemory: maxMemory}, Dir: dir, Mutated: true,
		Finished: func(p proofs.Progress) {
			for i, e := range p.Findings.Evidence {
				if notices(j.Verdicts[i], e) && (ctx.Err() == nil || e.Verdict == explore.Violated) {
					by = e.String()
				}
			}
		},
	})
	switch {
	case err == nil || errors.Is(err, context.DeadlineExceeded):
		return by, nil
	case strings.Contains(err.Error(), "panicked"):
		return err.Error(), nil
	}
	return by, err
}
