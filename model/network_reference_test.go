package model_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
)

// chat is a protocol of a client, which is process 0, and two servers. Each keeps
// a log of its first inputs, and then falls deaf. The letter z never has an effect.
type chat struct {
	seed                          int
	links                         model.Links
	liar, clientCrashes, tears    bool
	serverCrashes                 int
	spontaneous, endless, hinting bool
}

// utterance is a letter to a process, or the return of the operation if there is no letter.
type utterance struct {
	to   int
	what string
}

var chatters = [3]model.ID{c1, s1, s2}

func (chat) deaf(who int, log string) bool { return len(log) >= 2*[3]int{3, 2, 1}[who] }

func (chat) torn(what string) bool { return what == "a" || what == "z" }

// react takes an input such as "a1", which is the letter a from process 1.
func (c chat) react(who int, log, input string) (string, []utterance) {
	if input[0] == 'z' || c.deaf(who, log) {
		return log, nil
	}
	log += input
	pick := func(options ...string) string { return options[roll(len(options), c.seed, log, fmt.Sprint(who))] }
	if who > 0 {
		if what := pick("", "x", "x", "y", "z"); what != "" {
			return log, []utterance{{0, what}}
		}
		return log, nil
	}
	plan := pick("", "", "", "z", "a")
	if input[0] == '!' {
		plan = pick("a", "ab", "ba", "az", "za", "b")
	}
	var said []utterance
	for _, what := range plan {
		said = append(said, utterance{1, string(what)}, utterance{2, string(what)})
	}
	if strings.HasPrefix(log, "!") && len(log) == 2+2*roll(3, c.seed, "returns") {
		said = append(said, utterance{})
	}
	return log, said
}

type chatWorld struct {
	logs             [3]string
	crashed          [3]bool
	invoked, running bool
	links            [3][3]string
}

func (c chat) send(w chatWorld, from int, u utterance) (all []chatWorld) {
	if u.what == "" {
		w.running = false
		return []chatWorld{w}
	}
	if w.crashed[u.to] || c.liar && u.to == 2 {
		return []chatWorld{w}
	}
	link := w.links[from][u.to] + u.what
	if c.links.Unordered {
		link = string(slices.Sorted(slices.Values([]byte(link))))
	}
	if w.links[from][u.to] = link; c.links.Capacity == 0 || len(link) <= c.links.Capacity {
		return []chatWorld{w}
	}
	for at := 0; c.links.Lossy && at < len(link); at++ {
		w.links[from][u.to] = without(link, at)
		all = append(all, w)
	}
	return all
}

func (w chatWorld) crash(who int) chatWorld {
	w.crashed[who] = true
	for from := range 3 {
		w.links[from][who] = ""
	}
	return w
}

func (c chat) handle(w chatWorld, who int, input string) (all []chatWorld) {
	var said []utterance
	w.logs[who], said = c.react(who, w.logs[who], input)
	sendAll := func(worlds []chatWorld, said ...utterance) []chatWorld {
		for _, u := range said {
			var after []chatWorld
			for _, w := range worlds {
				after = append(after, c.send(w, who, u)...)
			}
			worlds = after
		}
		return worlds
	}
	// The client speaks in pairs, one letter to each server.
	for at := 0; c.tears && who == 0 && at < len(said) && said[at].what != ""; at += 2 {
		for _, part := range [][]utterance{nil, said[at : at+1], said[at+1 : at+2], said[at : at+2]} {
			for _, w := range sendAll([]chatWorld{w}, slices.Concat(said[:at], part)...) {
				if c.torn(said[at].what) {
					all = append(all, w.crash(0))
				}
			}
		}
	}
	return append(all, sendAll([]chatWorld{w}, said...)...)
}

func (c chat) next(w chatWorld) (byRules, byFaults []chatWorld) {
	if !w.running && !w.crashed[0] && (!w.invoked || c.endless) {
		begun := w
		begun.invoked, begun.running = true, true
		byRules = c.handle(begun, 0, "!0")
	}
	if c.spontaneous && w.logs[1] == "" && !w.crashed[1] {
		byRules = append(byRules, c.handle(w, 1, "*1")...)
	}
	if c.liar && !w.crashed[0] {
		byFaults = c.handle(w, 0, "l2")
	}
	down := strings.Count(fmt.Sprint(w.crashed[1:]), "true")
	for to := range 3 {
		if to == 0 && c.clientCrashes && w.running || to > 0 && down < c.serverCrashes && (to == 1 || !c.liar) {
			byFaults = append(byFaults, w.crash(to))
		}
		for from := range 3 {
			for at, what := range w.links[from][to] {
				taken, input := w, fmt.Sprint(string(what), from)
				if taken.links[from][to] = without(w.links[from][to], at); c.links.Lossy {
					byFaults = append(byFaults, taken)
				}
				if at > 0 && !c.links.Unordered {
					continue
				}
				if byRules = append(byRules, c.handle(taken, to, input)...); c.links.Duplicating {
					byFaults = append(byFaults, c.handle(w, to, input)...)
				}
			}
		}
	}
	return byRules, byFaults
}

