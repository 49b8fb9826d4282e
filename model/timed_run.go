package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// timedRun is a working copy of a process, within one step.
type timedRun[S any] struct {
	*TimedProcess[S]
	timedLocal[S]
	host *timedHost
	step *Step
}

// nap is for an aimed adversary: the process last ran at since, and has nothing due before until.
type nap struct{ since, until int32 }

// String shows a nap as an empty set, which traces leave out.
func (nap) String() string { return "{}" }

func (p *TimedProcess[S]) begin(step *Step) timedRun[S] {
	run := timedRun[S]{p, p.local.Get(step), &timedHost{timed: p.timed}, step}
	step.As(p.node.id, run.host)
	if p.timed.options.Aimed {
		now := p.timed.now.Get(step)
		run.age(now - run.nap.since)
		run.nap.since = now
	}
	return run
}

// age brings the wait and the messages in transit some ticks nearer to their end.
func (r *timedRun[S]) age(ticks int32) {
	if r.timer.length > 0 {
		r.timer.waited += ticks
	}
	if ticks > 0 && len(r.inbox) > 0 {
		r.inbox = slices.Clone(r.inbox)
		for i := range r.inbox {
			r.inbox[i].due -= ticks
		}
	}
}

func (r *timedRun[S]) end() {
	if r.step.forgets() {
		r.state = r.local.Get(r.step).state
	}
	r.state = r.shadow.forget(r.state, r.step, r.role.Forget)
	if r.timed.options.Aimed {
		r.nap.until = r.nap.since + r.nextDue()
	}
	// Time goes on for a process that forgets.
	r.step.store(int(r.local.index), &box[timedLocal[S]]{r.timedLocal})
	if sent := r.host.sent; len(sent) > 0 {
		if earlier := r.node.sent.Get(r.step); len(earlier) > 0 {
			sent = slices.Concat(earlier, sent)
		}
		r.node.sent.Set(r.step, sent)
	}
}

func (r *timedRun[S]) ticking() bool {
	if r.role.Tick == nil || r.role.Ticking == nil {
		return r.role.Tick != nil
	}
	ticking := r.role.Ticking(r.state)
	if r.shadow != nil && r.step.testsHints() && ticking != r.role.Ticking(r.shadow.of(r.step, r.state)) {
		r.shadow.blame(fmt.Sprintf("of %s and %s, only one is Ticking", Describe(r.state), Describe(r.shadow.of(r.step, r.state))))
	}
	return ticking
}

func (r *timedRun[S]) nextDue() int32 {
	if r.ticking() {
		return 1
	}
	ticks := int32(math.MaxInt32 / 2)
	if r.timer.length > 0 {
		ticks = r.timer.length - r.timer.waited
	}
	for _, l := range r.inbox {
		ticks = min(ticks, l.due)
	}
	return ticks
}

func (r *timedRun[S]) call(handler func(S, *Step) S) {
	if r.state = r.shadow.run(r.state, r.step, handler); r.host.ticks > 0 {
		r.timer, r.host.ticks = timer{length: r.host.ticks}, 0
	}
}

func (r *timedRun[S]) faulty() bool { return r.timed.IsFaulty(r.step, r.node.id) }

// hear passes a message to the process's code, unless an agent swallows it.
func (r *timedRun[S]) hear(arrival Received, swallowed bool) {
	if Emit(r.step, arrival); !swallowed {
		if r.role.Receive == nil {
			panic(fmt.Sprintf("%v, but its role has no Receive", arrival))
		}
		r.call(func(s S, step *Step) S { return r.role.Receive(s, step, arrival.From, arrival.Message) })
	}
}

