package link

import (
	"slices"
	"testing"
)

func itself(size int) int { return size }

func TestACallerKeepsOnlyItsNewestMessages(t *testing.T) {
	for _, c := range []struct{ size, kept int }{{1, MaxMessages}, {8 << 20, 8}, {32 << 20, alwaysKept}} {
		var caller Caller[int]
		for range 100 {
			caller = caller.Send(c.size).Shed(itself)
		}
		_, requests := caller.Transmit(1, false)
		if len(requests) != c.kept || requests[c.kept-1].Seq != 100 {
			t.Fatalf("of 100 messages of %d bytes it sends %v", c.size, requests)
		}
		callee, first := Callee[int]{}.Accept(requests[0])
		_, second := callee.Answer(requests[0].Seq, nil).Accept(requests[1])
		if first != AfterGap || second != Next {
			t.Errorf("the first two arrive as %v and %v", first, second)
		}
	}
}

func TestACalleeShedsOldPushesButNoAnswer(t *testing.T) {
	callee := Callee[int]{}.Answer(1, []int{1})
	for range 100 {
		callee = callee.Push(1).Shed(itself)
	}
	if _, replies := callee.Transmit(1); len(replies) != 1+MaxMessages || replies[0].Push || replies[MaxMessages].Seq != 100 {
		t.Errorf("it sends %v", replies)
	}
}

func TestACalleeRefusesNumbersThatNoCallerSends(t *testing.T) {
	callee := Callee[int]{Served: 5, Floor: 4}
	var arrivals []Arrival
	for _, r := range []Request[int]{{Seq: 1}, {Seq: 4, Floor: 4}, {Seq: 6, Floor: 4, Answered: 5}, {Seq: 1 << 40, Floor: 4}, {Seq: 5, Floor: 4}} {
		_, arrival := callee.Accept(r)
		arrivals = append(arrivals, arrival)
	}
	if want := []Arrival{Stale, Invalid, Invalid, Invalid, Known}; !slices.Equal(arrivals, want) {
		t.Errorf("got %v, want %v", arrivals, want)
	}
}