func (c chat) role(who int) model.Role[string] {
	role := model.Role[string]{
		Receive: func(log string, step *model.Step, from model.ID, m model.Message) string {
			return c.run(who, log, step, fmt.Sprint(m.String(), slices.Index(chatters[:], from)))
		},
	}
	if who == 0 {
		role.Script, role.Endless = model.Script{{}}, c.endless
		role.Invoke = func(log string, step *model.Step, _ model.Operation) string { return c.run(0, log, step, "!0") }
		role.Lies = func(string) []model.Message { return []model.Message{letter("l")} }
	}
	if c.hinting {
		role.Hastens = func(_ string, _ model.Script, m model.Message) bool { return m == letter("z") }
		role.Absorbs = func(_ string, _ model.Script, _ model.ID, m model.Message) bool { return m == letter("z") }
		role.Ignores = func(log string, _ model.Script, _ model.ID, _ model.Message) bool { return c.deaf(who, log) }
	}
	return role
}

func (c chat) run(who int, log string, step *model.Step, input string) string {
	log, said := c.react(who, log, input)
	for _, u := range said {
		if u.what == "" {
			step.Return(0)
		} else {
			step.Send(chatters[u.to], letter(u.what))
		}
	}
	return log
}

func (c chat) sights(t *testing.T) map[string]bool {
	sys, options := model.NewSystem(2), model.NetworkOptions{ClientCrashes: c.clientCrashes, ServerCrashes: c.serverCrashes}
	if c.liar {
		options.Byzantine = []model.ID{s2}
	}
	net := model.NewNetwork(sys, options)
	if c.tears {
		net.TearBroadcasts(func(m model.Message) bool { return c.torn(m.String()) })
	}
	var processes [3]*model.Process[string]
	for who, id := range chatters {
		processes[who] = model.AddProcess(net, id, c.role(who))
	}
	if c.spontaneous {
		processes[1].Spontaneous("speaks", model.WeaklyFair, func(log string, step *model.Step) string {
			if log != "" {
				step.Disable()
			}
			return c.run(1, log, step, "*1")
		})
	}
	net.ConnectClients(c.links)
	return sightsOf(t, sys, sys.Rules(), func(step *model.Step) string {
		var w chatWorld
		for who, id := range chatters {
			w.logs[who], w.crashed[who] = processes[who].State.Get(step), net.IsCrashed(step, id)
		}
		_, w.running = net.Session(c1).Running(step)
		return w.sight()
	})
}

func (w chatWorld) sight() string { return fmt.Sprint(w.logs, w.crashed, w.running) }

func TestANetworkDoesWhatItsReferenceDoes(t *testing.T) {
	// Each of the 24 kinds of link meets several mixes of faults.
	for seed := range 24 * 5 {
		odds := func(n int, name string) bool { return roll(n, seed, name) == 0 }
		c := chat{
			seed: seed, links: model.Links{Unordered: seed&1 > 0, Lossy: seed&2 > 0, Duplicating: seed&4 > 0, Capacity: seed / 8 % 3},
			liar: odds(2, "liar"), clientCrashes: odds(2, "client"), spontaneous: odds(4, "speaks"), endless: odds(4, "endless"),
		}
		if seed >= 24*4 {
			// Most hints apply only here.
			c.links = model.Links{Unordered: seed&3 == 0}
		}
		if odds(3, "servers") {
			c.serverCrashes = 1
		}
		c.tears = c.clientCrashes && (c.links.Lossy || c.links.Capacity == 0) && !odds(4, "tears")
		for !small(500, chatWorld{}, c.next) {
			c.seed += 1000
			c.spontaneous = c.spontaneous && c.seed < 3000
			c.liar = c.liar || c.seed > 6000
		}
		want := closure(chatWorld{}, c.next, chatWorld.sight)
		for _, c.hinting = range []bool{false, true} {
			sameSights(t, fmt.Sprintf("%+v", c), c.sights(t), want)
		}
	}
}
