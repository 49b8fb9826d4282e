package model_test

import (
	"slices"
	"testing"

	"github.com/regspec/regspec/model"
)

func TestSetsAreSortedAndNeverChangeInPlace(t *testing.T) {
	set := model.NewSet[model.Value](3, 1, 3)
	grown, other, shrunk := set.With(2), set.With(4), set.Without(1)
	for i, c := range [][2][]model.Value{{set, {1, 3}}, {grown, {1, 2, 3}}, {other, {1, 3, 4}}, {shrunk, {3}}, {grown.Union(other), {1, 2, 3, 4}}} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("set %d is %v, want %v", i, c[0], c[1])
		}
	}
}

func TestKeysTellStatesApart(t *testing.T) {
	type state struct {
		setting int `model:"const"`
		words   []string
		message model.Message
	}
	same := model.Key(state{setting: 1}) == model.Key(state{setting: 2, words: []string{}})
	if !same {
		t.Error("configuration, or nil against empty, changes a key")
	}
	seen := map[string]bool{}
	for _, s := range []state{{}, {words: []string{"ab"}}, {words: []string{"a", "b"}}, {message: letter("a")}, {message: appending("a")}} {
		if seen[model.Key(s)] {
			t.Errorf("%v shares its key", s)
		}
		seen[model.Key(s)] = true
	}
}

func TestWorkloadsParse(t *testing.T) {
	workload, err := model.ParseWorkload("wR, W")
	if err != nil || workload.String() != "WR,W" || workload[1][0].Value != 2 {
		t.Errorf("got %v, %v", workload, err)
	}
	for _, bad := range []string{"", "W,", "WX"} {
		if _, err := model.ParseWorkload(bad); err == nil {
			t.Errorf("%q is accepted", bad)
		}
	}
}
