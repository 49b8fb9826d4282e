package mobile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/adversary"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// blindly has an agent lie as to a server that has heard nothing, so that its
// choices do not depend on how a server keeps its votes.
func blindly[S any](role model.TimedRole[S], agent *adversary.Agent) model.TimedRole[S] {
	role.Lies = func(_ S, step *model.Step, liar model.ID, _ bool) []model.Message {
		if !step.Heads(2) {
			return nil
		}
		return agent.LieToKeeper(state.Keeper{}, step, liar)
	}
	return role
}

// story makes one seeded run, and tells of each message, result and stored pair.
// It leaves out what an agent left on a CUM server, which the two order differently.
func story(config Config, seed uint64) (told []string) {
	sys := model.NewSystem(config.N)
	r := &Register{System: sys, Clock: model.NewTimed(sys, config.TimedOptions)}
	agent := adversary.New(sys, r.Clock, config.target())
	if config.Rewritten {
		addServers(r, blindly(keeperRole(&config, agent), agent), keeper.snapshot)
	} else {
		addServers(r, blindly(figureRole(&config, agent, server.whenOccurring), agent), server.snapshot)
	}
	for i, script := range config.Clients {
		role := clientRole(&config, agent, script)
		role.Lies = func(client, *model.Step, model.ID, bool) []model.Message { return nil }
		model.AddTimed(r.Clock, model.Client(i), role)
	}
	r.Clock.Run()

	random, machine := rand.New(rand.NewPCG(seed, 0)), sys.NewMachine(true)
	// The first and the last of the options are the extreme delays.
	choose := func(n int) int { return []int{0, n - 1, random.IntN(n)}[random.IntN(3)] }
	for {
		firing, enabled := machine.Fire(sys.Rules()[0].Do, choose)
		if !enabled {
			return told
		}
		events := slices.Clone(firing.Events)
		machine.Inspect(func(step *model.Step) {
			suspect := func(id model.ID) bool {
				return !config.Aware && slices.ContainsFunc(r.Clock.Liars(step), func(l model.Liar) bool { return l.Server == id })
			}
			for _, event := range events {
				switch e := event.(type) {
				case model.Sent:
					told = append(told, fmt.Sprint(e.From, e.To, essence(e.Message, suspect(e.From))))
				case model.Returned:
					if config.Aware {
						told = append(told, e.String())
					}
				}
			}
			for _, id := range sys.Servers() {
				if s := r.Server(step, id); !suspect(id) {
					told = append(told, fmt.Sprint(id, s.Val, s.Old, s.Older))
				}
			}
		})
	}
}

// essence drops read identifiers, and takes the two forms of a cured server's ECHO as one.
func essence(m model.Message, suspect bool) string {
	switch m := m.(type) {
	case wire.Read:
		return "READ"
	case wire.Reply:
		if m.ID = 0; suspect {
			return "REPLY"
		}
		return m.String()
	case wire.Echo:
		if m.Val == wire.Blank && m.Old.Value == wire.Blank {
			m.Old.Value = wire.Void
		}
		return m.String()
	}
	return m.String()
}

func TestRepairedAlgorithmIsTheFiguresWithEverySwitchOn(t *testing.T) {
	clients, err := model.ParseWorkload("WWWW,RRR")
	if err != nil {
		t.Fatal(err)
	}
	const delta = 3
	for _, cell := range []struct {
		aware            bool
		period, n, reply int
	}{{true, 6, 5, 3}, {true, 3, 6, 4}, {true, 4, 6, 4}, {false, 7, 6, 4}, {false, 3, 7, 5}, {false, 4, 7, 5}, {false, 13, 5, 3}} {
		t.Run(fmt.Sprintf("%+v", cell), func(t *testing.T) {
			plain := Config{
				N: cell.n, F: 1, Reply: cell.reply, Clients: clients, Rewritten: true,
				TimedOptions: model.TimedOptions{Delta: delta, Period: cell.period, Agents: 1, Moves: 1 + 20/cell.period, Aware: cell.aware, Plain: true},
			}
			switched, fastest := plain, cell.period < 2*delta
			switched.Rewritten, switched.Repairs = false, Repairs{
				ReadIDs: true, ListenLate: true, ClearForwards: true, KeepWrites: true, WipeCured: true, ShiftOnce: true, AdoptAny: true,
				ReplyOnAdoption: true, KeepThree: true, SmallQuorum: true, CarryVotes: fastest && cell.aware, EchoTwice: fastest && !cell.aware,
			}
			for seed := range uint64(60) {
				if want, got := story(switched, seed), story(plain, seed); !slices.Equal(want, got) {
					t.Fatalf("seed %d (-figures +repaired):\n%s", seed, cmp.Diff(want, got))
				}
			}
			// The comparison must be able to tell two algorithms apart.
			switched.KeepWrites = false
			differs := func(seed uint64) bool { return !slices.Equal(story(switched, seed), story(plain, seed)) }
			if !slices.ContainsFunc([]uint64{0, 1, 2, 3, 4, 5, 6, 7}, differs) {
				t.Error("no run differs with a switch off")
			}
		})
	}
}

func TestAREADReplacesTheEntryThatAnAgentLeft(t *testing.T) {
	j := Reading{Client: model.Client(1)}
	for _, age := range []int{-5, 3} {
		left := keeper{Keeper: state.Keeper{Extras: state.Extras{Asked: model.NewSet(state.Ask{Reading: j, Age: age})}}}
		if got := left.onRead(j).Asked; len(got) != 1 || got[0].Age != 0 {
			t.Errorf("after an entry of age %d, a READ leaves %v", age, got)
		}
	}
}
