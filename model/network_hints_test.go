package model_test

import (
	"testing"

	"github.com/regspec/regspec/model"
)

// hinted builds a system whose property "ok" is violated, with a hint that is right or wrong.
type hinted func(wrong bool) *model.System

// testHints requires each wrong hint to be caught with the given words, each
// right one to keep the verdict, and DropReductions to turn both off.
func testHints(t *testing.T, name, words string, build hinted) {
	t.Run(name, func(t *testing.T) {
		expect(t, build(false), "violated")
		expect(t, build(true), "wrong hint")
		expect(t, build(true), words)
		sys := build(true)
		if err := sys.DropReductions(); err != nil || len(sys.Reductions()) > 0 {
			t.Fatal(err, sys.Reductions())
		}
		expect(t, sys, "violated")
	})
}

func logs(log string, _ *model.Step, _ model.ID, m model.Message) string {
	if m == letter("z") {
		return log
	}
	return log + m.String()
}

func says(letters string) model.Role[string] {
	return model.Role[string]{Script: model.Script{{}}, Receive: logs, Invoke: func(log string, step *model.Step, _ model.Operation) string {
		for _, l := range letters {
			step.Send(s1, letter(l))
		}
		return log + "!"
	}}
}

// pair has a client and a server, and a property that fails where they have these states.
func pair(options model.NetworkOptions, links model.Links, client, server model.Role[string], bad func(client, server string) bool) *model.System {
	sys := model.NewSystem(2)
	net := model.NewNetwork(sys, options)
	c, s := model.AddProcess(net, c1, client), model.AddProcess(net, s1, server)
	net.Connect(c1, s1, links)
	net.Connect(s1, c1, links)
	never(sys, func(step *model.Step) bool { return bad(c.State.Get(step), s.State.Get(step)) })
	return sys
}

func serverHas(log string) func(_, _ string) bool {
	return func(_, server string) bool { return server == log }
}

// either is true of z, which has no effect, and if wrong of b too.
func either(m model.Message, wrong bool) bool {
	return m == letter("z") || wrong && m == letter("b")
}

func TestIgnoresIsAuditedOnEveryKindOfLink(t *testing.T) {
	for _, links := range []model.Links{{}, {Unordered: true}, {Lossy: true, Capacity: 2}, {Duplicating: true}} {
		bounded := func(log string, step *model.Step, from model.ID, m model.Message) string {
			if len(log) == 2 {
				return log
			}
			return logs(log, step, from, m)
		}
		testHints(t, "now, on "+links.String(), "Ignores", func(wrong bool) *model.System {
			return pair(model.NetworkOptions{}, links, says("zab"), model.Role[string]{
				Receive: bounded, Ignores: func(_ string, _ model.Script, _ model.ID, m model.Message) bool { return either(m, wrong) },
			}, serverHas("ab"))
		})
		testHints(t, "later, on "+links.String(), "Ignores", func(wrong bool) *model.System {
			return pair(model.NetworkOptions{}, links, says("zab"), model.Role[string]{
				Receive: func(log string, step *model.Step, from model.ID, m model.Message) string {
					if log == "" && m == letter("b") {
						return log
					}
					return bounded(log, step, from, m)
				},
				Ignores: func(log string, _ model.Script, _ model.ID, m model.Message) bool {
					return either(m, wrong && log == "")
				},
			}, serverHas("ab"))
		})
	}
}

func TestTheOtherHintsOfANetworkAreAudited(t *testing.T) {
	plain, listener := model.NetworkOptions{}, model.Role[string]{Receive: logs}
	testHints(t, "Forget", "hint", func(wrong bool) *model.System {
		server := listener
		server.Forget = func(log string, _ model.Script) string { return map[bool]string{false: log}[wrong && log == "a"] }
		return pair(plain, model.Links{}, says("ab"), server, serverHas("ab"))
	})
	testHints(t, "Hastens", "hides a run", func(wrong bool) *model.System {
		client := says("azb")
		client.Hastens = func(_ string, _ model.Script, m model.Message) bool { return either(m, wrong) }
		return pair(plain, model.Links{}, client, listener, serverHas("ab"))
	})
	testHints(t, "Absorbs", "hides a run", func(wrong bool) *model.System {
		server := listener
		server.Absorbs = func(_ string, _ model.Script, _ model.ID, m model.Message) bool { return either(m, wrong) }
		return pair(plain, model.Links{}, says("zab"), server, serverHas("a"))
	})
	picky := model.Role[string]{Receive: func(log string, step *model.Step, from model.ID, m model.Message) string {
		if m == letter("b") {
			step.Disable()
		}
		return logs(log, step, from, m)
	}}
	// No verdict shows these two, and the audit still does.
	client, server := says("ab"), picky
	client.Hastens = func(_ string, _ model.Script, m model.Message) bool { return m == letter("b") }
	server.Absorbs = func(_ string, _ model.Script, _ model.ID, m model.Message) bool { return m == letter("b") }
	expect(t, pair(plain, model.Links{}, client, picky, serverHas("never")), "the hint Hastens")
	expect(t, pair(plain, model.Links{}, says("ab"), server, serverHas("never")), "the hint Absorbs")
	testHints(t, "ResetsCrashed", "ResetsCrashed", func(wrong bool) *model.System {
		sys := model.NewSystem(1)
		net := model.NewNetwork(sys, model.NetworkOptions{ServerCrashes: 1, ResetsCrashed: true})
		server := model.AddProcess(net, s1, listener)
		server.Spontaneous("decides", model.Unfair, func(string, *model.Step) string { return "a" })
		never(sys, func(step *model.Step) bool { return net.IsCrashed(step, s1) == wrong && server.State.Get(step) == "a" })
		return sys
	})
}

