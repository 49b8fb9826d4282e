package mobile

import (
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

func build(t *testing.T, v variant, args string, reading proofs.Reading) (*proofs.Instance, error) {
	t.Helper()
	registry := proofs.NewRegistry(Paper())
	repairs, err := registry.Repairs(reading)
	if err != nil {
		t.Fatal(err)
	}
	return registry.Build(explore.Origin{Protocol: string(v), Args: strings.Fields(args), Repairs: repairs})
}

func TestDefaultsAreTable1(t *testing.T) {
	for _, cell := range []struct {
		variant                        variant
		args, reply, printed, repaired string
	}{
		{cam, "f=2 delta=2 k=1", "reply=5", "n=9", "n=9"},
		{cam, "f=2 delta=2 k=2", "reply=7", "n=11", "n=11"},
		{cum, "f=2 delta=2 k=1", "reply=7", "n=9", "n=11"},
		{cum, "f=2 delta=3 period=4", "reply=9", "n=13", "n=13"},
		{cum, "f=2 delta=2 period=9", "reply=5", "n=9", "n=9"},
		{camSlow, "f=2 delta=2", "reply=5", "n=7", "n=7"},
	} {
		for reading, n := range map[proofs.Reading]string{proofs.Printed: cell.printed, proofs.Repaired: cell.repaired} {
			in, err := build(t, cell.variant, cell.args, reading)
			if err != nil {
				t.Fatal(err)
			}
			if args := in.Origin.Args; !slices.Contains(args, n) || !slices.Contains(args, cell.reply) || len(in.Notes) > 0 {
				t.Errorf("%s %s, %s, has %v and the notes %q; want %s, %s and no note", cell.variant, cell.args, reading, args, in.Notes, n, cell.reply)
			}
		}
	}
}

func TestOurBoundIsNotCalledThePapers(t *testing.T) {
	for args, wider := range map[string]bool{"delta=2 period=5 n=5": false, "delta=2 period=5 n=4": true} {
		in, err := build(t, cum, args, proofs.Repaired)
		if err != nil {
			t.Fatal(err)
		}
		if len(in.Notes) != 1 || strings.Contains(in.Notes[0], "the paper's assumption") != wider {
			t.Errorf("%s has the notes %q", args, in.Notes)
		}
	}
}

func TestBadInstancesAreRefused(t *testing.T) {
	for _, bad := range []struct {
		variant    variant
		args, want string
	}{
		{cam, "clients=W,WR", "single writer"},
		{cam, "n=2 agents=2", "less than n"},
		{cum, "delta=3 period=2", "at least delta"},
		{camSlow, "delta=3 period=5", "at least 2·delta"},
		{camSlow, "n=2", "exceed 2f"},
	} {
		if _, err := build(t, bad.variant, bad.args, proofs.Repaired); err == nil || !strings.Contains(err.Error(), bad.want) {
			t.Errorf("%s %s gives %v, want an error with %q", bad.variant, bad.args, err, bad.want)
		}
	}
}

// A defence that changed nothing would fail wherever the figure does, and so refute nothing.
func TestStartingAtZeroAdoptsTheFirstWrite(t *testing.T) {
	for defence, fails := range map[string]bool{noDefence: true, startsAtZero: false} {
		in, err := proofs.NewRegistry(Paper()).Build(explore.Origin{
			Protocol: string(cam), Args: strings.Fields(firstWrite + " defence=" + defence), Simulated: true, Properties: []string{validity},
		})
		if err != nil {
			t.Fatal(err)
		}
		_, err = explore.Follow(in.System, validity, firstWriteRun)
		if passes := err != nil && strings.Contains(err.Error(), "is not raised"); (fails && err != nil) || (!fails && !passes) {
			t.Errorf("with defence=%s, following the run gives %v", defence, err)
		}
	}
}
