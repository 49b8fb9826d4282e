package wire

import "fmt"

// Counter says which call of qrmAccess a client is waiting in.
type Counter uint8

// The calls of Algorithm 3, and then those of section 12.1.
const (
	Idle Counter = iota
	WriteQuery
	PreWrite
	WriteFinalize
	WriteFINALIZE
	ReadQuery
	ReadFinalize
	LifeQuery
	LifeUpdate
)

// String gives the form used in traces.
func (pc Counter) String() string {
	return [...]string{
		"idle", "write: query", "write: pre-write", "write: finalize", "write: FINALIZE",
		"read: query", "read: finalize", "restart: query", "restart: update",
	}[pc]
}

// Call describes what a client with the tag t waits for at pc, without a pre-write's words.
func (pc Counter) Call(t Tag) Call {
	phase := [...]Phase{
		WriteQuery: Qry, PreWrite: Pre, WriteFinalize: Fin, WriteFINALIZE: FIN,
		ReadQuery: Qry, ReadFinalize: Fin, LifeQuery: AskLife, LifeUpdate: SetLife,
	}[pc]
	if IsQuery(phase) {
		t = NoTag
	}
	return Call{Tag: t, Phase: phase, Reader: pc == ReadQuery || pc == ReadFinalize}
}

// Mode is where a node stands in a global reset. Only a running node takes steps of its own.
type Mode uint8

// The modes, in the order in which a reset goes through them.
const (
	Running Mode = iota
	Calling
	Disabled
	Wiped
)

// String gives the form used in traces.
func (m Mode) String() string {
	return [...]string{"running", "calling for a reset", "disabled", "reset"}[m]
}

// Order asks a node to take a mode. A wiped server keeps the record with the tag.
type Order struct {
	Mode Mode
	Tag  Tag
}

// String gives the form used in traces.
func (o Order) String() string {
	if o.Mode == Wiped {
		return fmt.Sprintf("order: reset to %v", o.Tag)
	}
	return "order: be " + o.Mode.String()
}

// Report is a node's answer. To an order to run, Yes is a call of globalReset. To
// any other, it confirms. A disabled server adds its highest 'fin' tag.
type Report struct {
	Yes bool
	Tag Tag
}

// String gives the form used in traces.
func (r Report) String() string {
	if r.Yes {
		return fmt.Sprintf("report: yes, %v", r.Tag)
	}
	return "report: no"
}
