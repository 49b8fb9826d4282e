package space

import "github.com/regspec/regspec/model"

// Quorum is how many responses every wait of both registers needs.
var Quorum = model.NewThreshold("quorum(n, f) = n-f")

// round names the wait that a client is in.
type round uint8

const (
	idle round = iota
	reading
	stamping
	updating
	collecting
)

func (r round) String() string {
	return [...]string{"idle", "reading", "reading timestamps", "updating", "collecting garbage"}[r]
}

// wait is where a client stands in its operation. It goes on once it is ready.
type wait struct {
	round             round
	responses, needed int
}

func waitFor(responses int, r round) wait { return wait{round: r, needed: responses} }

//regspec:figure space/alg2
//regspec:figure space/alg5
func (w wait) ready() bool { return w.round != idle && w.responses >= w.needed }
