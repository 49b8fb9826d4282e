package report_test

import (
	"context"
	_ "embed"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// The toy paper is a register whose write, as printed, waits for one server only.

//go:embed toy_test.go
var toySource []byte

var toyFigure = model.NewFigure("toy/fig1", "The register", "1-5 N6 7", "7")

// awkward is text that a page, Mermaid, Markdown or a terminal could take for syntax.
const awkward = "<img src=x onerror=alert(1)></script>\"';%%{init}%%#35;```\nend\x1b[2J\u009b\u202e"

type toyMessage struct {
	name  string
	value model.Value
}

func (m toyMessage) String() string { return m.name + "(" + m.value.String() + ")" }

type toyProcess struct {
	servers int    `model:"const"`
	waitAll bool   `model:"const"`
	suffix  string `model:"const"`
	value   model.Value
	awaited int
}

func (c toyProcess) invoke(step *model.Step, op model.Operation) toyProcess {
	if c.awaited = 1; op.Kind == model.Read {
		step.At(toyFigure, 1).Broadcast(toyMessage{name: "GET"})
		return c
	}
	step.At(toyFigure, 2, 3).Broadcast(toyMessage{"PUT", op.Value})
	if c.waitAll {
		c.awaited = c.servers
	}
	return c
}

func (c toyProcess) serve(step *model.Step, from model.ID, m model.Message) toyProcess {
	if m, ok := m.(toyMessage); ok && m.name == "PUT" {
		step.At(toyFigure, 4)
		c.value = m.value
	}
	step.At(toyFigure, 5).Send(from, toyMessage{"ACK" + c.suffix, c.value})
	return c
}

func (c toyProcess) collect(step *model.Step, _ model.ID, m model.Message) toyProcess {
	if m, ok := m.(toyMessage); ok && c.awaited > 0 {
		step.At(toyFigure, 3)
		if c.awaited--; c.awaited == 0 {
			step.AtLabel(toyFigure, "N6").Return(m.value)
		}
	}
	return c
}

// toy returns the registry, with a suffix to each of its texts and to the name of a message.
func toy(suffix string) *proofs.Registry {
	build := func(setup *proofs.Setup) (*model.System, error) {
		sys := model.NewSystem(setup.Int("n"))
		net := model.NewNetwork(sys, model.NetworkOptions{})
		initial := toyProcess{servers: setup.Int("n"), waitAll: setup.Repaired("toy/hasty"), suffix: suffix}
		for _, id := range sys.Servers() {
			model.AddProcess(net, id, model.Role[toyProcess]{Initial: initial, Receive: toyProcess.serve})
		}
		for i, script := range setup.Workload() {
			model.AddProcess(net, model.Client(i), model.Role[toyProcess]{Initial: initial, Script: script, Invoke: toyProcess.invoke, Receive: toyProcess.collect})
		}
		net.ConnectClients(model.Links{})
		setup.Watch(sys)
		return sys, nil
	}
	regular := proofs.Check{Protocol: "toy", Property: "regular"}
	control := proofs.Check{Protocol: "toy", Property: "regular", Without: []string{"toy/hasty"}}
	enumerated := proofs.Check{Only: proofs.Printed, Enumerate: offByOne}
	return proofs.NewRegistry(proofs.Paper{
		Key: "toy", Title: "Toy" + suffix, Authors: "Nobody" + suffix, Figures: []*model.Figure{toyFigure},
		Sources: []proofs.Source{{Dir: "toy", Files: fstest.MapFS{"toy.go": {Data: toySource}}}},
		Protocols: []proofs.Protocol{{
			Name: "toy", Build: build, Properties: []string{"regular"},
			Params: []proofs.Param{proofs.Int("n", "servers", 2, 1, 9), proofs.Clients("W,R")},
		}},
		Claims: []proofs.Claim{{
			ID: "toy/theorem-1", Statement: "it is regular" + suffix, Lines: []string{"toy/fig1:2-N6"},
			Checks: []proofs.Check{regular}, Controls: []proofs.Check{control},
		}},
		Errata: []proofs.Erratum{
			{ID: "toy/off-by-one", Kind: proofs.Statement, Title: "a bound is off by one", Lines: []string{"toy/fig1:7"}, Witness: enumerated},
			{
				ID: "toy/hasty", Kind: proofs.Flaw, Title: "a write returns early" + suffix, Why: "One is too few." + suffix, Repair: "Wait for all." + suffix,
				Lines: []string{"toy/fig1:3"}, Claims: []string{"toy/theorem-1"}, Switch: "waitAll", Witness: regular,
			},
		},
		Plots: []proofs.Plot{{ID: "toy/cost", Title: "cost" + suffix, XLabel: suffix, YLabel: suffix, Series: []proofs.Series{
			{Name: "bound" + suffix, Points: []proofs.Point{{X: 1, Y: 2}, {X: 3, Y: 6}}},
		}}},
	})
}

func offByOne(context.Context, *proofs.Setup) (proofs.Enumeration, error) {
	return proofs.Enumeration{Domain: "n=1", Cases: 1, Counterexample: "at n=1 it is 2"}, nil
}

// regspec runs a command, and returns what it prints if it has the wanted status.
func regspec(t *testing.T, registry *proofs.Registry, want int, args ...string) string {
	t.Helper()
	status, out := run(registry, args...)
	if status != want {
		t.Fatalf("%q has status %d, want %d:\n%s", args, status, want, out)
	}
	return out
}

func run(registry *proofs.Registry, args ...string) (status int, output string) {
	var out strings.Builder
	status = cli.Main(registry, args, strings.NewReader(""), &out, &out)
	return status, out.String()
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
