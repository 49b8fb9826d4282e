package mobile

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/mobile"
)

var allRepairs = spec.Repairs{
	ReadIDs: true, ClearForwards: true, KeepWrites: true, WipeCured: true, ShiftOnce: true, AdoptAny: true,
	ReplyOnAdoption: true, KeepThree: true, ResetNumber: true, ReplyFound: true, RecoverEarly: true,
}

// noSecret has the repairs of the slow algorithm against the paper's adversary, and rewritten stands for the repaired algorithm.
var (
	noSecret  = spec.Repairs{ReadIDs: true, ListenLate: true, ResetNumber: true, ReplyFound: true, RecoverEarly: true}
	rewritten = spec.Repairs{ListenLate: true}
)

type tiny struct {
	variant                                variant
	n, reply, delta, period, moves, agents int
	clients                                string
	repairs                                spec.Repairs
}

func (i tiny) String() string {
	return fmt.Sprintf("%s n=%d delta=%d clients=%s ids=%v late=%v", i.variant, i.n, i.delta, i.clients, i.repairs.ReadIDs, i.repairs.ListenLate)
}

// observations returns every history, each with the time and the servers' pairs, up to the servers' names.
func (i tiny) observations(t *testing.T, plain, sets bool) []string {
	t.Helper()
	clients, err := model.ParseWorkload(i.clients)
	if err != nil {
		t.Fatal(err)
	}
	r := spec.New(spec.Config{
		N: i.n, F: 1, Reply: i.reply, Clients: clients, Slow: i.variant == camSlow, Repairs: i.repairs, Rewritten: i.repairs == rewritten,
		TimedOptions: model.TimedOptions{Delta: i.delta, Period: i.period, Moves: i.moves, Agents: i.agents, Aware: i.variant != cum, Plain: plain},
	})
	history := model.NewVar(r.System, "history", "")
	model.On(r.System, func(step *model.Step, e model.Invoked) { history.Set(step, history.Get(step)+e.String()+"; ") })
	model.On(r.System, func(step *model.Step, e model.Returned) { history.Set(step, history.Get(step)+e.String()+"; ") })
	seen := map[string]bool{}
	collect := r.System.Always("collect", func(step *model.Step) error {
		var servers []string
		for _, id := range r.System.Servers() {
			s := r.Server(step, id)
			servers = append(servers, fmt.Sprint(s.Val, s.Old, s.Older, s.Cured, r.Clock.IsFaulty(step, id)))
		}
		slices.Sort(servers)
		seen[fmt.Sprint(r.Clock.Moves(step), r.Clock.Phase(step), history.Get(step), servers)] = true
		return nil
	})
	options := explore.Options{Properties: []string{collect.Name()}, Workers: 1, MaxStates: 2_000_000}
	search := func() (*explore.Result, error) { return explore.Search(t.Context(), r.System, options) }
	if sets {
		search = func() (*explore.Result, error) { return explore.SearchSets(t.Context(), r.System, r.Lockstep, options) }
	}
	result, err := search()
	if err != nil || result.Verdict != explore.Holds {
		t.Fatalf("the search gives %+v and %v", result, err)
	}
	t.Logf("plain=%v sets=%v: %d states, %d observations", plain, sets, result.States, len(seen))
	return slices.Sorted(maps.Keys(seen))
}

func TestSetsReachWhatThePlainSearchDoes(t *testing.T) {
	for _, i := range []tiny{
		{cam, 2, 2, 1, 2, 1, 1, "W", spec.Repairs{}},
		{cum, 2, 2, 1, 2, 1, 1, "R", allRepairs},
		{cam, 2, 2, 2, 3, 1, 0, "W", allRepairs},
	} {
		t.Run(i.String(), func(t *testing.T) {
			if diff := cmp.Diff(i.observations(t, true, false), i.observations(t, false, true)); diff != "" {
				t.Errorf("(-plain +reduced):\n%s", diff)
			}
		})
	}
}

// The plain product is too large for these, so both sides keep sets.
func TestReductionsKeepObservations(t *testing.T) {
	for _, i := range []tiny{
		{cam, 4, 3, 1, 2, 2, 1, "W", allRepairs},
		{cum, 3, 2, 1, 2, 1, 1, "WR", allRepairs},
		{cam, 3, 2, 2, 4, 1, 1, "R", allRepairs},
		{camSlow, 3, 2, 2, 4, 1, 1, "R", allRepairs},
		{camSlow, 3, 2, 2, 4, 1, 1, "R", noSecret},
		{cam, 4, 3, 1, 1, 2, 1, "WR", rewritten},
		{cam, 3, 2, 2, 2, 2, 0, "WR", rewritten},
		{cum, 3, 2, 2, 3, 1, 0, "W", rewritten},
		{cum, 3, 2, 2, 2, 1, 1, "R", rewritten},
		{camSlow, 3, 2, 1, 3, 1, 1, "W", spec.Repairs{}},
	} {
		t.Run(i.String(), func(t *testing.T) {
			if diff := cmp.Diff(i.observations(t, true, true), i.observations(t, false, true)); diff != "" {
				t.Errorf("(-plain +reduced):\n%s", diff)
			}
		})
	}
}
