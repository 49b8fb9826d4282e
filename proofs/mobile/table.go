package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// variant is one of the paper's three systems, by its protocol's name.
type variant string

const (
	cam     variant = "mobile/cam"
	cum     variant = "mobile/cum"
	camSlow variant = "mobile/cam-slow"
)

// lastRow stands for k in the row of Table 1 for Δ > 4δ.
const lastRow = 0

// row returns the k of an instance.
func (v variant) row(setup *proofs.Setup) int {
	if v == camSlow {
		return lastRow
	}
	return setup.Int("k")
}

// defaultRow is the row with the fewest servers that the period allows, if a period is given.
func (v variant) defaultRow(setup *proofs.Setup) int {
	period, given := setup.Given("period")
	switch delta := setup.Int("delta"); {
	case given && period < 2*delta:
		return 2
	case given && period > 4*delta && v == cum:
		return lastRow
	}
	return 1
}

// defaultPeriod is the least that Table 1 allows in a row.
func (v variant) defaultPeriod(setup *proofs.Setup) int {
	if k := v.row(setup); k != lastRow {
		return 2*setup.Int("delta")/k + 1
	}
	return 4*setup.Int("delta") + 1
}

// cell is one cell of Table 1: the least n, and #reply.
type cell struct{ servers, reply *model.Threshold }

func newCell(servers, reply string) cell {
	return cell{model.NewThreshold("servers(f) = " + servers), model.NewThreshold("reply(f) = " + reply)}
}

var (
	table1 = map[variant]map[int]cell{
		cam:     {1: newCell("4f+1", "2f+1"), 2: newCell("5f+1", "3f+1")},
		cum:     {1: newCell("4f+1", "3f+1"), 2: newCell("6f+1", "4f+1"), lastRow: newCell("4f+1", "2f+1")},
		camSlow: {lastRow: newCell("3f+1", "2f+1")},
	}
	// correctedCUM is the one cell that does not stand.
	correctedCUM = newCell("5f+1", "3f+1")
	// nMinusF is the reader's threshold in Figure 8.
	nMinusF = model.NewThreshold("nMinusF(n, f) = n-f")
)

// cell returns a cell as printed or as corrected.
func (v variant) cell(setup *proofs.Setup, k int) cell {
	if v == cum && k == 1 && setup.Repaired(cumBound) {
		return correctedCUM
	}
	return table1[v][k]
}

// reply is #reply in Table 1.
func (v variant) reply(setup *proofs.Setup) int {
	k := v.row(setup)
	if setup.Text("defence") == asInCAM && k != lastRow {
		v = cam
	}
	return table1[v][k].reply.Of(setup.Int("f"))
}

// printedServers is the least n of Table 1, and servers that of this reading's table.
func (v variant) printedServers(setup *proofs.Setup) int {
	return table1[v][v.row(setup)].servers.Of(setup.Int("f"))
}

func (v variant) servers(setup *proofs.Setup) int {
	return v.cell(setup, v.row(setup)).servers.Of(setup.Int("f"))
}
