package stabilizing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

// singleReader is one of the four registers of Figures 2, 3 and 5.
type singleReader struct{ numbered, sync bool }

func (r singleReader) protocol(name, summary string) proofs.Protocol {
	formula := "8t+1"
	if r.sync {
		formula = "3t+1"
	}
	params := slices.Concat(serverParams(formula, func(*proofs.Setup) bool { return r.sync }), []proofs.Param{
		proofs.Clients("WW,R"),
		proofs.Choice("endless", "who repeats a script for ever; auto is the writer, in a search for termination", "auto", "no", "writes", "reads", "both"),
		proofs.Int("lag", "most broadcasts that a server falls behind an endless client", 2, 1, 16),
		proofs.Choice("lies", "the values heard that a lie may repeat: those that it can lift to a threshold, or any", "lifting", "any"),
		proofs.Int("agree", "equal values that line 12 asks for, or 0 to leave it alone", 0, 0, 40),
	}, startParams())
	properties := []string{stabilizes, "regular", "atomic"}
	if r.numbered {
		params = append(params, modulusParam(), proofs.Choice("ties", "which value line 13M1 takes when two qualify", "any", "newest", "oldest"))
		properties = []string{"atomic", "regular", stabilizes, numbersGrow}
	}
	properties = slices.Concat(properties, []string{"safe", terminates, readsEnd, writesEnd, helped}, countingProperties)
	return proofs.Protocol{Name: name, Summary: summary, Params: params, Properties: properties, Arbitrary: true, Build: r.build, Serving: r.serving()}
}

func (r singleReader) build(setup *proofs.Setup) (_ *model.System, err error) {
	config := newConfig(setup)
	if config.Clients, err = oneWriter(config.Clients); err != nil {
		return nil, err
	}
	if len(config.Clients) > 2 {
		return nil, errors.New("there is one reader: " + swmr + " has more")
	}
	if err := addServers(setup, &config, r.sync, r.numbered); err != nil {
		return nil, err
	}
	config.Agree = setup.Int("agree")
	level := invariants.Atomic
	if r.numbered {
		config.Ties = map[string]spec.Ties{"newest": spec.Newest, "oldest": spec.Oldest}[setup.Text("ties")]
	} else {
		level = invariants.WeaklyRegular
	}
	if err := r.repeatScripts(setup, &config); err != nil {
		return nil, err
	}
	judged := setup.Wants("safe", "regular", "atomic", stabilizes)
	if r.numbered && !config.ConfirmPair && judged && (config.EndlessWrites || config.Clients.Count(model.Write) > config.Modulus/2) {
		setup.Outside("that fewer writes than half the modulus separate two reads")
	}
	config.AnyLie = setup.Text("lies") == "any"
	config.WatchesServers = setup.Wants(countingProperties...)
	config.IgnoresResult = len(config.Clients[1]) == 1 && config.EndlessWrites && !config.EndlessReads &&
		!setup.Wants("safe", "regular", stabilizes, helped)
	in := spec.NewSWSR(config)
	watchSingleWriter(setup, in, config, level, r.numbered && setup.Arbitrary)
	watchCounts(setup, in, config)
	if r.numbered && setup.Wants(numbersGrow) {
		watchNumbers(in.System, config.Modulus)
	}
	line15 := in.System.Milestone(helped)
	model.On(in.System, func(step *model.Step, _ spec.Helped) { line15.Reach(step) })
	return in.System, nil
}

func (r singleReader) repeatScripts(setup *proofs.Setup, config *spec.Config) error {
	endless := setup.Text("endless")
	judgesAtomicity := setup.Wants("atomic") || r.numbered && setup.Wants(stabilizes)
	if endless == "auto" && !setup.Simulated && !judgesAtomicity && setup.Wants(terminates, readsEnd, stabilizes, helped) {
		endless = "writes"
	}
	config.EndlessWrites, config.EndlessReads = endless == "writes" || endless == "both", endless == "reads" || endless == "both"
	if endless == "both" && setup.Wants(terminates) {
		return errors.New("two endless clients are never idle at once: check " + readsEnd + " and " + writesEnd)
	}
	if config.EndlessWrites && judgesAtomicity {
		return errors.New("endless writes repeat their values, so atomicity cannot be judged: use endless=no or endless=reads")
	}
	// On synchronous links no server is ever more than a write behind.
	if (config.EndlessWrites || config.EndlessReads || config.Plain && !setup.Simulated) && !r.sync {
		config.Lag = setup.Int("lag")
		setup.Narrower(fmt.Sprintf("a server's backlog of broadcasts is at most %d", config.Lag))
	}
	return nil
}
