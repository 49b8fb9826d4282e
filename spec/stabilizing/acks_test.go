package stabilizing

import (
	"testing"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// The handlers run here with no environment but the test, as they would on a network.
func TestAReadCountsOneReplyWithItsTagFromEachServer(t *testing.T) {
	config := &Config{N: 9, T: 1, Repairs: Repairs{TaggedAcks: true}}
	everyWay(func(step *model.Step) {
		reader, match := regularReader[string]{client: client[string]{config: config, tag: ^wire.Tag(0) - 1}}, matcher{config}
		pairings, previous := make([]wire.Pairing, config.N), ack[string]{}
		// The second read's tag wraps around.
		for _, want := range []string{"first", "second"} {
			reader.Read(step)
			asked := reader.Flush().Broadcast.Value
			_, reply := regularServer(step, config, Server[string]{LastVal: bare(want)}, asked)
			if want == "first" {
				previous = ack[string]{Read: true, LastVal: model.Some(bare("stale")), Tag: asked.Tag + 7}
			}
			for server := range config.N - config.T {
				if reader.Flush().Result.Present {
					t.Fatalf("the read returns after %d servers have replied", server)
				}
				pairings[server] = match.Asked(pairings[server], asked.Tag)
				for _, m := range []ack[string]{previous, reply, reply} {
					var answers bool
					if pairings[server], answers = match.Answers(pairings[server], m.Tag); !answers {
						continue
					}
					if replies, over := reader.Hear(m); over {
						reader.AfterWait(step, replies)
					}
				}
			}
			if got := reader.Flush().Result; got != model.Some(want) {
				t.Errorf("the read returns %v, want %q", got, want)
			}
			previous = reply
		}
	})
}
