package model

// AfterEveryStep runs observe on each initial state, and at the end of each step
// of the rules declared so far. It is for a monitor that follows the state, where
// [On] follows events. Call it after the last [System.Start].
func (sys *System) AfterEveryStep(observe func(*Step)) {
	task := NewTask(sys, func(step *Step, _ struct{}) { observe(step) })
	for _, rules := range [][]Rule{sys.rules, sys.plainRules} {
		for i, rule := range rules {
			rules[i].Do = func(step *Step) {
				rule.Do(step)
				task.Later(step, struct{}{})
			}
		}
	}
	sys.Start(Nobody, observe)
}
