package model_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
)

// clockwork is a protocol of two servers and a client, which is process 2. A state is
// a number. Messages from servers add to it, and all else scrambles it.
type clockwork struct {
	seed int
	model.TimedOptions
}

var clocked = [3]model.ID{s1, s2, c1}

// reaction has the letters that go to each process.
type reaction struct {
	state, wait int
	sends       [3]string
	returns     bool
}

func (c clockwork) react(who, state int, input string) (r reaction) {
	pick := func(n int, what string) int { return roll(n, c.seed, input, what, fmt.Sprint(who, state)) }
	switch r.state = pick(3, "state"); input {
	case "echo":
		r.state = (state + 1) % 3
	case "invoke":
		r.sends[roll(2, c.seed, "asked")], r.wait = "pq"[:1+roll(2, c.seed, "asks")], 2
	case "wake":
		if r.returns = who == 2; !r.returns {
			r.sends[2*pick(2, "to")] = "e"
		}
	case "p", "maintain false", "maintain true":
		r.wait = pick(3, "wait")
	case "lie false", "lie true":
		if who < 2 {
			r.wait = pick(2, "wait")
		}
	case "tick":
		r.state = 1
	}
	return r
}

// Only one process is lied to, and only one ticks.
func (c clockwork) gullible(who int) bool { return who == c.seed%3 }

func (c clockwork) ticking(who, state int) bool { return who == 1 && state == 2 && c.seed%2 == 0 }

type clockWorld struct {
	// now is -1 before time 0. Times of waits and of leaving are stored plus 1, so that 0 is none.
	now                  int
	states, began, wakes [3]int
	hosts                [3]bool
	left                 [3]int
	invoked, running     bool
	// transit has each letter, sorted, by its receiver and its time of arrival.
	transit [3][12]string
}

func each(worlds []clockWorld, do func(clockWorld) []clockWorld) (all []clockWorld) {
	for _, w := range worlds {
		all = append(all, do(w)...)
	}
	return all
}

func (c clockwork) handle(w clockWorld, who int, input string) []clockWorld {
	r := c.react(who, w.states[who], input)
	if w.states[who] = r.state; r.wait > 0 {
		w.began[who], w.wakes[who] = w.now+1, w.now+1+r.wait
	}
	w.running = w.running && !r.returns
	worlds := []clockWorld{w}
	for to, letters := range r.sends {
		for _, l := range letters {
			worlds = each(worlds, func(w clockWorld) (all []clockWorld) {
				for at := w.now + 1; at <= w.now+c.Delta; at++ {
					n := w
					n.transit[to][at] = string(slices.Sorted(slices.Values([]rune(w.transit[to][at] + string(l)))))
					all = append(all, n)
				}
				return all
			})
		}
	}
	return worlds
}

func (c clockwork) inAnyOrder(w clockWorld, who int, letters string) (all []clockWorld) {
	if letters == "" {
		return []clockWorld{w}
	}
	for at := range letters {
		all = append(all, each(c.handle(w, who, letters[at:at+1]), func(w clockWorld) []clockWorld { return c.inAnyOrder(w, who, without(letters, at)) })...)
	}
	return all
}

func (c clockwork) act(w clockWorld, who int) []clockWorld {
	due := w.transit[who][w.now]
	if w.transit[who][w.now] = ""; w.hosts[who] {
		return []clockWorld{w}
	}
	worlds := []clockWorld{w}
	when := func(input func(clockWorld) string, optional bool) {
		worlds = each(worlds, func(w clockWorld) (all []clockWorld) {
			in := input(w)
			if in == "" || optional {
				all = append(all, w)
			}
			if in == "wake" {
				w.began[who], w.wakes[who] = 0, 0
			}
			if in != "" {
				all = append(all, c.handle(w, who, in)...)
			}
			return all
		})
	}
	only := func(input string, holds func(clockWorld) bool) func(clockWorld) string {
		return func(w clockWorld) string { return map[bool]string{true: input}[holds(w)] }
	}
	for range strings.Count(due, "e") {
		when(func(clockWorld) string { return "echo" }, false)
	}
	// One who has left lies before one who is there.
	for _, there := range []bool{false, true} {
		for liar := range 2 {
			recent := w.left[liar] > 0 && w.now+1-w.left[liar] <= c.Delta
			if c.gullible(who) && w.hosts[liar] == there && (there || recent) {
				when(func(w clockWorld) string {
					return fmt.Sprint("lie ", w.began[who] > 0 && w.began[who] < map[bool]int{true: w.now + 1, false: w.left[liar]}[there])
				}, true)
			}
		}
	}
	worlds = each(worlds, func(w clockWorld) []clockWorld { return c.inAnyOrder(w, who, strings.ReplaceAll(due, "e", "")) })
	when(only("wake", func(w clockWorld) bool { return w.wakes[who] == w.now+1 }), false)
	when(only("tick", func(w clockWorld) bool { return c.ticking(who, w.states[who]) }), false)
	return worlds
}

