package coded

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

func build(protocol, property, args string) (*proofs.Instance, error) {
	return proofs.NewRegistry(Paper()).Build(explore.Origin{Protocol: protocol, Properties: []string{property}, Args: strings.Fields(args)})
}

func TestEveryListedPropertyIsDeclared(t *testing.T) {
	for _, protocol := range protocols() {
		args := map[string]string{unbounded: algorithm2, bounded: algorithm2 + " reset=messages"}[protocol.Name]
		for _, property := range protocol.Properties {
			if instance, err := build(protocol.Name, property, args); err != nil {
				t.Errorf("%s: %v", property, err)
			} else if instance.System.Property(property) == nil {
				t.Errorf("%s does not declare %s", protocol.Name, property)
			}
		}
	}
}

func TestBadInstancesNameTheCause(t *testing.T) {
	for _, c := range []struct{ protocol, property, args, want string }{
		{cas, atomic, "n=2 k=3", "k=3 shares"},
		{cas, terminates, "n=2 corrupt=2", "more than n=2"},
		{unbounded, atomic, "quorums=packets", "only be simulated"},
		{unbounded, recoveryCycles, "", "quorums=tokens"},
		{bounded, overflowCycles, algorithm2, "reset=messages"},
		{unbounded, gossipGrows, "", "gossip=buffers"},
	} {
		if _, err := build(c.protocol, c.property, c.args); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got the error %v, want one with %q", c.protocol, c.args, err, c.want)
		}
	}
}

func TestInstancesOutsideThePaperAreNoted(t *testing.T) {
	for args, outside := range map[string]bool{"": false, "n=2": true, "q=1": true, "corrupt=1": true, "overlap=2": true, "clients=R,R,R,R": true} {
		instance, err := build(unbounded, atomic, args)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Contains(strings.Join(instance.Notes, " "), "outside"); got != outside {
			t.Errorf("%q has the notes %q", args, instance.Notes)
		}
	}
}
