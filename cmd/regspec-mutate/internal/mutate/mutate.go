// Package mutate shows whether a paper's checks can fail. It changes the repaired
// protocol in one place at a time, and looks for a check that notices.
package mutate

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"

	"github.com/regspec/regspec/proofs"
)

// Main runs the command whose main package is at the path self. It builds that
// package again with the mutants in, and runs the copy once for each.
func Main(registry *proofs.Registry, self string, args []string, stdout io.Writer) error {
	r := &run{out: stdout}
	flags := flag.NewFlagSet("regspec-mutate PAPER", flag.ContinueOnError)
	only := flags.String("only", "", "try only the mutants whose description matches this regular expression")
	flags.IntVar(&r.workers, "workers", runtime.GOMAXPROCS(0), "mutants to try at once")
	flags.BoolVar(&r.verbose, "v", false, "also list each mutant that is caught, and by what, and each that is not run")
	flags.BoolVar(&r.survivors, "survivors", false, "skip the mutants that were caught in an earlier build")
	flags.StringVar(&r.ledgerPath, "ledger", "", "the file that keeps outcomes between runs (default: in the user's cache)")
	conform := flags.Bool("conform", false, "then try each mutant that is caught through regspec conform")
	isTrial := flags.Bool("trial", false, "internal: answer the request on standard input")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() != 1 || r.workers < 1 {
		return errors.New("name one paper after the flags, with at least one worker")
	}
	paper, err := registry.Paper(flags.Arg(0))
	if err != nil {
		return err
	}
	if r.paper = paper.Key; *isTrial {
		return serve(paper, os.Stdin, stdout)
	}
	if r.only, err = regexp.Compile(*only); err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	if *conform {
		if r.served = served(registry, paper); len(r.served) == 0 {
			return fmt.Errorf("-conform: no protocol of %s runs as real processes", paper.Key)
		}
	}
	if r.ledgerPath == "" {
		if r.ledgerPath, err = defaultLedger(paper.Key); err != nil {
			return err
		}
	}
	if r.scratch, err = os.MkdirTemp("", "mutants"); err != nil {
		return err
	}
	defer os.RemoveAll(r.scratch)
	return r.all(self)
}

// defaultLedger is one file for each checkout and paper.
func defaultLedger(paper string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	checkout, err := os.Getwd()
	return filepath.Join(cache, "regspec", "mutate", fmt.Sprintf("%s-%.6x.json", paper, sha256.Sum256([]byte(checkout)))), err
}
