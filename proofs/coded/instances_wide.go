package coded

import "github.com/regspec/regspec/proofs"

// This file has the instances with three clients, two faults or every part corrupted. Most
// are too large to search state by state, so they are apart from the checks that would need that.

const overSets = "over sets"

var (
	wideCAS = of(cas,
		proofs.Check{Args: "n=3 clients=W,W,R", Only: repaired},
		proofs.Check{Args: "n=5 f=2 clients=W,W,R", Full: true},
	).apart(overSets)
	wideRuns = of(unbounded,
		proofs.Check{Args: "n=3 clients=W,W,R gossip=none", Only: repaired},
		proofs.Check{Args: "n=5 f=2 clients=W,W,R gossip=none", Full: true},
	).apart(overSets)
	wideServiceRuns = of(services, proofs.Check{Args: "n=5 f=2 clients=WR gossip=none faults=1", Arbitrary: true, Full: true})
	wideOverlapRuns = of(unbounded, proofs.Check{Args: "n=5 f=2 delta=1 clients=W,R gossip=none", Full: true}).apart("overlap")
	wideBoundedRuns = of(bounded,
		proofs.Check{Args: "n=3 clients=W,W,R gossip=none", Only: repaired},
		proofs.Check{Args: "n=5 f=2 clients=WWR gossip=none", Full: true},
	)
	everyPartCorrupt = of(unbounded,
		proofs.Check{Args: "n=3 clients=WR faults=1000 gossip=none", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=5 f=2 clients=WR faults=1000 gossip=none", Arbitrary: true, Full: true},
	).apart(overSets)
	corruptAndDisjoint = proofs.Check{
		Protocol: unbounded, Property: atomicOnceTopped, Args: everyPartCorrupt[0].Args + " q=1", Arbitrary: true, Note: "quorums need not meet",
	}
)
