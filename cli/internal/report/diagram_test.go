package report

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/regspec/regspec/explore"
)

// drawEvents draws a run with one event in each step.
func drawEvents(events ...explore.TraceEvent) *diagram {
	trace := &explore.Trace{Processes: []string{"c1", "s1"}, Ending: explore.InStep}
	for _, event := range events {
		trace.Steps = append(trace.Steps, explore.TraceStep{Events: []explore.TraceEvent{event}})
	}
	return draw(trace, true)
}

func TestAnArrivalIsPairedWithItsSending(t *testing.T) {
	message := func(kind, name string) explore.TraceEvent {
		return explore.TraceEvent{Kind: kind, From: "c1", To: "s1", Message: name}
	}
	var got []string
	for _, a := range drawEvents(
		message("send", "A"), message("send", "A"), message("send", "B"), message("send", "C"),
		message("receive", "B"), message("lose", "A"), message("receive", "A"), message("receive", "B"), message("forge", "C"),
	).Arrows {
		if got = append(got, fmt.Sprint(a.Message, a.Sent, a.Arrived, " ", a.Fate)); a.x2 <= a.x1 {
			t.Errorf("%s does not go forward in time", got[len(got)-1])
		}
	}
	want := []string{"A1 6 lost", "A2 7 delivered", "B3 5 delivered", "C4 0 undelivered", "B3 8 delivered", "C0 9 forged"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOperationsThatDoNotOverlapAreDrawnApart(t *testing.T) {
	d := draw(&explore.Trace{Ending: explore.InStep, Steps: []explore.TraceStep{{Events: []explore.TraceEvent{
		{Kind: "invoke", Process: "c1", Operation: "write"}, {Kind: "return", Process: "c1", Operation: "write"},
		{Kind: "invoke", Process: "c2", Operation: "read"},
	}}}}, false)
	if write, read := d.Operations[0], d.Operations[1]; write.X+write.Width >= read.X || read.Class != "read unfinished" {
		t.Errorf("%+v, %+v", write, read)
	}
}

func TestAnAgentsStayLiesBetweenItsTicks(t *testing.T) {
	tick := func(time int) explore.TraceEvent { return explore.TraceEvent{Kind: "tick", Time: time} }
	d := drawEvents(tick(1), explore.TraceEvent{Kind: "capture", Process: "s1"}, tick(2), explore.TraceEvent{Kind: "release", Process: "s1"}, tick(3))
	stay := d.Faults[0]
	if xs := []int{d.Ticks[0].X, stay.X, d.Ticks[1].X, stay.X + stay.Width, d.Ticks[2].X}; !slices.IsSorted(xs) || stay.Y != d.Lanes[1].Y {
		t.Errorf("the ticks and the stay are at %v, in the lane at %d", xs, stay.Y)
	}
}

func TestATickWithManyEventsStaysShort(t *testing.T) {
	echo := func(from string) explore.TraceEvent {
		return explore.TraceEvent{Kind: "receive", From: from, To: "s10", Message: "ECHO", Text: "s10 receives ECHO from " + from}
	}
	step := explore.TraceStep{Events: []explore.TraceEvent{
		{Kind: "tick", Time: 3}, echo("s2"), echo("s3"), {Kind: "invoke", Process: "c1", Text: "c1 invokes read()"},
	}}
	want := []string{"time 3", "s10 receives ECHO from s2, s3", "c1 invokes read()"}
	if sentences, summary := tell(step); !slices.Equal(sentences, want) || !slices.Equal(summary, []string{"then 2 arrivals", want[2]}) {
		t.Errorf("%q, %q", sentences, summary)
	}
	trace := &explore.Trace{Steps: []explore.TraceStep{step}}
	if d := draw(trace, false); len(d.Dots) != 2 || d.Ticks[0].X != d.Steps[0].X {
		t.Errorf("the dots are %v, the tick %v and the step %v", d.Dots, d.Ticks, d.Steps)
	}
	if lanes := processes(trace); !slices.Equal(lanes, []string{"c1", "s2", "s3", "s10"}) {
		t.Errorf("the lanes are %q", lanes)
	}
}

func TestAnAxisHoldsItsValues(t *testing.T) {
	for _, values := range [][]float64{{0}, {7, 7}, {1, 12}, {0, 3900}, {-3, 0.25}, {0.001, 0.002}} {
		a := newAxis(values, 0, 100)
		if ticks := a.ticks(); len(ticks) < 2 || ticks[0].At != 0 || ticks[len(ticks)-1].At != 100 {
			t.Errorf("%v has the ticks %v", values, ticks)
		}
		for _, value := range values {
			if pixel := a.pixel(value); math.Abs(float64(pixel-50)) > 50 {
				t.Errorf("%v of %v is at %d", value, values, pixel)
			}
		}
	}
}
