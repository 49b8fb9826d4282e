package mutate

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/proofs"
)

const regspecMain = "./cmd/regspec"

// mutantMain replaces regspec's main. The mutant is on only in a node's steps: not in the
// driver, and not during an init, whose trial runs would fail before any message is seen.
const mutantMain = `package main

import (
	"bytes"
	"os"
	"strconv"

	"github.com/regspec/regspec/cli"
	"` + mutantPackage + `"
	"github.com/regspec/regspec/proofs/all"
)

type switching struct{ id int }

func (s switching) Read(line []byte) (int, error) {
	count, err := os.Stdin.Read(line)
	if mutant.Active = s.id; bytes.Contains(line[:count], []byte("node_ids")) {
		mutant.Active = 0
	}
	return count, err
}

func main() {
	id, _ := strconv.Atoi(os.Getenv("REGSPEC_MUTANT"))
	mutant.Limit, mutant.Endless = 100_000_000, func() { panic("the mutant does not stop") }
	os.Exit(cli.Main(all.Registry(), os.Args[1:], switching{id}, os.Stdout, os.Stderr))
}
`

// conformStages are the kinds of run, those that need no search first.
var conformStages = []string{"random", "errata,cover"}

// served returns the protocols of a paper that run as real processes.
func served(registry *proofs.Registry, paper proofs.Paper) (names []string) {
	repairs, _ := registry.Repairs(proofs.Repaired) // fails only for an unknown name
	for _, p := range paper.Protocols {
		if _, err := registry.Deploy(explore.Origin{Protocol: p.Name, Repairs: repairs}, proofs.DeployOptions{}); err == nil {
			names = append(names, p.Name)
		}
	}
	return names
}

// conformRun puts the mutants that a check has caught behind `regspec node`.
type conformRun struct {
	*run
	regspec, build         string
	tried, caught, earlier int
}

func (r *run) conform(sites []site, texts map[string]string) (err error) {
	c := &conformRun{run: r}
	texts = maps.Clone(texts)
	texts[filepath.Join(regspecMain, "main.go")] = mutantMain
	if c.regspec, err = build(regspecMain, r.scratch, texts); err != nil {
		return err
	}
	if c.build, err = digest(c.regspec); err != nil {
		return err
	}
	if r.ledger.Conform == nil {
		r.ledger.Conform = map[string]outcome{}
	}
	r.each(sites, c.judge)
	fmt.Fprintf(r.out, "%s: conform catches %d of the %d caught mutants in %s\n", r.paper, c.caught, c.tried, strings.Join(r.served, ", "))
	if c.earlier > 0 {
		fmt.Fprintf(r.out, "%d that conform caught in another build were not tried, and are not counted\n", c.earlier)
	}
	return r.failure
}

func (c *conformRun) judge(id int, s site) {
	c.mu.Lock()
	defer c.mu.Unlock()
	// The checks say which protocols have the place, so one that conform never reaches counts against it.
	protocols := slices.DeleteFunc(slices.Clone(c.served), func(name string) bool {
		return !slices.ContainsFunc(c.ledger.Jobs, func(j job) bool { return j.Protocol == name && j.Repaired && j.Meets[id] > 0 })
	})
	o := c.ledger.Conform[s.key]
	switch {
	case c.ledger.Outcomes[s.key].By == "" || len(protocols) == 0:
		return
	case o.Build == c.build && o.Undecided == "":
	case c.survivors && o.By != "":
		c.earlier++
		return
	default:
		c.mu.Unlock()
		o = c.try(id, protocols)
		c.mu.Lock()
		o.Build = c.build
		c.ledger.Conform[s.key] = o
		c.failure = cmp.Or(c.failure, files.WriteJSON(c.ledgerPath, c.ledger))
	}
	switch c.tried++; {
	case o.By != "":
		if c.caught++; c.verbose {
			fmt.Fprintf(c.out, "conform catches: %v by %s\n", s, o.By)
		}
	case o.Undecided != "":
		fmt.Fprintf(c.out, "undecided by conform: %v: %s\n", s, o.Undecided)
	default:
		fmt.Fprintln(c.out, "conforms:", s)
	}
}

func (c *conformRun) try(id int, protocols []string) (o outcome) {
	for _, stage := range conformStages {
		for _, protocol := range protocols {
			by, err := c.drive(id, protocol, stage)
			if by != "" {
				return outcome{By: by}
			} else if err != nil {
				o.Undecided = err.Error()
			}
		}
	}
	return o
}

// drive takes a node that fails within a step for caught, as a panic in a check is.
func (c *conformRun) drive(id int, protocol, stage string) (by string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, c.regspec, "conform", protocol, "--play", stage, "--fail-fast", "--json", "--", c.regspec, "node", protocol)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOMAXPROCS=1", "GOGC=400", fmt.Sprint("REGSPEC_MUTANT=", id)), &complaints
	out, err := cmd.Output()
	var result struct {
		Verdict explore.Verdict
		Failure struct{ Cause string }
	}
	_ = json.Unmarshal(out, &result) // without a result, err says why
	complaint := fmt.Sprintf("%.300s", strings.Join(strings.Fields(complaints.String()), " "))
	switch {
	case result.Verdict == explore.Violated:
		return fmt.Sprintf("%s --play %s", protocol, stage), nil
	case result.Failure.Cause == "dies":
		return fmt.Sprintf("%s --play %s: %s", protocol, stage, complaint), nil
	case err != nil:
		return "", fmt.Errorf("%w: %s", err, complaint)
	}
	return "", nil
}
