package model

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// Value is what a register holds. Each write of a workload writes its own
// positive value.
type Value int32

const (
	// Initial is the value of a register that was never written.
	Initial Value = 0
	// Bottom is the result of a read that found no value.
	Bottom Value = -1
	// Forged is a value that no client writes, for faults to invent.
	Forged Value = -2
)

// Compare orders values by number.
func (v Value) Compare(other Value) int { return cmp.Compare(v, other) }

// String returns the number, ⊥ or "forged".
func (v Value) String() string {
	switch v {
	case Bottom:
		return "⊥"
	case Forged:
		return "forged"
	default:
		return strconv.Itoa(int(v))
	}
}

// Kind tells reads from writes.
type Kind uint8

// The kinds of operation.
const (
	Read Kind = iota
	Write
)

// String returns "read" or "write".
func (k Kind) String() string {
	if k == Write {
		return "write"
	}
	return "read"
}

// Operation is a read, or a write of Value.
type Operation struct {
	Kind  Kind
	Value Value
}

// String returns "read()" or "write(v)".
func (op Operation) String() string {
	if op.Kind == Write {
		return fmt.Sprintf("write(%v)", op.Value)
	}
	return "read()"
}

// Script is the operations that one client runs, in order.
type Script []Operation

// Count returns the number of operations of one kind.
func (s Script) Count(kind Kind) int {
	count := 0
	for _, op := range s {
		if op.Kind == kind {
			count++
		}
	}
	return count
}

// Workload has a script for each client: script i belongs to [Client](i).
type Workload []Script

const (
	maxClients    = 16
	maxOperations = 64
)

// ParseWorkload reads a workload such as "WW,R": one client that writes twice
// beside one that reads once. The writes get the values 1, 2, … from left to right.
func ParseWorkload(text string) (Workload, error) {
	var workload Workload
	written, operations := Initial, 0
	for client := range strings.SplitSeq(strings.ToUpper(text), ",") {
		var script Script
		for _, letter := range strings.TrimSpace(client) {
			switch letter {
			case 'R':
				script = append(script, Operation{Kind: Read})
			case 'W':
				written++
				script = append(script, Operation{Write, written})
			default:
				return nil, fmt.Errorf("%q is not an operation: use R and W, with a comma between clients, as in WW,R", letter)
			}
		}
		if len(script) == 0 {
			return nil, fmt.Errorf("client %d has no operation: use R and W, with a comma between clients, as in WW,R", len(workload)+1)
		}
		operations += len(script)
		workload = append(workload, script)
	}
	if len(workload) > maxClients || operations > maxOperations {
		return nil, fmt.Errorf("a workload has 1 to %d clients and at most %d operations", maxClients, maxOperations)
	}
	return workload, nil
}

// Count returns the number of operations of one kind over all clients.
func (w Workload) Count(kind Kind) int {
	count := 0
	for _, script := range w {
		count += script.Count(kind)
	}
	return count
}

// String returns the form that [ParseWorkload] reads.
func (w Workload) String() string {
	var text []byte
	for i, script := range w {
		if i > 0 {
			text = append(text, ',')
		}
		for _, op := range script {
			text = append(text, "RW"[op.Kind])
		}
	}
	return string(text)
}
