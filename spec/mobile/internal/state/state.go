// Package state has the variables of the mobile paper's processes, apart from
// their code, so that the adversary can corrupt them.
package state

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// Pairs is ⟨val, sn⟩, at first ⟨⊥, 0⟩, and ⟨old_val, old_sn⟩, at first ⟨⊥, -1⟩.
// The printed figures leave the third pair at ⟨⊥, -1⟩.
type Pairs struct{ Val, Old, Older wire.Pair }

// InitialPairs are a server's pairs at time 0.
var InitialPairs = Pairs{wire.Blank, wire.Void, wire.Void}

// Server has the variables of Figures 3 to 8, and then those that repairs add.
type Server struct {
	Pairs
	Cured                 bool
	EchoVals, FwVals      Votes
	EchoRead, PendingRead model.Set[wire.Reading]

	Extras
	// Filtered says that lines 8-12 of Figure 6 have run, and News that lines 13-18 are due again.
	Filtered, News bool
}

// Keeper has the variables of a server of the repaired algorithm.
type Keeper struct {
	Pairs
	// Votes has this period's echoes and forwards.
	Votes Votes
	Extras
}

// Extras are the variables that the repairs add to a server.
type Extras struct {
	// Vouched has the newest pairs that no agent can have left behind.
	Vouched Pairs
	// Earlier has votes that date from the last period, and Echoed the pairs of the last ECHO.
	Earlier Votes
	Echoed  model.Set[wire.Pair]
	// Asked has the READs of the last δ ticks.
	Asked model.Set[Ask]
}

// Ask is a READ that arrived Age ticks ago.
type Ask struct {
	Reading wire.Reading
	Age     int
}

// Compare orders by the read alone, so a server has one entry for each.
func (a Ask) Compare(other Ask) int { return a.Reading.Compare(other.Reading) }

func (a Ask) String() string { return fmt.Sprintf("%v %d ago", a.Reading, a.Age) }

// Client has the variables of Figures 4(a), 5(a) and 8(a), and then those that repairs add.
type Client struct {
	Csn   int32
	Reply Votes
	// Reading tells the wait of a read from that of a write.
	Reading bool

	// ReadID counts reads.
	ReadID int16
	// Early is set in the first δ of a read whose early replies will be discarded.
	Early bool
}
