package live

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/regspec/regspec/live/internal/host"
	"github.com/regspec/regspec/model"
)

// TimeoutError is the error of an operation whose context ended first. It wraps the context's error.
type TimeoutError struct {
	// Silent are the servers that did not answer.
	Silent []string
	// Client is the identity that ran the operation. If that had begun, it goes on when the identity is next in use.
	Client string

	text  string
	cause error
}

func (e *TimeoutError) Error() string { return e.text }

func (e *TimeoutError) Unwrap() error { return e.cause }

func newTimeout(ctx context.Context, client model.ID, kind model.Kind, silent []host.Silence) *TimeoutError {
	e := &TimeoutError{Client: client.String(), cause: ctx.Err(), text: fmt.Sprintf("the %v timed out", kind)}
	if errors.Is(e.cause, context.Canceled) {
		e.text = fmt.Sprintf("the %v was interrupted", kind)
	}
	var details strings.Builder
	for _, s := range silent {
		e.Silent = append(e.Silent, s.Server.String())
		if s.Cause == nil {
			s.Cause = errors.New("it is slow, or stopped")
		}
		fmt.Fprintf(&details, "\n  %v at %s: %v", s.Server, s.Address, s.Cause)
	}
	if len(silent) > 0 {
		e.text += ": no answer from " + strings.Join(e.Silent, ", ")
	}
	if kind == model.Write {
		e.text += ". The write may still take effect"
	}
	if len(silent) == 0 && errors.Is(e.cause, context.DeadlineExceeded) {
		details.WriteString("\n  no server is silent, so the protocol itself may be waiting, as a reset does for every client")
	}
	e.text += details.String()
	return e
}
