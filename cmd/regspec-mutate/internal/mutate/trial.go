package mutate

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/mutant"
	"github.com/regspec/regspec/proofs"
)

// This file runs in the instrumented build.

// job is what one search or simulation gives with no mutant on.
type job struct {
	Shard    proofs.Shard
	Elapsed  time.Duration
	States   int64
	Verdicts []explore.Verdict
	// Meets lists the mutants whose places it runs.
	Meets []int
}

// repairedPlan has the part of the quick profile in which any other verdict is a
// surprise: the repaired reading's checks, controls and errata.
func repairedPlan(paper proofs.Paper) (*proofs.Plan, error) {
	claims := slices.Clone(paper.Claims)
	for _, erratum := range paper.Errata {
		if erratum.Unrepaired {
			claims = slices.DeleteFunc(claims, func(c proofs.Claim) bool { return slices.Contains(erratum.Claims, c.ID) })
		} else {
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

// baseline returns the jobs, quickest first.
func baseline(plan *proofs.Plan) ([]job, error) {
	var jobs []job
	clear(mutant.Met[:])
	results, err := plan.Run(context.Background(), proofs.RunOptions{Search: explore.Options{Workers: 1}, Finished: func(p proofs.Progress) {
		j := job{Shard: proofs.Shard{Index: p.Done, Of: p.Total}, Elapsed: p.Elapsed, States: p.Findings.Evidence[0].States}
		for _, e := range p.Findings.Evidence {
			j.Verdicts = append(j.Verdicts, e.Verdict)
		}
		for id, met := range mutant.Met {
			if met {
				j.Meets = append(j.Meets, id)
			}
		}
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
	slices.SortStableFunc(jobs, func(a, b job) int { return int(a.Elapsed - b.Elapsed) })
	return jobs, nil
}

// A mutant may make a search endless. Such a job is given up, and catches nothing.
const (
	stateSlack = 4
	timeSlack  = 20
	maxMemory  = 2 << 30
)

// notices does not count a control whose stored or seeded run merely stops fitting,
// since nearly any change does that.
func notices(before explore.Verdict, after proofs.Evidence) bool {
	if before == explore.Violated {
		return after.Verdict == explore.Holds
	}
	return after.Verdict == explore.Violated || after.Verdict != explore.Incomplete && len(after.Unreached) > 0
}

// catcher returns the first check that the active mutant gives another verdict, or "".
func catcher(plan *proofs.Plan, jobs []job, scratch string) (caught string, err error) {
	dir, err := os.MkdirTemp(scratch, "jobs")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	for _, j := range jobs {
		if caught != "" || !slices.Contains(j.Meets, mutant.Active) {
			continue
		}
		ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second+timeSlack*j.Elapsed)
		_, _, err := plan.RunShard(ctx, j.Shard, proofs.RunOptions{
			Search: explore.Options{Workers: 1, MaxStates: 20_000 + stateSlack*j.States, MaxMemory: maxMemory}, Dir: dir,
			Finished: func(p proofs.Progress) {
				for i, e := range p.Findings.Evidence {
					if notices(j.Verdicts[i], e) {
						caught = e.String()
					}
				}
			},
		})
		if cancel(); err != nil {
			return err.Error(), nil
		}
	}
	return caught, nil
}
