package proofs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Weakening is one change that turns a check into its control. The control keeps
// the check's property, clients, start and every other parameter, and has at most
// one server fewer. Set one of Args, Mutant and Without.
type Weakening struct {
	// On picks checks by words of their protocol, property and arguments, and by
	// "arbitrary", as in "atomic clients=WW,R". Of the searches and enumerations that have
	// them all, the first of each protocol and property is weakened.
	On string
	// Args gives one parameter another value, as in "n=3".
	Args string
	// Mutant is a name that [Setup.Mutant] asks about. With "mute:coded/alg3:93" the
	// messages sent at that line are lost, and with "forget:coded/alg3:93" a
	// process that runs it keeps the state that it had before the step.
	Mutant string
	// Without is an erratum whose repair is taken out.
	Without string
	// Note says what the change breaks.
	Note string
}

// control is a check that must fail.
type control struct {
	task
	// of maps the places of the checks whose instance it shares to its one change from each.
	of map[int]string
}

// exhaustive reports whether a check is a search or an enumeration.
func (c Check) exhaustive() bool { return c.Runs == 0 && c.Schedule == "" }

func (w Weakening) picks(check Check) bool {
	words := append(strings.Fields(check.Args), check.Protocol, check.Property, check.Corrected)
	if check.Arbitrary {
		words = append(words, "arbitrary")
	}
	lacks := func(word string) bool { return !slices.Contains(words, word) }
	// A proof has controls of its own, so it is picked only by name.
	return check.exhaustive() && !check.Aside && (check.state == nil || w.On != "") && !slices.ContainsFunc(strings.Fields(w.On), lacks)
}

func (w Weakening) apply(check Check) Check {
	changes := strings.Fields(w.Args)
	if w.Mutant != "" {
		changes = append(changes, mutantParam+"="+w.Mutant)
	}
	changed := valuesOf(changes)
	kept := slices.DeleteFunc(strings.Fields(check.Args), func(arg string) bool {
		name, _, _ := strings.Cut(arg, "=")
		return changed[name] != ""
	})
	if w.Without != "" {
		check.Without = append(slices.Clip(check.Without), w.Without)
	}
	check.Args, check.Note = strings.Join(append(kept, changes...), " "), w.Note
	return check
}

func valuesOf(args []string) map[string]string {
	values := map[string]string{}
	for _, arg := range args {
		name, value, _ := strings.Cut(arg, "=")
		values[name] = value
	}
	return values
}

func (p *Plan) addControls(c *claimPlan) error {
	for _, w := range c.claim.Weakenings {
		if !slices.ContainsFunc(c.claim.Checks, w.picks) {
			return fmt.Errorf("the weakening on %q picks no search or enumeration", w.On)
		}
		if strings.ContainsAny(w.Mutant, " \t") {
			return fmt.Errorf("the name of the mutant %q is not one word", w.Mutant)
		}
	}
	readings := []Reading{Repaired}
	if len(p.registry.breaking(c.claim.ID, Printed)) == 0 {
		readings = append(readings, Printed)
	}
	for _, reading := range readings {
		if err := p.addWrittenControls(c, reading); err != nil {
			return err
		}
		if err := p.addTightness(c, reading); err != nil {
			return err
		}
		for i, w := range c.claim.Weakenings {
			if err := p.addWeakening(c, reading, w, fmt.Sprint(c.claim.ID, " weakening ", i, " ", reading)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *Plan) draftControl(check Check, reading Reading, place string) (control, error) {
	repairs, err := p.registry.Repairs(reading, check.Without...)
	if err != nil {
		return control{}, err
	}
	// A search that is meant to fail ends soonest alone.
	check.Group = "fails " + check.Property
	t, err := p.draft(check, reading, repairs, place)
	return control{t, map[int]string{}}, err
}

// addWrittenControls adds each under the repaired reading, and as printed those that match a check.
func (p *Plan) addWrittenControls(c *claimPlan, reading Reading) error {
	for i, check := range c.claim.Controls {
		if p.skips(check) {
			continue
		}
		drafted, err := p.draftControl(check, reading, fmt.Sprint(c.claim.ID, " control ", i))
		if err != nil && reading == Repaired {
			return err
		}
		// The code of two enumerations cannot be compared, so only a weakening ties them.
		for at, t := range c.checks[reading] {
			if err != nil || check.Enumerate != nil || t.check.Enumerate != nil {
				continue
			}
			if change, differs := t.weakenedTo(drafted.task); differs == nil {
				drafted.of[at] = change
			}
		}
		if reading == Repaired || len(drafted.of) > 0 {
			p.enlist(&drafted.task)
			c.controls[reading] = append(c.controls[reading], drafted)
		}
	}
	return nil
}

func (p *Plan) addWeakening(c *claimPlan, reading Reading, w Weakening, place string) error {
	done := map[[2]string]bool{}
	// The quick checks come first, so that the full profile has every control of the quick one.
	for _, full := range []bool{false, true} {
		for at, t := range c.checks[reading] {
			part := [2]string{t.check.Protocol, t.property}
			if t.check.Full != full || !w.picks(t.check) || done[part] || (w.On == "" && c.isPremise(t, reading)) {
				continue
			}
			done[part] = true
			if err := p.weaken(c, reading, at, w, fmt.Sprint(place, " of check ", at)); err != nil {
				return err
			}
		}
	}
	return nil
}

// weaken adds the control that a weakening makes of one check.
func (p *Plan) weaken(c *claimPlan, reading Reading, at int, w Weakening, place string) error {
	t := c.checks[reading][at]
	drafted, err := p.draftControl(w.apply(t.check), reading, place)
	if err == nil {
		drafted.of[at], err = t.weakenedTo(drafted.task)
	}
	if err == nil {
		p.enlist(&drafted.task)
		c.controls[reading] = append(c.controls[reading], drafted)
	} else if reading == Repaired {
		// As printed, a change may be none: the repair that it takes out is not in.
		return fmt.Errorf("weakening %s %s (%s): %w", t.check.Protocol, t.check.Args, t.property, err)
	}
	return nil
}

// weakenedTo returns the one change from a check to a control, or why the control is of another instance.
func (t task) weakenedTo(weak task) (string, error) {
	a, b := t.job.origin, weak.job.origin
	if !t.check.exhaustive() || weak.check.Runs > 0 || t.property != weak.property ||
		a.Protocol != b.Protocol || a.Arbitrary != b.Arbitrary || a.Plain != b.Plain || a.Simulated != b.Simulated {
		return "", errors.New("the control has another protocol, property, start or method")
	}
	before, after := valuesOf(a.Args), valuesOf(b.Args)
	if before["clients"] != after["clients"] || weak.servers > t.servers || weak.servers < t.servers-1 {
		return "", errors.New("a control has the same clients, and the same servers or one fewer")
	}
	// A parameter that neither gives follows from the others.
	var changes []string
	for _, name := range slices.Sorted(maps.Keys(valuesOf(strings.Fields(t.check.Args + " " + weak.check.Args)))) {
		if before[name] != after[name] {
			changes = append(changes, strings.TrimSuffix(fmt.Sprintf("%s=%s, not %s", name, cmp.Or(after[name], "none"), before[name]), ", not "))
		}
	}
	for _, id := range slices.Concat(t.check.Without, weak.check.Without) {
		if t.reading == Repaired && slices.Contains(t.check.Without, id) != slices.Contains(weak.check.Without, id) {
			changes = append(changes, "without "+id)
		}
	}
	if len(changes) != 1 {
		return "", fmt.Errorf("a control makes one change, and this makes %d", len(changes))
	}
	return changes[0], nil
}
