package mobile

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/mobile"
)

// These prove the counting for all f and n. How many servers can lie or be absent
// is their premise: docs/mobile.md argues it, and the searches and runs test it.

func aside(check proofs.Check, note string) proofs.Check {
	check.Aside, check.Note = true, note
	return check
}

// readCounting is the reader's side of one cell of Table 1. The agents have so many sets of hosts whose lies can count in a read.
func (v variant) readCounting(name string, k, hostSets int) proofs.Check {
	return aside(proofs.Proof("read-counting-"+name, func(setup *proofs.Setup) proofs.Arithmetic {
		c := v.cell(setup, k)
		return proofs.Arithmetic{
			Thresholds: []*model.Threshold{c.servers, c.reply},
			Given:      fmt.Sprintf("n >= servers(f), liars <= %df, hosts <= f, cured <= f", hostSets),
			Then:       "liars < reply(f), reply(f) <= n-hosts-cured",
			Tight:      []string{"servers-1", "reply-1", "reply+1"},
		}
	}), "liars stay below #reply, and the servers that are neither hosts nor cured reach it")
}

// serverCounting is a statement on the votes that servers take from each other.
func (v variant) serverCounting(name string, k int, given, then string, tight ...string) proofs.Check {
	check := aside(proofs.Proof("vote-counting-"+name, func(setup *proofs.Setup) proofs.Arithmetic {
		return proofs.Arithmetic{
			Thresholds: []*model.Threshold{v.cell(setup, k).servers, spec.OnePeriod, spec.TwoPeriods},
			Given:      "n >= servers(f), " + given, Then: then, Tight: tight,
		}
	}), "liars stay below a server's thresholds, and the holders of a write reach them")
	check.Only = proofs.Repaired
	return check
}

func readArithmetic() []proofs.Check {
	return []proofs.Check{
		cam.readCounting("cam-1", 1, 2), cam.readCounting("cam-2", 2, 3),
		cum.readCounting("cum-1", 1, 3), cum.readCounting("cum-2", 2, 4), cum.readCounting("cum-slow", lastRow, 2),
	}
}

func serverArithmetic() []proofs.Check {
	const (
		// A write misses two sets of hosts. With k=2 a third is captured before the missed servers have caught up.
		twoSets   = "liars <= 2f, holders >= n-2f"
		threeSets = "liars <= 2f, liars2 <= 3f, holders >= n-2f, left >= n-3f"
		safe      = "liars < onePeriod(f), liars2 < twoPeriods(f), "
	)
	onePeriod := "liars < onePeriod(f), onePeriod(f) <= holders"
	return []proofs.Check{
		cam.serverCounting("cam-1", 1, twoSets, onePeriod, "onePeriod-1", "onePeriod+1", "servers-1"),
		cum.serverCounting("cum-1", 1, twoSets, onePeriod, "onePeriod-1"),
		cum.serverCounting("cum-slow", lastRow, twoSets, onePeriod, "onePeriod-1", "onePeriod+1", "servers-1"),
		cam.serverCounting("cam-2", 2, threeSets, safe+"twoPeriods(f) <= holders, onePeriod(f) <= left", "twoPeriods-1", "twoPeriods+1", "servers-1"),
		// The holders' votes fall into two periods, and one of the parts is enough.
		cum.serverCounting("cum-2", 2, threeSets+", first+second >= holders, first < onePeriod(f)",
			safe+"onePeriod(f) <= second, twoPeriods(f) <= left", "twoPeriods-1", "twoPeriods+1", "servers-1"),
	}
}

func slowArithmetic() proofs.Check {
	return aside(proofs.Arithmetic{
		Thresholds: []*model.Threshold{table1[camSlow][lastRow].servers, nMinusF, spec.NMinus2F},
		Given:      "n >= servers(f), hosts <= f, cured <= f",
		Then:       "hosts < nMinus2f(n, f), nMinus2f(n, f) <= n-hosts-cured, hosts+cured < nMinusF(n, f), nMinusF(n, f) <= n-hosts",
		Tight:      []string{"servers-1", "nMinus2f-1", "nMinus2f+1", "nMinusF-1", "nMinusF+1"},
	}.Check("slow-counting"), "liars stay below the thresholds of Figures 6 and 8, and the other servers reach them")
}
