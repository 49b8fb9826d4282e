package model

import "slices"

// lineFaults are the deliberate faults by which a control shows that a check can
// fail. They hang on citations, so that a figure's code need not know of them.
type lineFaults struct {
	mute, forget []Line
}

// MuteAt loses each message that is sent while one of the lines is the last cited.
func (sys *System) MuteAt(lines ...Line) { sys.faults.mute = append(sys.faults.mute, lines...) }

// ForgetAt has a process whose step runs one of the lines keep the state that it
// had before. What it sends and returns in that step stands.
func (sys *System) ForgetAt(lines ...Line) { sys.faults.forget = append(sys.faults.forget, lines...) }

func (s *Step) muted() bool {
	mute, ran := s.system.faults.mute, s.effect.Lines
	return len(mute) > 0 && len(ran) > 0 && slices.Contains(mute, ran[len(ran)-1])
}

func (s *Step) forgets() bool {
	return slices.ContainsFunc(s.system.faults.forget, func(l Line) bool { return slices.Contains(s.effect.Lines, l) })
}

// storeUnlessForgotten drops a write to the running process's main variable under [System.ForgetAt].
func (s *Step) storeUnlessForgotten(variable int, content Content) {
	if len(s.system.faults.forget) > 0 && s.forgets() {
		if v := s.system.variables[variable]; v.name == "" && len(v.owners) == 1 && v.owners[0] == s.self {
			return
		}
	}
	s.store(variable, content)
}