// hearServers gives new mail its delays, and delivers what is due from servers.
func (r *timedRun[S]) hearServers() {
	if !r.timed.options.Aimed {
		r.age(1)
	}
	mail, inbox := r.node.mail.Get(r.step), r.inbox
	if len(mail)+len(inbox) == 0 {
		return
	}
	faulty := r.faulty()
	r.inbox = nil
	before, audits := r.state, !faulty && (r.step.careful || r.step.testsHints())
	var heard letters
	carry := func(l letter) {
		switch {
		case l.due == 0 && l.from.IsServer():
			r.hear(Received{l.from, l.to, l.message, false}, faulty)
			if audits {
				heard = append(heard, l)
			}
		case r.inbox == nil:
			r.inbox = append(make(letters, 0, len(mail)+len(inbox)), l)
		default:
			r.inbox = append(r.inbox, l)
		}
	}
	for _, l := range inbox {
		carry(l)
	}
	if len(mail) > 0 {
		r.takeMail(mail, faulty, carry)
	}
	if len(heard) > 1 {
		r.testOrder(before, heard)
	}
}

func (r *timedRun[S]) takeMail(mail letters, faulty bool, carry func(letter)) {
	r.node.mail.Set(r.step, nil)
	delays := r.timed.delays(r.step)
	for _, l := range mail {
		inWait := int(r.timer.length-r.timer.waited) >= r.timed.options.Delta-1 && r.timer.length > 0
		if faulty || r.role.Absorbs == nil || !r.step.reduces() || !r.role.Absorbs(r.state, l.message, inWait) {
			l.due = int32(delays.choose(r.step, l.from)) - 1
		}
		carry(l)
	}
}

// testOrder requires that some other orders of the servers' messages do to s what their own order does.
func (r *timedRun[S]) testOrder(s S, heard letters) {
	// Copies keep the run itself off the heap.
	p, step := r.TimedProcess, r.step
	outcomes := func(order letters) map[string]string {
		all := map[string]string{}
		for _, t := range try(step, p.node.id, func(aside *Step) S {
			after := s
			for _, l := range order {
				after = p.role.Receive(after, aside, l.from, l.message)
			}
			return after
		}) {
			var deeds []string
			for _, d := range t.outward() {
				deeds = append(deeds, d.key)
			}
			slices.Sort(deeds)
			all[Key(t.after)+Key(slices.Compact(deeds))] = fmt.Sprintf("goes to %s and %s", Describe(t.after), t.summary().words)
		}
		return all
	}
	want, reversed := outcomes(heard), slices.Clone(heard)
	slices.Reverse(reversed)
	for _, order := range []letters{reversed, slices.Concat(heard[1:], heard[:1])} {
		if got := outcomes(order); !maps.EqualFunc(got, want, func(string, string) bool { return true }) {
			panic(fmt.Sprintf("Receive (%v) depends on the order of one tick's messages from servers: from %s, %v %s, but in another order it %s",
				siteOf(p.role.Receive), Describe(s), p.node.id, tell(want), tell(got)))
		}
	}
}

func (r *timedRun[S]) hearLies() {
	if r.faulty() || r.role.Lies == nil {
		return
	}
	for _, liar := range r.timed.Liars(r.step) {
		for _, m := range r.role.Lies(r.state, r.step, liar.Server, int(r.timer.waited) > liar.Ago) {
			r.hear(Received{liar.Server, r.node.id, m, true}, false)
		}
	}
}

// finish delivers what is due from clients, and ends a wait that is due.
func (r *timedRun[S]) finish() {
	faulty, isDue := r.faulty(), func(l letter) bool { return l.due == 0 }
	if slices.ContainsFunc(r.inbox, isDue) {
		due := slices.DeleteFunc(slices.Clone(r.inbox), func(l letter) bool { return !isDue(l) })
		r.inbox = slices.DeleteFunc(slices.Clone(r.inbox), isDue)
		for len(due) > 0 {
			at := r.step.Choose(len(due))
			r.hear(Received{due[at].from, r.node.id, due[at].message, false}, faulty)
			due = slices.Delete(due, at, at+1)
		}
	}
	if faulty {
		return
	}
	r.react()
	if r.timer.length > 0 && r.timer.waited == r.timer.length {
		if r.timer = (timer{}); r.role.Wake == nil {
			panic(fmt.Sprintf("the wait of %v ends, but its role has no Wake", r.node.id))
		}
		r.call(r.role.Wake)
		r.react()
	}
	if r.ticking() {
		r.call(r.role.Tick)
	}
}

func (r *timedRun[S]) react() {
	if r.role.React != nil {
		r.call(r.role.React)
	}
}
