package model

import (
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
	if r.host.ticks > 0 {
		r.timer = timer{length: r.host.ticks}
	}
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

func (r *timedRun[S]) ticking() bool { return r.role.Tick != nil && r.role.Ticking(r.state) }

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
	r.state = r.shadow.run(r.state, r.step, handler)
}

func (r *timedRun[S]) faulty() bool { return r.timed.IsFaulty(r.step, r.node.id) }

// hear passes a message to the process's code, unless an agent swallows it.
func (r *timedRun[S]) hear(arrival Received, swallowed bool) {
	if Emit(r.step, arrival); !swallowed {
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
	carry := func(l letter) {
		switch {
		case l.due == 0 && l.from.IsServer():
			r.hear(Received{l.from, l.to, l.message, false}, faulty)
		case r.inbox == nil:
			r.inbox = append(make(letters, 0, len(mail)+len(inbox)), l)
		default:
			r.inbox = append(r.inbox, l)
		}
	}
	for _, l := range inbox {
		carry(l)
	}
	if len(mail) == 0 {
		return
	}
	r.node.mail.Set(r.step, nil)
	delays := r.timed.delays(r.step)
	inWait := int(r.timer.length-r.timer.waited) >= r.timed.options.Delta-1 && r.timer.length > 0
	for _, l := range mail {
		if faulty || r.role.Absorbs == nil || !r.step.reduces() || !r.role.Absorbs(r.state, l.message, inWait) {
			l.due = int32(delays.choose(r.step, l.from)) - 1
		}
		carry(l)
	}
}

func (r *timedRun[S]) hearLies() {
	if r.faulty() {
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
		r.timer = timer{}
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
