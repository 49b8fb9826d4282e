package model_test

import (
	"bytes"
	"testing"

	"github.com/regspec/regspec/model"
)

func draw(sys *model.System, choose func(int) int) (drawn []byte) {
	sys.NewMachine(false).Fire(func(step *model.Step) { drawn = step.Random(16) }, choose)
	return drawn
}

func TestRandomBytesFollowFromOneChoice(t *testing.T) {
	sys := model.NewSystem(1)
	last := func(n int) int { return n - 1 }
	first, again := draw(sys, last), draw(sys, last)
	if other := draw(sys, func(n int) int { return n - 2 }); !bytes.Equal(first, again) || bytes.Equal(first, other) {
		t.Errorf("one choice gives %x and %x, and another %x", first, again, other)
	}
}

func TestRandomBytesAreNotEnumerated(t *testing.T) {
	var odometer model.Odometer
	if draw(model.NewSystem(1), odometer.Choose); odometer.Next() {
		t.Error("the odometer goes on to a second seed")
	}
}

func TestRandomBytesComeFromTheGivenSource(t *testing.T) {
	sys := model.NewSystem(1)
	sys.DrawFrom(func(b []byte) { copy(b, "sixteen bytes ok") })
	if got := draw(sys, nil); string(got) != "sixteen bytes ok" {
		t.Errorf("got %q", got)
	}
}
