package model

import "fmt"

// AfterEveryStep runs observe on each initial state, and at the end of each step.
// It is for a monitor that follows the state, where [On] follows events. Call it
// after the last rule, since a later one is refused, and after each [System.Start]
// that sets what it reads.
func (sys *System) AfterEveryStep(observe func(*Step)) {
	task := NewTask(sys, func(step *Step, _ struct{}) { observe(step) })
	for _, rules := range [][]Rule{sys.rules, sys.plainRules, sys.starRules} {
		for i, rule := range rules {
			if rule.Do == nil {
				continue // for Validate to report
			}
			rules[i].Do = func(step *Step) {
				rule.Do(step)
				task.Later(step, struct{}{})
			}
		}
	}
	sys.Start(Nobody, observe)
	rules := len(sys.plainRules)
	sys.require(func() string {
		if len(sys.plainRules) > rules {
			return fmt.Sprintf("AfterEveryStep would miss the rule %q: call it after the last rule is declared", sys.plainRules[rules])
		}
		return ""
	})
}