func (c clockwork) move(w clockWorld) (all []clockWorld) {
	for host := range 1 + c.Agents {
		n := w
		n.hosts = [3]bool{host == 0 && c.Agents > 0, host == 1}
		worlds := []clockWorld{n}
		for who := 0; who < 2 && w.now > 0; who++ {
			worlds = each(worlds, func(n clockWorld) []clockWorld {
				if n.hosts[who] || w.hosts[who] {
					n.states[who], n.began[who], n.wakes[who], n.left[who] = 0, 0, 0, 0
				}
				if n.hosts[who] {
					return []clockWorld{n}
				}
				if w.hosts[who] {
					n.states[who], n.left[who] = 2, n.now+1
				}
				return c.handle(n, who, fmt.Sprint("maintain ", w.hosts[who] && c.Aware))
			})
		}
		all = append(all, worlds...)
	}
	return all
}

func (c clockwork) next(w clockWorld) (worlds, _ []clockWorld) {
	if w.now++; w.now == c.Period*(c.Moves+1) {
		return nil, nil
	}
	worlds = []clockWorld{w}
	for who := range 3 {
		worlds = each(worlds, func(w clockWorld) []clockWorld { return c.act(w, who) })
	}
	if w.now%c.Period == 0 {
		worlds = each(worlds, c.move)
	}
	return each(worlds, func(w clockWorld) []clockWorld {
		if w.invoked {
			return []clockWorld{w}
		}
		begun := w
		begun.invoked, begun.running = true, true
		return append(c.handle(begun, 2, "invoke"), w)
	}), nil
}

func (w clockWorld) sight() string { return fmt.Sprint(w.now, w.states, w.hosts, w.running) }

func (c clockwork) role(who int) model.TimedRole[int] {
	run := func(state int, step *model.Step, input string) int {
		r := c.react(who, state, input)
		for to, letters := range r.sends {
			for _, l := range letters {
				step.Send(clocked[to], letter(l))
			}
		}
		if r.wait > 0 {
			step.Wait(r.wait)
		}
		if r.returns {
			step.Return(0)
		}
		return r.state
	}
	role := model.TimedRole[int]{
		Visible: func(s int) int { return s }, Corrupt: func(*model.Step) int { return 2 },
		Receive: func(s int, step *model.Step, _ model.ID, m model.Message) int {
			if m == letter("e") {
				m = letter("echo")
			}
			return run(s, step, m.String())
		},
		Wake:    func(s int, step *model.Step) int { return run(s, step, "wake") },
		Tick:    func(s int, step *model.Step) int { return run(s, step, "tick") },
		Ticking: func(s int) bool { return c.ticking(who, s) },
		Lies: func(_ int, step *model.Step, _ model.ID, informed bool) []model.Message {
			if !c.gullible(who) || step.Either() {
				return nil
			}
			return []model.Message{letter(fmt.Sprint("lie ", informed))}
		},
	}
	if who == 2 {
		role.Script, role.Invoke = model.Script{{}}, func(s int, step *model.Step, _ model.Operation) int { return run(s, step, "invoke") }
	} else {
		role.Maintain = func(s int, step *model.Step, cured bool) int { return run(s, step, fmt.Sprint("maintain ", cured)) }
	}
	return role
}

func TestAClockDoesWhatItsReferenceDoes(t *testing.T) {
	for seed := range 36 {
		c := clockwork{seed, model.TimedOptions{Delta: 1 + roll(2, seed, "delta"), Agents: min(1, seed%5), Moves: 2, Aware: roll(2, seed, "aware") == 0}}
		if c.Period = c.Delta + roll(2, seed, "period"); c.Period == 3 {
			c.Moves = 1
		}
		for !small(600, clockWorld{now: -1}, c.next) {
			if c.seed += 6 * 100; c.seed > 2000 {
				c.Moves, c.Period = 1, c.Delta
			}
		}
		sys := model.NewSystem(2)
		clock := model.NewTimed(sys, c.TimedOptions)
		var processes [3]*model.TimedProcess[int]
		for who, id := range clocked {
			processes[who] = model.AddTimed(clock, id, c.role(who))
		}
		stages := clock.Run().Stages
		stage := model.NewTask(sys, func(step *model.Step, i int) { stages[i].Do(step) })
		staged := model.Rule{Do: func(step *model.Step) {
			for i := range stages {
				stage.Later(step, i)
			}
		}}
		want := closure(clockWorld{now: -1}, c.next, clockWorld.sight)
		for name, rules := range map[string][]model.Rule{"whole": sys.Rules(), "in stages": {staged}} {
			sameSights(t, fmt.Sprintf("%+v %s", c, name), sightsOf(t, sys, rules, func(step *model.Step) string {
				w := clockWorld{now: max(-1, clock.Moves(step)*c.Period+clock.Phase(step))}
				for who, id := range clocked {
					w.states[who], w.hosts[who] = processes[who].State(step), clock.IsFaulty(step, id)
				}
				_, w.running = clock.Session(c1).Running(step)
				return w.sight()
			}), want)
		}
	}
}
