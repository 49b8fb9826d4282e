package proofs_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

var tankFigure = model.NewFigure("tank/fig1", "a tank", "1-4", "4")

const (
	valve, leak, pump, misprint = "tank/valve", "tank/leak", "tank/pump", "tank/misprint"
	drained                     = "it is drained"
)

// buildTank makes a tank that is filled up to its size, at line 1, and drained if
// it holds 3, at line 2. Line 3 never runs. Each defect that the parameter names can overfill it.
func buildTank(setup *proofs.Setup) (*model.System, error) {
	size, sys := setup.Int("size"), model.NewSystem(setup.Int("n"))
	has := func(defect string) bool {
		return strings.Contains(setup.Text("defects"), strings.TrimPrefix(defect, "tank/")) && !setup.Repaired(defect)
	}
	level, drains := model.NewVar(sys, "level", 0), sys.Milestone(drained)
	overrun := sys.Assertion("overrun")
	sys.Assertion("never")
	// The pump overfills only once the valve is repaired.
	loose := has(valve) || (has(pump) && setup.Repaired(valve)) || setup.Mutant("loose") || setup.Int("n") < 3 || setup.Text("weather") == "storm"
	leaks, misprinted := has(leak), has(misprint)
	sys.Add(model.Rule{Name: "fills", Do: func(step *model.Step) {
		n := level.Get(step.At(tankFigure, 1))
		if n == size && loose {
			overrun.Fail(step, "the valve is open")
		}
		if n < size || (n == size && (loose || misprinted || setup.Text("defects") == "valve+same")) {
			level.Set(step, n+1)
		}
	}})
	sys.Add(model.Rule{Name: "drains", Do: func(step *model.Step) {
		if level.Get(step) == 3 {
			level.Set(step.At(tankFigure, 2), 0)
			drains.Reach(step)
		}
	}})
	sys.Add(model.Rule{Name: "seeps", Do: func(step *model.Step) {
		if leaks && level.Get(step) == size {
			level.Set(step, size+1)
		}
	}})
	sys.Always("bounded", func(step *model.Step) error {
		if level.Get(step) > size {
			return errors.New("it overflows")
		}
		return nil
	})
	switch setup.Text("weather") {
	case "storm", "rain":
		setup.Wider("it rains")
	case "drought":
		setup.Narrower("it never rains")
	}
	return sys, nil
}

func onTank(args string) proofs.Check {
	return proofs.Check{Protocol: "tank", Args: args, Property: "bounded"}
}

// tank is a paper whose one claim holds, and whose errata are all withdrawn.
func tank() proofs.Paper {
	paper := proofs.Paper{
		Key: "tank", Figures: []*model.Figure{tankFigure},
		Protocols: []proofs.Protocol{{
			Name: "tank", Build: buildTank, Properties: []string{"bounded", "overrun", "never", drained},
			Params: []proofs.Param{
				proofs.Int("n", "servers", 3, 1, 9), proofs.Int("size", "capacity", 3, 1, 9), proofs.Clients("W"),
				proofs.Choice("weather", "the environment", "fair", "rain", "storm", "drought"),
				proofs.Choice("defects", "what is wrong", "none", "valve", "pump", "valve+leak", "valve+same", "misprint"),
			},
		}},
		Claims: []proofs.Claim{{
			ID: "tank/theorem-1", Lines: []string{"tank/fig1:1-2", "tank/fig1:4"}, Situations: []string{drained},
			Checks: []proofs.Check{onTank("size=3")}, Weakenings: []proofs.Weakening{{Mutant: "loose"}},
		}},
	}
	for _, id := range []string{valve, leak, pump, misprint} {
		paper.Errata = append(paper.Errata, proofs.Erratum{ID: id, Kind: proofs.Withdrawn})
	}
	return paper
}

// wantSaid fails unless the remarks have the words, or are empty if there are none.
func wantSaid(t *testing.T, words string, remarks ...[]string) {
	t.Helper()
	if said := strings.Trim(fmt.Sprint(remarks), "[] "); !strings.Contains(said, words) || (words == "") != (said == "") {
		t.Errorf("want %q, got %q", words, said)
	}
}
