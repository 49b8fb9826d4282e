package model

import (
	"fmt"
	"slices"
)

// Session drives one client through its script, in any environment. It emits
// [Invoked] and [Returned].
type Session struct {
	client   ID
	script   Script
	endless  bool
	progress Var[progress]
	finish   *Task[Value]
}

type progress struct {
	done    int
	running bool
}

func (p progress) String() string {
	if p.running {
		return fmt.Sprintf("in operation %d", p.done+1)
	}
	return fmt.Sprintf("%d done", p.done)
}

// NewSession declares a client's progress. An endless session starts its script
// again when it ends, with the same values, so it suits only liveness.
func NewSession(sys *System, client ID, script Script, endless bool) *Session {
	s := &Session{client: client, script: script, endless: endless, progress: NewQuietVar(sys, "ops", progress{}, client)}
	s.finish = NewTask(sys, s.end)
	return s
}

// Client returns whose session this is.
func (s *Session) Client() ID { return s.client }

// Begin starts the next operation. If one is running or none is left, it
// disables the step and returns false.
func (s *Session) Begin(step *Step) (Operation, bool) {
	p := s.progress.Get(step)
	if p.running || p.done == len(s.script) {
		step.Disable()
		return Operation{}, false
	}
	op := s.script[p.done]
	s.progress.Set(step, progress{p.done, true})
	Emit(step, Invoked{s.client, op.Kind, op.Value})
	return op, true
}

// End ends the running operation, after the calling code has finished.
func (s *Session) End(step *Step, result Value) { s.finish.Later(step, result) }

func (s *Session) end(step *Step, result Value) {
	p := s.progress.Get(step)
	if !p.running {
		panic(fmt.Sprintf("%v returned with no operation running", s.client))
	}
	op := s.script[p.done]
	if op.Kind == Write {
		result = op.Value
	}
	if p.done++; s.endless {
		p.done %= len(s.script)
	}
	s.progress.Set(step, progress{done: p.done})
	Emit(step, Returned{s.client, op.Kind, result})
}

// Running returns the operation in progress, if there is one.
func (s *Session) Running(step *Step) (Operation, bool) {
	if p := s.progress.Get(step); p.running {
		return s.script[p.done], true
	}
	return Operation{}, false
}

// runs is Running for an operation of one of the kinds, or of any kind if there is none.
func (s *Session) runs(step *Step, kinds []Kind) (Operation, bool) {
	op, running := s.Running(step)
	return op, running && (len(kinds) == 0 || slices.Contains(kinds, op.Kind))
}

// isEnding reports whether the running code has called End.
func (s *Session) isEnding(step *Step) bool {
	return slices.ContainsFunc(step.effect.FollowUps, func(f FollowUp) bool { return f.Task() == s.finish.id })
}

// Done returns how many operations of the script have returned or been aborted.
// In an endless session it counts from 0 again with each pass.
func (s *Session) Done(step *Step) int { return s.progress.Get(step).done }

// Upcoming returns the operations that may still be invoked.
func (s *Session) Upcoming(step *Step) Script {
	if s.endless {
		return s.script
	}
	p := s.progress.Get(step)
	if p.running {
		return s.script[p.done+1:]
	}
	return s.script[p.done:]
}

// Aborted is an operation ending with no result. To a register's monitor it
// stays unfinished: a write may still take effect.
type Aborted struct {
	Client    ID
	Operation Operation
}

// String describes the event.
func (e Aborted) String() string { return fmt.Sprintf("%v's %v is aborted", e.Client, e.Operation) }

// Abort gives up the running operation, if there is one, so that the next can begin.
func (s *Session) Abort(step *Step) {
	p := s.progress.Get(step)
	if !p.running {
		return
	}
	Emit(step, Aborted{s.client, s.script[p.done]})
	if p.done++; s.endless {
		p.done %= len(s.script)
	}
	s.progress.Set(step, progress{done: p.done})
}

func withoutInvoke(id ID) string {
	return fmt.Sprintf("the role of %v has a Script and no Invoke, so no operation would run", id)
}
