package explore_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// lockstepRounds has a client that begins each round once two of three servers have echoed the last.
// Each server keeps the last round that it has seen.
func lockstepRounds(rounds int, counts func(round int, from model.ID) bool) (*model.System, []*model.Process[int]) {
	type client struct{ round, echoes int }
	sys := model.NewSystem(3)
	sys.Symmetric(sys.Servers()...)
	net := model.NewNetwork(sys, model.NetworkOptions{})
	var servers []*model.Process[int]
	for _, id := range sys.Servers() {
		servers = append(servers, model.AddProcess(net, id, model.Role[int]{Receive: func(_ int, step *model.Step, from model.ID, m model.Message) int {
			step.Send(from, m)
			echoed, _ := m.(note)
			return echoed.round
		}}))
	}
	begin := func(step *model.Step, round int) client {
		step.Broadcast(note{round: round})
		return client{round: round}
	}
	model.AddProcess(net, model.Client(0), model.Role[client]{
		Script: model.Script{{}},
		Invoke: func(_ client, step *model.Step, _ model.Operation) client { return begin(step, 1) },
		Receive: func(c client, step *model.Step, from model.ID, m model.Message) client {
			if m != (note{round: c.round}) || c.round == rounds || !counts(c.round, from) {
				return c
			}
			if c.echoes++; c.echoes < 2 {
				return c
			}
			return begin(step, c.round+1)
		},
	})
	net.ConnectClients(model.Links{})
	return sys, servers
}

func requireAsymmetry(t *testing.T, sys *model.System, options explore.Options) {
	t.Helper()
	options.Workers, options.Properties = 1, []string{"level"}
	if result, err := explore.Search(t.Context(), sys, options); err == nil {
		t.Errorf("with %+v it %s", options, result.Verdict)
	} else if !strings.Contains(err.Error(), "tells them apart") {
		t.Errorf("with %+v: %v", options, err)
	}
}

func TestACheckThatTellsServersApartInOneStateIsRefused(t *testing.T) {
	const rounds = 20
	for _, options := range []explore.Options{{Sets: explore.SetsAlways}, {Sets: explore.SetsNever, CheckPurity: true}} {
		sys, servers := lockstepRounds(rounds, func(int, model.ID) bool { return true })
		sys.Always("level", func(step *model.Step) error {
			if servers[2].State.Get(step) == rounds && servers[1].State.Get(step) == rounds-1 && servers[0].State.Get(step) == 0 {
				return errors.New("s1 is a whole run behind s3")
			}
			return nil
		})
		requireAsymmetry(t, sys, options)
	}
}

func TestTheStepsOfASearchOverSetsAreAuditedForSymmetry(t *testing.T) {
	sys, _ := lockstepRounds(4, func(round int, from model.ID) bool { return round != 3 || from != model.Server(2) })
	sys.Assertion("level")
	requireAsymmetry(t, sys, explore.Options{Sets: explore.SetsAlways})

	sys, _ = lockstepRounds(4, func(int, model.ID) bool { return true })
	result := search(t, sys, explore.Options{Sets: explore.SetsAlways, Properties: []string{sys.Assertion("level").Name()}})
	if audits := strings.Join(result.Audits, "; "); !strings.Contains(audits, "new steps") {
		t.Errorf("the audits are %s", audits)
	}
}

func TestAServerThatSendsWithoutEndIsSearchedStateByState(t *testing.T) {
	sys := model.NewSystem(2)
	net, quiet := model.NewNetwork(sys, model.NetworkOptions{}), sys.Assertion("quiet")
	for _, id := range sys.Servers() {
		model.AddProcess(net, id, model.Role[int]{}).Spontaneous("beats", model.Unfair, func(s int, step *model.Step) int {
			step.Send(model.Client(0), note{})
			return s
		})
	}
	model.AddProcess(net, model.Client(0), model.Role[int]{
		Script: model.Script{}, Invoke: func(s int, _ *model.Step, _ model.Operation) int { return s },
		Receive: func(s int, step *model.Step, _ model.ID, _ model.Message) int {
			quiet.Fail(step, "a beat arrives")
			return s
		},
	})
	net.ConnectClients(model.Links{})
	result := search(t, sys, explore.Options{Sets: explore.SetsAlways, Properties: []string{"quiet"}, MaxMemory: 1 << 30})
	if result.Verdict != explore.Violated || !strings.Contains(strings.Join(result.Notes, ""), "very many states by itself") {
		t.Errorf("it is %s, with the notes %q", result.Verdict, result.Notes)
	}
}

type nest []any

func (nest) String() string { return "nest" }

func TestAMessageThatContainsItselfIsRefused(t *testing.T) {
	sys := model.NewSystem(2)
	sys.Symmetric(sys.Servers()...)
	net := model.NewNetwork(sys, model.NetworkOptions{})
	cycle := nest{nil}
	cycle[0] = cycle
	for _, id := range sys.Servers() {
		model.AddProcess(net, id, model.Role[int]{Receive: func(s int, step *model.Step, from model.ID, _ model.Message) int {
			step.Send(from, model.Pick(step, []nest{{nil}, cycle}))
			return s
		}})
	}
	model.AddProcess(net, model.Client(0), model.Role[int]{
		Script:  model.Script{{}},
		Invoke:  func(s int, step *model.Step, _ model.Operation) int { step.Broadcast(note{}); return s },
		Receive: func(s int, _ *model.Step, _ model.ID, _ model.Message) int { return s },
	})
	net.ConnectClients(model.Links{Unordered: true})
	refused(t, sys, "refers to itself")
	// To find dead messages, a search over sets renames a reply before anything has encoded it.
	if _, err := explore.Search(t.Context(), sys, explore.Options{Sets: explore.SetsAlways}); err == nil || !strings.Contains(err.Error(), "refers to itself") {
		t.Errorf("over sets, the error is %v", err)
	}
}
