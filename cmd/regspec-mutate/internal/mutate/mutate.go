// Package mutate shows whether a paper's checks can fail. It changes the repaired
// protocol in one place at a time, and looks for a check that notices.
package mutate

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/mutant"
	"github.com/regspec/regspec/proofs"
)

// Main runs the command whose main package is at the path self. It builds that
// package again with the mutants in, and runs the copy once for each.
func Main(registry *proofs.Registry, self string, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("regspec-mutate PAPER", flag.ContinueOnError)
	only := flags.String("only", "", "try only the mutants whose description matches this regular expression")
	workers := flags.Int("workers", runtime.GOMAXPROCS(0), "mutants to try at once")
	verbose := flags.Bool("v", false, "also list each mutant that is caught, and by what")
	active := flags.Int("mutant", -1, "internal: the mutant to switch on")
	scratch := flags.String("scratch", "", "internal: the folder of the run")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() != 1 || *workers < 1 {
		return errors.New("name one paper after the flags, with at least one worker")
	}
	paper, err := registry.Paper(flags.Arg(0))
	if err != nil {
		return err
	}
	if *active >= 0 {
		return runInstrumented(paper, *active, *scratch, stdout)
	}
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	r := &run{paper: paper.Key, workers: *workers, verbose: *verbose, out: stdout}
	if r.scratch, err = os.MkdirTemp("", "mutants"); err != nil {
		return err
	}
	defer os.RemoveAll(r.scratch)
	return r.all(self, pattern)
}

const baselineFile = "baseline.json"

func readBaseline(scratch string) (jobs []job, err error) {
	text, err := os.ReadFile(filepath.Join(scratch, baselineFile))
	if err == nil {
		err = json.Unmarshal(text, &jobs)
	}
	return jobs, err
}

func runInstrumented(paper proofs.Paper, active int, scratch string, stdout io.Writer) error {
	plan, err := repairedPlan(paper)
	if err != nil {
		return err
	}
	if mutant.Active = active; active == 0 {
		jobs, err := baseline(plan)
		return errors.Join(err, files.WriteJSON(filepath.Join(scratch, baselineFile), jobs))
	}
	jobs, err := readBaseline(scratch)
	if err != nil {
		return err
	}
	caught, err := catcher(plan, jobs, scratch)
	fmt.Fprint(stdout, caught)
	return err
}

// run is the mutation run of one paper.
type run struct {
	paper, scratch, binary string
	workers                int
	verbose                bool
	out                    io.Writer
}

// patience ends a mutant that loops within one step, where no budget is looked at.
const patience = 10 * time.Minute

func (r *run) try(id int) (caughtBy string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, r.binary, "-mutant", strconv.Itoa(id), "-scratch", r.scratch, r.paper)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1", "GOGC=400")
	out, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%w: %.200s", err, strings.Join(strings.Fields(string(out)), " "))
	}
	return string(out), nil
}

func (r *run) all(self string, pattern *regexp.Regexp) error {
	sites, texts, err := instrumentPackage(filepath.Join("spec", r.paper))
	if err != nil {
		return err
	}
	if r.binary, err = build(self, r.scratch, texts); err != nil {
		return err
	}
	if _, err := r.try(0); err != nil {
		return err
	}
	jobs, err := readBaseline(r.scratch)
	if err != nil {
		return err
	}
	ids, tried, caught := make(chan int), 0, 0
	var mu sync.Mutex
	var workers sync.WaitGroup
	for range r.workers {
		workers.Go(func() {
			for id := range ids {
				by, err := r.try(id)
				mu.Lock()
				if tried++; by != "" {
					caught++
				}
				r.print(sites[id-1], by, err)
				mu.Unlock()
			}
		})
	}
	for i, s := range sites {
		switch {
		case !pattern.MatchString(s.String()):
		case slices.ContainsFunc(jobs, func(j job) bool { return slices.Contains(j.Meets, i+1) }):
			ids <- i + 1
		default:
			mu.Lock()
			fmt.Fprintln(r.out, "not run when repaired:", s)
			mu.Unlock()
		}
	}
	close(ids)
	workers.Wait()
	fmt.Fprintf(r.out, "%s: %d of %d mutants caught\n", r.paper, caught, tried)
	return nil
}

func (r *run) print(s site, caughtBy string, err error) {
	switch {
	case err != nil:
		fmt.Fprintf(r.out, "undecided: %v: %v\n", s, err)
	case caughtBy == "":
		fmt.Fprintln(r.out, "survives:", s)
	case r.verbose:
		fmt.Fprintf(r.out, "caught: %v by %s\n", s, caughtBy)
	}
}
