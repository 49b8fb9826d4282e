package stabilizing

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// This file has the counting behind the thresholds, for every n and t. On
// asynchronous links 2t servers may lack a finished broadcast: t that are slow and t
// that lie. On synchronous links a wait hears all n-t correct ones.

// counts are one register's thresholds, by the names that the statements use.
type counts struct {
	// writerWaits is line 02, helps line 03, readerWaits line 11, agree line 12 and helped line 14.
	writerWaits, helps, readerWaits, agree, helped *model.Threshold
}

// countsOf reads a register's thresholds. Where a line has two, the second is a repair's.
func countsOf(protocol string, setup *proofs.Setup) counts {
	suffix, helps, agree := "", 0, 0
	if protocol == regularSync {
		suffix = ".M"
	}
	if isSync(protocol) && setup.Repaired(syncQuorum) {
		helps = 1
	}
	if (protocol == atomic || protocol == atomicSync) && setup.Repaired(trustedPair) {
		agree = 1
	}
	at := func(name, line string, index int) *model.Threshold {
		return threshold(protocol, line+suffix, index, name)
	}
	return counts{at("writerWaits", "2", 0), at("helps", "3", helps), at("readerWaits", "11", 0), at("agree", "12", agree), at("helped", "14", 0)}
}

func isSync(protocol string) bool { return protocol == regularSync || protocol == atomicSync }

func bound(protocol string) string { return fmt.Sprintf("n > %dt", resilience(isSync(protocol))) }

func prove(property, protocol string, state func(*proofs.Setup, counts) proofs.Arithmetic) checks {
	if isSync(protocol) {
		property = "sync-" + property
	}
	return checks{proofs.Proof(property, func(setup *proofs.Setup) proofs.Arithmetic {
		a := state(setup, countsOf(protocol, setup))
		a.Given = bound(protocol) + a.Given
		return a
	})}
}

type thresholds = []*model.Threshold

// waitsEnd: the correct servers alone end an asynchronous wait.
func waitsEnd(protocol string) checks {
	return prove("waits-end", protocol, func(_ *proofs.Setup, c counts) proofs.Arithmetic {
		return proofs.Arithmetic{
			Thresholds: thresholds{c.writerWaits, c.readerWaits}, Then: "writerWaits <= n-t, readerWaits <= n-t", Tight: []string{"writerWaits+1", "readerWaits+1"},
		}
	})
}

// writeSpreads: n-2t of the replies that end line 02 are correct servers'.
func writeSpreads(protocol string) checks {
	return prove("write-spreads", protocol, func(_ *proofs.Setup, c counts) proofs.Arithmetic {
		return proofs.Arithmetic{Thresholds: thresholds{c.writerWaits}, Then: "writerWaits - t >= n-2t", Tight: []string{"writerWaits-1"}}
	})
}

// helpersLast: whether or not line 04 runs, so many correct servers share a helping value.
func helpersLast(protocol, printed, corrected string) checks {
	return prove("helpers-last", protocol, func(setup *proofs.Setup, c counts) proofs.Arithmetic {
		least, reached := printed, "n-2t"
		if printed != corrected && setup.Repaired(lyingHelpers) {
			least = corrected
		}
		if isSync(protocol) {
			reached = "n-t"
		}
		return proofs.Arithmetic{
			Thresholds: thresholds{c.helps}, Then: fmt.Sprintf("helps - t >= %s, %s >= %[1]s", least, reached), Tight: []string{"helps-1"},
		}
	})
}

// readsSettle has the steps of the proofs of Lemmas 2 and 5. With no write beside it,
// a read finds enough equal values. After a reset, the writer helps; having helped, it
// leaves the helping values alone; and where it leaves them alone, they end the read.
func readsSettle(protocol string) checks {
	return prove("reads-settle", protocol, func(_ *proofs.Setup, c counts) proofs.Arithmetic {
		if isSync(protocol) {
			return proofs.Arithmetic{
				Thresholds: thresholds{c.helps, c.agree, c.helped},
				Then:       "n-t >= agree, t < helps, n-t >= helps, helps - t >= helped", Tight: []string{"helps-1", "helps+1", "helped+1"},
			}
		}
		return proofs.Arithmetic{
			Thresholds: thresholds{c.writerWaits, c.helps, c.readerWaits, c.agree, c.helped},
			Then:       "readerWaits - 2t >= agree, 2t < helps, writerWaits - 2t >= helps, helps - t - (n - readerWaits) >= helped",
			Tight:      []string{"helps-1", "helped+1"},
		}
	})
}

// twoValuesSettle: beside one write, the x or the y replies with the two values pass line 12.
func twoValuesSettle(protocol string) checks {
	return prove("two-values-settle", protocol, func(_ *proofs.Setup, c counts) proofs.Arithmetic {
		a := proofs.Arithmetic{Thresholds: thresholds{c.readerWaits, c.agree}, Given: ", x >= y, x+y >= readerWaits - 2t", Then: "x >= agree", Tight: []string{"agree+1"}}
		if isSync(protocol) {
			a.Thresholds, a.Given = thresholds{c.agree}, ", x >= y, x+y >= n-t"
		}
		return a
	})
}

// unaware is how many replies may lack a finished broadcast.
func unaware(protocol string) string {
	if isSync(protocol) {
		return "t"
	}
	return "2t"
}

// noStaleQuorum: the servers that lack a finished broadcast pass neither line 12 nor line 14.
func noStaleQuorum(protocol string) checks {
	return prove("no-stale-quorum", protocol, func(_ *proofs.Setup, c counts) proofs.Arithmetic {
		return proofs.Arithmetic{
			Thresholds: thresholds{c.agree, c.helped}, Then: fmt.Sprintf("%s < agree, %[1]s < helped", unaware(protocol)), Tight: []string{"helped-1"},
		}
	})
}

// pairIsConfirmed is for the repaired line N3: a pair that passed line 12 is confirmed
// until it is overwritten, and the servers that lack a finished write confirm none.
func pairIsConfirmed(protocol string) checks {
	list := prove("pair-is-confirmed", protocol, func(_ *proofs.Setup, c counts) proofs.Arithmetic {
		return proofs.Arithmetic{
			Thresholds: thresholds{c.agree, threshold(protocol, "N3", 1, "confirm")},
			Then:       fmt.Sprintf("agree - %s >= confirm, %[1]s < confirm", unaware(protocol)), Tight: []string{"agree-1", "confirm-1", "confirm+1"},
		}
	})
	list[0].Only = proofs.Repaired
	return list
}
