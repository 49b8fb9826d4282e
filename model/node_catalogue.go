package model

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"unicode"
)

// catalogue has the types that a decoder cannot tell from a declaration: those of
// messages, and of whatever else an interface holds. A few seeded runs find them.
type catalogue struct {
	names  map[reflect.Type]string
	byName map[string]reflect.Type
	// configured has a value of each struct type with const fields.
	configured map[reflect.Type]reflect.Value
	examples   map[reflect.Type]*example
	servers    int
	// rounds is set if every message is an inRound, and binary as by [System.CarriesBytes].
	rounds, binary bool
	err            error
}

type example struct {
	message              Message
	size                 int
	fromClient, toClient bool
}

const (
	trialRuns  = 4
	trialSteps = 60 // for each server
)

func (n *Nodes) survey() (c *catalogue, err error) {
	c = &catalogue{
		names: map[reflect.Type]string{}, byName: map[string]reflect.Type{}, configured: map[reflect.Type]reflect.Value{},
		examples: map[reflect.Type]*example{}, servers: len(n.servers), binary: n.system.blueprint.binary,
	}
	defer func() {
		if cause := recover(); cause != nil {
			c, err = nil, fmt.Errorf("a trial run panicked: %s", Explain(cause))
		}
	}()
	for _, id := range slices.Concat(n.servers, n.clients) {
		c.learn(n.programs[id].initial.reflected())
	}
	for seed := range uint64(trialRuns) {
		n.tryOut(c, rand.New(rand.NewPCG(seed, 0)))
	}
	for _, m := range n.system.blueprint.carried {
		c.meet(m)
	}
	return c, c.err
}

// tryOut runs a writer and a reader at random, without any deliberate fault of a line.
func (n *Nodes) tryOut(c *catalogue, random *rand.Rand) {
	sound := *n.system
	sound.faults = lineFaults{}
	h, states, running := newNodeHost(&sound, n.programs), map[ID]Content{}, map[ID]Maybe[Kind]{}
	type inTransit struct {
		from ID
		sentMessage
	}
	var messages []inTransit
	run := func(id ID, do handler) {
		if states[id] == nil {
			states[id] = n.programs[id].initial
		}
		h.begin(id, running[id], random.IntN, func(bytes []byte) {
			for i := range bytes {
				bytes[i] = byte(random.Uint32())
			}
		})
		states[id], _ = h.run(states[id], do)
		running[id] = h.running
		c.learn(states[id].reflected())
		for _, sent := range h.sent {
			met := c.meet(sent.message)
			met.fromClient, met.toClient = met.fromClient || !id.IsServer(), met.toClient || !sent.to.IsServer()
			messages = append(messages, inTransit{id, sent})
		}
	}
	var clients []ID
	for _, kind := range []Kind{Write, Read} {
		if at := slices.IndexFunc(n.clients, func(id ID) bool { return n.May(id, kind) && !slices.Contains(clients, id) }); at >= 0 {
			clients = append(clients, n.clients[at])
		}
	}
	everyone := slices.Concat(clients, n.servers)
	for written := range Value(trialSteps * len(n.servers)) {
		if len(messages) > 0 {
			at := random.IntN(len(messages))
			at = slices.IndexFunc(messages, func(m inTransit) bool { return m.from == messages[at].from && m.to == messages[at].to })
			m := messages[at]
			if messages = slices.Delete(messages, at, at+1); n.programs[m.to] != nil && n.programs[m.to].receive != nil {
				run(m.to, func(s Content, step *Step) Content { return n.programs[m.to].receive(s, step, m.from, m.message) })
			}
		}
		id := everyone[random.IntN(len(everyone))]
		if random.IntN(2) == 0 && len(clients) > 0 {
			id = clients[random.IntN(len(clients))]
		}
		switch code := n.programs[id]; {
		case len(code.script) > 0 && !running[id].Present:
			op := code.script[random.IntN(len(code.script))]
			if op.Kind == Write {
				op.Value = 1 + written%9
			}
			running[id] = Some(op.Kind)
			run(id, func(s Content, step *Step) Content { return code.invoke(s, step, op) })
		case len(code.timers) > 0:
			run(id, code.timers[random.IntN(len(code.timers))].do)
		}
	}
}

// meet keeps the fullest message of each type as its example.
func (c *catalogue) meet(m Message) *example {
	inner := m
	if numbered, ok := m.(inRound); ok {
		inner, c.rounds = numbered.message, true
	} else if c.rounds {
		m = inRound{1, m}
	}
	t := reflect.TypeOf(inner)
	if c.examples[t] == nil {
		c.examples[t] = &example{size: -1}
		c.name(t)
	}
	c.learn(copyOf(reflect.ValueOf(inner)))
	key := Key(inner)
	if size := len(key) - strings.Count(key, "\x00"); size > c.examples[t].size {
		c.examples[t].message, c.examples[t].size = m, size
	}
	return c.examples[t]
}

func (c *catalogue) name(t reflect.Type) {
	if _, known := c.names[t]; known {
		return
	}
	name, _, _ := strings.Cut(t.String(), "[")
	name = snakeCase(name[strings.LastIndex(name, ".")+1:])
	if other := c.byName[name]; other != nil && c.err == nil {
		c.err = fmt.Errorf("the types %v and %v would both be called %q", other, t, name)
	}
	c.names[t], c.byName[name] = name, t
}

// learn needs an addressable value.
func (c *catalogue) learn(v reflect.Value) {
	s := shapeOf(v.Type())
	if !s.mayHoldConst {
		return
	}
	switch s.form {
	case structForm:
		if _, known := c.configured[v.Type()]; !known && len(s.constants) > 0 {
			c.configured[v.Type()] = copyOf(v)
		}
		for _, field := range s.fields {
			if field.shape.mayHoldConst {
				c.learn(unlocked(v.Field(field.index)))
			}
		}
	case listForm, setForm, perServerForm:
		for i := range v.Len() {
			c.learn(v.Index(i))
		}
	case pointerForm, interfaceForm:
		if v.IsNil() {
			return
		}
		if s.form == interfaceForm {
			c.name(v.Elem().Type())
		}
		c.learn(copyOf(v.Elem()))
	}
}

// configure fills in the const fields of a struct that a decoder has just made.
func (c *catalogue) configure(s *shape, v reflect.Value) {
	if len(s.constants) == 0 {
		return
	}
	if model, known := c.configured[v.Type()]; known {
		for _, i := range s.constants {
			unlocked(v.Field(i)).Set(unlocked(model.Field(i)))
		}
	}
}

// fits reports whether a list may be so long.
func (c *catalogue) fits(s *shape, v reflect.Value, length int) bool {
	switch {
	case v.Kind() == reflect.Array:
		return length == v.Len()
	case s.form == perServerForm:
		return length == 0 || length == c.servers
	}
	return length >= 0
}

// snakeCase makes write_ack of WriteAck, and stored_ts of storedTS.
func snakeCase(name string) string {
	letters, snake := []rune(name), []rune(nil)
	for i, letter := range letters {
		if i > 0 && unicode.IsUpper(letter) && letters[i-1] != '_' &&
			(!unicode.IsUpper(letters[i-1]) || i+1 < len(letters) && unicode.IsLower(letters[i+1])) {
			snake = append(snake, '_')
		}
		snake = append(snake, unicode.ToLower(letter))
	}
	return string(snake)
}
