package conform

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// The walks of one instance end when so many in a row have taken no new path, or at the latest after coverMost.
const coverPatience, coverMost = 25, 150

// path tells the ways through the handlers apart: by the lines that ran, and by what came of them.
func path(s step) string {
	var text strings.Builder
	fmt.Fprint(&text, s.At.IsServer(), s.Input.Kind, s.Input.Timer.Name, s.fate >= replaced, min(len(s.acts), 2))
	for _, act := range s.acts {
		if act.To == model.Nobody {
			fmt.Fprint(&text, " ", act.Result.Kind)
		}
	}
	for i, line := range s.lines {
		if !slices.Contains(s.lines[:i], line) {
			text.WriteString(line.String())
		}
	}
	return text.String()
}

// cover walks each instance's state graph until it stops finding new paths through the
// handlers. It returns few runs that take all of those paths, and how many there are.
func cover(ctx context.Context, instances []*proofs.Deployment) (scripts []script, paths int) {
	type candidate struct {
		script

		takes map[string]bool
	}
	var candidates []candidate
	open := map[string]bool{}
	for _, d := range instances {
		for number, idle := 0, 0; number < coverMost && idle < coverPatience && ctx.Err() == nil; number++ {
			r := walk(newRun(d, nil), newRNG(witnessSeed, fmt.Sprint(d.Origin.Args), number), maxMoves)
			c, known := candidate{script{d, movesOf(r.steps)}, map[string]bool{}}, len(open)
			for _, s := range r.steps {
				p := path(s)
				c.takes[p], open[p] = true, true
			}
			if idle++; len(open) > known {
				candidates, idle = append(candidates, c), 0
			}
		}
	}
	gain := func(c candidate) (count int) {
		for p := range c.takes {
			if open[p] {
				count++
			}
		}
		return count
	}
	for paths = len(open); len(open) > 0; {
		best := slices.MaxFunc(candidates, func(a, b candidate) int { return gain(a) - gain(b) })
		for p := range best.takes {
			delete(open, p)
		}
		scripts = append(scripts, best.script)
	}
	return scripts, paths
}

// uncovered lists the active lines that did not run, in the figures of which some did.
func uncovered(ran model.Coverage) (covered int, missed []string) {
	counts := ran.ByAddress()
	var figures []*model.Figure
	for figure := range ran {
		figures = append(figures, figure)
	}
	slices.SortFunc(figures, func(a, b *model.Figure) int { return strings.Compare(a.ID(), b.ID()) })
	for _, figure := range figures {
		for _, line := range figure.Lines() {
			switch {
			case line.Passive():
			case counts[line.String()] > 0:
				covered++
			default:
				missed = append(missed, line.String())
			}
		}
	}
	return covered, missed
}
