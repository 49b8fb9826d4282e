package live

import (
	"errors"
	"fmt"

	"github.com/regspec/regspec/live/internal/store"
)

// DamageError is the error of starting a server, or of using a client, whose store is damaged.
type DamageError struct {
	// Member is that server or client. The others have stores of their own.
	Member string

	cause error
}

func (e *DamageError) Error() string { return e.Member + ": " + e.cause.Error() }

func (e *DamageError) Unwrap() error { return e.cause }

func failureOf(member string, err error) error {
	if errors.Is(err, store.ErrDamaged) {
		return &DamageError{member, err}
	}
	return fmt.Errorf("%s: %w", member, err)
}
