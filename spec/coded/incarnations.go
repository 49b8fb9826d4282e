package coded

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file is section 12.1. Its requests carry an incarnation number in a tag's Life.

// restart is the first thing that a client does after a crash.
func (c client) restart(step *model.Step) client {
	return c.qrmAccess(step, wire.LifeQuery, call{Tag: noTag, Phase: wire.AskLife})
}

// restartGoesOn runs when the call in which a restart waits has returned Q.
func (c client) restartGoesOn(step *model.Step, Q Replies) client {
	if c.pc == wire.LifeQuery {
		c.life = MaxTag(Q).Life + 1
		c.tag = Tag{Writer: step.Self(), Life: c.life}
		return c.qrmAccess(step, wire.LifeUpdate, call{Tag: c.tag, Phase: wire.SetLife})
	}
	return c.stop()
}

func (s server) onLifeQuery(j model.ID) Reply {
	if s.config.Algorithm == Bounded && s.lives.reach(s.config.MaxInt) {
		return Reply{}
	}
	return model.Some(Record{Tag: Tag{Writer: j, Life: s.lives.of(j)}, Phase: wire.AskLife})
}

func (s server) onLifeUpdate(j model.ID, m Record) (server, Reply) {
	s.lives = s.lives.merge(append(make(lives, j.Index()), m.Tag.Life))
	return s, model.Some(m)
}

// lives has the highest incarnation number known of each client, without trailing zeros.
type lives []int

func (l lives) of(client model.ID) int {
	if client.Index() < len(l) {
		return l[client.Index()]
	}
	return 0
}

func (l lives) merge(other lives) (merged lives) {
	for i := range max(len(l), len(other)) {
		merged = append(merged, max(l.of(model.Client(i)), other.of(model.Client(i))))
	}
	return merged
}

func (l lives) reach(limit int) bool {
	return slices.ContainsFunc(l, func(life int) bool { return life >= limit })
}
