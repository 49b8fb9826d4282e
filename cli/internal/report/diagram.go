package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/regspec/regspec/explore"
)

// Sizes of a diagram, in pixels.
const (
	axisHeight, clientHeight, serverHeight = 26, 48, 32
	pageWidth, minPitch, maxPitch          = 1080, 14, 90
	letterWidth, labelSpacing              = 7, 26
)

// diagram is a trace in space and time: a lane for each process, and time to the right.
type diagram struct {
	Width, Height int
	Lanes         []lane
	// Steps are the strips that the steps take up, and Loop the one that repeats.
	Steps []strip
	Loop  *strip
	Ticks []strip
	// Faults are when a process is faulty or has crashed.
	Faults, Operations []*bar
	Arrows             []*arrow
	Dots               []dot
	// Kinds are the names of messages, in the order of their colours.
	Kinds []string
	// Forged is set if a faulty server makes a message up, and Undelivered if one never arrives.
	Forged, Undelivered bool
}

// Shows reports whether a process is ever faulty, or crashed.
func (d *diagram) Shows(class string) bool {
	return slices.ContainsFunc(d.Faults, func(fault *bar) bool { return fault.Class == class })
}

type lane struct {
	Name   string
	Y      int
	Faulty bool
}

type strip struct {
	Number, X, Width int
	Labelled         bool
}

type bar struct {
	X, Y, Width         int
	Class, Label, Title string
	// brief replaces a label that would run into the next.
	brief string
}

type dot struct{ X, Y, Step int }

// layout places events in columns. A step takes as many as its longest chain of causes.
type layout struct {
	*diagram
	pitch int
	laneY map[string]int
	// step is the number of the step in hand, and last the latest column in use.
	step, last int
	// floor is the first column of the step, or the one after its latest tick.
	floor int
	// column has each process's latest event, and boundary the latest invocation or return.
	column   map[string]int
	boundary int
	// hearing has the kinds of message that each process has received since it last did anything else.
	hearing map[string][]int

	running, captured map[string]*bar
	post              post
}

func draw(trace *explore.Trace, violated bool) *diagram {
	columns := newLayout(trace, minPitch).last + 2
	l := newLayout(trace, min(max(pageWidth/columns, minPitch), maxPitch))
	l.finish(trace, violated)
	return l.diagram
}

func newLayout(trace *explore.Trace, pitch int) *layout {
	l := &layout{
		diagram: &diagram{Height: axisHeight}, pitch: pitch, laneY: map[string]int{}, column: map[string]int{},
		running: map[string]*bar{}, captured: map[string]*bar{}, post: newPost(trace.Initial),
	}
	for _, name := range processes(trace) {
		height := serverHeight
		if strings.HasPrefix(name, "c") {
			height = clientHeight // with room for the names of operations
		}
		l.Height += height
		l.laneY[name] = l.Height - serverHeight/2
		l.Lanes = append(l.Lanes, lane{name, l.laneY[name], slices.Contains(trace.Faulty, name)})
	}
	for _, step := range trace.Steps {
		l.addStep(step)
	}
	return l
}

// processes adds those that only an event names to the trace's own list, and puts clients first.
func processes(trace *explore.Trace) []string {
	all := slices.Clone(trace.Processes)
	for _, step := range trace.Steps {
		for _, event := range step.Events {
			for _, name := range []string{event.Process, event.From, event.To} {
				if name != "" && !slices.Contains(all, name) {
					all = append(all, name)
				}
			}
		}
	}
	slices.SortFunc(all, func(a, b string) int {
		const digits = "0123456789"
		return cmp.Or(cmp.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)), len(a)-len(b), cmp.Compare(a, b))
	})
	return all
}

func (l *layout) x(column int) int { return column * l.pitch }

// place puts a dot on a process's lane, no earlier than a column, and returns its x.
func (l *layout) place(process string, earliest int) int {
	column := max(earliest, l.floor, l.column[process])
	if y, known := l.laneY[process]; known && column != l.column[process] {
		l.Dots = append(l.Dots, dot{l.x(column), y, l.step})
	}
	l.column[process], l.last = column, max(l.last, column)
	delete(l.hearing, process)
	return l.x(column)
}

