package space

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/space"
)

const (
	storedTSGrows    = "observation-3"
	deletionRaises   = "observation-4"
	deletedIsOlder   = "deleted-is-older"
	onePiecePerWrite = "lemma-5"
	timestampsGrow   = "observation-6"

	updatedAvailable = "lemma-10"
	storedAvailable  = "invariant-1"

	updateDeletes = "an update deletes an older piece from Vp"
)

var (
	objectLemmas       = []string{storedTSGrows, deletionRaises, deletedIsOlder, onePiecePerWrite}
	availabilityLemmas = []string{updatedAvailable, storedAvailable}
)

// watchObjects declares what the paper says of each step of one adaptive object.
func watchObjects(sys *model.System, memory *model.Memory[spec.Object]) {
	changes, deletes := sys.Milestone("a storedTS changes"), sys.Milestone("a piece leaves Vp")
	adds, replaces := sys.Milestone("a piece joins Vp"), sys.Milestone(updateDeletes)
	grows := sys.Assertion(storedTSGrows).With(changes)
	raises, older := sys.Assertion(deletionRaises).With(deletes), sys.Assertion(deletedIsOlder).With(deletes)
	single := sys.Assertion(onePiecePerWrite).With(adds)
	memory.Watch(func(step *model.Step, before, after spec.Object) {
		bo := step.Self()
		if before.StoredTS != after.StoredTS {
			changes.Reach(step)
		}
		if after.StoredTS.Less(before.StoredTS) {
			grows.Fail(step, fmt.Sprintf("%v's storedTS falls from %v to %v", bo, before.StoredTS, after.StoredTS))
		}
		for _, chunk := range before.Vp {
			if after.Vp.Has(chunk) {
				continue
			}
			if deletes.Reach(step); !before.StoredTS.Less(after.StoredTS) {
				raises.Fail(step, fmt.Sprintf("%v deletes %v from Vp, and its storedTS stays %v", bo, chunk, after.StoredTS))
			}
			if !chunk.TS.Less(after.StoredTS) {
				older.Fail(step, fmt.Sprintf("%v deletes %v from Vp, which is no older than its storedTS %v", bo, chunk, after.StoredTS))
			}
		}
		for _, chunk := range after.Vp {
			if before.Vp.Has(chunk) {
				continue
			}
			if len(after.Vp) <= len(before.Vp) {
				replaces.Reach(step)
			}
			same := after.Vp.Filter(func(other spec.Chunk) bool { return other.Val.Source == chunk.Val.Source })
			if adds.Reach(step); len(same) > 1 || chunk.Val.IsReplica() {
				single.Fail(step, fmt.Sprintf("%v's Vp holds more than one piece of write(%v)", bo, chunk.Val.Source))
			}
		}
	})
}

// watchChunks declares Observation 6.
func watchChunks(sys *model.System, memory *model.Memory[spec.Chunk]) {
	changes := sys.Milestone("an object's timestamp changes")
	grows := sys.Assertion(timestampsGrow).With(changes)
	memory.Watch(func(step *model.Step, before, after spec.Chunk) {
		if before.TS != after.TS {
			changes.Reach(step)
		}
		if after.TS.Less(before.TS) {
			grows.Fail(step, fmt.Sprintf("%v's timestamp falls from %v to %v", step.Self(), before.TS, after.TS))
		}
	})
}

// objectSet has a bit for each object.
type objectSet uint64

func (s objectSet) size() int { return bits.OnesCount64(uint64(s)) }

func (s objectSet) String() string {
	var objects model.Set[model.ID]
	for ; s != 0; s &= s - 1 {
		objects = objects.With(model.Server(bits.TrailingZeros64(uint64(s))))
	}
	return model.Describe(objects)
}

const maxQuorums = 100_000

// quorums lists every set of size objects among n.
func quorums(n, size int) (all []objectSet) {
	if size == 0 {
		return []objectSet{0}
	}
	for last := size - 1; last < n; last++ {
		for _, rest := range quorums(last, size-1) {
			all = append(all, rest|1<<last)
		}
	}
	return all
}

// holders are the objects that have their own piece of a timestamp, and those that have its replica.
type holders struct {
	ts              spec.Timestamp
	pieces, replica objectSet
}

func findHolders(objects []spec.Object) (found []holders) {
	for i, bo := range objects {
		for _, chunk := range slices.Concat(bo.Vp, bo.Vf) {
			at := 0
			for at < len(found) && found[at].ts != chunk.TS {
				at++
			}
			if at == len(found) {
				found = append(found, holders{ts: chunk.TS})
			}
			if chunk.Val.IsReplica() {
				found[at].replica |= 1 << i
			} else if chunk.Val.I.Index() == i {
				found[at].pieces |= 1 << i
			}
		}
	}
	return found
}

// watchAvailability declares Lemma 10 and Invariant 1, which differ in the
// timestamp that each set of n-f objects must be able to match.
func watchAvailability(sys *model.System, memory *model.Memory[spec.Object], config spec.Config) error {
	if count := new(big.Int).Binomial(int64(config.N), int64(config.F)); count.Cmp(big.NewInt(maxQuorums)) > 0 {
		return fmt.Errorf("%s and %s look at each of %v sets of n-f objects, and can take at most %d", updatedAvailable, storedAvailable, count, maxQuorums)
	}
	sets := quorums(config.N, config.N-config.F)
	check := func(step *model.Step, floor func([]spec.Object, objectSet) spec.Timestamp) error {
		objects := make([]spec.Object, config.N)
		for i := range objects {
			objects[i] = memory.Object(step, model.Server(i))
		}
		all := findHolders(objects)
		// Where f objects cannot hide a value that is new enough for all, no set needs a look.
		highest := floor(objects, 1<<config.N-1)
		if slices.ContainsFunc(all, func(h holders) bool {
			return !h.ts.Less(highest) && (h.replica.size() > config.F || (h.pieces|h.replica).size() >= config.F+config.K)
		}) {
			return nil
		}
		for _, set := range sets {
			least, found := floor(objects, set), false
			for _, h := range all {
				found = found || !h.ts.Less(least) && (h.replica&set != 0 || (h.pieces&set).size() >= config.K)
			}
			if !found {
				return fmt.Errorf("the objects %v hold no %d pieces of one timestamp from %v on", set, config.K, least)
			}
		}
		return nil
	}

	updated := model.NewVar(sys, "updated", spec.Timestamp{})
	premise := sys.Milestone("a write finishes its second round")
	model.On(sys, func(step *model.Step, e spec.Updated) {
		premise.Reach(step)
		updated.Set(step, updated.Get(step).Max(e.TS))
	})
	sys.Always(updatedAvailable, func(step *model.Step) error {
		least := updated.Get(step)
		return check(step, func([]spec.Object, objectSet) spec.Timestamp { return least })
	}).With(premise)
	sys.Always(storedAvailable, func(step *model.Step) error { return check(step, highestStoredTS) }).With(premise)
	return nil
}

func highestStoredTS(objects []spec.Object, set objectSet) (highest spec.Timestamp) {
	for i, bo := range objects {
		if set&(1<<i) != 0 {
			highest = highest.Max(bo.StoredTS)
		}
	}
	return highest
}
