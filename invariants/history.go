package invariants

import (
	"fmt"
	"math"
	"strings"
)

// Kind says what an operation does.
type Kind uint8

const (
	// Read returns the register's value.
	Read Kind = iota
	// Write replaces it.
	Write
	// CompareAndSet replaces it if it equals Expected. One that returns has
	// succeeded: leave a failed one out of the history.
	CompareAndSet
)

// Unfinished is the Return time of an operation that never returned. Such a
// write may take effect at any later time or never; such a read is ignored.
const Unfinished int64 = math.MaxInt64

// beginning is when the initial value is written.
const beginning int64 = math.MinInt64

// Operation is one call of a register that holds values of type V.
type Operation[V comparable] struct {
	// Client names the caller in explanations. It has no effect on verdicts.
	Client string
	Kind   Kind
	// Value is the value written, or the one that a read returned.
	Value V
	// Expected is the value that a CompareAndSet replaces.
	Expected V
	// Call and Return are times in any unit. One operation precedes another
	// if its Return is less than the other's Call.
	Call, Return int64
}

// String describes the operation, as in "c1's write(2)" or "c2's read of 1".
func (op Operation[V]) String() string {
	if op.Kind == Read && op.Return != Unfinished {
		return fmt.Sprintf("%s of %v", op.name(), op.Value)
	}
	return op.name()
}

// name describes the call, without its result.
func (op Operation[V]) name() string {
	owner := ""
	switch {
	case op.Client == "":
	case strings.Trim(op.Client, "0123456789") == "":
		owner = "process " + op.Client + "'s "
	default:
		owner = op.Client + "'s "
	}
	switch op.Kind {
	case Write:
		return fmt.Sprintf("%swrite(%v)", owner, op.Value)
	case CompareAndSet:
		return fmt.Sprintf("%scas(%v, %v)", owner, op.Expected, op.Value)
	}
	return owner + "read"
}

// observes reports whether the operation is known to have seen a value.
func (op Operation[V]) observes() bool { return op.Kind != Write && op.Return != Unfinished }

// seen is the value that the operation found in the register.
func (op Operation[V]) seen() V {
	if op.Kind == CompareAndSet {
		return op.Expected
	}
	return op.Value
}

// outcome says what the operation saw, as a clause.
func (op Operation[V]) outcome() string {
	if op.Kind == CompareAndSet {
		return fmt.Sprintf("%s found %v", op.name(), op.Expected)
	}
	return fmt.Sprintf("%s returned %v", op.name(), op.Value)
}

// History is what the clients of one register saw.
type History[V comparable] struct {
	// Initial is the value before the first write.
	Initial V
	// Ops may be in any order.
	Ops []Operation[V]
}

func (h History[V]) validate() error {
	if len(h.Ops) >= math.MaxInt32 {
		return fmt.Errorf("the history has %d operations, and the limit is %d", len(h.Ops), math.MaxInt32-1)
	}
	for i, op := range h.Ops {
		switch {
		case op.Kind > CompareAndSet:
			return fmt.Errorf("operation %d has the unknown kind %d", i, op.Kind)
		case op.Call == beginning || op.Call == Unfinished:
			return fmt.Errorf("operation %d, %v, has a call time out of range", i, op)
		case op.Return < op.Call:
			return fmt.Errorf("operation %d, %v, returns before it is called", i, op)
		}
	}
	return nil
}
