package conform

import (
	"math"
	"slices"
)

// diagnosis is the fewest repairs without which the specification comes closest to a run.
type diagnosis struct {
	errata []string
	// rest is the difference that remains without them, or nil.
	rest *difference
}

func (d diagnosis) reach() int {
	if d.rest == nil {
		return math.MaxInt
	}
	return d.rest.step
}

func (in *instances) without(r *run, errata []string) diagnosis {
	if d, err := in.deploy(r.Origin.Args, errata...); err == nil {
		if rest, err := firstDifference(d.Nodes, r.steps); err == nil {
			return diagnosis{errata, rest}
		}
	}
	return diagnosis{errata, &difference{step: -1}}
}

// diagnose takes repairs out for as long as that explains more of a run. Where
// two do equally well, the one that explains more of the other runs is taken.
func (in *instances) diagnose(r *run, others []*run) diagnosis {
	support := func(d diagnosis) (count int) {
		for _, other := range others {
			if in.without(other, d.errata).rest == nil {
				count++
			}
		}
		return count
	}
	best := in.without(r, nil)
	for best.rest != nil {
		next := best
		for _, id := range r.Origin.Repairs {
			if slices.Contains(best.errata, id) {
				continue
			}
			d := in.without(r, append(slices.Clip(best.errata), id))
			if d.reach() > next.reach() || d.reach() == next.reach() && d.reach() > best.reach() && support(d) > support(next) {
				next = d
			}
		}
		if next.reach() == best.reach() {
			// One step may show two errata at once.
			if next = in.without(r, r.Origin.Repairs); next.reach() <= best.reach() {
				break
			}
		}
		best = in.fewest(r, next)
	}
	return best
}

func (in *instances) fewest(r *run, d diagnosis) diagnosis {
	for _, id := range d.errata {
		fewer := slices.DeleteFunc(slices.Clone(d.errata), func(other string) bool { return other == id })
		if tried := in.without(r, fewer); tried.reach() >= d.reach() {
			d = tried
		}
	}
	d.errata = slices.Sorted(slices.Values(d.errata))
	return d
}
