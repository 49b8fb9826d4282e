package model_test

import (
	"testing"

	"github.com/regspec/regspec/model"
)

func TestADeclarationThatMakesNoSenseIsRefused(t *testing.T) {
	type declare = func(*model.System)
	network := func(options model.NetworkOptions, rest func(*model.Network)) declare {
		return func(sys *model.System) {
			net := model.NewNetwork(sys, options)
			model.AddProcess(net, s1, model.Role[int]{})
			model.AddProcess(net, c1, says("a"))
			rest(net)
		}
	}
	clock := func(options model.TimedOptions, role model.TimedRole[int], ids ...model.ID) declare {
		return func(sys *model.System) {
			clock := model.NewTimed(sys, options)
			for _, id := range ids {
				model.AddTimed(clock, id, role)
			}
			clock.Run()
		}
	}
	none, idle, nothing := model.NetworkOptions{}, model.TimedRole[int]{}, func(*model.Step) {}
	torn, done := func(model.Message) bool { return true }, func(*model.Network) {}
	oneAgent := model.TimedOptions{Delta: 1, Period: 1, Agents: 1}
	for words, declare := range map[string]declare{
		"Capacity is -1":       network(none, func(net *model.Network) { net.Connect(c1, s1, model.Links{Capacity: -1}) }),
		"s2, which was not":    network(none, func(net *model.Network) { net.ConnectClients(model.Links{}) }),
		"ServerCrashes is -1":  network(model.NetworkOptions{ServerCrashes: -1}, done),
		"c2 is declared Byz":   network(model.NetworkOptions{Byzantine: []model.ID{c2}}, done),
		"s3 is neither":        network(none, func(net *model.Network) { model.AddProcess(net, model.Server(2), model.Role[int]{}) }),
		"Script and no Invoke": network(none, func(net *model.Network) { model.AddProcess(net, c2, model.Role[int]{Script: model.Script{{}}}) }),
		"with ClientCrashes":   network(none, func(net *model.Network) { net.TearBroadcasts(torn) }),
		"unbounded or lossy": network(model.NetworkOptions{ClientCrashes: true}, func(net *model.Network) {
			net.TearBroadcasts(torn)
			net.Connect(c1, s1, model.Links{Capacity: 1})
		}),
		"ObjectCrashes is -1": func(sys *model.System) { model.NewMemory(sys, model.MemoryOptions[int]{ObjectCrashes: -1}) },
		"Ready and Resume": func(sys *model.System) {
			model.AddClient(model.NewMemory(sys, model.MemoryOptions[int]{}), model.MemoryRole[int]{Script: model.Script{{}}})
		},
		"Delta is 0":         clock(model.TimedOptions{}, idle, s1, s2),
		"at least Delta":     clock(model.TimedOptions{Delta: 2, Period: 1}, idle, s1, s2),
		"Agents is 3":        clock(model.TimedOptions{Delta: 1, Period: 1, Agents: 3}, idle, s1, s2),
		"Moves is -1":        clock(model.TimedOptions{Delta: 1, Period: 1, Moves: -1}, idle, s1, s2),
		"where s1 is due":    clock(briefly, idle, s2, s1),
		"where c1 is due":    clock(briefly, idle, s1, s2, c2),
		"has 1 of 2":         clock(briefly, idle, s1),
		"needs Corrupt":      clock(oneAgent, idle, s1, s2),
		"only a client may":  clock(briefly, model.TimedRole[int]{Invoke: func(int, *model.Step, model.Operation) int { return 0 }}, s1, s2),
		"Run was not called": func(sys *model.System) { addServers(model.NewTimed(sys, briefly)) },
		"after Run": func(sys *model.System) {
			clock := model.NewTimed(sys, briefly)
			clock.Run()
			addServers(clock)
		},
		"has no Visible": func(sys *model.System) {
			clock := model.NewTimed(sys, briefly)
			second := addServers(clock)
			sys.Start(model.Nobody, func(step *model.Step) { second.State(step) })
			clock.Run()
		},
		"Depart, Turn and Return": func(sys *model.System) {
			model.NewToken(sys, model.Circuit[trip, trip]{Name: "token", From: c1, To: s1})
		},
		`miss the rule "later"`: func(sys *model.System) {
			sys.AfterEveryStep(nothing)
			sys.Add(model.Rule{Name: "later", Do: nothing})
		},
	} {
		sys := model.NewSystem(2)
		sys.Assertion("ok")
		declare(sys)
		expect(t, sys, words)
	}
}

func addServers(clock *model.Timed) *model.TimedProcess[int] {
	model.AddTimed(clock, s1, model.TimedRole[int]{})
	return model.AddTimed(clock, s2, model.TimedRole[int]{})
}
