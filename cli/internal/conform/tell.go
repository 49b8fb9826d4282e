package conform

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/cli/internal/child"
	"github.com/regspec/regspec/cli/internal/retell"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

func valueText(result model.Result) string {
	switch result.Kind {
	case model.Unwritten:
		return unwritten
	case model.NoValue:
		return model.Bottom.String()
	case model.Garbage:
		return model.Forged.String()
	}
	return child.Excerpt([]byte(result.Value))
}

func eventOf(nodes *model.Nodes, e wire.Event, fate fate) explore.TraceEvent {
	at, in := e.At.String(), e.Input
	switch in.Kind {
	case model.InvokeRead:
		return explore.TraceEvent{Kind: "invoke", Process: at, Operation: "read", Text: at + " invokes read()"}
	case model.InvokeWrite:
		value := child.Excerpt([]byte(in.Value))
		return explore.TraceEvent{Kind: "invoke", Process: at, Operation: "write", Value: value, Text: at + " invokes write(" + value + ")"}
	case model.Tick:
		told := explore.TraceEvent{Kind: "note", Text: at + "'s timer fires: " + in.Timer.Name}
		if in.Timer.Peer != model.Nobody {
			told.Text += " " + in.Timer.Peer.String()
		}
		return told
	}
	told := explore.TraceEvent{Kind: "receive", From: in.Peer.String(), To: at, Message: nodes.Describe(in.Packet)}
	switch {
	case fate == lost:
		told.Kind, told.Text = "lose", fmt.Sprintf("%s from %s to %s is lost", told.Message, told.From, told.To)
	case fate >= replaced:
		told.Kind, told.Text = "forge", fmt.Sprintf("%s receives %s, made up by %s", at, told.Message, told.From)
	default:
		told.Text = fmt.Sprintf("%s receives %s from %s", at, told.Message, told.From)
	}
	return told
}

// actOf names the value of a write only if it is given.
func actOf(nodes *model.Nodes, id model.ID, act wire.Act, written string) explore.TraceEvent {
	at := id.String()
	switch {
	case act.To != model.Nobody:
		message := nodes.Describe(act.Packet)
		return explore.TraceEvent{Kind: "send", From: at, To: act.To.String(), Message: message, Text: fmt.Sprintf("%s sends %s to %v", at, message, act.To)}
	case act.Result.Kind == model.GivenUp:
		return explore.TraceEvent{Kind: "note", Text: at + "'s operation is aborted"}
	case act.Result.Kind == model.Done && written == "":
		return explore.TraceEvent{Kind: "return", Process: at, Operation: "write", Text: at + "'s write returns"}
	case act.Result.Kind == model.Done:
		return explore.TraceEvent{Kind: "return", Process: at, Operation: "write", Value: written, Text: at + "'s write(" + written + ") returns"}
	}
	told := explore.TraceEvent{Kind: "return", Process: at, Operation: "read", Value: valueText(act.Result)}
	if told.Text = at + "'s read returns " + told.Value; act.Result.Kind == model.Unwritten {
		told.Value = model.Initial.String()
	}
	return told
}

func said(told explore.TraceEvent, line wire.Line, err error) Said {
	if err != nil {
		return Said{Text: told.Text}
	}
	line.Choice = 0
	return Said{told.Text, child.Excerpt(line.Text())}
}

// maxAlternatives keeps a difference readable.
const maxAlternatives = 8

func describe(nodes *model.Nodes, e wire.Event, did []wire.Act, allowed []explanation) *Difference {
	tell := func(acts []wire.Act) []Said {
		all := []Said{}
		for _, act := range acts {
			line, err := act.Line(nodes, e.At)
			all = append(all, said(actOf(nodes, e.At, act, ""), line, err))
		}
		return all
	}
	line, err := e.Line(nodes)
	d := &Difference{Process: e.At.String(), Input: said(eventOf(nodes, e, delivered), line, err), Did: tell(did), Allowed: []Alternative{}}
	for _, x := range allowed {
		a := Alternative{tell(x.owed), addresses(x.lines)}
		if len(d.Allowed) < maxAlternatives && !slices.ContainsFunc(d.Allowed, func(b Alternative) bool { return slices.Equal(a.Does, b.Does) }) {
			d.Allowed = append(d.Allowed, a)
		}
	}
	return d
}

func addresses(lines []model.Line) []string {
	all := []string{}
	for _, line := range lines {
		if !slices.Contains(all, line.String()) {
			all = append(all, line.String())
		}
	}
	return all
}

// trace tells a run, with the lines that a deployment's handlers take for as long as they explain it.
func trace(d *proofs.Deployment, steps []step, f Finding) *explore.Trace {
	t := &explore.Trace{
		Format: explore.TraceFormat, Origin: explore.Origin{Protocol: d.Origin.Protocol, Args: d.Origin.Args, Reading: retell.Recorded},
		Ending: explore.InStep, Property: f.Level, Why: f.Breaks, Initial: []explore.Change{},
		Processes: wire.Names(slices.Concat(d.Nodes.Clients(), d.Nodes.Servers())), Faulty: wire.Names(liars(d)),
	}
	if f.Breaks == "" {
		t.Property, t.Why = "differs", fmt.Sprintf("step %d is not one that the repaired specification allows", f.Difference.Step)
	}
	if len(f.Errata) > 0 {
		t.Why += " (" + strings.Join(f.Errata, ", ") + ")"
	}
	written := map[model.ID]string{}
	for _, s := range steps {
		if s.Input.Kind == model.InvokeWrite {
			written[s.At] = s.Input.Value
		}
		cause := eventOf(d.Nodes, s.Event, s.fate)
		told := explore.TraceStep{Rule: cause.Text, Actor: s.At.String(), Events: []explore.TraceEvent{cause}}
		for _, act := range s.acts {
			told.Events = append(told.Events, actOf(d.Nodes, s.At, act, written[s.At]))
		}
		t.Steps = append(t.Steps, told)
	}
	next := 0
	_, _ = observe(d.Nodes, steps, func(_ step, lines []model.Line) { // a step without lines is still told
		t.Steps[next].Lines = addresses(lines)
		next++
	})
	return t
}
