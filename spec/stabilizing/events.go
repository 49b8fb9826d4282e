package stabilizing

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// Numbered is line N1 giving a write its sequence number.
type Numbered struct{ WSN int }

// String describes the event.
func (e Numbered) String() string { return fmt.Sprintf("the write takes the number %d", e.WSN) }

// Reset is line 22 clearing a server's helping value.
type Reset struct{}

// String describes the event.
func (Reset) String() string { return "the server clears its helping value" }

// Helped is a read returning at line 15.
type Helped struct{}

// String describes the event.
func (Helped) String() string { return "the read settles for a helping value" }

// Adopted is line 13M2 or 15M taking the servers' pair for (pwsn, pv).
type Adopted struct{}

// String describes the event.
func (Adopted) String() string { return "the reader adopts the servers' pair" }

// Opened is a process starting an epoch, at line 03 or 11.
type Opened struct {
	Process model.ID
	Epoch   Epoch
}

// String describes the event.
func (e Opened) String() string { return fmt.Sprintf("%v opens the epoch %v", e.Process, e.Epoch) }

// Exhausted is a read passing the test of line 10, whether or not it then writes.
type Exhausted struct{ Process model.ID }

// String describes the event.
func (e Exhausted) String() string {
	return fmt.Sprintf("%v finds no epoch that it may use", e.Process)
}

// Stamped is a write getting its timestamp, at line 07.
type Stamped struct {
	Process model.ID
	Epoch   Epoch
	Seq     int
}

// String describes the event.
func (e Stamped) String() string {
	return fmt.Sprintf("%v's write has the timestamp (%v, %d)", e.Process, e.Epoch, e.Seq)
}

// Carried is a message being given to the data link, delivered by it or done with.
type Carried struct {
	Stage   Stage
	Message model.Value
	// Stale is true of a delivery from a packet of the initial state.
	Stale bool
}

// Stage is how far a message has got.
type Stage uint8

// The stages.
const (
	Begun Stage = iota
	Delivered
	Ended
)

// String describes the event.
func (e Carried) String() string {
	return fmt.Sprintf([]string{"send(%v) begins", "%v is ss-delivered", "send(%v) returns"}[e.Stage], e.Message)
}
