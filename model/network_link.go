package model

import (
	"slices"
	"strings"
)

// Link is the messages in transit from one process to another.
type Link struct {
	from, to ID
	kind     Links
	queue    Var[[]Message] // if ordered
	bag      Var[bag]       // if not
	put      *Task[Message]
	empty    *Task[struct{}]
	// hastened is set if the sender's Hastens applies to it.
	hastened bool
}

// bag is a multiset, sorted by Key.
type bag []Message

func (b bag) sortInPlace() {
	slices.SortFunc(b, func(x, y Message) int { return strings.Compare(Key(x), Key(y)) })
}

func newLink(sys *System, from, to ID, kind Links) *Link {
	l := &Link{from: from, to: to, kind: kind}
	l.empty = NewTask(sys, func(step *Step, _ struct{}) { l.hold(step, nil) })
	if kind.Unordered {
		l.bag = NewQuietVar[bag](sys, "", nil, from, to)
	} else {
		l.queue = NewQuietVar[[]Message](sys, "", nil, from, to)
	}
	return l
}

// Messages returns what is in transit, oldest first if the link is FIFO.
func (l *Link) Messages(step *Step) []Message {
	step.effect.Peeked = true
	return l.held(step)
}

func (l *Link) held(step *Step) []Message {
	if l.kind.Unordered {
		return l.bag.Get(step)
	}
	return l.queue.Get(step)
}

// Fill replaces what is in transit, as an arbitrary initial state does.
func (l *Link) Fill(step *Step, messages []Message) {
	step.effect.Peeked = true
	l.hold(step, messages)
}

func (l *Link) hold(step *Step, messages []Message) {
	if !l.kind.Unordered {
		l.queue.Set(step, messages)
		return
	}
	sorted := bag(slices.Clone(messages))
	sorted.sortInPlace()
	l.bag.Set(step, sorted)
}

// declareChannel tells a search over sets of a link that it may treat as one. receive takes from it.
func (l *Link) declareChannel(sys *System, receive Rule) {
	switch l.kind {
	case Links{}:
		sys.channels = append(sys.channels, listChannel(l.queue, l.from, l.to, receive))
	case Links{Unordered: true}:
		sys.channels = append(sys.channels, listChannel(l.bag, l.from, l.to, receive))
	}
}

func (l *Link) add(step *Step, m Message) {
	messages := l.held(step)
	switch {
	case l.kind.Capacity == 0 || len(messages) < l.kind.Capacity:
		l.hold(step, inserted(messages, len(messages), m))
	case l.kind.Lossy:
		l.lose(step, inserted(messages, len(messages), m), len(messages)-step.Choose(len(messages)+1))
	default:
		step.Disable()
	}
}

// lose fills the link with messages, but for one.
func (l *Link) lose(step *Step, messages []Message, at int) {
	Emit(step, Lost{l.from, l.to, messages[at]})
	l.hold(step, removed(messages, at))
}

// loseLater loses a message that is not the first of a FIFO link.
func (l *Link) loseLater(step *Step) {
	if messages := l.held(step); len(messages) > 1 {
		l.lose(step, messages, 1+step.Choose(len(messages)-1))
	} else {
		step.Disable()
	}
}

// next returns a message that may arrive now, and takes it out unless keep is
// set. If there is none, it disables the step.
func (l *Link) next(step *Step, keep bool) (Message, bool) {
	messages := l.held(step)
	if len(messages) == 0 {
		step.Disable()
		return nil, false
	}
	at := 0
	if l.kind.Unordered {
		at = step.Choose(len(messages))
	}
	if !keep {
		l.hold(step, removed(messages, at))
	}
	return messages[at], true
}
