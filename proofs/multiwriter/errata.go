package multiwriter

import "github.com/regspec/regspec/proofs"

const (
	staleAck      = "multiwriter/stale-ack"
	sharedCounter = "multiwriter/shared-counter"
)

func errata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: staleAck, Kind: proofs.Ambiguity, Title: "a write counts an acknowledgement of the write before it",
		Lines:  []string{"multiwriter/alg2:6-8", "multiwriter/alg2:12-14"},
		Claims: []string{"multiwriter/lemma-5.3", "multiwriter/lemma-5.4", "multiwriter/theorem-5.6"},
		Why: "Line 6 clears recv_ack before the embedded read, but my_ctr keeps the previous write's value until line 8. " +
			"A late acknowledgement of that write passes line 12 during the read and stays in recv_ack. " +
			"At n=4 a Byzantine acknowledgement then lets the new write return when only one correct server has it, and a later read returns the old value. " +
			"The run needs line 11 to fire while line 7 waits, as it does when each handler is an event of one process. " +
			"The paper does not say whether it can. If line 7 blocks the whole of Algorithm 2 (line7=blocks), the listing is right.",
		Defence: "Line 7 is a call, and section 4 has the writer wait for acknowledgements only after it has sent its value. " +
			"So one that comes early is handled after line 9, when my_ctr has moved on. That works.",
		Defended: []proofs.Check{
			{Protocol: protocol, Args: "n=4 f=1 clients=WW,R line7=blocks crashes=no", Property: "regular", Only: proofs.Printed},
			{Protocol: protocol, Args: "n=4 f=1 clients=WW,R line7=blocks crashes=no", Property: readsAreRecent, Only: proofs.Printed},
			{Protocol: protocol, Args: "n=4 f=1 clients=WW,R line7=blocks", Property: "terminates", Only: proofs.Printed},
			{Protocol: protocol, Args: "n=4 f=1 clients=W,WW line7=blocks crashes=no", Property: writesAreOrdered, Only: proofs.Printed},
			{Protocol: protocol, Args: "n=7 f=2 line7=blocks", Property: "regular", Only: proofs.Printed, Vary: crowd, Runs: 50, FullRuns: 5000},
		},
		Repair:  "Ignore acknowledgements until line 9 has run.",
		Switch:  "FreshAcks",
		Witness: proofs.Check{Protocol: protocol, Args: "n=4 f=1 clients=WW,R", Property: "regular"},
	}, {
		ID: sharedCounter, Kind: proofs.Ambiguity, Title: "one my_ctr for reads and writes lets a tag repeat",
		Lines:  []string{"multiwriter/alg1:5", "multiwriter/alg1:10", "multiwriter/alg2:8"},
		Claims: []string{"multiwriter/lemma-5.3", "multiwriter/lemma-5.4", "multiwriter/theorem-5.6"},
		Why: "Algorithms 1 and 2 both declare my_ctr, and a writer runs both. If it is one variable, line 8 of a write can lower it to a tag " +
			"that an earlier read used. A late INFO for that read then counts in a new one, which returns an overwritten value. " +
			"That is so whether or not line 7 blocks. " +
			"With two variables, which is the default here, this cannot happen; ctr=shared with the printed reading gives the other.",
		Defence:  "Each algorithm declares and initializes a my_ctr of its own. That works.",
		Defended: []proofs.Check{{Protocol: protocol, Args: "n=4 f=1 clients=RWR,W ctr=separate line7=blocks crashes=no", Property: "regular", Only: proofs.Printed}},
		Repair:   "Keep two variables: the reader's counter only grows.",
		Switch:   "TwoCounters",
		Witness:  proofs.Check{Protocol: protocol, Args: "n=4 f=1 clients=RWR,W ctr=shared crashes=no", Property: "regular"},
		// The reading of line 7 that mends multiwriter/stale-ack does not help.
		AsPrinted: &proofs.Check{Protocol: protocol, Args: "n=4 f=1 clients=RWR,W ctr=shared line7=blocks crashes=no", Property: "regular"},
	}, {
		ID: "multiwriter/forward-count", Kind: proofs.Statement, Title: "a write causes up to n forwards for each reader, not one",
		Lines:  []string{"multiwriter/alg3:18-19"},
		Claims: []string{"multiwriter/theorem-5.8"},
		Why: "Table 1 and the proof of Theorem 5.8 count one FWD for each of the Rc concurrent reads, but every server sends its own. " +
			"Even 5n+n·Rc is too few: a server also forwards to a reader whose DONE is still on its way, or that began after the write returned. " +
			"Theorem 5.8 itself says only that the cost is bounded, and for a given number of clients it is: what fails is the count.",
		Repair: "A write costs at most 5n messages plus n for each other client.",
		Witness: proofs.Check{
			Protocol: protocol, Args: "n=4 f=1 byzantine=0 clients=W,R crashes=no", Property: writeCost, Corrected: writeCostCorrected,
		},
	}}
}
