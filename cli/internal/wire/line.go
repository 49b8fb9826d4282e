// Package wire is the JSON lines that nodes speak and message logs keep.
package wire

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/regspec/regspec/model"
)

// Format is the version of the lines, and of the messages in them.
const Format = model.NodeFormat

// Host is the name of whoever starts a node, invokes its operations and fires its timers.
const Host = "regspec"

// The types of the bodies that come from the host or go to it.
const (
	TypeInit    = "init"
	TypeInitOK  = "init_ok"
	TypeError   = "error"
	TypeStepOK  = "step_ok"
	typeRead    = "read"
	typeReadOK  = "read_ok"
	typeWrite   = "write"
	typeWriteOK = "write_ok"
	typeAborted = "aborted"
	typeTimer   = "timer"
)

// NotSupported is Maelstrom's error code, with which a node declines an instance.
const NotSupported = 10

// The events of a log.
const (
	Receipt = "recv"
	Sending = "send"
)

// Line is Maelstrom's envelope. Only a log has Event and Key.
type Line struct {
	Event string          `json:"event,omitempty"`
	Key   string          `json:"key,omitempty"`
	Src   string          `json:"src"`
	Dest  string          `json:"dest"`
	Body  json.RawMessage `json:"body"`
	// Choice and Random are as in [Event].
	Choice uint64 `json:"choice,omitempty"`
	Random []byte `json:"random,omitempty"`
}

// Parse reads a line.
func Parse(text []byte) (line Line, err error) {
	if err := json.Unmarshal(text, &line); err != nil {
		return line, fmt.Errorf("not a JSON object with src, dest and body: %w", err)
	}
	if line.Src == "" || line.Dest == "" || !bytes.HasPrefix(line.Body, []byte("{")) {
		return line, errors.New("a line needs a src, a dest, and a body that is an object")
	}
	return line, nil
}

// Text returns the line without its newline.
func (l Line) Text() []byte { return marshal(l) }

// marshal is for this package's types, which always encode.
func marshal[T any](value T) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err)
	}
	return bytes.TrimSpace(text.Bytes())
}

// Numbered gives the body a msg_id.
func (l Line) Numbered(id int64) Line {
	l.Body = append(strconv.AppendInt(append(bytes.Clone(l.Body[:len(l.Body)-1]), `,"msg_id":`...), id, 10), '}')
	return l
}

// Control is a body from the host or to it, other than an [Init].
type Control struct {
	Type      string          `json:"type"`
	Value     json.RawMessage `json:"value,omitempty"`
	Name      string          `json:"name,omitempty"`
	Peer      string          `json:"peer,omitempty"`
	Reusable  bool            `json:"reusable,omitempty"`
	Code      int             `json:"code,omitempty"`
	Text      string          `json:"text,omitempty"`
	InReplyTo *int64          `json:"in_reply_to,omitempty"`
}

// Control reads the body of a line from the host or to it.
func (l Line) Control() (c Control, err error) {
	if err := json.Unmarshal(l.Body, &c); err != nil {
		return c, fmt.Errorf("a malformed body: %w", err)
	}
	return c, nil
}

// Reply answers the host, with the line's msg_id if it has one.
func (l Line) Reply(c Control) Line {
	var numbered struct {
		ID *int64 `json:"msg_id"`
	}
	if json.Unmarshal(l.Body, &numbered) == nil {
		c.InReplyTo = numbered.ID
	}
	return Line{Src: l.Dest, Dest: Host, Body: marshal(c)}
}
