package soak

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/reference"
)

func TestAWriteThatAKillCutShortIsSettledByItsClientsNextAnswer(t *testing.T) {
	for _, c := range []struct {
		name string
		ends []writeEnd
		// may says whether a later read may return the value before it, and its own.
		may [2]bool
	}{
		{"it never began", nil, [2]bool{true, false}},
		{"it ended", []writeEnd{{Key: "k"}}, [2]bool{false, true}},
		{"its end ran twice", []writeEnd{{Key: "k"}, {Key: "k"}}, [2]bool{false, true}},
		{"it was aborted", []writeEnd{{Key: "k", Aborted: true}}, [2]bool{true, true}},
	} {
		for value, may := range c.may {
			r, client := newRecord(), model.Client(0)
			r.lose(r.invoke(client, "k", model.Write))
			for _, end := range c.ends {
				r.wrote(client, end)
			}
			for range 2 {
				r.finish(r.invoke(client, "k", model.Read), report{Value: model.Value(value)})
			}
			if err := r.history("k").Check(invariants.Safe); (err == nil) != may {
				t.Errorf("%s, and reads return %d: %v", c.name, value, err)
			}
		}
	}
}

func TestOnlyTheReadsOfARecoveryAreExcused(t *testing.T) {
	r := newRecord()
	for _, excused := range []bool{true, false} {
		r.excuse("k", excused)
		r.finish(r.invoke(model.Client(0), "k", model.Read), report{Value: model.Forged})
		if err := r.history("k").Check(invariants.Safe); (err == nil) != excused {
			t.Errorf("excused is %v: %v", excused, err)
		}
	}
}

func TestAValueWithAWrongByteIsForged(t *testing.T) {
	for _, v := range []model.Value{1, 20, 97, 251} {
		if bytes := spell(v); parse(bytes) != v || parse(bytes+" ") != model.Forged || v > 1 && parse(bytes[:len(bytes)-1]+"x") != model.Forged {
			t.Errorf("%v is spelled %.40q", v, bytes)
		}
	}
}

func TestTheLogLeavesOutStepsThatAKillUndid(t *testing.T) {
	d, err := proofs.NewRegistry(reference.Paper()).Deploy(explore.Origin{Protocol: "reference/abd"}, proofs.DeployOptions{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := newSpool(t.TempDir(), d)
	if err != nil {
		t.Fatal(err)
	}
	defer s.file.Close()
	for _, step := range []loggedStep{{"k", "a", 0, 1}, {"k", "b", 1, 1}, {"k", "X", 1, 2}, {"k", "Y", 2, 3}, {"k", "c", 1, 4}} {
		if err := s.add(model.Server(0), step); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "log")
	err = s.save(path)
	if text, _ := os.ReadFile(path); err != nil || !strings.HasSuffix(string(text), "\nabc") {
		t.Errorf("the log is %q: %v", text, err)
	}
	if s.add(model.Server(0), loggedStep{"k", "d", 9, 10}) == nil {
		t.Error("a state from nowhere was accepted")
	}
}
