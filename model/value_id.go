package model

import (
	"cmp"
	"strconv"
)

// ID names a process. The zero ID is [Nobody], and clients sort before servers.
//
// Symmetry reduction finds servers in a state by this type, so store a server
// as an ID and never as a plain number.
type ID int16

// Nobody is the ID of no process: the environment, or the writer of an initial value.
const Nobody ID = 0

const firstServer ID = 1 << 10

// Client returns the ID of the i-th client, counting from 0. It prints as c1, c2, ….
func Client(i int) ID { return ID(1 + i) }

// Server returns the ID of the i-th server, counting from 0. It prints as s1, s2, ….
func Server(i int) ID { return firstServer + ID(i) }

// IsServer reports whether id names a server.
func (id ID) IsServer() bool { return id >= firstServer }

// Index is the inverse of [Client] and [Server].
func (id ID) Index() int {
	if id.IsServer() {
		return int(id - firstServer)
	}
	return int(id - 1)
}

// Compare orders IDs. A symmetric protocol must not act on the order of two servers.
func (id ID) Compare(other ID) int { return cmp.Compare(id, other) }

// String returns the name used in traces.
func (id ID) String() string {
	switch {
	case id == Nobody:
		return "0"
	case id.IsServer():
		return "s" + strconv.Itoa(id.Index()+1)
	default:
		return "c" + strconv.Itoa(id.Index()+1)
	}
}
