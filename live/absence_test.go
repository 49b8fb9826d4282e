package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/live/internal/link"
)

func TestAServerThatHasMissedMessagesCountsInAQuorumAgain(t *testing.T) {
	for _, instance := range eight {
		t.Run(strings.Fields(instance)[0], func(t *testing.T) {
			r := newRig(t, instance)
			r.start(r.Servers()[1:]...)
			client := r.client(live.Options{})
			for i := range link.MaxMessages + 1 {
				check(t, client.Put(patient(t), "k", fmt.Append(nil, "value ", i)))
			}
			r.stop("s2")
			r.start("s1")
			wantValue(t, client, "k", fmt.Append(nil, "value ", link.MaxMessages))
			check(t, client.Put(patient(t), "k", []byte("last")))
			wantValue(t, client, "k", []byte("last"))
		})
	}
}
