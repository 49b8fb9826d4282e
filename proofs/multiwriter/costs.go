package multiwriter

import (
	"fmt"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/multiwriter"
)

const (
	readCost           = "theorem-5.7"
	readCostTight      = "theorem-5.7-less-one"
	writeCost          = "theorem-5.8"
	writeCostScaled    = "theorem-5.8-scaled"
	writeCostCorrected = "theorem-5.8-corrected"

	oneLess = "one-less"
)

// bill is what one operation has cost so far.
type bill struct {
	messages int
	// requests counts its GET_INFO and WRITE_INFO messages, n for each round.
	requests int
	// concurrent is the paper's Rc. In the authors' favour it includes the reads
	// embedded in other writes, for the whole length of those writes.
	concurrent int
}

// account is one operation of the workload.
type account struct {
	session *model.Session
	index   int
	op      model.Operation
	bill    model.Var[bill]
}

func (a account) ended(step *model.Step) bool { return a.session.Done(step) > a.index }

func (a account) running(step *model.Step) bool {
	_, running := a.session.Running(step)
	return running && a.session.Done(step) == a.index
}

func (a account) charge(step *model.Step, messages, requests, concurrent int) {
	b := a.bill.Get(step)
	a.bill.Set(step, bill{b.messages + messages, b.requests + requests, b.concurrent + concurrent})
}

// watchCosts declares Theorems 5.7 and 5.8 with the counts of Table 1. As in their
// proofs, a FWD is charged to the write that causes it. A control makes
// each bound tighter by one message.
func watchCosts(sys *model.System, net *model.Network, clients model.Workload, tighter bool) {
	var accounts []account
	for i, script := range clients {
		for index, op := range script {
			id := model.Client(i)
			accounts = append(accounts, account{net.Session(id), index, op, model.NewVar(sys, fmt.Sprint("bill", index+1), bill{}, id)})
		}
	}
	keepAccounts(sys, accounts)

	n := len(sys.Servers())
	bound := func(name string, kind model.Kind, rounds int, formula string, most func(b bill) int) {
		if stated := most; tighter {
			formula, most = formula+"-1", func(b bill) int { return stated(b) - 1 }
		}
		peak := sys.Gauge(name+": messages", nil)
		ends := sys.Milestone(name + ": an operation ends")
		model.On(sys, func(step *model.Step, e model.Returned) {
			if e.Kind == kind {
				ends.Reach(step)
			}
		})
		model.On(sys, func(step *model.Step, _ model.Sent) {
			for _, a := range accounts {
				if a.op.Kind == kind {
					peak.Record(step, a.bill.Get(step).messages)
				}
			}
		})
		// Rc is known only once the operation has ended; its messages may go on after that.
		sys.Always(name, func(step *model.Step) error {
			for _, a := range accounts {
				if a.op.Kind != kind || !a.ended(step) {
					continue
				}
				if b := a.bill.Get(step); b.messages > most(b) {
					return fmt.Errorf("%v's %v has cost %d messages, and %s is %d", a.session.Client(), a.op, b.messages, formula, most(b))
				} else if b.requests > rounds*n {
					return fmt.Errorf("%v's %v has taken more than %d rounds", a.session.Client(), a.op, rounds)
				}
			}
			return nil
		}).With(ends, peak)
	}
	bound(readCost, model.Read, 1, "3n", func(bill) int { return 3 * n })
	bound(readCostTight, model.Read, 1, "3n-1", func(bill) int { return 3*n - 1 })
	bound(writeCost, model.Write, 2, "5n+Rc", func(b bill) int { return 5*n + b.concurrent })
	bound(writeCostScaled, model.Write, 2, "5n+n·Rc", func(b bill) int { return 5*n + n*b.concurrent })
	bound(writeCostCorrected, model.Write, 2, "5n+n·(clients-1)", func(bill) int { return 5*n + n*(len(clients)-1) })
}

func keepAccounts(sys *model.System, accounts []account) {
	model.On(sys, func(step *model.Step, e model.Invoked) {
		var running []account
		for _, a := range accounts {
			if a.running(step) {
				running = append(running, a)
			}
		}
		for _, a := range running {
			if a.op.Kind == model.Write && a.session.Client() == e.Client {
				a.charge(step, 0, 0, len(running)-1)
			} else if a.op.Kind == model.Write {
				a.charge(step, 0, 0, 1)
			}
		}
	})
	// A server acknowledges the write that it has just received.
	serving := model.NewVar(sys, "serving", model.Initial)
	model.On(sys, func(step *model.Step, e model.Received) {
		if m, ok := e.Message.(spec.WriteInfo); ok {
			serving.Set(step, m.Pair.Val)
		}
	})
	model.On(sys, func(step *model.Step, e model.Sent) {
		requests := 0
		belongs := func(a account) bool { return a.session.Client() == e.From && a.running(step) }
		switch m := e.Message.(type) {
		case spec.GetInfo, spec.WriteInfo:
			requests = 1
		case spec.Info:
			belongs = func(a account) bool { return a.session.Client() == e.To && a.index+1 == m.T }
		case spec.Fwd:
			belongs = func(a account) bool { return a.op.Value == m.Pair.Val }
		case spec.WriteAck:
			served := serving.Get(step)
			belongs = func(a account) bool { return a.op.Value == served }
			serving.Set(step, model.Initial)
		}
		for _, a := range accounts {
			if belongs(a) {
				a.charge(step, 1, requests, 0)
			}
		}
	})
}
