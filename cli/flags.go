package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/garbage"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

// limitFlags are the budgets of a command.
type limitFlags struct {
	workers   int
	maxStates int64
	maxMemory string
	timeout   time.Duration
}

func (f *limitFlags) add(cmd *cobra.Command, searches bool) {
	cmd.Flags().IntVar(&f.workers, "workers", 0, "cores to use (default all)")
	cmd.Flags().DurationVar(&f.timeout, "timeout", 0, "end as incomplete after this long, as in 30s or 5m")
	if searches {
		cmd.Flags().Int64Var(&f.maxStates, "max-states", 0, "end a search as incomplete past this many states")
		cmd.Flags().StringVar(&f.maxMemory, "max-memory", "", "end a search as incomplete past this much memory, as in 2GB (default 3/4 of what is available)")
	}
}

const (
	maxWorkers = 1024
	minMemory  = 16 << 20
)

func (f *limitFlags) options() (explore.Options, error) {
	options := explore.Options{Workers: f.workers, MaxStates: f.maxStates}
	switch {
	case f.workers < 0 || f.workers > maxWorkers:
		return options, fmt.Errorf("--workers is from 1 to %d", maxWorkers)
	case f.maxStates < 0:
		return options, errors.New("--max-states must be positive")
	case f.timeout < 0:
		return options, errors.New("--timeout must be positive")
	case f.maxMemory == "":
		return options, nil
	}
	bytes, err := humanize.ParseBytes(f.maxMemory)
	if err != nil || bytes < minMemory || bytes > math.MaxInt64 {
		return options, fmt.Errorf("--max-memory %q is not a size of at least 16MiB, such as 500MB or 2GiB", f.maxMemory)
	}
	options.MaxMemory = int64(bytes)
	return options, nil
}

// collectLessOften leaves the collector alone if the user has limited memory.
func (f *limitFlags) collectLessOften() (undo func()) {
	if f.maxMemory != "" {
		return func() {}
	}
	return garbage.CollectLessOften()
}

func (f *limitFlags) context(parent context.Context) (context.Context, context.CancelFunc) {
	if f.timeout > 0 {
		return context.WithTimeout(parent, f.timeout)
	}
	return context.WithCancel(parent)
}

// instanceFlags say which system explore and simulate build, and what they keep.
type instanceFlags struct {
	limitFlags
	property, reading, start, trace string
	without                         []string
	reductions, json, verbose       bool
}

func (f *instanceFlags) add(cmd *cobra.Command, searches bool) {
	f.limitFlags.add(cmd, searches)
	flags := cmd.Flags()
	flags.StringVar(&f.property, "property", "", "a property of the protocol, or a claim's id (default the first that list shows)")
	flags.StringVar(&f.reading, "reading", string(proofs.Repaired), "printed or repaired")
	flags.StringSliceVar(&f.without, "without", nil, "errata whose repairs stay off")
	flags.StringVar(&f.start, "start", "clean", "clean, or arbitrary for every initial configuration")
	flags.BoolVar(&f.reductions, "reductions", true, "use reductions; false turns off all but symmetry")
	flags.StringVar(&f.trace, "trace", "", "save the counterexample to this file")
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
}

func (f *instanceFlags) origin(registry *proofs.Registry, name string) (origin explore.Origin, err error) {
	protocol, err := registry.Protocol(name)
	if err != nil {
		return origin, err
	}
	if starts := []string{"clean", "arbitrary"}; !slices.Contains(starts, f.start) {
		return origin, suggest.Unknown("start", f.start, starts)
	}
	origin = explore.Origin{Protocol: name, Reading: f.reading, Arbitrary: f.start == "arbitrary", Plain: !f.reductions}
	paper, _, _ := strings.Cut(name, "/")
	without := slices.Clone(f.without)
	for i, id := range without {
		if !strings.Contains(id, "/") {
			without[i] = paper + "/" + id
		} else if _, err := registry.Erratum(id); err == nil && !strings.HasPrefix(id, paper+"/") {
			return origin, fmt.Errorf("%s is no erratum of %s", id, name)
		}
	}
	if origin.Repairs, err = registry.Repairs(proofs.Reading(f.reading), without...); err != nil {
		return origin, err
	}
	switch {
	case f.property == "":
		origin.Properties = protocol.Properties[:min(1, len(protocol.Properties))]
	case slices.Contains(protocol.Properties, f.property):
		origin.Properties = []string{f.property}
	default:
		origin.Properties, err = f.claimProperties(registry, protocol, paper)
	}
	return origin, err
}

// claimProperties returns the properties by which a claim is checked on a protocol.
func (f *instanceFlags) claimProperties(registry *proofs.Registry, protocol proofs.Protocol, paper string) ([]string, error) {
	claim, err := registry.Claim(paper + "/" + strings.TrimPrefix(f.property, paper+"/"))
	if err != nil {
		return nil, suggest.Unknown("property", f.property, protocol.Properties)
	}
	var properties []string
	for _, check := range claim.Checks {
		property := check.Property
		if f.reading == string(proofs.Repaired) && check.Corrected != "" {
			property = check.Corrected
		}
		applies := check.Protocol == protocol.Name && check.Enumerate == nil && (check.Only == "" || string(check.Only) == f.reading)
		if applies && !slices.Contains(properties, property) {
			properties = append(properties, property)
		}
	}
	if len(properties) == 0 {
		return nil, fmt.Errorf("%s is not checked on runs of %s: use `regspec check %s`", claim.ID, protocol.Name, claim.ID)
	}
	return properties, nil
}

const maxInstances = 1000

// expandRanges turns arguments such as n=4..9 into one list of arguments for each combination.
func expandRanges(args []string) ([][]string, error) {
	lists := [][]string{nil}
	for _, arg := range args {
		options := []string{arg}
		if name, span, _ := strings.Cut(arg, "="); strings.Contains(span, "..") {
			left, right, _ := strings.Cut(span, "..")
			from, errFrom := strconv.ParseUint(left, 10, 31)
			to, errTo := strconv.ParseUint(right, 10, 31)
			if errFrom != nil || errTo != nil || from > to {
				return nil, fmt.Errorf("%s: a range is two whole numbers, the smaller first, as in n=4..9", arg)
			}
			if uint64(len(lists))*(to-from+1) > maxInstances {
				return nil, fmt.Errorf("%s: ranges may give at most %d instances", arg, maxInstances)
			}
			for options = nil; from <= to; from++ {
				options = append(options, fmt.Sprint(name, "=", from))
			}
		}
		var longer [][]string
		for _, list := range lists {
			for _, option := range options {
				longer = append(longer, append(slices.Clip(list), option))
			}
		}
		lists = longer
	}
	return lists, nil
}
