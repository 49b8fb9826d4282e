package wire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// Event is what starts a step of a process.
type Event struct {
	At    model.ID
	Input model.Input
	// Choice settles what the paper leaves open: among n options take Choice mod n, and divide it by n.
	Choice uint64
	// Random has the bytes that the step draws, in order.
	Random []byte
}

// Line returns the line that tells a process of an event.
func (e Event) Line(nodes *model.Nodes) (line Line, err error) {
	line = Line{Src: Host, Dest: e.At.String(), Choice: e.Choice, Random: e.Random}
	var c Control
	switch in := e.Input; in.Kind {
	case model.Receive:
		line.Src = in.Peer.String()
		line.Body, err = nodes.JSON(in.Packet)
		return line, err
	case model.InvokeRead:
		c.Type = typeRead
	case model.InvokeWrite:
		c.Type, c.Value = typeWrite, model.ValueJSON(model.Result{Kind: model.Found, Value: in.Value})
	case model.Tick:
		c = timerBody(in.Timer)
	default:
		err = errors.New("a corruption of state has no line")
	}
	line.Body = marshal(c)
	return line, err
}

// AsEvent is the inverse of [Event.Line].
func (l Line) AsEvent(nodes Reader) (e Event, err error) {
	e.Choice, e.Random = l.Choice, l.Random
	if e.At, err = Member(nodes, l.Dest); err != nil {
		return e, err
	}
	if l.Src == Host {
		e.Input, err = l.command(nodes, e.At)
		return e, err
	}
	if e.Input.Peer, err = Member(nodes, l.Src); err != nil {
		return e, err
	}
	e.Input.Kind = model.Receive
	e.Input.Packet, err = nodes.FromJSON(l.Body)
	return e, err
}

func (l Line) command(nodes Reader, at model.ID) (in model.Input, err error) {
	c, err := l.Control()
	if err == nil && c.Peer != "" {
		in.Peer, err = Member(nodes, c.Peer)
	}
	if err != nil {
		return in, err
	}
	switch c.Type {
	case typeRead:
		return model.Input{Kind: model.InvokeRead}, nil
	case typeWrite:
		value, err := c.value()
		if err == nil && value.Kind != model.Found {
			err = fmt.Errorf("%s cannot be written", c.Value)
		}
		return model.Input{Kind: model.InvokeWrite, Value: value.Value}, err
	case typeTimer:
		timer := model.Timer{Name: c.Name, Peer: in.Peer}
		if !slices.Contains(nodes.Timers(at), timer) {
			err = fmt.Errorf("%v has no timer %q with that peer", at, c.Name)
		}
		return model.Input{Kind: model.Tick, Timer: timer}, err
	}
	return in, fmt.Errorf("%s sends init, read, write and timer, not %q", Host, c.Type)
}

func (c Control) value() (model.Result, error) {
	if c.Value == nil {
		return model.Result{}, fmt.Errorf("a %s needs a value", c.Type)
	}
	return model.ValueFromJSON(c.Value)
}

// Act is something that a step shows: a message or, if To is Nobody, the end of an operation.
type Act struct {
	To     model.ID
	Packet model.Packet
	Result model.Result
}

// Equal reports whether two acts look the same.
func (a Act) Equal(b Act) bool {
	return a.To == b.To && a.Result == b.Result && a.Packet.Equal(b.Packet)
}

// Acts returns all that a step shows.
func Acts(out model.Output) []Act {
	acts := make([]Act, 0, len(out.Sent)+1)
	for _, m := range out.Sent {
		acts = append(acts, Act{To: m.To, Packet: m.Packet})
	}
	if out.Ended {
		acts = append(acts, Act{Result: out.Result})
	}
	return acts
}

// Line returns the line by which a process shows an act.
func (a Act) Line(nodes *model.Nodes, from model.ID) (line Line, err error) {
	line = Line{Src: from.String(), Dest: Host}
	switch {
	case a.To != model.Nobody:
		line.Dest = a.To.String()
		line.Body, err = nodes.JSON(a.Packet)
	case a.Result.Kind == model.Done:
		line.Body = marshal(Control{Type: typeWriteOK})
	case a.Result.Kind == model.GivenUp:
		line.Body = marshal(Control{Type: typeAborted})
	default:
		line.Body = marshal(Control{Type: typeReadOK, Value: model.ValueJSON(a.Result)})
	}
	return line, err
}

// AsAct is the inverse of [Act.Line].
func (l Line) AsAct(nodes Reader) (a Act, err error) {
	if l.Dest != Host {
		if a.To, err = Member(nodes, l.Dest); err == nil {
			a.Packet, err = nodes.FromJSON(l.Body)
		}
		return a, err
	}
	c, err := l.Control()
	switch {
	case err != nil:
	case c.Type == typeWriteOK:
		a.Result.Kind = model.Done
	case c.Type == typeAborted:
		a.Result.Kind = model.GivenUp
	case c.Type == typeReadOK:
		a.Result, err = c.value()
	default:
		err = fmt.Errorf("%s takes read_ok, write_ok, aborted and step_ok here, not %q", Host, c.Type)
	}
	return a, err
}
