package audit

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
)

// effect is one way in which a whole step ends.
type effect struct {
	// writes are sorted by variable, and leave out what stays as it was.
	writes []model.Assignment
	flags  []model.Flag
}

// maxRunsPerStep keeps one step with very many choices from using up an audit.
const maxRunsPerStep = 8192

// effects lists what rules, one after the other, can do in a state, and reports whether that is all.
func (a *Symmetry) effects(state model.State, rules ...model.Rule) (all []effect, whole bool) {
	var odometer model.Odometer
	limit := a.Spent + maxRunsPerStep
choices:
	for more := true; more; more = odometer.Next() {
		if a.Spent > limit {
			return nil, false
		}
		a.machine.Restore(state)
		var e effect
		var written []int
		for _, rule := range rules {
			firing, enabled := a.machine.Fire(rule.Do, odometer.Choose)
			if a.Spent += int64(1 + len(firing.Read)/8 + len(firing.Written)); !enabled {
				continue choices
			}
			written, e.flags = append(written, firing.Written...), append(e.flags, firing.Flags...)
		}
		slices.Sort(written)
		for _, variable := range slices.Compact(written) {
			if content := a.machine.Content(variable); !model.SameContent(content, state[variable]) {
				e.writes = append(e.writes, model.Assignment{Variable: variable, Content: content})
			}
		}
		all = append(all, e)
	}
	return all, true
}

func (e effect) renamed(r *model.Renaming) effect {
	writes := make([]model.Assignment, len(e.writes))
	for i, write := range e.writes {
		writes[i] = model.Assignment{Variable: r.Variable(write.Variable), Content: r.Content(write.Variable, write.Content)}
	}
	slices.SortFunc(writes, func(a, b model.Assignment) int { return a.Variable - b.Variable })
	return effect{writes, e.flags}
}

// key leaves out why a property is raised, which may name the first server that it met.
func (e effect) key() string {
	var key []byte
	for _, write := range e.writes {
		key = model.AppendContent(binary.AppendUvarint(key, uint64(write.Variable+1)), write.Content)
	}
	peaks := map[int]int{}
	for _, flag := range e.flags {
		if peak, known := peaks[flag.Property]; !known || flag.Amount > peak {
			peaks[flag.Property] = flag.Amount
		}
	}
	if len(peaks) > 0 {
		key = fmt.Append(append(key, 0), peaks)
	}
	return string(key)
}

func (e effect) words(sys *model.System) string {
	var words []string
	for _, write := range e.writes {
		words = append(words, fmt.Sprintf("set %s to %s", sys.VarName(write.Variable), model.DescribeContent(write.Content)))
	}
	for _, flag := range e.flags {
		if p := sys.Properties()[flag.Property]; p.Kind() == model.Measure {
			words = append(words, fmt.Sprintf("measure %q as %d", p.Name(), flag.Amount))
		} else {
			words = append(words, fmt.Sprintf("raise %q", p.Name()))
		}
	}
	if len(words) == 0 {
		return "end with no change and no mark"
	}
	return strings.Join(words, " and ")
}

func byKey(effects []effect) map[string]effect {
	all := make(map[string]effect, len(effects))
	for _, e := range effects {
		all[e.key()] = e
	}
	return all
}

// difference returns an effect that only one list has, and whether that is the second.
func difference(first, second []effect) (extra effect, inSecond, differ bool) {
	lists := [2]map[string]effect{byKey(first), byKey(second)}
	for _, side := range []int{1, 0} {
		for _, key := range slices.Sorted(maps.Keys(lists[side])) {
			if _, shared := lists[1-side][key]; !shared {
				return lists[side][key], side == 1, true
			}
		}
	}
	return effect{}, false, false
}
