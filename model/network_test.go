package model_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/regspec/regspec/model"
)

// reachable visits every state of a small system through the plain steps.
func reachable(sys *model.System, visit func(*model.Step)) {
	machine := sys.NewMachine(false)
	seen := map[string]bool{}
	for queue := []model.State{machine.State()}; len(queue) > 0; queue = queue[1:] {
		var key []byte
		for _, content := range queue[0] {
			key = model.AppendContent(key, content)
		}
		if seen[string(key)] {
			continue
		}
		seen[string(key)] = true
		machine.Restore(queue[0])
		machine.Inspect(visit)
		for _, rule := range sys.Rules() {
			for choices, more := new(model.Odometer), true; more; more = choices.Next() {
				if _, enabled := machine.Fire(rule.Do, choices.Choose); enabled {
					queue = append(queue, machine.State())
					machine.Undo()
				}
			}
		}
	}
}

type letter string

func (l letter) String() string { return string(l) }

func TestLinksDeliverWhatTheirKindAllows(t *testing.T) {
	for kind, want := range map[model.Links][]string{
		{}:                         {"", "a", "ab"},
		{Unordered: true}:          {"", "a", "ab", "b", "ba"},
		{Lossy: true}:              {"", "a", "ab", "b"},
		{Duplicating: true}:        {"", "a", "aa", "ab"},
		{Lossy: true, Capacity: 1}: {"", "a", "b"},
		{Capacity: 1}:              {""},
	} {
		sys := model.NewSystem(1)
		net := model.NewNetwork(sys, model.NetworkOptions{})
		server := model.AddProcess(net, model.Server(0), model.Role[string]{
			Receive: func(heard string, _ *model.Step, _ model.ID, m model.Message) string {
				return (heard + m.String())[:min(2, len(heard)+1)]
			},
		})
		model.AddProcess(net, model.Client(0), model.Role[bool]{
			Script: model.Script{{}},
			Invoke: func(_ bool, step *model.Step, _ model.Operation) bool {
				step.Broadcast(letter("a"))
				step.Broadcast(letter("b"))
				return true
			},
		})
		net.Connect(model.Client(0), model.Server(0), kind)
		heard := map[string]bool{}
		reachable(sys, func(step *model.Step) { heard[server.State.Get(step)] = true })
		if got := slices.Sorted(maps.Keys(heard)); !slices.Equal(got, want) {
			t.Errorf("%v deliver %q, want %q", kind, got, want)
		}
	}
}

type appending string

func (a appending) String() string { return string(a) }

func (a appending) Apply(_ *model.Step, object string) (string, model.Message) {
	return object + string(a), letter("ok")
}

func TestLateRMWsLandInAnyOrderAndAreNotHeard(t *testing.T) {
	for _, plain := range []bool{true, false} {
		sys := model.NewSystem(2)
		memory := model.NewMemory(sys, model.MemoryOptions[string]{Initial: func(model.ID) string { return "" }, Plain: plain})
		type client struct{ round, responses int }
		model.AddClient(memory, model.MemoryRole[client]{
			Script: model.Script{{}},
			Invoke: func(_ client, step *model.Step, _ model.Operation) client {
				step.Broadcast(appending("a"))
				return client{round: 1}
			},
			Respond: func(c client, _ *model.Step, _ model.Message) client { return client{c.round, c.responses + 1} },
			Ready:   func(c client) bool { return c.responses > 0 },
			Resume: func(c client, step *model.Step) client {
				if c.round == 1 {
					step.Broadcast(appending("b"))
				} else {
					step.Return(model.Initial)
				}
				return client{round: 2}
			},
		})
		held := map[string]bool{}
		reachable(sys, func(step *model.Step) {
			first, second := memory.Object(step, model.Server(0)), memory.Object(step, model.Server(1))
			if held[first] = true; memory.Sessions()[0].Done(step) == 1 && !slices.Contains([]byte(first+second), 'b') {
				t.Errorf("plain=%v: the client returned with the objects at %q and %q", plain, first, second)
			}
		})
		if got := slices.Sorted(maps.Keys(held)); !slices.Equal(got, []string{"", "a", "ab", "b", "ba"}) {
			t.Errorf("plain=%v: an object holds %q", plain, got)
		}
	}
}
