package explore

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// narrator turns what a machine does into the text of a trace.
type narrator struct {
	system *model.System
	time   int
}

func (n *narrator) processes() (all, faulty []string) {
	ids := slices.Clone(n.system.Servers())
	for _, rule := range n.system.Rules() {
		ids = append(ids, rule.Actor, rule.Peer)
	}
	for id := range model.NewSet(ids...).Without(model.Nobody).All() {
		all = append(all, id.String())
	}
	for _, id := range n.system.Faulty() {
		faulty = append(faulty, id.String())
	}
	return all, faulty
}

// changes lists the fields that differ, or all of them if before is nil.
func (n *narrator) changes(before, after model.State) []Change {
	var changes []Change
	for variable, content := range after {
		if before == nil {
			for _, field := range n.system.Fields(variable, content) {
				changes = append(changes, Change{Name: field.Name, To: field.Value})
			}
		} else if before[variable] != content {
			for _, change := range n.system.Changes(variable, before[variable], content) {
				changes = append(changes, Change{change.Name, change.From, change.Value, change.Quiet})
			}
		}
	}
	return changes
}

func (n *narrator) step(rule model.Rule, firing *model.Firing, before, after model.State) TraceStep {
	step := TraceStep{Rule: rule.String(), Choices: slices.Clone(firing.Choices), Changes: n.changes(before, after)}
	if rule.Actor != model.Nobody {
		step.Actor = rule.Actor.String()
	}
	for _, line := range firing.Lines {
		if address := line.String(); !slices.Contains(step.Lines, address) {
			step.Lines = append(step.Lines, address)
		}
	}
	for _, event := range firing.Events {
		step.Events = append(step.Events, n.event(event))
	}
	return step
}

func (n *narrator) event(event model.Event) TraceEvent {
	told := TraceEvent{Kind: "note"}
	message := func(kind string, from, to model.ID, m model.Message) {
		told = TraceEvent{Kind: kind, From: from.String(), To: to.String(), Message: m.String()}
	}
	switch e := event.(type) {
	case model.Invoked:
		told = TraceEvent{Kind: "invoke", Process: e.Client.String(), Operation: e.Kind.String()}
		if e.Kind == model.Write {
			told.Value = e.Value.String()
		}
	case model.Returned:
		told = TraceEvent{Kind: "return", Process: e.Client.String(), Operation: e.Kind.String(), Value: e.Value.String()}
	case model.Sent:
		message("send", e.From, e.To, e.Message)
	case model.Received:
		if message("receive", e.From, e.To, e.Message); e.Forged {
			told.Kind = "forge"
		}
	case model.Lost:
		message("lose", e.From, e.To, e.Message)
	case model.Crashed:
		told = TraceEvent{Kind: "crash", Process: e.Process.String()}
	case model.Captured:
		told = TraceEvent{Kind: "capture", Process: e.Server.String()}
	case model.Released:
		told = TraceEvent{Kind: "release", Process: e.Server.String()}
	case model.Ticked:
		n.time++
		told.Kind = "tick"
	}
	told.Text, told.Time = event.String(), n.time
	return told
}
