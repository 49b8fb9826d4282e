package all

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/regspec/regspec/model"
)

// absence is a bench on which a process can be away, while its links keep only their newest messages, as the runtime's do.
type absence struct {
	*bench
	kept, shed int
}

// without runs operations while a process takes no step, until the others have nothing left to do.
func (a *absence) without(absent model.ID, operations int) {
	var held []letter
	clients := slices.DeleteFunc(slices.Clone(a.Nodes.Clients()), func(id model.ID) bool { return id == absent })
	for tries := 0; ; {
		a.transit = slices.DeleteFunc(a.transit, func(l letter) bool {
			if l.to == absent {
				held = a.keep(held, l)
			}
			return l.to == absent
		})
		switch {
		case tries < operations && (len(a.transit) == 0 || a.random.IntN(32) == 0):
			tries++
			a.invoke(clients[a.random.IntN(len(clients))], model.Kind(a.random.IntN(2)), fmt.Sprint(len(a.history.Ops)+1))
		case len(a.transit) > 0:
			a.deliver()
		default:
			a.transit = held
			return
		}
	}
}

// keep sheds no answer to a client, since those are as few as its requests.
func (a *absence) keep(held []letter, l letter) []letter {
	sheddable := func(other letter) bool { return other.from == l.from && (other.to.IsServer() || !other.answers) }
	held = append(held, l)
	others := slices.DeleteFunc(slices.Clone(held), sheddable)
	if len(held)-len(others) <= a.kept {
		return held
	}
	a.shed++
	oldest := slices.IndexFunc(held, sheddable)
	return slices.Delete(held, oldest, oldest+1)
}

// run has each process away in turn, so that every quorum needs the servers that have missed messages.
func (a *absence) run() error {
	for _, absent := range slices.Concat(a.Nodes.Servers()[:3], a.Nodes.Clients()[1:2]) {
		a.invoke(a.Nodes.Clients()[1], model.Read, "")
		for range a.random.IntN(len(a.transit) + 1) {
			a.deliver()
		}
		a.without(absent, 16)
		if _, waits := a.open[absent]; len(a.open) > 1 || len(a.open) == 1 && !waits {
			return fmt.Errorf("without %v, operations never end: %v", absent, a.open)
		}
	}
	if a.without(model.Nobody, 4); len(a.open) > 0 {
		return fmt.Errorf("operations never end: %v", a.open)
	}
	return a.history.Check(a.Level)
}

func TestAProcessThatHasMissedMessagesDoesNoHarm(t *testing.T) {
	// alwaysKept is the least that a real link keeps. The tokens of coded/bounded never fill one.
	const alwaysKept, seeds = 4, 5
	for words, sheds := range map[string]bool{
		"reference/abd clients=3": true, "multiwriter clients=3 byzantine=0": true, "coded/cas k=2": true, "coded/bounded k=2": false,
		"space/adaptive clients=3": true, "space/safe clients=3": true,
		"stabilizing/regular byzantine=0": true, "stabilizing/atomic byzantine=0": true,
	} {
		t.Run(words, func(t *testing.T) {
			d, shed := deploy(t, words), 0
			for seed := range uint64(seeds) {
				a := &absence{bench: newBench(t, d), kept: alwaysKept}
				a.random = rand.New(rand.NewPCG(seed, 0))
				if err := a.run(); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
				shed += a.shed
			}
			if shed > 0 != sheds {
				t.Errorf("%d messages were shed", shed)
			}
		})
	}
	if control := (&absence{bench: newBench(t, deploy(t, "coded/bounded k=2"))}); control.run() == nil {
		t.Error("links that keep nothing do no harm either")
	}
}
