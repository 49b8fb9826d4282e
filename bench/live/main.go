// Live measures real clusters on loopback, and prints the tables of docs/running.md
// and docs/choosing.md. It needs Linux and Debian's etcd-server. Run nothing beside it.
//
//	go -C bench/live run . [-update] [etcd] [costs] [records] [memory]
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

var (
	spell  = flag.Duration("spell", 4*time.Second, "how long each load runs beside etcd; the others take a quarter")
	rounds = flag.Int("rounds", 3, "how often regspec and etcd take turns")
	usual  = flag.Int("usual", 10_000, "the writes of the shorter run for memory")
	update = flag.Bool("update", false, "also replace the tables in the manual")
	only   = flag.String("only", "", "measure the costs of just the protocols whose names contain this")
)

// bench is one run. Its processes end with its context.
type bench struct {
	ctx          context.Context
	dir, regspec string
}

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(wanted []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, 20*time.Minute)
	defer cancel()
	dir, err := os.MkdirTemp("", "regspec-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b := &bench{ctx, dir, filepath.Join(dir, "regspec")}
	if output, err := exec.Command("go", "-C", "../..", "build", "-o", b.regspec, "./cmd/regspec").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	names := []string{"etcd", "costs", "records", "memory"}
	tables := []func() error{b.besideEtcd, b.costs, b.records, b.memory}
	if len(wanted) == 0 {
		wanted = names
	}
	for _, name := range wanted {
		at := slices.Index(names, name)
		if at < 0 {
			return fmt.Errorf("the tables are %s", strings.Join(names, ", "))
		}
		err := tables[at]()
		if err == nil && *update {
			err = replaceInManual()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
