package history

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"
)

// orderMode is the --order flag.
type orderMode uint8

const (
	anyOrder orderMode = iota
	lineOrder
	timeOrder
)

// sequence lists the events in some order. Nil is the order of the file.
type sequence []uint32

func (s sequence) at(i uint32) uint32 {
	if s == nil {
		return i
	}
	return s[i]
}

const orLines = "; --order lines takes the order of the lines instead"

// chooseOrder returns the events in the order in which they happened, and the
// clock that says so, which is nil if the lines do.
func (r *recorder) chooseOrder(f *File) (sequence, *clock, error) {
	timed, indexed := r.time.sources != nil, r.index.sources != nil
	switch {
	case r.order == lineOrder:
		return nil, nil, nil
	case r.order == timeOrder && !timed && !indexed:
		return nil, nil, errors.New("--order time needs a time or an index, and the entries have none; name the field with --field time=NAME")
	case r.order == timeOrder && !timed:
		return r.sortBy(&r.index)
	case r.rows && r.time.problem != nil:
		return nil, nil, r.time.problem // the lines of a table say nothing of what overlaps
	case r.order == timeOrder || r.rows:
		return r.sortBy(&r.time)
	case !timed && !indexed && r.lists > 1:
		return nil, nil, fmt.Errorf("the file has %d lists of entries, and no time or index to merge them by%s", r.lists, orLines)
	case r.time.problem != nil:
		return nil, nil, fmt.Errorf("%w%s", r.time.problem, orLines)
	}

	// An index that numbers every entry once is the best witness of the order,
	// unless time says that it only counts the lines.
	var order sequence
	var by *clock
	numbered := false
	if indexed {
		d := r.compare(&r.index, nil)
		switch {
		case r.index.problem == nil && d.line == 0:
			numbered = r.index.count == r.events.len && d.ties == 0
		case r.index.problem == nil && r.index.count == r.events.len:
			if order, by, _ = r.sortBy(&r.index); r.compare(&r.index, order).ties > 0 {
				order, by = nil, nil
			}
			numbered = by != nil
		}
		if !numbered && !timed && (d.line != 0 || r.index.problem != nil) && !d.copied && !r.countsEachProcess() {
			problem := atLine(d.line, fmt.Errorf("%s goes back, but does not number every entry once, so the order is unknown", r.index.name()))
			return nil, nil, fmt.Errorf("%w: use --order lines, or --order time to sort by it", cmp.Or(r.index.problem, problem))
		}
	}
	if !timed {
		return order, by, nil
	}
	d := r.compare(&r.time, order)
	if fraction := r.unreadFraction(); fraction != nil && d.ties > 0 && !numbered {
		return nil, nil, fmt.Errorf("%s may be the fraction of %s: save the time in one field, or use --field ignore=%s", fraction.name, r.time.name(), fraction.asFlag())
	}
	switch {
	case d.line == 0:
		if line := r.tiedBlocks(); line != 0 && !numbered {
			f.Notes = append(f.Notes, fmt.Sprintf("each process's entries come in one block, and %s is the same on both sides of line %d; "+
				"if these are joined logs, --order time lets those operations overlap", r.time.name(), line))
		}
	case d.copied:
		f.Notes = append(f.Notes, fmt.Sprintf("each completion repeats the %s of its invocation, so it gives no order", r.time.name()))
	case r.isJitter(d, f.Format, numbered):
		f.Notes = append(f.Notes, fmt.Sprintf("%s steps back a little on line %d, as it does between Jepsen's threads; --order time sorts by it", r.time.name(), d.line))
	default:
		f.Notes = append(f.Notes, fmt.Sprintf("%s goes backwards on line %d, so the entries are sorted by it%s", r.time.name(), d.line, orLines))
		return r.sortBy(&r.time)
	}
	return order, by, nil
}

// disagreement is how a clock differs from an order of the events.
type disagreement struct {
	line       int     // where it first goes back, or 0
	ties       int     // events at the same instant as the one before
	back, span float64 // its longest step back, and from its first instant to its last
	// A log that is written as things happen has an invocation's line before the
	// call, and a completion's time from after it. So no completion is earlier than
	// a line above its invocation. Logs that were joined or buffered break this.
	joined bool
	copied bool // invocations agree, and each completion has the instant of its invocation
}

func (r *recorder) compare(c *clock, order sequence) disagreement {
	type running struct{ call, latestBefore instant }
	processes := make([]running, len(r.processes))
	d := disagreement{copied: true}
	var earliest, latest, lastCall instant
	first := true
	for i := range r.events.len {
		at := order.at(i)
		if !c.has(at) {
			continue
		}
		ev, t := r.events.get(at), c.at(at)
		switch step := t.compare(latest); {
		case first:
			earliest, latest, lastCall, first = t, t, t, false
		case step > 0:
			latest = t
		case step == 0:
			d.ties++
		default:
			d.line, d.back = cmp.Or(d.line, int(ev.line)), max(d.back, latest.since(t))
			if t.compare(earliest) < 0 {
				earliest = t
			}
		}
		if p := &processes[ev.process]; ev.phase == invoked {
			d.copied = d.copied && t.compare(lastCall) >= 0
			*p, lastCall = running{t, latest}, t
		} else {
			d.copied = d.copied && t == p.call
			d.joined = d.joined || t.compare(p.latestBefore) < 0
		}
	}
	d.span = latest.since(earliest)
	return d
}

