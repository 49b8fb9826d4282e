package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
)

// swap is an RMW on a string: r reads it, n does nothing, and any other letter replaces it.
type swap string

func (s swap) String() string { return string(s) }

func (s swap) on(object string) (after, response string) {
	switch s {
	case "r":
		return object, object
	case "n":
		return object, "n"
	}
	return string(s), object
}

func (s swap) Apply(_ *model.Step, object string) (string, model.Message) {
	after, response := s.on(object)
	return after, letter(response)
}

// rounds is a protocol of two clients and two objects. A client's log has what it heard, with
// a dot for each round that it ended. The first client runs two rounds, the second one.
type rounds struct {
	seed, objectCrashes int
	clientCrashes       bool
}

// plan is what a client triggers at each object, with a dash for nothing.
func (r rounds) plan(client int, log string) string {
	plans := []string{"ab", "ar", "rb", "an", "rr"}
	if client == 0 && log == "" {
		return plans[r.seed%len(plans)]
	}
	plans = []string{"c-", "-c", "r-", "-r"}
	return plans[roll(len(plans), r.seed, log, fmt.Sprint(client))]
}

func (rounds) ready(log string) bool { return log != "" && !strings.HasSuffix(log, ".") }

func (rounds) finished(client int, log string) bool { return strings.Count(log, ".") == 2-client }

type memoryWorld struct {
	objects, logs, told [2]string
	invoked, stopped    [2]bool
	broken              [2]bool
	// pending has three letters for each RMW: what it is, its response or ?, and w if it is awaited.
	pending [2][2]string
}

func (w memoryWorld) trigger(client int, plan string) memoryWorld {
	for object, what := range plan {
		if what != '-' {
			w.pending[client][object] += string(what) + "?w"
		}
	}
	return w
}

func (w memoryWorld) giveUp(client int) memoryWorld {
	for object := range 2 {
		w.pending[client][object] = strings.ReplaceAll(w.pending[client][object], "w", "l")
	}
	return w
}

func (w memoryWorld) advance(client, object, at int) memoryWorld {
	list := w.pending[client][object]
	rmw, rest := list[at:at+3], ""
	if rmw[1] == '?' {
		var response string
		w.objects[object], response = swap(rmw[:1]).on(w.objects[object])
		rest = rmw[:1] + response + rmw[2:]
	} else if rmw[2] == 'w' {
		w.logs[client] += rmw[1:2]
	}
	w.pending[client][object] = list[:at] + rest + list[at+3:]
	return w
}

func (r rounds) next(w memoryWorld) (byRules, byFaults []memoryWorld) {
	for client := range 2 {
		running, n := w.invoked[client] && !r.finished(client, w.logs[client]) && !w.stopped[client], w
		if !w.invoked[client] {
			n.invoked[client] = true
			byRules = append(byRules, n.trigger(client, r.plan(client, "")))
		} else if running && r.ready(w.logs[client]) {
			n.logs[client] += "."
			if n, n.told[client] = n.giveUp(client), n.logs[client]; !r.finished(client, n.logs[client]) {
				n = n.trigger(client, r.plan(client, n.logs[client]))
			}
			byRules = append(byRules, n)
		}
		if n = w.giveUp(client); running && r.clientCrashes {
			n.stopped[client] = true
			byFaults = append(byFaults, n)
		}
		for object := range 2 {
			for at := 0; at < len(w.pending[client][object]) && !w.broken[object]; at += 3 {
				if w.stopped[client] {
					byFaults = append(byFaults, w.advance(client, object, at))
				} else {
					byRules = append(byRules, w.advance(client, object, at))
				}
			}
		}
	}
	for object := range 2 {
		if n := w; strings.Count(fmt.Sprint(w.broken), "true") < r.objectCrashes {
			n.broken[object] = true
			byFaults = append(byFaults, n)
		}
	}
	return byRules, byFaults
}

func (w memoryWorld) sight() string { return fmt.Sprint(w.objects, w.told, w.stopped, w.broken) }

