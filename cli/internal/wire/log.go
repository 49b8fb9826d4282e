package wire

import (
	"io"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// Log writes a message log, with one Write for each call. Processes that share one
// need a writer that is safe for concurrent use.
type Log struct {
	To         io.Writer
	Deployment *proofs.Deployment
	// Shares is [Symbols] or [Bytes].
	Shares string
}

// Init records that a process starts afresh, on the register of that key.
func (l Log) Init(key string, id model.ID) error {
	_, err := l.To.Write(appendEntry(nil, Receipt, key, InitLine(l.Deployment, id, l.Shares)))
	return err
}

// Step records an event and what the process did.
func (l Log) Step(key string, e Event, acts []Act) error {
	line, err := e.Line(l.Deployment.Nodes)
	if err != nil {
		return err
	}
	text := appendEntry(nil, Receipt, key, line)
	for _, act := range acts {
		if line, err = act.Line(l.Deployment.Nodes, e.At); err != nil {
			return err
		}
		text = appendEntry(text, Sending, key, line)
	}
	_, err = l.To.Write(text)
	return err
}

func appendEntry(text []byte, event, key string, line Line) []byte {
	line.Event, line.Key = event, key
	return append(append(text, line.Text()...), '\n')
}
