package cli_test

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
)

func TestASearchStateByStateGivesItsOneCause(t *testing.T) {
	const since, unfit = "searched state by state, since ", " links, and sets need links that are not lossy, duplicating or bounded\n"
	for _, c := range []struct {
		flags string
		links *model.Links
		cause string
	}{
		{"-v", nil, "it has no link, shared object or quorum call of package model\n"},
		{"-v", &model.Links{Lossy: true}, "it has lossy FIFO" + unfit},
		{"-v", &model.Links{Duplicating: true}, "it has reliable FIFO duplicating" + unfit},
		{"--sets always", &model.Links{Capacity: 1}, "it has reliable FIFO capacity-1" + unfit},
		{"-v --reductions=false", &model.Links{}, "its reductions are off\n"},
		{"--sets always --exact", &model.Links{}, "an exact search keeps no sets\n"},
	} {
		expectOwn(t, "explore p "+c.flags, func(sys *model.System) {
			if sys.Assertion("ok"); c.links == nil {
				return
			}
			net := model.NewNetwork(sys, model.NetworkOptions{})
			for _, id := range []model.ID{model.Server(0), model.Client(0)} {
				model.AddProcess(net, id, model.Role[int]{Receive: func(s int, _ *model.Step, _ model.ID, _ model.Message) int { return s }})
			}
			net.Connect(model.Client(0), model.Server(0), *c.links)
		}, 0, since+c.cause)
	}
}

func TestAskingForSetsSaysWhenTheCountsAreOfStates(t *testing.T) {
	const explore = "explore reference/abd --sets always "
	expect(t, explore+"writeback=false", 1, "since sets found a run, and this search finds a shortest one")
	expect(t, explore+"clients=W --property terminates", 0, "is not a matter of safety")
	expect(t, explore+"clients=W n=3..4 --exact", 0, "an exact search keeps no sets")
	if got := expect(t, explore+"clients=W", 0, "holds"); strings.Contains(got.stdout, "strategy") {
		t.Error(got.stdout)
	}
}
