package conform

import (
	"io"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/proofs"
)

// WriteLog logs one long random run of our handlers, until so many messages have been received.
func WriteLog(to io.Writer, d *proofs.Deployment, messages int) error {
	log, r := wire.Log{To: to, Deployment: d, Shares: wire.Symbols}, newRun(d, nil)
	for _, id := range wire.Processes(d.Nodes) {
		if err := log.Init("", id); err != nil {
			return err
		}
	}
	for number := 0; messages > 0; number++ {
		for _, s := range walk(r, newRNG(1, "log", number), maxMoves).steps {
			if s.fate == lost {
				continue
			}
			if err := log.Step("", s.Event, s.acts); err != nil {
				return err
			}
			if s.cause >= 0 {
				messages--
			}
		}
		r.steps = nil
	}
	return nil
}
