package cli_test

import (
	"errors"
	"io"
	"strings"
	"syscall"
	"testing"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/reference"
)

// own runs a command on a user's protocol p, whose property is "ok".
func own(args string, declare func(*model.System)) (status int, text string) {
	build := func(*proofs.Setup) (*model.System, error) {
		sys := model.NewSystem(1)
		declare(sys)
		return sys, nil
	}
	registry := proofs.NewRegistry(proofs.Paper{Key: "p", Protocols: []proofs.Protocol{{Name: "p", Build: build, Properties: []string{"ok"}}}})
	var out strings.Builder
	return cli.Main(registry, strings.Fields(args), strings.NewReader(""), &out, &out), out.String()
}

func expectOwn(t *testing.T, args string, declare func(*model.System), want int, says ...string) {
	t.Helper()
	status, text := own(args, declare)
	for _, words := range says {
		if status != want || !strings.Contains(text, words) {
			t.Errorf("%s: status %d, want %d and %q in\n%s", args, status, want, words, text)
		}
	}
}

func TestReductionsGoOffWhateverTheAuthorPassed(t *testing.T) {
	deaf := func(sys *model.System) {
		net, ok, s1 := model.NewNetwork(sys, model.NetworkOptions{}), sys.Assertion("ok"), model.Server(0)
		model.AddProcess(net, s1, model.Role[bool]{
			Receive: func(s bool, step *model.Step, _ model.ID, _ model.Message) bool { ok.Fail(step, "it hears"); return s },
			Ignores: func(bool, model.Script, model.ID, model.Message) bool { return true },
		}).Spontaneous("speaks", model.Unfair, func(spoken bool, step *model.Step) bool {
			if !spoken {
				step.Send(s1, model.Ticked{})
			}
			return true
		})
		net.Connect(s1, s1, model.Links{})
	}
	expectOwn(t, "explore p --reductions=false", deaf, 1, "it hears")
	expectOwn(t, "simulate p --reductions=false", deaf, 1, "it hears")
	expectOwn(t, "explore p", deaf, 2, "the hint Ignores (cli/engine_test.go:")
	expectOwn(t, "explore p --reductions=false", func(sys *model.System) {
		sys.Assertion("ok")
		sys.Reduced("a short cut")
	}, 2, "a short cut")
}

func TestATraceShowsEachVariableThatChanges(t *testing.T) {
	expectOwn(t, "explore p", func(sys *model.System) {
		s1, c1 := model.Server(0), model.Client(0)
		variables := []model.Var[int]{
			model.NewVar(sys, "alice", 0), model.NewVar(sys, "", 0, s1), model.NewVar(sys, "credit", 0, s1, c1), model.NewVar(sys, "ops", 0, c1),
		}
		ok := sys.Assertion("ok")
		sys.Add(model.Rule{Name: "pays", Do: func(step *model.Step) {
			for _, v := range variables {
				v.Set(step, 7)
			}
			model.Emit(step, model.Sent{From: s1, To: c1, Message: model.Ticked{}})
			ok.Fail(step, "it paid")
		}})
	}, 1, "alice := 7", "; s1 := 7", "s1→c1.credit := 7", "c1.ops := 7")
}

func TestAMistakeInAModelNamesItsLine(t *testing.T) {
	expectOwn(t, "explore p", func(*model.System) { panic("unfinished") }, 2, "unfinished (at cli/engine_test.go:")
	for _, command := range []string{"explore p", "simulate p"} {
		expectOwn(t, command, func(sys *model.System) {
			sys.Assertion("ok")
			sys.Add(model.Rule{Name: "trips", Do: func(*model.Step) { panic("tripped") }})
		}, 2, "tripped (at cli/engine_test.go:")
	}
}

func TestATimeoutEndsAHandlerThatDoesNotReturn(t *testing.T) {
	for _, command := range []string{"explore", "simulate"} {
		expectOwn(t, command+" p --timeout 300ms", func(sys *model.System) {
			sys.Assertion("ok")
			sys.Add(model.Rule{Name: "hangs", Do: func(*model.Step) { <-t.Context().Done() }})
		}, 3, "time limit")
	}
}

type failing struct{ err error }

func (f failing) Write([]byte) (int, error) { return 0, f.err }

func TestResultsThatCannotBeWrittenAreAnError(t *testing.T) {
	for _, args := range []string{"explore reference/twophase", "explore reference/twophase coordinator=hasty", "list", "--help"} {
		for _, cause := range []error{syscall.ENOSPC, syscall.EPIPE} {
			var stderr strings.Builder
			status := cli.Main(proofs.NewRegistry(reference.Paper()), strings.Fields(args), io.MultiReader(), failing{cause}, &stderr)
			if status != 2 || strings.Contains(stderr.String(), cause.Error()) == errors.Is(cause, syscall.EPIPE) {
				t.Errorf("%s with %v: status %d, and %q", args, cause, status, &stderr)
			}
		}
	}
}

func TestAnExactSearchLeavesNoChance(t *testing.T) {
	if got := expect(t, "explore reference/twophase n=5 --exact", 0, "314 states"); strings.Contains(got.stdout, "chance") {
		t.Error(got.stdout)
	}
}
