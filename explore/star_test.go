package explore_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/explore/internal/star"
	"github.com/regspec/regspec/model"
)

var protocols = flag.Int("protocols", 120, "how many generated protocols to search over sets")

// note is a message of a generated protocol.
type note struct{ round, word int }

func (n note) String() string { return fmt.Sprint(n.round, ":", n.word) }

// rmw is a note as an RMW on an object that is a small number.
type rmw struct {
	note
	table uint64
}

func (r rmw) Apply(_ *model.Step, object int) (int, model.Message) {
	after, word := serve(r.table, object, r.note)
	return after, note{r.round, word}
}

// serve mostly lets a server's number only grow, so that requests go stale.
func serve(table uint64, state int, m note) (after, word int) {
	entry := model.Mix(table, uint64(state*3+m.word))
	if after = max(state, m.word); entry%5 == 0 {
		after = int(entry >> 8 % 3)
	}
	return after, (after + int(entry>>16%4/3)) % 3
}

type asker struct {
	round, best int
	heard       model.Set[model.ID]
	busy        bool
}

// protocol is a random protocol of two clients. It records their history, and has checks that read its parts.
type protocol struct {
	*model.System
	table   uint64
	quorum  int
	history model.Var[string]
	checks  []string
}

func (p *protocol) is(trait uint64, oneIn uint64) bool {
	return model.Mix(p.table, 100+trait)%oneIn == 0
}

func newProtocol(seed uint64) *protocol {
	random := rand.New(rand.NewPCG(seed, 7))
	n := 2 + random.IntN(4)/3
	p := &protocol{System: model.NewSystem(n), table: random.Uint64(), quorum: 1 + random.IntN(n)}
	workload, _ := model.ParseWorkload([]string{"W,R", "W,W", "WR", "W,R"}[random.IntN(4)])
	if seed%4 == 3 {
		p.onMemory(workload)
	} else {
		p.onNetwork(workload)
	}
	p.history = model.NewVar(p.System, "history", "")
	model.On(p.System, func(step *model.Step, e model.Invoked) { p.history.Set(step, p.history.Get(step)+e.String()) })
	model.On(p.System, func(step *model.Step, e model.Returned) { p.history.Set(step, p.history.Get(step)+e.String()) })
	return p
}

// next ends a round: the first of a write is followed by a second.
func (p *protocol) next(c asker, step *model.Step, ask func(note) model.Message) asker {
	if c.heard = nil; c.round%2 == 1 && step.Self() == model.Client(0) {
		c.round++
		step.Broadcast(ask(note{c.round, (c.best + 1) % 3}))
		return c
	}
	step.Return(model.Value(c.best))
	return asker{round: c.round + c.round%2}
}

func (p *protocol) begin(c asker, step *model.Step, ask func(note) model.Message) asker {
	c.round, c.busy = c.round+1, true
	step.Broadcast(ask(note{c.round, int(model.Mix(p.table, uint64(step.Self())) % 3)}))
	return c
}

