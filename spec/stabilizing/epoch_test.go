package stabilizing

import (
	"math/bits"
	"testing"

	"github.com/regspec/regspec/model"
)

// everyWay runs do under every sequence of choices.
func everyWay(do func(*model.Step)) {
	machine := model.NewSystem(0).NewMachine(false)
	var choices model.Odometer
	for more := true; more; more = choices.Next() {
		machine.Fire(do, choices.Choose)
	}
}

func TestNextEpochSucceedsEveryEpochGiven(t *testing.T) {
	scheme, seen := labels{k: 2, any: true}, map[Epoch]bool{}
	everyWay(func(step *model.Step) {
		reg := []triple{{epoch: scheme.arbitrary(step)}, {epoch: scheme.arbitrary(step)}}
		seen[reg[0].epoch] = true
		next := scheme.nextEpoch(step, reg)
		if bits.OnesCount64(uint64(next.a)) != scheme.k {
			t.Fatalf("next_epoch(%v) is %v, whose set has the wrong size", reg, next)
		}
		for _, old := range reg {
			if !next.Succeeds(old.epoch) || old.epoch.Succeeds(next) {
				t.Fatalf("next_epoch(%v) is %v, which is not above %v", reg, next, old.epoch)
			}
		}
	})
	if want := 5 * 10; len(seen) != want {
		t.Errorf("there are %d labels, want %d", len(seen), want)
	}
}

func TestAfterOrdersEveryPairOfAnOddClock(t *testing.T) {
	const modulus = 7
	for x := range modulus {
		for ahead := range modulus {
			if got, want := After((x+ahead)%modulus, x, modulus), ahead >= 1 && ahead <= 3; got != want {
				t.Errorf("After(%d+%d, %d) is %v, want %v", x, ahead, x, got, want)
			}
		}
	}
}
