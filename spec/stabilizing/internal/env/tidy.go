package env

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// tidyLink merges, once a wait is over, the states of a link that no later step can tell apart.
func (c *channel[V]) tidyLink(step *model.Step, server model.ID) {
	l := c.links[server.Index()].Get(step)
	if !c.config.Plain {
		l = c.dropInert(l)
	}
	if c.config.Tagged && !c.config.Simulated {
		l = restartTags(l)
	}
	c.links[server.Index()].Set(step, l)
}

// dropInert takes a READ(false) out of a link, since it changes no server. A link
// that is out of step keeps it, since there its reply will pass for a later one.
func (c *channel[V]) dropInert(l link[V]) link[V] {
	last := len(l.requests) - 1
	if last < 0 || l.requests[last].Kind != wire.Read || l.requests[last].NewRead {
		return l
	}
	if c.config.Tagged {
		l.requests = l.requests[:last]
	} else if len(l.replies) == 0 && l.pairing.Owed == len(l.requests) {
		l.requests, l.pairing.Owed = l.requests[:last], l.pairing.Owed-1
	}
	return l
}

// restartTags renumbers a link's tags so that the client's latest is 0, as are all
// before it. A client only counts up and compares for equality, so it cannot tell.
func restartTags[V comparable](l link[V]) link[V] {
	latest := l.pairing.Tag
	l = link[V]{requests: slices.Clone(l.requests), replies: slices.Clone(l.replies)}
	for i := range l.requests {
		l.requests[i].Tag -= min(latest, l.requests[i].Tag)
	}
	for i := range l.replies {
		l.replies[i].Tag -= min(latest, l.replies[i].Tag)
	}
	return l
}
