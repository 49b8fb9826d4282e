// Package wire has what the protocols of package coded send and announce. Their
// environment speaks of the same things, and neither sees the other's insides.
package wire

import (
	"cmp"
	"fmt"

	"github.com/regspec/regspec/model"
)

// Tag names a version. The zero Tag is t0.
type Tag struct {
	Z      int
	Writer model.ID
	// Life is the writer's incarnation number (section 12.1).
	Life int
}

// NoTag is ⊥.
var NoTag = Tag{Z: -1}

// Compare orders tags by number, then by writer.
func (t Tag) Compare(other Tag) int {
	return cmp.Or(cmp.Compare(t.Z, other.Z), t.Writer.Compare(other.Writer), cmp.Compare(t.Life, other.Life))
}

// Less reports whether t is the lower tag.
func (t Tag) Less(other Tag) bool { return t.Compare(other) < 0 }

// Max returns the higher tag.
func (t Tag) Max(other Tag) Tag {
	if t.Less(other) {
		return other
	}
	return t
}

// String gives the form used in traces.
func (t Tag) String() string {
	switch {
	case t == NoTag:
		return "⊥"
	case t == Tag{}:
		return "t0"
	case t.Life > 0:
		return fmt.Sprintf("%d.%v#%d", t.Z, t.Writer, t.Life)
	}
	return fmt.Sprintf("%d.%v", t.Z, t.Writer)
}

// Phase labels a request or a record. A record's phases are in ascending order.
type Phase uint8

// The phases 'qry', 'pre', 'fin' and 'FIN', and the two of section 12.1.
const (
	Qry Phase = iota
	Pre
	Fin
	FIN
	AskLife
	SetLife
)

// String gives the form used in traces.
func (p Phase) String() string { return [...]string{"qry", "pre", "fin", "FIN", "life?", "life!"}[p] }

// IsQuery reports whether a request in this phase asks for a tag, and carries none.
func IsQuery(p Phase) bool { return p == Qry || p == AskLife }

// Word is a coded element. The empty Word is ⊥.
type Word string

// SecretSize is the length in bytes of a value, and of each real share of it.
const SecretSize = 4

// String gives the form used in traces.
func (w Word) String() string {
	switch {
	case w == "":
		return "⊥"
	case len(w) == SecretSize:
		return fmt.Sprintf("%x", string(w))
	}
	return string(w)
}

// Scheme is the paper's Φ and its inverse.
type Scheme interface {
	// Split returns a share for each server.
	Split(step *model.Step, secret model.Value) []Word
	// Public returns a server's share of a value that is no secret, the same each time.
	Public(value model.Value, server model.ID) Word
	// Join corrects up to e wrong words, and returns ⊥ if it cannot be sure.
	Join(words []Word, e int) model.Value
}

// Record is the paper's (tag, word, phase): a stored record, a request or a reply.
type Record struct {
	Tag   Tag
	Word  Word
	Phase Phase
}

// Compare orders records by tag first.
func (r Record) Compare(other Record) int {
	return cmp.Or(r.Tag.Compare(other.Tag), cmp.Compare(r.Word, other.Word), cmp.Compare(r.Phase, other.Phase))
}

// String gives the form used in traces.
func (r Record) String() string { return fmt.Sprintf("(%v, %v, %v)", r.Tag, r.Word, r.Phase) }

// Request is a record sent to a server. The paper's servers know whether its
// sender is a reader, although no field says so.
type Request struct {
	Record
	Reader bool
}

// Call is the argument of qrmAccess. A pre-write has a word for each server.
type Call struct {
	Tag    Tag
	Words  []Word
	Phase  Phase
	Reader bool
}

// Bare returns the request without a word.
func (c Call) Bare() Request { return Request{Record{Tag: c.Tag, Phase: c.Phase}, c.Reader} }

// String gives the form used in traces.
func (c Call) String() string {
	if len(c.Words) > 0 {
		return fmt.Sprintf("(%v, %v, %v)", c.Tag, c.Words, c.Phase)
	}
	return c.Bare().String()
}

// Reply is a server's answer, or ⊥.
type Reply = model.Maybe[Record]

// Replies has the answer of each server.
type Replies = model.PerServer[Reply]

// Triple is a server's highest tags: in any phase, at least 'fin', and 'FIN'.
type Triple struct{ Pre, Fin, FIN Tag }

// Max returns the higher tag of each kind.
func (t Triple) Max(other Triple) Triple {
	return Triple{t.Pre.Max(other.Pre), t.Fin.Max(other.Fin), t.FIN.Max(other.FIN)}
}

// Covers reports whether no tag of t is below its counterpart.
func (t Triple) Covers(other Triple) bool { return t.Max(other) == t }

// String gives the form used in traces.
func (t Triple) String() string { return fmt.Sprintf("(%v, %v, %v)", t.Pre, t.Fin, t.FIN) }

// Gossip is what a gossip token carries.
type Gossip struct {
	Triple
	// Lives has the highest incarnation number known of each client (section 12.1).
	Lives []int
}

// String gives the form used in traces.
func (g Gossip) String() string { return "gossip " + g.Triple.String() }

// Ping is a quorum token on its way to a server.
type Ping struct{ Request model.Maybe[Request] }

// String gives the form used in traces.
func (p Ping) String() string { return "ping " + p.Request.String() }

// Pong is a quorum token on its way back.
type Pong struct{ Ping, Pong Reply }

// String gives the form used in traces.
func (p Pong) String() string { return fmt.Sprintf("pong %v to %v", p.Pong, p.Ping) }

// Finalized is the gossip of Algorithm 1.
type Finalized struct{ Tag Tag }

// String gives the form used in traces.
func (f Finalized) String() string { return f.Tag.String() }
