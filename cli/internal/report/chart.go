package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

// The plotting area, within the view box of the chart's template.
const chartLeft, chartRight, chartTop, chartBottom = 52, 466, 12, 236

// markers differ in outline, so that series which coincide all show: a circle, a diamond, a square and two triangles.
var markers = []string{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m0-6.5l6.5 6.5-6.5 6.5-6.5-6.5z", "m-4-4h8v8h-8z", "m0-6l5.5 9.5h-11z", "m0 6l5.5-9.5h-11z"}

type chart struct {
	ID, Title, XLabel, YLabel string
	XTicks, YTicks            []axisTick
	Series                    []chartSeries
}

type axisTick struct {
	At    int
	Label string
}

type chartSeries struct {
	Name, Path string
	// Marker is the outline of a point, as a path from its centre.
	Marker string
	Colour int
	// Measured is false of a bound.
	Measured bool
	Points   []chartPoint
}

type chartPoint struct {
	X, Y           int
	XValue, YValue string
	// Source says how it was measured. Exact is set if the whole instance was searched.
	Source string
	Exact  bool
}

// axis maps values to pixels, and has round ticks.
type axis struct {
	low, high, step float64
	from, to        int
}

func newAxis(values []float64, from, to int) axis {
	const mostIntervals = 8
	low, high := slices.Min(values), slices.Max(values)
	if high == low {
		high++
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/mostIntervals)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= mostIntervals {
			step *= factor
			break
		}
	}
	if !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }) {
		step = max(step, 1)
	}
	return axis{math.Floor(low/step) * step, math.Ceil(high/step) * step, step, from, to}
}

func (a axis) pixel(value float64) int {
	return a.from + int(math.Round((value-a.low)/(a.high-a.low)*float64(a.to-a.from)))
}

func (a axis) ticks() (ticks []axisTick) {
	const most = 12 // reached only by values too large to tell apart
	for i := 0.0; i < most && a.low+i*a.step <= a.high+a.step/2; i++ {
		ticks = append(ticks, axisTick{a.pixel(a.low + i*a.step), number(a.low + i*a.step)})
	}
	return ticks
}

func number(value float64) string { return humanize.Commaf(math.Round(value*1000) / 1000) }

func newChart(plot proofs.PlotResult) chart {
	c := chart{ID: plot.ID, Title: plot.Title, XLabel: plot.XLabel, YLabel: plot.YLabel}
	xs, ys := []float64{}, []float64{0}
	for _, series := range plot.Series {
		for _, point := range series.Points {
			xs, ys = append(xs, point.X), append(ys, point.Y)
		}
	}
	if len(xs) == 0 {
		return c
	}
	x, y := newAxis(xs, chartLeft, chartRight), newAxis(ys, chartBottom, chartTop)
	c.XTicks, c.YTicks = x.ticks(), y.ticks()
	var bounds, measured []chartSeries
	for i, series := range plot.Series {
		line := chartSeries{Name: series.Name, Colour: i % colours, Marker: markers[0]}
		var path []string
		for _, point := range slices.SortedStableFunc(slices.Values(series.Points), func(a, b proofs.PointResult) int { return cmp.Compare(a.X, b.X) }) {
			p := chartPoint{X: x.pixel(point.X), Y: y.pixel(point.Y), XValue: number(point.X), YValue: number(point.Y)}
			if e := point.Evidence; e != nil {
				line.Measured, p.Exact = true, e.Verdict == explore.Holds
				p.Source = fmt.Sprintf("%s: %s of %s", strings.TrimSpace(e.Protocol+" "+e.Bounds), e.Method, size(*e))
				if e.Verdict == explore.Incomplete {
					p.Source += ", incomplete"
				}
			}
			line.Points, path = append(line.Points, p), append(path, fmt.Sprint(p.X, ",", p.Y))
		}
		if line.Path = strings.Join(path, " "); line.Measured {
			line.Marker = markers[len(measured)%len(markers)]
			measured = append(measured, line)
		} else if len(path) > 0 {
			bounds = append(bounds, line)
		}
	}
	c.Series = slices.Concat(bounds, measured) // a bound lies under what meets it
	return c
}
