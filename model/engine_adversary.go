package model

// Adversary decides one simulated run. The same adversary and system always
// give the same run.
type Adversary struct {
	// Seed drives the order of steps and every choice within them.
	Seed uint64
	// Skew spreads the speeds of processes and links: at 0 all are equal, at s
	// they differ by factors of up to 4 to the power s.
	Skew int
	// Holds are links that the adversary keeps back for a while.
	Holds []Hold
	// Lying scales how often faults (the unfair rules that have a peer) act, from
	// never at 0 to far more often than anything else at 4.
	Lying int
	// Stubborn makes a choice repeat the previous one among as many options, most
	// of the time, so that Byzantine servers tend to agree on one lie.
	Stubborn bool
}

// Hold keeps rules back for part of a run: they are taken only when nothing else can be.
type Hold struct {
	// Rule picks a rule, modulo their number.
	Rule int
	// Whole widens the hold to every rule of that rule's actor.
	Whole bool
	// From and Length are counted in steps.
	From, Length int
}
