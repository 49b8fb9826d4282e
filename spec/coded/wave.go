package coded

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file is a self-stabilizing global reset by messages, which the paper
// leaves open. The first server coordinates. It has a token for every server and
// client, which takes an Order out and brings a Report back.
//
// Its orders are the modes that it wants: running, then disabled, then wiped,
// then running again. Each of the middle two ends when every node has confirmed it.

type coordinator struct {
	config *Config `model:"const"`
	order  Order
	// waiting have not confirmed the order. The tokens of asked have left with it.
	waiting, asked model.Set[model.ID]
}

// polls reports whether a node's token should leave. An empty waiting set, which
// only a fault leaves behind, must not stop every token.
func (c coordinator) polls(node model.ID) bool {
	return c.order.Mode == wire.Running || len(c.waiting) == 0 || c.waiting.Has(node)
}

func (c coordinator) onDeparture(node model.ID) (coordinator, Order) {
	c.asked = c.asked.With(node)
	return c, c.order
}

func (c coordinator) onReport(step *model.Step, from model.ID, r Report) coordinator {
	counts := c.asked.Has(from) && r.Yes
	c.asked = c.asked.Without(from)
	if !counts {
		return c
	}
	if c.order.Mode == wire.Running {
		return c.begin(Order{Mode: wire.Disabled, Tag: r.Tag})
	}
	if c.order.Mode == wire.Disabled {
		c.order.Tag = c.config.survivor(c.order.Tag, r.Tag)
	}
	c.waiting = c.waiting.Without(from)
	switch {
	case len(c.waiting) > 0:
		return c
	case c.order.Mode == wire.Disabled:
		return c.begin(Order{Mode: wire.Wiped, Tag: c.order.Tag})
	}
	model.Emit(step, ResetDone{Tag: c.order.Tag})
	return coordinator{config: c.config}
}

func (c coordinator) begin(o Order) coordinator {
	return coordinator{config: c.config, order: o, waiting: c.config.nodes}
}

// onOrder confirms a wipe once no old gossip of the server is in transit. Its
// links tell it what each of its gossip tokens last left with.
func (s server) onOrder(step *model.Step, o Order, carried []Gossip) (server, Report) {
	if o.Mode == wire.Wiped && s.mode != wire.Wiped {
		s = s.localReset(step, o.Tag)
	}
	// A call stands until the coordinator takes it up.
	if s.mode != wire.Calling || o.Mode != wire.Running {
		s.mode = o.Mode
	}
	switch s.mode {
	case wire.Running:
		return s, Report{}
	case wire.Wiped:
		isOld := func(m Gossip) bool { return m.Triple != s.gossipTx.Triple || !slices.Equal(m.Lives, s.gossipTx.Lives) }
		return s, Report{Yes: !slices.ContainsFunc(carried, isOld)}
	}
	return s, Report{Yes: true, Tag: s.S.Max(Fin)}
}

// onOrder confirms a wipe once the client holds all of its quorum tokens.
func (c client) onOrder(o Order, holdsTokens bool) (client, Report) {
	if o.Mode == wire.Wiped && c.mode != wire.Wiped {
		c = c.localReset()
	}
	c.mode = o.Mode
	return c, Report{Yes: c.mode == wire.Disabled || (c.mode == wire.Wiped && holdsTokens)}
}
