// Package wire has the messages of the mobile paper, and what they carry.
package wire

import (
	"cmp"
	"fmt"

	"github.com/regspec/regspec/model"
)

// Bottom is the paper's ⊥, which is also the register's initial value.
const Bottom = model.Initial

// Pair is ⟨v, sn⟩. It prints as value@number.
type Pair struct {
	Val model.Value
	SN  int32
}

// Blank is ⟨⊥, 0⟩ and Void is ⟨⊥, -1⟩: a server's first val and old_val.
var (
	Blank = Pair{Bottom, 0}
	Void  = Pair{Bottom, -1}
)

// Compare orders pairs by sequence number first.
func (p Pair) Compare(other Pair) int {
	return cmp.Or(cmp.Compare(p.SN, other.SN), p.Val.Compare(other.Val))
}

// String gives the form used in traces.
func (p Pair) String() string {
	if p.Val == Bottom {
		return fmt.Sprintf("⊥@%d", p.SN)
	}
	return fmt.Sprintf("%v@%d", p.Val, p.SN)
}

// Reading names a read. As printed that is just its client, and ID is 0.
type Reading struct {
	Client model.ID
	ID     int16
}

// Compare orders readings by client first.
func (r Reading) Compare(other Reading) int {
	return cmp.Or(r.Client.Compare(other.Client), cmp.Compare(r.ID, other.ID))
}

// String gives the form used in traces.
func (r Reading) String() string {
	if r.ID == 0 {
		return r.Client.String()
	}
	return fmt.Sprintf("%v#%d", r.Client, r.ID)
}

// The messages. A pair is absent where the figure does not send it.
type (
	// Echo is ECHO. Earlier has the pairs of the sender's last ECHO, if it repeats them.
	Echo struct {
		Val     Pair
		Old     model.Maybe[Pair]
		Readers model.Set[Reading]
		Earlier model.Set[Pair]
	}
	// Write is WRITE.
	Write struct{ Pair Pair }
	// WriteFw is WRITE_FW.
	WriteFw struct{ Pair Pair }
	// Read is READ.
	Read struct{ Reading Reading }
	// ReadFw is READ_FW.
	ReadFw struct{ Reading Reading }
	// ReadAck is READ_ACK.
	ReadAck struct{ Reading Reading }
	// Reply is REPLY.
	Reply struct {
		ID         int16
		Val        Pair
		Old, Older model.Maybe[Pair]
	}
)

func (m Echo) String() string {
	if len(m.Earlier) > 0 {
		return fmt.Sprintf("ECHO(%s, %s, earlier %s)", describePairs(m.Val, m.Old), model.Describe(m.Readers), model.Describe(m.Earlier))
	}
	return fmt.Sprintf("ECHO(%s, %s)", describePairs(m.Val, m.Old), model.Describe(m.Readers))
}

func (m Write) String() string   { return fmt.Sprintf("WRITE(%v)", m.Pair) }
func (m WriteFw) String() string { return fmt.Sprintf("WRITE_FW(%v)", m.Pair) }
func (m Read) String() string    { return fmt.Sprintf("READ(%v)", m.Reading) }
func (m ReadFw) String() string  { return fmt.Sprintf("READ_FW(%v)", m.Reading) }
func (m ReadAck) String() string { return fmt.Sprintf("READ_ACK(%v)", m.Reading) }

func (m Reply) String() string {
	if m.ID == 0 {
		return fmt.Sprintf("REPLY(%s)", describePairs(m.Val, m.Old, m.Older))
	}
	return fmt.Sprintf("REPLY(#%d, %s)", m.ID, describePairs(m.Val, m.Old, m.Older))
}

func describePairs(val Pair, others ...model.Maybe[Pair]) string {
	text := val.String()
	for _, p := range others {
		if p.Present {
			text += ", " + p.String()
		}
	}
	return text
}
