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

// This file has the protocols of section 5.

func layerParams() []proofs.Param {
	return slices.Concat([]proofs.Param{
		proofs.Choice("over", "what lies below; auto is ideal registers in a search and servers in a simulation", "auto", "ideal", "servers"),
		proofs.Choice("links", "the links to the servers", "async", "sync"),
		proofs.Choice("refresh", "where the repair's timers run; auto is over servers from an arbitrary start, where reads need them", "auto", "always"),
	}, serverParams("8t+1, or 3t+1 if sync", syncLinks), []proofs.Param{modulusParam()}, startParams())
}

func syncLinks(setup *proofs.Setup) bool { return setup.Text("links") == "sync" }

func layerConfig(setup *proofs.Setup) (spec.Config, error) {
	config := newConfig(setup)
	always := setup.Text("refresh") == "always"
	if over := setup.Text("over"); over == "ideal" || over == "auto" && !setup.Simulated {
		config.StaleReads = setup.Mutant("stale-reads")
		config.Refresh = always && setup.Repaired(unwrittenRegister)
		return config, nil
	}
	config.OverServers, config.ReadersReport = true, setup.Repaired(readersDisagree)
	config.Refresh = (always || setup.Arbitrary) && setup.Repaired(unwrittenRegister)
	return config, addServers(setup, &config, syncLinks(setup), true)
}

func swmrProtocol() proofs.Protocol {
	return proofs.Protocol{
		Name: swmr, Summary: "multi-reader register from a single-reader one for each reader",
		Params:     append([]proofs.Param{proofs.Clients("WW,RR,RR")}, layerParams()...),
		Properties: []string{"atomic", "regular", "safe", stabilizes, terminates, readsEnd, writesEnd, refreshed},
		Arbitrary:  true, Build: buildSWMR,
	}
}

func buildSWMR(setup *proofs.Setup) (*model.System, error) {
	config, err := layerConfig(setup)
	if err != nil {
		return nil, err
	}
	if config.Clients, err = oneWriter(config.Clients); err != nil {
		return nil, err
	}
	config.ReadersReport = setup.Repaired(readersDisagree)
	in := spec.NewSWMR(config)
	watchSingleWriter(setup, in, config, invariants.Atomic, false)
	if setup.Wants(refreshed) {
		watchRefreshes(in, config)
	}
	return in.System, nil
}

// A label's set must fit in a word, and so must k²+1.
const maxProcesses = 7

func mwmrProtocol() proofs.Protocol {
	processes := func(s *proofs.Setup) int { return min(len(s.Workload()), maxProcesses) }
	return proofs.Protocol{
		Name: mwmr, Summary: "multi-writer register with bounded epochs",
		Params: append([]proofs.Param{
			proofs.Clients("WR,WR"),
			proofs.Derived("m", "processes; those without a script stay idle", "the number of clients", processes, 1, maxProcesses),
			proofs.Int("bound", "sequence numbers in an epoch, for the paper's 2^64", 2, 1, 1000),
			proofs.Derived("tags", "tags of the register that replaces the epochs, for 2^64", "2m-1 + the most writes in a script", enoughTags, 2, 1000),
			proofs.Choice("epochs", "the labels that next_epoch may return", "least", "any"),
			proofs.Choice("line11", "whether a read may find its epoch used up, or none greatest", "reached", "avoided"),
			proofs.Choice("renews", "the value that line 11 writes, where it is not repaired", "own", "newest"),
		}, layerParams()...),
		Properties: []string{
			"atomic", "regular", "weakly-regular", "safe", stabilizes, terminates, readsEnd, writesEnd, writesOrdered, noInversion,
			inEpoch("atomic"), inEpoch("weakly-regular"), inEpoch(writesOrdered), inEpoch(noInversion), inLifeSpan, epochsInTurn, numbersBounded,
		},
		Arbitrary: true, Build: buildMWMR,
	}
}

func enoughTags(setup *proofs.Setup) int {
	writes := 1
	for _, script := range setup.Workload() {
		writes = max(writes, script.Count(model.Write))
	}
	return spareTags(setup.Int("m")) + writes
}

// spareTags is how many more tags the chain needs than the writes of one process that an operation overlaps.
func spareTags(m int) int { return 2*m - 1 }

// chain turns on the register that replaces Figure 4. It builds on reads that never
// write, and a question about epochs is put to the figure, which has them.
func chain(setup *proofs.Setup, config *spec.Config) error {
	aboutEpochs := setup.Wants(writesOrdered, numbersBounded, inEpoch("atomic"), inEpoch("weakly-regular"), inEpoch(writesOrdered), inEpoch(noInversion))
	config.Chained, config.Tags = !aboutEpochs && config.SilentReads && setup.Repaired(concurrentEpochs), setup.Int("tags")
	if config.Tags <= len(config.Clients) {
		return fmt.Errorf("tags must be more than the m=%d processes, or a write could find none that is free", len(config.Clients))
	}
	if setup.Wants(inLifeSpan) && config.Tags <= spareTags(len(config.Clients)) {
		return fmt.Errorf("%s needs at least 2m=%d tags, or no operation could overlap a write", inLifeSpan, 2*len(config.Clients))
	}
	if config.Chained && config.Tags < enoughTags(setup) && !setup.Wants(inLifeSpan) {
		setup.OutsideRepair("that no operation overlaps more than tags-2m+1 writes of one process")
	}
	return nil
}

func buildMWMR(setup *proofs.Setup) (*model.System, error) {
	config, err := layerConfig(setup)
	if err != nil {
		return nil, err
	}
	idle := setup.Int("m") - len(config.Clients)
	if idle < 0 {
		return nil, fmt.Errorf("there are %d clients but only m=%d processes, and m is at most %d", len(config.Clients), setup.Int("m"), maxProcesses)
	}
	config.Clients = append(config.Clients, make(model.Workload, idle)...)
	config.Bound, config.AnyEpoch, config.SilentReads = setup.Int("bound"), setup.Text("epochs") == "any", setup.Repaired(staleRenewal)
	config.RenewNewest = setup.Text("renews") == "newest"
	if err := chain(setup, &config); err != nil {
		return nil, err
	}
	if setup.Text("refresh") == "always" && !config.OverServers {
		return nil, errors.New("ideal multi-reader registers have nothing to refresh: add over=servers, or use " + swmr)
	}
	if !setup.Simulated && !config.Chained && len(config.Clients) > 3 && (config.AnyEpoch || setup.Arbitrary) {
		return nil, errors.New("past m=3 there are too many labels to search them all: simulate, or use a clean start and epochs=least")
	}
	in := spec.NewMWMR(config)
	if setup.Text("line11") == "avoided" {
		setup.Narrower("no read passes the test of line 10")
		model.On(in.System, func(step *model.Step, _ spec.Exhausted) { step.Disable() })
	}
	watchMultiWriter(setup, in, config)
	return in.System, nil
}