// isJitter reports whether time goes back only as it does in Jepsen's own files,
// where a thread reads the clock and then waits for its turn to write.
func (r *recorder) isJitter(d disagreement, format string, numbered bool) bool {
	little := d.back <= d.span/10
	jepsen := format == logFormat || r.time.sources[0].name == prefixTime
	if plain([]byte(r.time.name())) == "time" && r.time.kind == aNumber && r.time.part.chunks == nil {
		if format == ednFormat && numbered {
			return little || !d.joined
		}
		jepsen = format == ednFormat || numbered
	}
	return jepsen && little && !d.joined
}

// countsEachProcess reports whether each process has an index of its own, in a
// file that interleaves them. The lines are then all there is to go by.
func (r *recorder) countsEachProcess() bool {
	started, runs := make([]bool, len(r.processes)), 0
	for i := range r.events.len {
		p := r.events.get(i).process
		if !started[p] && r.index.at(i) != r.index.at(0) {
			return false
		}
		if started[p] = true; i == 0 || p != r.events.get(i-1).process {
			runs++
		}
	}
	return r.index.problem == nil && runs > len(r.processes)
}

// isOneProcessAfterAnother reports whether several processes, each with at least
// so many entries, never take turns.
func (r *recorder) isOneProcessAfterAnother(fewest uint32) bool {
	start := uint32(0)
	for i := uint32(1); i < r.events.len; i++ {
		// Processes are numbered as they appear.
		if before, p := r.events.get(i-1).process, r.events.get(i).process; p < before || p > before && i-start < fewest {
			return false
		} else if p > before {
			start = i
		}
	}
	return start > 0 && r.events.len-start >= fewest
}

// tiedBlocks returns the line on which one process's block follows another's at
// the same instant, or 0. A clock so coarse cannot show that logs were joined.
func (r *recorder) tiedBlocks() int {
	if !r.isOneProcessAfterAnother(1) {
		return 0
	}
	for i := uint32(1); i < r.events.len; i++ {
		if ev := r.events.get(i); ev.process != r.events.get(i-1).process && r.time.has(i) && r.time.at(i) == r.time.at(i-1) {
			return int(ev.line)
		}
	}
	return 0
}

var fractionName = regexp.MustCompile(`^(time|timestamp|ts|tv)?(nsec|usec|msec|nanos?|micros|millis|(nano|micro|milli)seconds)$`)

// unreadFraction returns a field that may hold what a time in whole seconds lacks.
func (r *recorder) unreadFraction() *field {
	if unit := r.time.sources[0].unit(); r.time.part.chunks != nil || unit != 0 && unit != time.Second {
		return nil
	}
	for _, f := range r.schema.unread() {
		if fractionName.MatchString(plain([]byte(f.name))) {
			return f
		}
	}
	return nil
}

// sortBy sorts the events by a clock, and those of one instant as the file has them.
func (r *recorder) sortBy(c *clock) (sequence, *clock, error) {
	if c.problem != nil {
		return nil, nil, fmt.Errorf("%w%s", c.problem, orLines)
	}
	// An operation that did not succeed needs no time for its end.
	last := make([]uint32, len(r.processes))
	order := make(sequence, r.events.len)
	newestFirst := !r.rows && r.events.get(0).phase != invoked
	for i := range r.events.len {
		ev := r.events.get(i)
		if !c.has(i) {
			if ev.phase == invoked || ev.phase == succeeded {
				return nil, nil, atLine(int(ev.line), fmt.Errorf("the entry has no %s, by which the others are sorted%s", c.name(), orLines))
			}
			c.set(i, c.at(last[ev.process]))
		}
		newestFirst = newestFirst && (i == 0 || c.at(i).compare(c.at(i-1)) <= 0)
		last[ev.process], order[i] = i, i
	}
	slices.SortFunc(order, func(a, b uint32) int {
		if byClock := c.at(a).compare(c.at(b)); byClock != 0 {
			return byClock
		}
		if newestFirst {
			return cmp.Compare(b, a)
		}
		return cmp.Compare(a, b)
	})
	const halfADay = 12 * 60 * 60
	if c.kind == aTimeOfDay && r.order != timeOrder && c.at(order[len(order)-1]).since(c.at(order[0])) > halfADay {
		return nil, nil, fmt.Errorf("%s has no date, and the run may have passed midnight: use --order lines or --order time", c.name())
	}
	return order, c, nil
}
