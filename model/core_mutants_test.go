package model_test

import (
	"slices"
	"testing"

	"github.com/regspec/regspec/model"
)

type word string

func (w word) String() string { return string(w) }

type postbox struct{ sent []string }

func (p *postbox) Send(_ *model.Step, _, _ model.ID, m model.Message) {
	p.sent = append(p.sent, m.String())
}

func (*postbox) Return(*model.Step, model.ID, model.Value) {}

func TestALineFaultTouchesOnlyItsLine(t *testing.T) {
	figure := model.NewFigure("toy/fig1", "a handler", "1-3", "")
	line := figure.Lines()
	for name, c := range map[string]struct {
		inject func(*model.System)
		want   []string
	}{
		"none":             {func(*model.System) {}, []string{"a", "b", "new", "new"}},
		"mute":             {func(sys *model.System) { sys.MuteAt(line[0]) }, []string{"b", "new", "new"}},
		"forget":           {func(sys *model.System) { sys.ForgetAt(line[0]) }, []string{"a", "b", "old", "new"}},
		"a line not cited": {func(sys *model.System) { sys.MuteAt(line[2]); sys.ForgetAt(line[2]) }, []string{"a", "b", "new", "new"}},
	} {
		sys, host, id := model.NewSystem(1), &postbox{}, model.Server(0)
		state, monitor := model.NewVar(sys, "", word("old"), id), model.NewVar(sys, "monitor", word("old"), id)
		c.inject(sys)
		sys.NewMachine(false).Fire(func(step *model.Step) {
			step.As(id, host).At(figure, 1).Send(id, word("a"))
			step.At(figure, 2).Send(id, word("b"))
			state.Set(step, "new")
			monitor.Set(step, "new")
			host.sent = append(host.sent, state.Get(step).String(), monitor.Get(step).String())
		}, func(int) int { return 0 })
		if !slices.Equal(host.sent, c.want) {
			t.Errorf("%s: got %q, want %q", name, host.sent, c.want)
		}
	}
}
