package link

import (
	"fmt"
	"slices"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// backlog is a link whose messages are so large that it keeps only alwaysKept of them.
type backlog struct {
	caller     Caller[int]
	callee     Callee[int]
	connection uint64
	requests   []Request[int]
	replies    []Reply[int]
	// served and answered are the last message that the callee took, and the last whose answer the caller took.
	served, answered int
	// fresh counts the messages served among the newest alwaysKept, and freshAnswers their answers.
	fresh, freshAnswers int
}

// sheddingSystem sends more messages than are kept, over connections that break so often.
func sheddingSystem(messages int, breaks uint64, shed func(Caller[int]) Caller[int]) *model.System {
	sys := model.NewSystem(1)
	state := model.NewVar(sys, "", backlog{connection: 1})
	inOrder, gap := sys.Assertion("in order"), sys.Milestone("a gap")
	rule := func(name string, fault bool, enabled func(*backlog) bool, do func(*backlog, *model.Step)) {
		sys.Add(model.Rule{Actor: model.Server(0), Name: name, Fault: fault, Do: func(step *model.Step) {
			if b := state.Get(step); enabled(&b) {
				do(&b, step)
				state.Set(step, b)
			} else {
				step.Disable()
			}
		}})
	}
	// Every other connection stands for none: the callee is down.
	isUp := func(b *backlog) bool { return b.connection%2 == 1 }
	transmit := func(b *backlog) {
		if isUp(b) {
			var requests []Request[int]
			b.caller, requests = b.caller.Transmit(b.connection, true)
			b.requests = slices.Concat(b.requests, requests)
		}
		b.caller = shed(b.caller)
	}
	isFresh := func(m int) int { return min(1, max(0, m-messages+alwaysKept)) }
	rule("caller sends", false, func(b *backlog) bool { return int(b.caller.Sent) < messages }, func(b *backlog, _ *model.Step) {
		b.caller = b.caller.Send(int(b.caller.Sent) + 1)
		transmit(b)
	})
	rule("callee receives", false, func(b *backlog) bool { return len(b.requests) > 0 }, func(b *backlog, step *model.Step) {
		request := b.requests[0]
		next, arrival := b.callee.Accept(request)
		if skips := request.Message > b.served+1; arrival == Next || arrival == AfterGap {
			if request.Message <= b.served || skips != (arrival == AfterGap) {
				inOrder.Fail(step, fmt.Sprintf("message %d follows %d as arrival %d", request.Message, b.served, arrival))
			}
			if skips {
				gap.Reach(step)
			}
			next, b.served, b.fresh = next.Answer(request.Seq, []int{request.Message}), request.Message, b.fresh+isFresh(request.Message)
		} else if arrival != Known {
			inOrder.Fail(step, "an honest caller is turned away")
		}
		next, replies := next.Transmit(b.connection)
		b.callee, b.requests, b.replies = next, rest(b.requests, 1), slices.Concat(b.replies, replies)
	})
	rule("caller receives", false, func(b *backlog) bool { return len(b.replies) > 0 }, func(b *backlog, step *model.Step) {
		if next, isNew := b.caller.Accept(b.replies[0]); isNew {
			answer := b.replies[0].Messages[0]
			if answer <= b.answered {
				inOrder.Fail(step, fmt.Sprintf("answer %d follows %d", answer, b.answered))
			}
			b.caller, b.answered, b.freshAnswers = next, answer, b.freshAnswers+isFresh(answer)
		}
		b.replies = rest(b.replies, 1)
	})
	rule("the connection breaks", true, func(b *backlog) bool { return isUp(b) && b.connection < 2*breaks }, func(b *backlog, _ *model.Step) {
		b.connection, b.requests, b.replies = b.connection+1, nil, nil
	})
	rule("caller reconnects", false, func(b *backlog) bool { return !isUp(b) }, func(b *backlog, _ *model.Step) {
		b.connection++
		transmit(b)
	})
	sys.Always("bounded", func(step *model.Step) error {
		if held := len(state.Get(step).caller.Queue); held > alwaysKept {
			return fmt.Errorf("the caller holds %d messages", held)
		}
		return nil
	})
	sys.NoDeadlock("the newest arrive", func(step *model.Step) error {
		if b := state.Get(step); b.fresh != alwaysKept || b.freshAnswers != alwaysKept {
			return fmt.Errorf("of the newest messages %d were served, and %d answered", b.fresh, b.freshAnswers)
		}
		return nil
	})
	return sys
}

func TestALinkGivesUpOnlyItsOldestMessages(t *testing.T) {
	shed := func(c Caller[int]) Caller[int] { return c.Shed(func(int) int { return maxBytes }) }
	for name, c := range map[string]struct {
		shed func(Caller[int]) Caller[int]
		want explore.Verdict
	}{
		"as it is":         {shed, explore.Holds},
		"if it sheds none": {func(c Caller[int]) Caller[int] { return c }, explore.Violated},
		"if it sheds more": {func(c Caller[int]) Caller[int] {
			c.Queue = rest(c.Queue, max(0, len(c.Queue)-alwaysKept+1))
			return c
		}, explore.Violated},
	} {
		options := explore.Options{Properties: []string{"in order", "bounded", "the newest arrive", "a gap"}, Workers: 1}
		result, err := explore.Search(t.Context(), sheddingSystem(alwaysKept+2, 2, c.shed), options)
		if err != nil {
			t.Fatal(err)
		}
		if t.Logf("%s: %d states", name, result.States); result.Verdict != c.want {
			t.Errorf("%s: the verdict is %v", name, result.Verdict)
		}
	}
}
