package stabilizing

import "strings"

// This file has the counterexamples that a search would take too long to find.

// staleReadRun starts with one READ too many in a link. In the cycle, a read returns an overwritten value.
var staleReadRun = "start;" + strings.Repeat("start: 0;", 8) + `start: 3 1 0; start
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0
loop
s1 ss-delivers late from c2; c1 invokes; c1 resumes: 0 0 0 0 0 0 0 1 0
c2 invokes; c2 resumes: 0 0 0 0 0 0 0 0 1 0 0 1; c2 invokes; c2 resumes: 1 0 0 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0
`

// outOfStep starts eight correct servers alike, with one ACK_WRITE too many in three of their links.
var outOfStep = strings.Repeat("start: 0;", 8) + "start: 2 0 0; start: 2 0 1; start: 2 0 2;"

// starvedRegularRun has a line for each write. Every write replaces the helping value, and the
// replies to each round of the read are spread over four values.
var starvedRegularRun = "start;" + outOfStep + "start" + `
c1 invokes; c2 invokes; s1 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s2 catches up with c1: 1 0; s3 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s4 catches up with c1: 1 0; s5 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 0 0; c2 resumes: 0 0 0 0 0 3 0; c1 resumes: 0 0 0 0 0 0 0 0
loop
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s1 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s2 catches up with c1: 1 0; s3 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s4 catches up with c1: 1 0; s5 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0; c2 resumes: 0 0 0 0 0 3 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
`

// starvedAtomicRun is the same in Figure 3, where the sequence numbers tell the writes apart.
var starvedAtomicRun = "start: 0;" + outOfStep + "start: 0" + `
c1 invokes; c2 invokes; c2 resumes: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0; s1 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s2 catches up with c1: 1 0; s3 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s4 catches up with c1: 1 0; s5 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 0 0; c2 resumes: 0 0 0 0 0 3 0; c1 resumes: 0 0 0 0 0 0 0 0
loop
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s1 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s2 catches up with c1: 1 0; s3 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0
c1 invokes; s4 catches up with c1: 1 0; s5 catches up with c1: 1 0; c1 resumes: 0 0 0 0 0 0 1 0; c1 resumes: 0 0 0 0 0 0 0 0; c2 resumes: 0 0 0 0 0 3 0
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 0 0; c1 resumes: 0 0 0 0 0 0 0 0
`

// helpOutlastsRead has the first write's helping value land after the first read has cleared them, and the second write begin.
const helpOutlastsRead = `
c1 invokes; c1 resumes: 0 0 0 0 0 0 0 0 0; c2 invokes; c2 resumes: 0 0 0 0 0 0 0 0 0
s1 catches up with c1: 1; c1 resumes: 0 0 0 0 0 0 1; c1 invokes
s2 catches up with c2: 1; s3 catches up with c2: 1
`

// rollbackRun goes on with a read of the second value, and one that line N6 takes back to the first.
const rollbackRun = helpOutlastsRead + `
s4 catches up with c2: 1; c2 resumes: 0 0 0 0 1 0 0; s8 catches up with c2: 1 1; c2 resumes: 0 0 0 0 0 0 0 2 0 0
c2 invokes; c2 resumes: 0 0 0 0 0 0 0 0 0 0 1; c2 resumes: 0 0 0 0 0 0 0 0 0 1 0
`

// printedRollbackRun does the same with line 12's printed threshold.
const printedRollbackRun = helpOutlastsRead + `
c2 resumes: 0 0 0 0 0 1 0 0 1
c2 invokes; s8 catches up with c2: 1 0; c2 resumes: 0 0 0 0 0 0 0 0 1; c2 resumes: 0 0 0 0 0 0 0 0 0 0 0
`

// unwrittenRun starts eight correct servers with four values, two each. The read of line 01 gets past
// line N3, and then never finds three alike.
var unwrittenRun = strings.ReplaceAll("start: 0 0 0 0;"+
	"start: 0 0; start: 0 0; start: 1 0; start: 1 0; start: 2 0; start: 2 0; start: 3 0; start: 3 0; start: 0 0;"+
	"c1 invokes; _ 0; _ 0 3 0; loop; _ 0 3 0", "_", "c1 resumes for REG[1] copy[c1] read: 0 0 0 0 0 0 0 0")

// returningValueRun has two writers open the epochs P, A and L, M, such that L ≻ A ≻ M. A is hidden
// while L is there. Both reads find a greatest epoch with numbers to spare, so line 11 plays no part.
var returningValueRun = strings.Join([]string{
	collects("c1", ""), lands1, collects("c1", ""), lands1, // the first epoch is used up
	collects("c2", "2 0 4"),                                     // L
	collects("c1", "1 0 0"), lands1, collects("c1", ""), lands1, // P, which is used up too
	collects("c1", "2 5"), lands2, // A is chosen, and L lands
	collects("c2", "2"), lands1, // M is chosen, and A lands
	collects("c1", ""), lands2, collects("c1", ""), // a read on each side of M's landing
}, ";")

// threeOpenersRun has the same end, but delays no write for an epoch: three writers find the
// first epoch used up, and open P, Q and L. Where no epoch is greatest, A and M are opened next.
var threeOpenersRun = strings.Join([]string{
	collects("c1", ""), lands1, collects("c1", ""), lands1,
	collects("c2", "3 4 5"), collects("c1", "1 0 0"), collects("c3", "2 0 0"), lands1, "c3 accesses REG[3]", // P and Q land
	collects("c1", "3"), lands2, // A is chosen, and L lands
	collects("c2", "1"), lands1, // M is chosen, and A lands
	collects("c1", ""), lands2, collects("c1", ""),
}, ";")

const (
	lands1 = "c1 accesses REG[1]"
	lands2 = "c2 accesses REG[2]"
)

// collects has a process invoke an operation and read the three registers, with these choices for next_epoch.
func collects(process, choices string) string {
	return strings.ReplaceAll("_ invokes; _ accesses REG[1]; _ accesses REG[2]; _ accesses REG[3]: ", "_", process) + choices
}