func (p *protocol) onNetwork(workload model.Workload) {
	options := model.NetworkOptions{ClientCrashes: p.is(0, 5)}
	if len(p.Servers()) == 3 && p.is(1, 2) {
		options.Byzantine = p.Servers()[2:]
	}
	net, plainly := model.NewNetwork(p.System, options), func(n note) model.Message { return n }
	if p.is(2, 2) {
		p.Symmetric(net.Correct()...)
	}
	var servers []*model.Process[int]
	for _, id := range net.Correct() {
		server := model.AddProcess(net, id, model.Role[int]{Receive: func(s int, step *model.Step, from model.ID, m model.Message) int {
			request, _ := m.(note)
			after, word := serve(p.table, s, request)
			if step.Send(from, note{request.round, word}); after != s && len(workload) > 1 && p.is(3, 4) {
				step.Send(model.Client(1-from.Index()), note{1, after})
			}
			return after
		}})
		if servers = append(servers, server); p.is(4, 4) {
			p.Start(id, func(step *model.Step) { server.State.Set(step, step.Choose(2)) })
		}
	}
	var clients []*model.Process[asker]
	for i, script := range workload {
		clients = append(clients, model.AddProcess(net, model.Client(i), model.Role[asker]{
			Script: script, Lies: func(c asker) []model.Message { return []model.Message{note{c.round, 2}} },
			Invoke: func(c asker, step *model.Step, _ model.Operation) asker { return p.begin(c, step, plainly) },
			Receive: func(c asker, step *model.Step, from model.ID, m model.Message) asker {
				// Some protocols take a stale answer for a fresh one, but only in a later round.
				answer, _ := m.(note)
				if !c.busy || answer.round != c.round && (!p.is(5, 2) || c.round < 2+int(p.table>>40%2)) {
					return c
				}
				if c.best, c.heard = max(c.best, answer.word), c.heard.With(from); len(c.heard) < p.quorum {
					return c
				}
				return p.next(c, step, plainly)
			},
		}))
	}
	net.ConnectClients(model.Links{Unordered: p.is(6, 2), Lossy: p.is(7, 12)})
	p.addChecks(func(step *model.Step, i int) int { return servers[i].State.Get(step) })
	if p.is(8, 4) {
		p.count("clients", 9, func(step *model.Step) int {
			return 3*min(2, len(clients[0].State.Get(step).heard)) + min(2, len(clients[len(clients)-1].State.Get(step).heard))
		})
	}
	if p.is(9, 5) {
		p.count("in transit", 6, func(step *model.Step) (sum int) {
			for _, id := range net.Correct() {
				sum += len(net.Link(id, model.Client(0)).Messages(step))
			}
			return sum
		})
	}
}

func (p *protocol) onMemory(workload model.Workload) {
	p.Symmetric(p.Servers()...)
	memory := model.NewMemory(p.System, model.MemoryOptions[int]{ClientCrashes: p.is(0, 5)})
	ask := func(n note) model.Message { return rmw{n, p.table} }
	type counter struct {
		asker
		responses int
	}
	for _, script := range workload {
		model.AddClient(memory, model.MemoryRole[counter]{
			Script: script,
			Invoke: func(c counter, step *model.Step, _ model.Operation) counter {
				return counter{asker: p.begin(c.asker, step, ask)}
			},
			Respond: func(c counter, _ *model.Step, m model.Message) counter {
				answer, _ := m.(note)
				c.best, c.responses = (2*c.best+answer.word)%3, c.responses+1
				return c
			},
			Ready:  func(c counter) bool { return c.responses >= p.quorum },
			Resume: func(c counter, step *model.Step) counter { return counter{asker: p.next(c.asker, step, ask)} },
		})
	}
	p.addChecks(func(step *model.Step, i int) int { return memory.Object(step, model.Server(i)) })
}

func (p *protocol) addChecks(server func(step *model.Step, i int) int) {
	p.count("servers", 7, func(step *model.Step) (sum int) {
		for i := range len(p.Servers()) - len(p.Faulty()) {
			sum += server(step, i)
		}
		return sum
	})
}

// count declares, for each number below a bound, that a measure sometimes has it.
func (p *protocol) count(name string, bound int, measure func(*model.Step) int) {
	for i := range bound {
		p.checks = append(p.checks, p.Sometimes(fmt.Sprint(name, " ", i), func(step *model.Step) bool { return measure(step) == i }).Name())
	}
}

// observations searches a protocol, and lists the histories that it reaches and the
// checks that it raises. It bypasses the comparison with plain runs, whose states would be counted too.
func observations(t *testing.T, seed uint64, options explore.Options) (seen, reductions []string) {
	t.Helper()
	p := newProtocol(seed)
	histories := make(chan string, 1<<16)
	all := p.Always("all", func(step *model.Step) error { histories <- p.history.Get(step); return nil })
	for _, name := range p.checks {
		all.With(p.Property(name))
	}
	if options.Exact {
		if err := p.DropReductions(); err != nil {
			t.Fatal(err)
		}
	}
	options.Properties = []string{"all"}
	result, err := explore.SearchUnchecked(t.Context(), p.System, options)
	if close(histories); err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	if result.Verdict != explore.Holds {
		return nil, nil
	}
	for history := range histories {
		seen = append(seen, history)
	}
	for _, outcome := range result.Outcomes {
		seen = append(seen, outcome.Property+" "+string(outcome.Verdict))
	}
	slices.Sort(seen)
	return slices.Compact(seen), result.Reductions
}

