package mutate

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/regspec/regspec/internal/files"
)

// run is the mutation run of one paper.
type run struct {
	paper, scratch, binary, ledgerPath string
	only                               *regexp.Regexp
	workers                            int
	verbose, survivors                 bool
	out                                io.Writer
	// served are the protocols to try through conform.
	served []string

	// mu guards the rest, and out.
	mu                             sync.Mutex
	ledger                         *ledger
	tried, caught, notRun, skipped int
	failure                        error
}

// patience ends a trial that nothing else does.
const patience = 10 * time.Minute

// ask has the instrumented build answer a request.
func (r *run) ask(q request) (a answer, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	q.Scratch = r.scratch
	input, err := json.Marshal(q)
	if err != nil {
		return a, err
	}
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, r.binary, "-trial", r.paper)
	cmd.Env, cmd.Stdin, cmd.Stderr = append(os.Environ(), "GOMAXPROCS=1", "GOGC=400"), bytes.NewReader(input), &complaints
	out, err := cmd.Output()
	if err != nil {
		return a, fmt.Errorf("%w: %.400s", err, strings.Join(strings.Fields(complaints.String()), " "))
	}
	return a, json.Unmarshal(out, &a)
}

// prepare builds the mutants, and measures the jobs unless the ledger has them for this build.
func (r *run) prepare(self string, texts map[string]string) (err error) {
	if r.binary, err = build(self, r.scratch, texts); err != nil {
		return err
	}
	build, err := digest(r.binary)
	if err != nil {
		return err
	}
	if r.ledger = openLedger(r.ledgerPath); build != r.ledger.Build {
		measured, err := r.ask(request{})
		if err != nil {
			return err
		}
		r.ledger.Build, r.ledger.Jobs = build, measured.Jobs
	}
	return files.WriteJSON(r.ledgerPath, r.ledger)
}

func digest(binary string) (string, error) {
	program, err := os.ReadFile(binary)
	return fmt.Sprintf("%x", sha256.Sum256(program)), err
}

// each shares the chosen mutants among the workers.
func (r *run) each(sites []site, judge func(id int, s site)) {
	ids := make(chan int)
	var workers sync.WaitGroup
	for range r.workers {
		workers.Go(func() {
			for id := range ids {
				judge(id, sites[id-1])
			}
		})
	}
	for i, s := range sites {
		if r.only.MatchString(s.String()) {
			ids <- i + 1
		}
	}
	close(ids)
	workers.Wait()
}

func (r *run) all(self string) error {
	sites, texts, err := instrumentPackage(filepath.Join("spec", r.paper))
	if err != nil {
		return err
	}
	if err := r.prepare(self, texts); err != nil {
		return err
	}
	r.each(sites, r.judge)
	fmt.Fprintf(r.out, "%s: %d of %d mutants caught; the repaired reading does not run %d more\n", r.paper, r.caught, r.tried, r.notRun)
	if r.skipped > 0 {
		fmt.Fprintf(r.out, "%d that were caught in another build were not tried, and are not counted\n", r.skipped)
	}
	if r.served != nil && r.failure == nil {
		return r.conform(sites, texts)
	}
	return r.failure
}

func (r *run) judge(id int, s site) {
	r.mu.Lock()
	defer r.mu.Unlock()
	o := r.ledger.Outcomes[s.key]
	switch {
	case !r.ledger.isRun(id):
		if r.notRun++; r.verbose {
			fmt.Fprintln(r.out, "not run when repaired:", s)
		}
		return
	case o.Build == r.ledger.Build && o.Undecided == "":
	case r.survivors && o.By != "":
		r.skipped++
		return
	default:
		o = r.try(id, s)
	}
	switch r.tried++; {
	case o.Undecided != "":
		fmt.Fprintf(r.out, "undecided: %v: %s\n", s, o.Undecided)
	case o.By == "":
		fmt.Fprintln(r.out, "survives:", s)
	default:
		if r.caught++; r.verbose {
			fmt.Fprintf(r.out, "caught: %v by %s\n", s, o.By)
		}
	}
}

// try is called with the lock held, and gives it up while the trial runs.
func (r *run) try(id int, s site) outcome {
	order, q := r.ledger.order(id, s), request{Mutant: id}
	for _, i := range order {
		j := r.ledger.Jobs[i]
		j.Meets = map[int]int64{id: j.Meets[id]}
		q.Jobs = append(q.Jobs, j)
	}
	r.mu.Unlock()
	a, err := r.ask(q)
	r.mu.Lock()
	o := outcome{By: a.By, Missed: order[:a.Passed], Undecided: a.Undecided}
	if err != nil {
		o.Undecided = err.Error()
	} else if a.By != "" {
		o.Job = q.Jobs[a.Passed].Name
	}
	r.ledger.record(s, o)
	if err := files.WriteJSON(r.ledgerPath, r.ledger); r.failure == nil {
		r.failure = err
	}
	return o
}
