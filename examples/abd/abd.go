package main

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// A version is a value with its timestamp.
type version struct {
	ts    int
	value model.Value
}

func (v version) String() string { return fmt.Sprintf("%v@%d", v.value, v.ts) }

func newer(a, b version) version {
	if b.ts > a.ts {
		return b
	}
	return a
}

type message struct {
	kind    string // GET, PUT or ACK
	round   int    // which request an ACK answers
	version version
}

func (m message) String() string { return fmt.Sprintf("%s(%d, %v)", m.kind, m.round, m.version) }

type server struct{ held version }

func (s server) receive(step *model.Step, from model.ID, received model.Message) server {
	m, _ := received.(message)
	if m.kind == "PUT" {
		s.held = newer(s.held, m.version)
	}
	step.Send(from, message{"ACK", m.round, s.held})
	return s
}

type client struct {
	quorum  int    `model:"const"`
	putBack bool   `model:"const"`
	asking  string // the kind of the request in progress
	round   int
	acks    int
	version version
}

func (c client) invoke(step *model.Step, op model.Operation) client {
	if op.Kind == model.Write {
		return c.ask(step, "PUT", version{c.version.ts + 1, op.Value})
	}
	return c.ask(step, "GET", version{})
}

func (c client) ask(step *model.Step, kind string, v version) client {
	c.asking, c.round, c.acks, c.version = kind, c.round+1, 0, v
	step.Broadcast(message{kind, c.round, v})
	return c
}

func (c client) receive(step *model.Step, _ model.ID, received model.Message) client {
	m, _ := received.(message)
	if c.asking == "" || m.round != c.round {
		return c
	}
	if c.asking == "GET" {
		c.version = newer(c.version, m.version)
	}
	if c.acks++; c.acks < c.quorum {
		return c
	}
	if c.asking == "GET" && c.putBack {
		return c.ask(step, "PUT", c.version)
	}
	step.Return(c.version.value)
	c.asking = ""
	return c
}