func (l *layout) addStep(step explore.TraceStep) {
	l.step++
	first, dots := l.last+1, len(l.Dots)
	l.floor, l.hearing = first, map[string][]int{}
	for _, event := range step.Events {
		l.addEvent(event)
	}
	if len(l.Dots) == dots {
		l.place(step.Actor, first)
	}
	l.post.endStep(step.Changes)
	l.Steps = append(l.Steps, strip{Number: l.step, X: l.x(first) - l.pitch/2, Width: l.x(l.last + 1 - first)})
}

func (l *layout) addEvent(event explore.TraceEvent) {
	switch who := event.Process; event.Kind {
	case "invoke", "return":
		l.addBoundary(event)
	case "send", "receive", "forge", "lose":
		l.addMessage(event)
	case "crash":
		l.addFault(who, l.place(who, 0), "crashed")
	case "capture":
		if x := l.place(who, l.column[who]+1); l.captured[who] == nil {
			l.captured[who] = l.addFault(who, x, "faulty")
		}
	case "release":
		held := l.captured[who]
		if held == nil { // since before the first step
			held = l.addFault(who, 0, "faulty")
		}
		held.Width = l.place(who, l.column[who]+1) - held.X
		delete(l.captured, who)
	case "tick":
		if len(l.Ticks) > 0 && l.Ticks[len(l.Ticks)-1].X > l.x(l.last) {
			l.last++ // nothing has happened since the tick before
		}
		l.floor = l.last + 1
		l.Ticks = append(l.Ticks, strip{Number: event.Time, X: l.x(l.last) + l.pitch/2})
	}
}

func (l *layout) addFault(process string, x int, class string) *bar {
	fault := &bar{X: x, Y: l.laneY[process], Class: class, Title: process + " is " + class}
	l.Faults = append(l.Faults, fault)
	return fault
}

// addBoundary keeps invocations and returns in their order, which consistency depends
// on, and draws none to the left of what has happened already.
func (l *layout) addBoundary(event explore.TraceEvent) {
	client := event.Process
	x := l.place(client, max(l.boundary+1, l.last))
	l.boundary = l.column[client]
	op := l.running[client]
	if op == nil || event.Kind == "invoke" {
		op = &bar{Y: l.laneY[client], Class: "read", Label: "read", brief: "r"}
		if event.Operation == "write" {
			op.Class, op.Label, op.brief = "write", "write("+event.Value+")", "w"+event.Value
		}
		l.Operations = append(l.Operations, op)
	}
	if event.Kind == "invoke" {
		op.X, l.running[client] = x, op
		return
	}
	if op.Width = x - op.X; op.Class == "read" {
		op.Label, op.brief = "read → "+event.Value, "r"+event.Value
	}
	delete(l.running, client)
}

// finish closes what is still open at the end of the run, and thins out the labels.
func (l *layout) finish(trace *explore.Trace, violated bool) {
	l.Width = l.x(l.last+1) + labelSpacing
	for _, lane := range l.Lanes {
		if lane.Faulty {
			l.addFault(lane.Name, 0, "faulty")
		}
	}
	for _, fault := range l.Faults {
		fault.Width = cmp.Or(fault.Width, l.Width-fault.X)
	}
	nextStart := map[int]int{}
	for _, op := range slices.Backward(l.Operations) {
		op.Title = op.Label
		if op.Width == 0 {
			op.Width, op.Class, op.Title = l.Width-op.X, op.Class+" unfinished", op.Label+", which has not returned"
		} else if violated && trace.Ending == explore.InStep && op.X+op.Width > l.Steps[len(l.Steps)-1].X {
			op.Class += " culprit"
		}
		if op.X+letterWidth*utf8.RuneCountInString(op.Label) > cmp.Or(nextStart[op.Y], l.Width) {
			op.Label = op.brief
		}
		nextStart[op.Y] = op.X
	}
	for _, a := range l.Arrows {
		a.trace(l.pitch)
		l.Undelivered = l.Undelivered || a.Arrived == 0
	}
	if trace.Ending == explore.InLoop && trace.Loop < len(l.Steps) {
		x := l.Steps[trace.Loop].X
		l.Loop = &strip{X: x, Width: l.Width - x}
	}
	if len(l.Ticks) > 0 {
		l.Height += axisHeight
	}
	label(l.Steps)
	label(l.Ticks)
}

// label picks the strips that have room for their number.
func label(strips []strip) {
	free := 0
	for i, s := range strips {
		if strips[i].Labelled = s.X >= free; strips[i].Labelled {
			free = s.X + labelSpacing/2 + letterWidth*len(fmt.Sprint(s.Number))
		}
	}
}
