package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/regspec/regspec/explore"
)

// colours is the number of message colours in the style sheet.
const colours = 8

// arrow is a message. Sent and Arrived are the numbers of steps, or 0 for none.
type arrow struct {
	Sent, Arrived        int
	Message, Title, Path string
	// Fate is delivered, forged, lost or undelivered.
	Fate string
	// Kind is the place of its name in the diagram's Kinds.
	Kind int
	// BetweenServers arrows are many, so they are drawn fainter.
	BetweenServers bool

	x1, y1, x2, y2 int
}

func (l *layout) addMessage(event explore.TraceEvent) {
	a := &arrow{
		Message: event.Message, Title: event.Text, Fate: "undelivered", Kind: l.kind(event.Message),
		BetweenServers: strings.HasPrefix(event.From, "s") && strings.HasPrefix(event.To, "s"),
		y1:             l.laneY[event.From], y2: l.laneY[event.To],
	}
	if event.Kind == "send" {
		a.Sent, a.x1 = l.step, l.place(event.From, 0)
		l.post.put(event, a)
		l.Arrows = append(l.Arrows, a)
		return
	}
	sent := l.post.take(event)
	if sent != nil {
		a.Sent, a.x1 = sent.Sent, sent.x1
	}
	if sent != nil && sent.Arrived == 0 {
		a, sent.Title = sent, event.Text
	} else {
		l.Arrows = append(l.Arrows, a)
	}
	a.Arrived = l.step
	earliest := a.x1/l.pitch + 1
	if event.Kind == "lose" {
		l.last = max(l.last, l.floor, earliest)
		a.Fate, a.x2 = "lost", l.x(l.last)
	} else {
		// In a burst of arrivals, only a new kind of message needs a new dot.
		heard := l.hearing[event.To]
		if !slices.Contains(heard, a.Kind) {
			heard, earliest = append(heard, a.Kind), max(earliest, l.column[event.To]+1)
		}
		a.Fate, a.x2 = "delivered", l.place(event.To, earliest)
		l.hearing[event.To] = heard
	}
	if event.Kind == "forge" {
		a.Fate, l.Forged = "forged", true
	}
	if sent == nil && event.Kind != "forge" && l.post.wasInTransit(event) {
		a.x1 = 0
	} else if sent == nil {
		a.x1 = a.x2 - l.pitch*3/4
	}
}

// kind numbers messages by their names.
func (l *layout) kind(message string) int {
	kind := message
	if end := strings.IndexFunc(message, func(r rune) bool { return !unicode.IsLetter(r) && r != '_' && r != '-' }); end >= 0 {
		kind = message[:end]
	}
	if kind == "" {
		kind = "data"
	}
	if !slices.Contains(l.Kinds, kind) {
		l.Kinds = append(l.Kinds, kind)
	}
	return slices.Index(l.Kinds, kind)
}

// trace works out the path: a line with a head, or one that ends half way in a cross.
func (a *arrow) trace(pitch int) {
	const gap, head, cross = 4, 7, 4
	if a.Fate == "undelivered" {
		a.x2 = a.x1 + pitch*3/4
	}
	if a.Fate == "lost" {
		a.Path = fmt.Sprintf("M%d %dL%d %dm-%[5]d -%[5]dl%[6]d %[6]dm0 -%[6]dl-%[6]d %[6]d", a.x1, a.y1, a.x2, (a.y1+a.y2)/2, cross, 2*cross)
		return
	}
	angle := math.Atan2(float64(a.y2-a.y1), float64(a.x2-a.x1))
	back := func(distance, turn float64) string {
		return fmt.Sprintf("%.1f %.1f", float64(a.x2)-distance*math.Cos(angle+turn), float64(a.y2)-distance*math.Sin(angle+turn))
	}
	a.Path = fmt.Sprintf("M%d %dL%sM%sL%[3]sL%[5]s", a.x1, a.y1, back(gap, 0), back(gap+head, 0.28), back(gap+head, -0.28))
}

// post pairs the arrival of a message with its sending. A trace tells equal
// messages apart only by their order, and does not say when a reduction drops
// one, so post also follows what the links hold.
type post struct {
	// links and initial have each link's content as text, by a name such as "c1→s1".
	links, initial map[string]string
	inTransit      map[letter][]*arrow
	// latest is what a duplicate copies.
	latest map[letter]*arrow
}

type letter struct{ link, message string }

func letterOf(event explore.TraceEvent) letter {
	return letter{event.From + "→" + event.To, event.Message}
}

func newPost(initial []explore.Change) post {
	p := post{map[string]string{}, map[string]string{}, map[letter][]*arrow{}, map[letter]*arrow{}}
	for _, field := range initial {
		p.links[field.Name], p.initial[field.Name] = field.To, field.To
	}
	return p
}

func (p post) put(event explore.TraceEvent, a *arrow) {
	key := letterOf(event)
	p.inTransit[key], p.latest[key] = append(p.inTransit[key], a), a
}

// take returns the oldest sending of a message that is in transit, or else the latest, or nil.
func (p post) take(event explore.TraceEvent) *arrow {
	if event.Kind == "forge" {
		return nil
	}
	key := letterOf(event)
	queue := p.inTransit[key]
	if len(queue) == 0 {
		return p.latest[key]
	}
	p.inTransit[key] = queue[1:]
	return queue[0]
}

func (p post) wasInTransit(event explore.TraceEvent) bool {
	key := letterOf(event)
	return strings.Contains(p.initial[key.link], key.message)
}

// endStep forgets the oldest of the messages that their link no longer holds.
func (p post) endStep(changes []explore.Change) {
	for _, change := range changes {
		p.links[change.Name] = change.To
	}
	for key, queue := range p.inTransit {
		if content, known := p.links[key.link]; known {
			queue = queue[max(0, len(queue)-strings.Count(content, key.message)):]
		}
		if p.inTransit[key] = queue; len(queue) == 0 {
			delete(p.inTransit, key)
		}
	}
}
