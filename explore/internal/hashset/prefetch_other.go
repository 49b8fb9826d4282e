//go:build !amd64

package hashset

import "github.com/regspec/regspec/explore/internal/stepper"

// Prefetch does nothing on this processor.
func (Location) Prefetch([]stepper.Successor) {}
