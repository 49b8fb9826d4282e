package model_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

type trip int

func (n trip) String() string { return strconv.Itoa(int(n)) }

// Each end must see every trip once and in order, whatever happens to the packets.
func TestTokenMakesEachTripOnce(t *testing.T) {
	const trips = 20
	for _, packets := range []bool{false, true} {
		sys := model.NewSystem(1)
		inOrder := sys.Assertion("in order")
		turned, returned := model.NewVar(sys, "turned", trip(0)), model.NewVar(sys, "returned", trip(0))
		count := func(step *model.Step, last model.Var[trip], n trip) {
			if n != last.Get(step)+1 {
				inOrder.Fail(step, "a trip is missed or repeated")
			}
			last.Set(step, n)
		}
		model.NewToken(sys, model.Circuit[trip, trip]{
			Name: "token", From: model.Client(0), To: model.Server(0), Fairness: model.WeaklyFair, Packets: packets,
			Depart: func(step *model.Step) trip {
				if returned.Get(step) == trips {
					step.Disable()
				}
				return returned.Get(step) + 1
			},
			Turn:   func(step *model.Step, n trip) trip { count(step, turned, n); return n },
			Return: func(step *model.Step, n trip) { count(step, returned, n) },
		})
		done := sys.Milestone("done")
		sys.AfterEveryStep(func(step *model.Step) {
			if returned.Get(step) == trips {
				done.Reach(step)
			}
		})
		simulator, err := explore.NewSimulator(sys, "in order", "done")
		if err != nil {
			t.Fatal(err)
		}
		for seed := range uint64(20) {
			run, err := simulator.Run(model.Adversary{Seed: seed, Skew: 1})
			if err != nil {
				t.Fatal(err)
			}
			if run.Raised(inOrder) || !run.Raised(done) {
				t.Errorf("packets=%v, seed %d: out of order %v, done %v", packets, seed, run.Raised(inOrder), run.Raised(done))
			}
		}
	}
}

// The ends log what they see. On its first return the token may be put straight back on its way.
func TestATokenDoesWhatItsReferenceDoes(t *testing.T) {
	type world struct{ place, log string }
	const longest = 5
	for seed := range 4 {
		packets, puts := seed&1 > 0, seed&2 > 0
		load := func(log string) string { return strconv.Itoa(roll(9, seed, log)) }
		want := closure(world{}, func(w world) (next, _ []world) {
			switch {
			case w.place == "" && len(w.log) < longest:
				return []world{{">" + load(w.log), w.log}}, nil
			case w.place == "":
				return nil, nil
			case w.place[0] == '>':
				return []world{{"<" + load(w.place), w.log + w.place}}, nil
			case puts && len(w.log) == 2:
				return []world{{">9", w.log + w.place}}, nil
			}
			return []world{{"", w.log + w.place}}, nil
		}, func(w world) string { return w.log })

		sys := model.NewSystem(1)
		log := model.NewVar(sys, "log", "")
		var token *model.Token[letter, letter]
		token = model.NewToken(sys, model.Circuit[letter, letter]{
			Name: "token", From: c1, To: s1, Packets: packets,
			Depart: func(step *model.Step) letter {
				if len(log.Get(step)) >= longest {
					step.Disable()
				}
				return letter(">" + load(log.Get(step)))
			},
			Turn: func(step *model.Step, m letter) letter {
				log.Set(step, log.Get(step)+m.String())
				return letter("<" + load(m.String()))
			},
			Return: func(step *model.Step, m letter) {
				if puts && len(log.Get(step)) == 2 {
					token.Put(step, model.Place[letter, letter]{Out: model.Some(letter(">9"))})
				}
				log.Set(step, log.Get(step)+m.String())
			},
		})
		if !packets {
			sameSights(t, strconv.Itoa(seed), sightsOf(t, sys, sys.Rules(), log.Get), want)
			continue
		}
		// Packets have too many orders to list, so runs are drawn.
		got, machine, random := map[string]bool{}, sys.NewMachine(false), rand.New(rand.NewPCG(1, 2))
		for range 20 {
			machine.Restore(sys.Declared())
			var sight string
			for range 500 {
				machine.Inspect(func(step *model.Step) { sight = log.Get(step) })
				got[sight] = true
				machine.Fire(sys.Rules()[random.IntN(len(sys.Rules()))].Do, random.IntN)
			}
			got[sight+" stuck"] = true
		}
		sameSights(t, strconv.Itoa(seed), got, want)
	}
}
