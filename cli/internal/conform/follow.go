package conform

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
)

// follower makes a run of single processes out of a witness. A witness comes from a
// search whose reductions drop, merge and hasten messages, and renumber what they carry.
// So the follower takes its events as cues: it knows a message by its place on its
// link, and fills in the moves that the search left out. It may guess wrong, and
// whoever uses the run has to judge it.
type follower struct {
	*run
	rng *rand.Rand
	// patient clients hear their replies only when they have to act. Lies come first or, if late,
	// at the last moment, when there is most to repeat. newest takes the later of two messages that look alike.
	patient, late, newest bool
	// words begin the witness's messages. Others are a link's own, and have no place.
	words map[string]bool
	// told has the witness's messages on each link, with "" for those that have arrived.
	told map[link][]string
	// made has the step that sent each of ours, and the message.
	made    map[link][]transit
	counted int
	held    map[model.ID][]arrival
}

// arrival is the message at a place on a link or, if lie is set, one that looks like that.
type arrival struct {
	link
	place int
	lie   string
}

// follow is as literal as it can be in attempt 0.
func follow(r *run, events []model.Event, attempt int, rng *rand.Rand) *run {
	f := &follower{
		run: r, rng: rng, patient: attempt%4 >= 2, late: attempt%8 >= 4, newest: attempt%2 == 1,
		words: map[string]bool{}, told: map[link][]string{}, made: map[link][]transit{}, held: map[model.ID][]arrival{},
	}
	for _, event := range events {
		if sent, ok := event.(model.Sent); ok {
			f.words[firstWord(sent.Message.String())] = true
		}
	}
	for _, event := range events {
		f.cue(event)
	}
	return r
}

func firstWord(text string) string {
	if end := strings.IndexFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && r != '_' }); end >= 0 {
		return text[:end]
	}
	return text
}

func (f *follower) cue(event model.Event) {
	switch e := event.(type) {
	case model.Invoked:
		if f.Nodes.May(e.Client, e.Kind) {
			f.attempt(invocation(e.Client, e.Kind, e.Value.String()), f.rng)
		}
	case model.Returned:
		f.urge(e.Client, model.Nobody, func() bool { return !f.isBusy(e.Client) })
	case model.Sent:
		l := link{e.From, e.To}
		f.told[l] = append(f.told[l], e.Message.String())
		f.urge(e.From, e.To, func() bool { return len(f.sent(l)) >= len(f.told[l]) })
	case model.Received:
		a := arrival{link: link{e.From, e.To}}
		if !slices.Contains(wire.Processes(f.Nodes), e.To) {
			return
		} else if e.Forged {
			a.lie = e.Message.String()
		} else if a.place = f.place(a.link, e.Message.String()); a.place < 0 {
			return
		}
		if f.patient && !e.To.IsServer() {
			f.held[e.To] = append(f.held[e.To], a)
		} else {
			f.arrive(a)
		}
	}
}

func (f *follower) place(l link, text string) int {
	found := -1
	for i, told := range f.told[l] {
		if told == text && (found < 0 || f.newest) {
			found = i
		}
	}
	if found >= 0 {
		f.told[l][found] = ""
	}
	return found
}

// sent returns our messages that have a place on a link.
func (f *follower) sent(l link) []transit {
	for ; f.counted < len(f.steps); f.counted++ {
		s := f.steps[f.counted]
		for _, act := range s.acts {
			if on := (link{s.At, act.To}); f.hasPlace(act) {
				f.made[on] = append(f.made[on], transit{act.Packet, f.counted})
			}
		}
	}
	return f.made[l]
}

func (f *follower) hasPlace(act wire.Act) bool {
	return act.To != model.Nobody && f.words[firstWord(f.Nodes.Describe(act.Packet))]
}

func (f *follower) arrive(a arrival) {
	if a.lie != "" {
		f.lie(a)
		return
	}
	sent := f.sent(a.link)
	if a.place >= len(sent) {
		return
	}
	wanted := sent[a.place]
	// On a FIFO link, those ahead of it come first.
	for !f.stuck && slices.ContainsFunc(f.links[a.link], func(t transit) bool { return t.cause == wanted.cause && t.packet.Equal(wanted.packet) }) {
		f.attempt(receipt(a.link, wanted.packet, delivered), f.rng)
	}
}

// lie tells the model's lie that reads most like the witness's, or nearly so.
func (f *follower) lie(a arrival) {
	if !slices.Contains(liars(f.Deployment), a.from) {
		return
	}
	var best []model.Packet
	least := 0
	for _, lie := range f.Nodes.Lies(f.states[a.to], a.from, model.Packet{}) {
		distance := levenshtein.ComputeDistance(a.lie, f.Nodes.Describe(lie))
		if f.patient && !f.late {
			distance += f.rng.IntN(2)
		}
		if best == nil || distance < least {
			best, least = nil, distance
		}
		if distance == least {
			best = append(best, lie)
		}
	}
	if best != nil {
		f.attempt(receipt(a.link, best[f.rng.IntN(len(best))], forged), f.rng)
	}
}

// urge moves a process until it has sent to a peer, or returned if that is Nobody.
func (f *follower) urge(id, peer model.ID, done func() bool) {
	held := f.held[id]
	f.rng.Shuffle(len(held), func(i, j int) { held[i], held[j] = held[j], held[i] })
	for tries := 0; tries < 8*len(f.states) && !f.stuck && !done(); tries++ {
		if !f.fire(id, peer) && !f.release(id) && !f.feed(id, peer) {
			return
		}
	}
}

func (f *follower) fire(id, peer model.ID) bool {
	for _, timer := range f.Nodes.Timers(id) {
		if slices.ContainsFunc(f.peek(tick(id, timer)), func(act wire.Act) bool { return act.To == peer && (peer == model.Nobody || f.hasPlace(act)) }) {
			f.attempt(tick(id, timer), f.rng)
			return true
		}
	}
	return false
}

func (f *follower) release(id model.ID) bool {
	held := f.held[id]
	if len(held) == 0 {
		return false
	}
	at := max(0, slices.IndexFunc(held, func(a arrival) bool { return a.lie != "" }))
	if honest := slices.IndexFunc(held, func(a arrival) bool { return a.lie == "" }); f.late && honest >= 0 && !f.provokes(held[honest]) {
		at = honest
	}
	a := held[at]
	f.held[id] = slices.Delete(held, at, at+1)
	f.arrive(a)
	return true
}

func (f *follower) provokes(a arrival) bool {
	sent := f.sent(a.link)
	return a.place < len(sent) && len(f.peek(receipt(a.link, sent[a.place].packet, delivered))) > 0
}

// feed delivers a message for which the witness has no cue. A liar's honest answer is the last resort.
func (f *follower) feed(id, peer model.ID) bool {
	var links []link
	for _, from := range slices.Concat([]model.ID{peer}, f.Nodes.Servers()) {
		links = append(links, link{from, id})
	}
	for _, liar := range liars(f.Deployment) {
		links = append(links, link{id, liar})
	}
	for _, l := range links {
		if queue := f.links[l]; len(queue) > 0 {
			f.attempt(receipt(l, queue[0].packet, delivered), f.rng)
			return true
		}
	}
	return false
}
