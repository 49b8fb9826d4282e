package explore_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

func TestSetsGiveARunToAllThatTheyReach(t *testing.T) {
	explore.TakeRunsFromSets(t)
	runs := 0
	for seed := range uint64(*protocols / 3) {
		p := newProtocol(seed)
		returned := p.Milestone("the last client returns 2")
		model.On(p.System, func(step *model.Step, e model.Returned) {
			if strings.Count(p.history.Get(step), "returns") > 1 && strings.HasSuffix(e.String(), "2") {
				returned.Reach(step)
			}
		})
		result, err := explore.SearchUnchecked(t.Context(), p.System, explore.Options{Sets: explore.SetsAlways, Properties: append(p.checks, returned.Name()), MaxStates: 20_000})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, outcome := range result.Outcomes {
			if outcome.Trace != nil && outcome.Trace.OverSets {
				runs++
			}
		}
		if len(result.Notes) > 0 && strings.HasPrefix(result.Notes[0], "the run to") && result.Stopped != "" {
			t.Errorf("seed %d: %s", seed, result.Stopped)
		}
	}
	if runs < *protocols {
		t.Errorf("only %d runs came from the sets", runs)
	}
}

// newCounting has a client send 1, 2 and 3 over FIFO links. A server counts only the number that it waits for,
// so at first 2 looks dead. It complains of a 3 when it has counted as far as complainsAt.
func newCounting(complainsAt int) *model.System {
	sys := model.NewSystem(2)
	net, fine := model.NewNetwork(sys, model.NetworkOptions{}), sys.Assertion("fine")
	for _, id := range sys.Servers() {
		model.AddProcess(net, id, model.Role[int]{Receive: func(counted int, step *model.Step, _ model.ID, m model.Message) int {
			number, _ := m.(note)
			if number.word == 3 && counted <= complainsAt && counted+1 >= complainsAt {
				fine.Fail(step, fmt.Sprint("3 follows ", counted))
			}
			if number.word == counted+1 {
				counted++
			}
			return counted
		}})
	}
	workload, _ := model.ParseWorkload("W")
	model.AddProcess(net, model.Client(0), model.Role[int]{Script: workload[0], Invoke: func(c int, step *model.Step, _ model.Operation) int {
		for word := 1; word <= 3; word++ {
			step.Broadcast(note{word: word})
		}
		return c
	}})
	net.ConnectClients(model.Links{})
	return sys
}

func TestAMessageThatRevivesNeitherHidesARunNorMakesOneUp(t *testing.T) {
	explore.TakeRunsFromSets(t)
	for complainsAt, want := range map[int]explore.Verdict{1: explore.Holds, 3: explore.Violated} {
		result := search(t, newCounting(complainsAt), explore.Options{Sets: explore.SetsAlways, Properties: []string{"fine"}})
		if trace := result.Outcome("fine").Trace; result.Verdict != want || trace != nil && (!trace.OverSets || len(trace.Steps) != 4) {
			t.Errorf("a complaint at %d: %s with the run %v, want %s", complainsAt, result.Verdict, trace, want)
		}
	}
}

func TestStateOutsideTheModelIsRefused(t *testing.T) {
	sys, highest := model.NewSystem(1), map[string]int{}
	x := model.NewVar(sys, "x", 0)
	rule(sys, func(step *model.Step) {
		highest["x"] = max(highest["x"], x.Get(step))
		x.Set(step, min(highest["x"]+1, 5))
	})
	sys.Always("fine", func(step *model.Step) error {
		if x.Get(step) > 5 {
			return errors.New("too high")
		}
		return nil
	})
	if _, err := explore.Search(t.Context(), sys, explore.Options{Properties: []string{"fine"}, Workers: 1}); err == nil || !strings.Contains(err.Error(), "did different things") {
		t.Errorf("got %v, want an error about purity", err)
	}
}