func (r rounds) build(options model.MemoryOptions[string]) (*model.System, *model.Memory[string], func(*model.Step) string) {
	sys := model.NewSystem(2)
	options.Initial, options.ObjectCrashes, options.ClientCrashes = func(model.ID) string { return "0" }, r.objectCrashes, r.clientCrashes
	memory := model.NewMemory(sys, options)
	var told [2]model.Var[string]
	for client := range 2 {
		told[client] = model.NewVar(sys, "told", "", model.Client(client))
		trigger := func(log string, step *model.Step) string {
			for object, what := range r.plan(client, log) {
				if what != '-' {
					step.Send(model.Server(object), swap(what))
				}
			}
			return log
		}
		model.AddClient(memory, model.MemoryRole[string]{
			Script: model.Script{{}}, Ready: r.ready,
			Invoke:  func(log string, step *model.Step, _ model.Operation) string { return trigger(log, step) },
			Respond: func(log string, _ *model.Step, m model.Message) string { return log + m.String() },
			Resume: func(log string, step *model.Step) string {
				log += "."
				if told[client].Set(step, log); r.finished(client, log) {
					step.Return(0)
					return log
				}
				return trigger(log, step)
			},
		})
	}
	return sys, memory, func(step *model.Step) string {
		var w memoryWorld
		for i := range 2 {
			w.objects[i], w.told[i] = memory.Object(step, model.Server(i)), told[i].Get(step)
			w.stopped[i], w.broken[i] = memory.IsCrashed(step, model.Client(i)), memory.IsCrashed(step, model.Server(i))
		}
		return w.sight()
	}
}

func TestAMemoryDoesWhatItsReferenceDoes(t *testing.T) {
	for seed := range 6 {
		r := rounds{seed: seed, objectCrashes: seed % 3 / 2, clientCrashes: seed%4 == 1}
		want := closure(memoryWorld{objects: [2]string{"0", "0"}}, r.next, memoryWorld.sight)
		for name, options := range map[string]model.MemoryOptions[string]{
			"plain": {Plain: true}, "by default": {},
			"hinted": {
				Reads: func(rmw model.RMW[string]) bool { return rmw == swap("r") },
				Spent: func(rmw model.RMW[string], _ string) bool { return rmw == swap("n") },
			},
		} {
			sys, _, look := r.build(options)
			sameSights(t, fmt.Sprintf("%+v %s", r, name), sightsOf(t, sys, sys.Rules(), look), want)
		}
	}
}

func TestAScheduledMemoryServesTheOldestWhole(t *testing.T) {
	for seed := range 4 {
		r := rounds{seed: seed}
		want := closure(memoryWorld{objects: [2]string{"0", "0"}}, func(w memoryWorld) (byRules, _ []memoryWorld) {
			quiet := w
			quiet.broken = [2]bool{true, true}
			byRules, _ = r.next(quiet)
			for i := range byRules {
				byRules[i].broken = w.broken
			}
			for i := range 4 {
				if w.pending[i/2][i%2] != "" {
					byRules = append(byRules, w.advance(i/2, i%2, 0).advance(i/2, i%2, 0))
				}
			}
			return byRules, nil
		}, memoryWorld.sight)
		sys, memory, look := r.build(model.MemoryOptions[string]{Scheduled: true})
		sys.Add(model.Rule{Name: "drives", Do: func(step *model.Step) {
			switch client, deed := model.Client(step.Choose(2)), step.Choose(4); deed {
			case 2:
				memory.Invoke(step, client)
			case 3:
				memory.Act(step, client)
			default:
				memory.Serve(step, client, model.Server(deed))
			}
		}})
		sameSights(t, fmt.Sprintf("%+v", r), sightsOf(t, sys, sys.Rules(), look), want)
	}
}

// The first operation leaves a read behind, and a state that is still Ready.
func TestNothingOfAnOperationOutlivesItsReturn(t *testing.T) {
	sys := model.NewSystem(1)
	memory, ok := model.NewMemory(sys, model.MemoryOptions[string]{}), sys.Assertion("ok")
	model.AddClient(memory, model.MemoryRole[bool]{
		Script: model.Script{{}, {}}, Ready: func(heard bool) bool { return heard },
		Invoke: func(_ bool, step *model.Step, _ model.Operation) bool { step.Broadcast(swap("n")); return false },
		Respond: func(_ bool, step *model.Step, m model.Message) bool {
			if m != letter("n") {
				ok.Fail(step, "a response to another round is heard")
			}
			return true
		},
		Resume: func(heard bool, step *model.Step) bool {
			step.Return(0)
			step.Broadcast(swap("r"))
			return heard
		},
	})
	expect(t, sys, "holds")
}
