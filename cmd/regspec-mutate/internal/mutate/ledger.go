package mutate

import (
	"cmp"
	"encoding/json"
	"os"
	"slices"
	"time"
)

// outcome is what became of a mutant.
type outcome struct {
	// Build identifies the program that gave it.
	Build    string
	Function string
	// By is the check that notices it, in the job named Job, or "" if it survives.
	By, Job string
	// Undecided says why the trial did not end.
	Undecided string
	// Missed are the places in the baseline of the jobs that did not notice it.
	Missed []int `json:"-"`
}

// ledger is what runs have learnt. Verdicts count only for the build that gave them,
// and the rest only orders the work.
type ledger struct {
	// Jobs is the baseline of Build.
	Build string
	Jobs  []job
	// Outcomes are by the key of a site, which outlives edits elsewhere.
	Outcomes map[string]outcome
	// Tried and Caught count mutants by the name of a job.
	Tried, Caught map[string]int
	// Conform has what became of mutants behind the interface of conform, by the key of a site.
	Conform map[string]outcome `json:",omitempty"`
}

func readJSON[T any](path string, value *T) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}

// openLedger starts afresh if the file is missing or damaged.
func openLedger(path string) *ledger {
	l := &ledger{}
	if readJSON(path, l) != nil || l.Outcomes == nil || l.Tried == nil || l.Caught == nil {
		return &ledger{Outcomes: map[string]outcome{}, Tried: map[string]int{}, Caught: map[string]int{}}
	}
	return l
}

func (l *ledger) record(s site, o outcome) {
	o.Build, o.Function = l.Build, s.function
	l.Outcomes[s.key] = o
	for _, i := range o.Missed {
		l.Tried[l.Jobs[i].Name]++
	}
	if o.By != "" {
		l.Tried[o.Job]++
		l.Caught[o.Job]++
	}
}

// isRun reports whether the repaired reading runs a mutant's place.
func (l *ledger) isRun(id int) bool {
	return slices.ContainsFunc(l.Jobs, func(j job) bool { return j.Repaired && j.Meets[id] > 0 })
}

// order returns the places of the jobs that run a mutant's place: first the one that
// caught it before, and then by the time that each can be expected to take for a catch.
func (l *ledger) order(id int, s site) (order []int) {
	nearby := map[string]int{}
	for _, o := range l.Outcomes {
		if o.Function == s.function {
			nearby[o.Job]++
		}
	}
	price := func(i int) float64 {
		j := l.Jobs[i]
		if l.Outcomes[s.key].Job == j.Name {
			return 0
		}
		chance := (float64(l.Caught[j.Name]) + 0.2) / float64(l.Tried[j.Name]+1) * float64(1+2*nearby[j.Name])
		return float64(j.Elapsed+time.Millisecond) / chance
	}
	for i, j := range l.Jobs {
		if j.Meets[id] > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(price(a), price(b)) })
	return order
}