func TestEachReductionOverSetsKeepsEveryHistoryAndVerdict(t *testing.T) {
	defer func(use star.Reductions) { star.Use = use }(star.Use)
	used := map[string]int{}
	for seed := range seeds(*protocols) {
		want, _ := observations(t, seed, explore.Options{Exact: true, MaxStates: 20_000})
		if want == nil {
			continue
		}
		// All together, and one of the other seven combinations in turn.
		for _, combination := range []uint64{7, seed / 4 % 7} {
			star.Use = star.Reductions{Bursts: combination&1 != 0, Drops: combination&2 != 0, Subsumption: combination&4 != 0}
			got, reductions := observations(t, seed, explore.Options{Sets: explore.SetsAlways, Workers: 1 + int(seed%2)})
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d with %+v:\n got %q\nwant %q", seed, star.Use, got, want)
			}
			for _, reduction := range reductions {
				used[reduction]++
			}
		}
	}
	for _, reduction := range []string{"a set of local states for each server", "receipts in bursts", "messages found dead"} {
		if used[reduction] < *protocols/4 && !testing.Short() {
			t.Errorf("only %d searches made the reduction %q", used[reduction], reduction)
		}
	}
}

func TestCountsOverSetsDoNotDependOnTheWorkers(t *testing.T) {
	for seed := range uint64(20) {
		count := func(workers int) [2]int64 {
			result := search(t, newProtocol(seed).System, explore.Options{Sets: explore.SetsAlways, Workers: workers})
			return [2]int64{result.States, result.Transitions}
		}
		if one, three := count(1), count(3); one != three {
			t.Errorf("seed %d: %v with one worker, and %v with three", seed, one, three)
		}
	}
}

func TestAViolationOverSetsHasAShortestRun(t *testing.T) {
	violated := 0
	for seed := range uint64(12) {
		steps := func(use explore.SetsUse) int {
			p := newProtocol(seed)
			p.Always("fine", func(*model.Step) error { return nil })
			p.Always("no return", func(step *model.Step) error {
				if strings.Contains(p.history.Get(step), "returns") {
					return errors.New("an operation has returned")
				}
				return nil
			})
			result := search(t, p.System, explore.Options{Sets: use, Properties: []string{"fine", "no return"}, MaxStates: 20_000})
			if trace := result.Outcome("no return").Trace; trace != nil {
				return len(trace.Steps)
			}
			return 0
		}
		if got, want := steps(explore.SetsAlways), steps(explore.SetsNever); got != want {
			t.Errorf("seed %d: %d steps, want %d", seed, got, want)
		} else if got > 0 {
			violated++
		}
	}
	if violated < 8 {
		t.Errorf("only %d protocols return", violated)
	}
}

func TestASearchSaysWhyItKeepsNoSets(t *testing.T) {
	for want, spoil := range map[string]func(*protocol) []string{
		"not a matter of safety": func(p *protocol) []string {
			return []string{p.Eventually("live", func(*model.Step) error { return nil }).Name()}
		},
		"lies between servers": func(p *protocol) []string {
			model.NewVar(p.System, "gossip", 0, model.Server(0), model.Server(1))
			return nil
		},
		"reads two servers at once": func(p *protocol) []string {
			a, b := model.NewVar(p.System, "x", 0, model.Server(0)), model.NewVar(p.System, "x", 0, model.Server(1))
			rule(p.System, func(step *model.Step) { a.Set(step, b.Get(step)) })
			return nil
		},
	} {
		p := newProtocol(1)
		p.Symmetric()
		result := search(t, p.System, explore.Options{Sets: explore.SetsAlways, Properties: spoil(p), MaxStates: 2000})
		if len(result.Notes) != 1 || !strings.Contains(result.Notes[0], want) {
			t.Errorf("got %q, want %q", result.Notes, want)
		}
	}
}
