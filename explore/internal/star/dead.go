package star

import (
	"slices"
	"sync"

	"github.com/regspec/regspec/model"
)

// letter is a message to or from one client, whichever server is at the other end.
type letter struct {
	key uint64
	// alone is the content of a channel, such as example, with only this message.
	alone   model.Content
	example *channel
}

// outlook is the classes of all clients' states, which decide what is dead.
type outlook struct {
	key     uint64
	classes []uint64
}

// lettersOf returns the messages that a variable has in the worker's vector. Those that are never dropped are nil.
func (w *worker) lettersOf(variable int) []*letter {
	c := w.channelOf[variable]
	if c == nil || c.Split == nil || !w.drops {
		return nil
	}
	key := model.Mix(model.Mix(saltLetter, uint64(variable)), uint64(w.ids[variable]))
	letters, known := w.contents.get(key)
	if !known {
		letters, _ = w.contents.put(key, w.split(c, w.space.Interner.Value(variable, w.ids[variable]).Content))
	}
	return letters
}

func (s *search) split(c *channel, content model.Content) (letters []*letter) {
	for _, alone := range c.Split(content) {
		// A message that names a server is another message on another server's channel.
		if slices.ContainsFunc(s.swaps, func(r *model.Renaming) bool { return !model.SameContent(alone, r.Content(c.Variable, alone)) }) {
			letters = append(letters, nil)
			continue
		}
		key := model.Mix(saltLetter, uint64(c.client))
		if c.toClient {
			key = ^key
		}
		for _, b := range model.AppendContent(nil, alone) {
			key = model.Mix(key, uint64(b))
		}
		l, _ := s.letters.put(key, &letter{key, alone, c})
		letters = append(letters, l)
	}
	return letters
}

// question asks whether a letter is dead, at a server of some class if it is on its way to one.
type question struct {
	letter  *letter
	server  uint64
	outlook *outlook
}

func (w *worker) isDead(l *letter, server uint64, now *outlook) bool {
	q := question{l, server, now}
	if l.example.toClient {
		q.server = 0
	}
	dead, known := w.answers[q]
	if !known {
		dead = w.oracle.ask(q)
		w.answers[q] = dead
	}
	return dead
}

// oracle says which messages are dead, by the local graphs as they were when the search last started.
type oracle struct {
	*trier
	mu sync.Mutex
	// dropped has every question that it answered with yes.
	dropped  map[question]struct{}
	ignored  map[receipt]bool
	requests map[receipt]reaction
}

func newOracle(t *trier) *oracle {
	t.search.servers.settle()
	t.search.clientStates.settle()
	return &oracle{trier: t, dropped: map[question]struct{}{}, ignored: map[receipt]bool{}, requests: map[receipt]reaction{}}
}

func (o *oracle) ask(q question) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	replies := []*letter{q.letter}
	if !q.letter.example.toClient {
		r := o.everReacts(receipt{q.letter, q.server})
		if replies = r.replies; r.matters {
			return false
		}
	}
	for _, reply := range replies {
		if !o.isIgnoredForGood(receipt{reply, q.outlook.classes[reply.example.client]}) {
			return false
		}
	}
	o.dropped[q] = struct{}{}
	return true
}

func (o *oracle) isIgnoredForGood(r receipt) bool {
	if ignored, known := o.ignored[r]; known {
		return ignored
	}
	future, ignored := o.search.clientStates.future(r.class,
		func(class uint64) bool { return o.ignored[receipt{r.letter, class}] },
		func(class uint64) bool { return !o.react(receipt{r.letter, class}).matters })
	o.ignored[r] = ignored
	for _, class := range future {
		o.ignored[receipt{r.letter, class}] = true
	}
	return ignored
}

// everReacts sums up what a request does to a server in its present state or a later one.
func (o *oracle) everReacts(r receipt) reaction {
	all, known := o.requests[r]
	if known {
		return all
	}
	_, harmless := o.search.servers.future(r.class, func(uint64) bool { return false }, func(class uint64) bool {
		one := o.react(receipt{r.letter, class})
		for _, reply := range one.replies {
			if !slices.Contains(all.replies, reply) {
				all.replies = append(all.replies, reply)
			}
		}
		return !one.matters
	})
	all.matters = !harmless
	o.requests[r] = all
	return all
}

// revives reports whether a message that an earlier oracle called dead is not.
func (o *oracle) revives(earlier *oracle) bool {
	defer clear(o.dropped)
	for q := range earlier.dropped {
		if o.search.budget.Halted() || !o.ask(q) {
			return true
		}
	}
	return false
}
