package wire

import (
	"encoding/json"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// Form describes one type of body.
type Form struct {
	Type    string          `json:"type"`
	From    string          `json:"from"`
	To      string          `json:"to"`
	Schema  string          `json:"schema,omitempty"`
	Example json.RawMessage `json:"example"`
}

// Timer is one of a process's timers.
type Timer struct {
	Node string `json:"node"`
	Name string `json:"name"`
	Peer string `json:"peer,omitempty"`
}

// Forms is all that a node of a protocol may read or write.
type Forms struct {
	Format   int      `json:"format"`
	Protocol string   `json:"protocol"`
	Args     []string `json:"args"`
	// Messages pass between processes, and Control between a process and the host.
	Messages []Form  `json:"messages"`
	Control  []Form  `json:"control"`
	Timers   []Timer `json:"timers"`
}

// FormsOf derives the forms from the types that a deployment's handlers send.
func FormsOf(d *proofs.Deployment, shares string) Forms {
	const node, client = "node", "client"
	forms := Forms{Format: Format, Protocol: d.Origin.Protocol, Args: d.Origin.Args, Messages: []Form{}, Timers: []Timer{}}
	role := map[bool]string{true: client, false: "server"}
	for _, m := range d.Nodes.Messages() {
		forms.Messages = append(forms.Messages, Form{m.Type, role[m.FromClient], role[m.ToClient], m.Schema, m.Example})
	}
	forms.Control = []Form{{Type: TypeInit, From: Host, To: node, Example: InitLine(d, d.Nodes.Servers()[0], shares).Body}}
	add := func(from, to string, c Control) {
		forms.Control = append(forms.Control, Form{Type: c.Type, From: from, To: to, Example: marshal(c)})
	}
	value := model.ValueJSON(model.Result{Kind: model.Found, Value: "1"})
	add(node, Host, Control{Type: TypeInitOK, Reusable: true})
	add(node, Host, Control{Type: TypeStepOK})
	add(Host, client, Control{Type: typeRead})
	add(client, Host, Control{Type: typeReadOK, Value: value})
	add(Host, client, Control{Type: typeWrite, Value: value})
	add(client, Host, Control{Type: typeWriteOK})
	add(client, Host, Control{Type: typeAborted})
	for _, id := range Processes(d.Nodes) {
		for _, timer := range d.Nodes.Timers(id) {
			c := timerBody(timer)
			if forms.Timers = append(forms.Timers, Timer{id.String(), c.Name, c.Peer}); len(forms.Timers) == 1 {
				add(Host, node, c)
			}
		}
	}
	return forms
}

func timerBody(timer model.Timer) Control {
	if timer.Peer == model.Nobody {
		return Control{Type: typeTimer, Name: timer.Name}
	}
	return Control{Type: typeTimer, Name: timer.Name, Peer: timer.Peer.String()}
}