func TestLastLiesAndEndsWaitAreAudited(t *testing.T) {
	// The client waits for one lie, and tells the server which.
	build := func(bursts [][]model.Message, endsWait func(before, after string) bool) *model.System {
		client := says("")
		client.Receive = func(log string, step *model.Step, _ model.ID, m model.Message) string {
			if log != "!" {
				return log
			}
			step.Send(s1, m)
			return log + m.String()
		}
		client.Lies = func(string) []model.Message { return []model.Message{letter("a"), letter("b")} }
		client.LastLies, client.EndsWait = func(string, model.Message) [][]model.Message { return bursts }, endsWait
		return pair(model.NetworkOptions{Byzantine: []model.ID{s2}}, model.Links{}, client, model.Role[string]{Receive: logs}, serverHas("b"))
	}
	both, changes := [][]model.Message{{letter("a")}, {letter("b")}}, func(before, after string) bool { return before != after }
	testHints(t, "a burst is missing", "hides a run", func(wrong bool) *model.System {
		return build(map[bool][][]model.Message{false: both, true: both[:1]}[wrong], changes)
	})
	testHints(t, "no burst", "no burst is offered", func(wrong bool) *model.System {
		return build(map[bool][][]model.Message{false: both}[wrong], changes)
	})
	testHints(t, "EndsWait", "EndsWait is false", func(wrong bool) *model.System {
		return build(both, func(before, after string) bool { return before != after && (!wrong || after != "!b") })
	})
}

func TestAHastenedMessageDoesNotWaitForRoomForItsReply(t *testing.T) {
	sys := model.NewSystem(1)
	net := model.NewNetwork(sys, model.NetworkOptions{})
	role := says("zz")
	role.Hastens = func(string, model.Script, model.Message) bool { return true }
	client := model.AddProcess(net, c1, role)
	model.AddProcess(net, s1, model.Role[string]{Receive: func(s string, step *model.Step, from model.ID, m model.Message) string {
		step.Send(from, m)
		return s
	}})
	net.Connect(c1, s1, model.Links{})
	net.Connect(s1, c1, model.Links{Capacity: 1})
	never(sys, func(step *model.Step) bool { return client.State.Get(step) == "!" })
	expect(t, sys, "violated")
}

// A fair link may deliver every z and lose every a, so to drop z would be to promise that a arrives.
func TestDeadMessagesStillUseUpFairness(t *testing.T) {
	sys := model.NewSystem(2)
	net := model.NewNetwork(sys, model.NetworkOptions{})
	server := model.AddProcess(net, s1, model.Role[bool]{
		Receive: func(got bool, _ *model.Step, _ model.ID, m model.Message) bool { return got || m == letter("a") },
		Ignores: func(_ bool, _ model.Script, _ model.ID, m model.Message) bool { return m == letter("z") },
	})
	model.AddProcess(net, s2, model.Role[bool]{}).Spontaneous("repeats", model.WeaklyFair, func(s bool, step *model.Step) bool {
		step.Send(s1, letter("a"))
		step.Send(s1, letter("z"))
		return s
	})
	net.Connect(s2, s1, model.Links{Lossy: true, Capacity: 2})
	sys.Eventually("ok", func(step *model.Step) error { return map[bool]error{false: errNotYet}[server.State.Get(step)] })
	expect(t, sys, "violated")
}

func TestTerminatesJudgesEndlessClientsOneByOne(t *testing.T) {
	for answers, want := range map[model.ID]string{model.Nobody: "holds", c1: "violated", c2: "violated"} {
		sys := model.NewSystem(1)
		net := model.NewNetwork(sys, model.NetworkOptions{})
		net.Terminates("ok")
		model.AddProcess(net, s1, model.Role[bool]{Receive: func(s bool, step *model.Step, from model.ID, m model.Message) bool {
			if answers == model.Nobody || answers == from {
				step.Send(from, m)
			}
			return s
		}})
		for _, id := range []model.ID{c1, c2} {
			model.AddProcess(net, id, model.Role[bool]{
				Script: model.Script{{}}, Endless: true,
				Invoke:  func(s bool, step *model.Step, _ model.Operation) bool { step.Broadcast(letter("a")); return s },
				Receive: func(s bool, step *model.Step, _ model.ID, _ model.Message) bool { step.Return(0); return s },
			})
		}
		net.ConnectClients(model.Links{})
		expect(t, sys, want)
	}
}

func TestATornBroadcastKeepsTheServersSymmetric(t *testing.T) {
	sys := model.NewSystem(2)
	sys.Symmetric(s1, s2)
	net := model.NewNetwork(sys, model.NetworkOptions{ClientCrashes: true})
	for _, id := range sys.Servers() {
		model.AddProcess(net, id, model.Role[string]{Receive: logs})
	}
	model.AddProcess(net, c1, model.Role[bool]{Script: model.Script{{}}, Invoke: func(s bool, step *model.Step, _ model.Operation) bool {
		step.Broadcast(letter("a"))
		step.Return(0)
		return s
	}})
	net.ConnectClients(model.Links{})
	net.TearBroadcasts(func(model.Message) bool { return true })
	never(sys, func(step *model.Step) bool { return net.IsCrashed(step, c1) && net.Session(c1).Done(step) > 0 })
	expect(t, sys, "holds")
}
