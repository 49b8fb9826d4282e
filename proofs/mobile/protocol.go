package mobile

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/mobile"
)

func (v variant) protocol(summary string) proofs.Protocol {
	params := []proofs.Param{
		proofs.Int("f", "agents tolerated", 1, 0, 4),
		proofs.Int("delta", "δ, the longest delay, in ticks", 1, 1, 20),
	}
	periodFormula, replyFormula, defaultReply := "2δ/k+1", "as in Table 1", v.reply
	properties := []string{quorumAtSecondMove, quorumBeforeMoves, quorumAlways, quorumSettled}
	switch v {
	case cam:
		params = append(params, proofs.Derived("k", "the row of Table 1, for kΔ ≥ 2δ", "1, or 2 if period < 2δ", v.defaultRow, 1, 2))
	case cum:
		params = append(params, proofs.Derived("k", "the row of Table 1, for kΔ ≥ 2δ; 0 is the row for Δ > 4δ", "1, or the best row for period", v.defaultRow, 0, 2))
		periodFormula, properties = "2δ/k+1, or 4δ+1", append(properties, smallBeforeMoves, smallAlways, readHeard)
	case camSlow:
		periodFormula, replyFormula, defaultReply = "4δ+1", "n-f", func(s *proofs.Setup) int { return max(1, nMinusF.Of(s.Int("n"), s.Int("f"))) }
		properties = []string{writeSpreads, readPending, readKnown, readForgotten, recoveredOnce, recovered, allBeforeMoves}
	}
	return proofs.Protocol{
		Name: string(v), Summary: summary,
		Params: append(params,
			proofs.Choice("defence", "a reading that the prose or the proofs suggest, in place of the figure", v.defences()...),
			proofs.Derived("period", "Δ, the ticks between moves", periodFormula, v.defaultPeriod, 1, 200),
			proofs.Derived("n", "servers", "the least in this reading's Table 1", v.servers, 1, spec.MaxServers),
			proofs.Derived("reply", "#reply, the threshold", replyFormula, defaultReply, 1, spec.MaxServers),
			proofs.Derived("agents", "agents at work", "f", func(s *proofs.Setup) int { return s.Int("f") }, 0, 8),
			proofs.Int("moves", "how often they move; 0 is without end", 3, 0, 100),
			proofs.Clients("W,R"),
			proofs.Choice("ids", "whether agents can foresee read identifiers, as the paper's can", guessable, secret),
			proofs.Choice("lies", "what agents send; with none, a search reaches further", "any", noLies),
		),
		Properties: slices.Concat(
			[]string{"regular", "atomic", "weakly-regular", "safe", validity, terminates, terminatesSooner, writeTime, readTime, writeStored}, properties),
		Build: v.build,
	}
}

func (v variant) build(setup *proofs.Setup) (*model.System, error) {
	config := spec.Config{
		N: setup.Int("n"), F: setup.Int("f"), Reply: setup.Int("reply"), Clients: setup.Workload(),
		Slow: v == camSlow, GuessableIDs: setup.Text("ids") == guessable, SilentAgents: setup.Text("lies") == noLies,
		TimedOptions: model.TimedOptions{
			Delta: setup.Int("delta"), Period: setup.Int("period"), Agents: setup.Int("agents"), Moves: setup.Int("moves"),
			Aware: v != cum, Aimed: setup.Simulated, Plain: setup.Plain,
		},
	}
	v.repair(setup, &config)
	defend(setup.Text("defence"), &config)
	if err := validate(config); err != nil {
		return nil, err
	}
	v.noteDepartures(setup, config)
	register := spec.New(config)
	setup.Watch(register.System)
	o := &observer{Register: register, config: config}
	if v.watchLemmas(setup, o); !setup.Simulated {
		o.watchSituations()
	}
	if !setup.Plain && !setup.Simulated {
		setup.SearchWith(func(ctx context.Context, options explore.Options) (*explore.Result, error) {
			return explore.SearchSets(ctx, register.System, register.Lockstep, options)
		})
	}
	return register.System, nil
}

func validate(c spec.Config) error {
	writers := 0
	for _, script := range c.Clients {
		writers += min(1, script.Count(model.Write))
	}
	switch {
	case writers > 1:
		return errors.New("the register has a single writer: only one client may have W")
	case c.Agents >= c.N:
		return errors.New("agents, which is f by default, must be less than n")
	case c.Slow && c.N <= 2*c.F:
		return errors.New("n must exceed 2f, since servers wait for n-2f of each other")
	case c.Slow && c.Period < 2*c.Delta:
		return errors.New("period must be at least 2·delta, the length of maintenance")
	case c.Period < c.Delta:
		return errors.New("period must be at least delta, the length of maintenance")
	}
	return nil
}

func (v variant) noteDepartures(setup *proofs.Setup, c spec.Config) {
	if k := v.row(setup); k == lastRow && c.Period < 4*c.Delta {
		setup.Outside("Δ ≥ 4δ")
	} else if k != lastRow && k*c.Period < 2*c.Delta {
		setup.Outside("kΔ ≥ 2δ")
	}
	if printed, least := v.printedServers(setup), v.servers(setup); c.N < printed {
		setup.Outside(fmt.Sprintf("n ≥ %d", printed))
	} else if c.N < least {
		setup.OutsideRepair(fmt.Sprintf("n ≥ %d", least))
	}
	if reply := v.reply(setup); c.Reply != reply && (!c.Slow || c.Reply != nMinusF.Of(c.N, c.F)) {
		setup.Outside(fmt.Sprintf("#reply = %d", reply))
	}
	if c.ReadIDs && !c.GuessableIDs && c.Clients.Count(model.Read) > 0 {
		setup.Narrower("agents cannot foresee a read's identifier")
	}
	if c.Delta == 1 {
		setup.Narrower("with δ=1 no agent moves while a message is on its way, so this says nothing of the bounds on n")
	}
	if c.SilentAgents {
		setup.Narrower("agents send nothing, and leave only a forgery behind")
	}
	if c.Agents > c.F {
		setup.Outside("that there are at most f agents")
	}
}
