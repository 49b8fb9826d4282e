package history

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/regspec/regspec/invariants"
)

// suspect is a field that was not read, and may be a key or a part of one.
type suspect struct {
	field  *field
	tags   column[uint32] // for each entry, in the order that is judged
	worded bool
}

// suspects returns the spare fields that vary.
func (r *recorder) suspects(ranks sequence) (all []suspect) {
	for _, s := range r.spares {
		found, first, varies := suspect{field: s.field, worded: s.worded}, uint32(0), false
		for i := range r.events.len {
			tag := s.tags.get(i)
			first = cmp.Or(first, tag)
			varies = varies || tag != 0 && tag != first
			found.tags.set(ranks.at(i), tag)
		}
		if s.tags = (column[uint32]{}); varies && !s.field.saysOutcome && !s.field.saysFound && (s.field.likeKey || !s.prose) {
			all = append(all, found)
		}
	}
	return all
}

// division is the registers of a file if a suspect is a key.
type division struct {
	registers  []register
	operations int
	roams      bool // some process works on two parts of one register
}

// divide splits each register by the field, unless an operation lacks it or
// ends with another.
func (s *suspect) divide(registers []register) (d division, ok bool) {
	for _, whole := range registers {
		places, homes := map[uint32]int{}, map[string]uint32{}
		for _, op := range whole.ops {
			tag, atEnd := s.tags.get(uint32(op.Call)), uint32(0)
			if op.Return != invariants.Unfinished {
				atEnd = s.tags.get(uint32(op.Return))
			} else if op.Kind == invariants.Read {
				continue
			}
			if tag = cmp.Or(tag, atEnd); tag == 0 || atEnd != 0 && atEnd != tag {
				return d, false
			}
			place, seen := places[tag]
			if !seen {
				place = len(d.registers)
				places[tag], d.registers = place, append(d.registers, register{key: whole.key})
			}
			d.registers[place].ops = append(d.registers[place].ops, op)
			d.roams = d.roams || cmp.Or(homes[op.Client], tag) != tag
			homes[op.Client] = tag
			d.operations++
		}
	}
	return d, len(d.registers) > len(registers)
}

// shortRun is the most operations on several registers that may pass for one
// register's by chance.
const shortRun = 100

// doubts says which verdicts the division is enough to cast doubt on. Any field
// cuts reads off from their writes, so it takes more to doubt a holds.
func (s *suspect) doubts(d division) (violated, holds bool) {
	const fewest = 4 // operations, for distinct texts to look like their ids
	repeats := len(d.registers) < d.operations
	switch {
	case !repeats && d.operations >= fewest:
		return false, false
	case s.field.likeKey:
		return true, d.roams || d.operations <= shortRun
	case !repeats && (!s.worded || s.field.role == processRole):
		return false, false
	}
	return true, repeats && d.roams && d.operations <= shortRun
}

// checkSuspects refuses a verdict that turns round if an unread field is a key.
func (f *File) checkSuspects(report Report, options Options) error {
	anyViolated := slices.Contains(slices.Collect(maps.Values(report.Levels)), invariants.Violated)
	options.Eventually = false
	options.Timeout = min(options.Timeout, max(options.Timeout/time.Duration(max(len(f.suspects), 1)), 1))
	for _, s := range f.suspects {
		if !anyViolated && !s.field.likeKey && report.Operations > shortRun {
			continue
		}
		if err := f.memory.afford(int64(len(f.lines)) * operationBytes); err != nil {
			return fmt.Errorf("%w; if %s is no key, --field ignore=%s takes less", err, s.field.name, s.field.asFlag())
		}
		d, ok := s.divide(f.registers)
		ifViolated, ifHolds := s.doubts(d)
		if !ok || !ifHolds && (!ifViolated || !anyViolated) {
			continue
		}
		other := *f
		other.registers = d.registers
		keyed := other.report("", options)
		for _, level := range slices.Backward(invariants.Levels()) {
			one, several := report.Levels[level.String()], keyed.Levels[level.String()]
			if one == invariants.Violated && several == invariants.Holds ||
				ifHolds && one == invariants.Holds && several == invariants.Violated && (s.field.likeKey || !anyViolated) {
				return fmt.Errorf("the verdict on %[1]v depends on whether %[2]s names the register: use --field key=%[3]s if it does, or else --field ignore=%[3]s",
					level, s.field.name, s.field.asFlag())
			}
		}
	}
	return nil
}
