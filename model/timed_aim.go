package model

// pace is how an aimed adversary delays messages throughout a run.
type pace uint8

const (
	eachAlone pace = iota
	allSlow
	byReceiver
	clientsVary
	paces
)

func (p pace) String() string {
	return [...]string{
		"each message by itself", "servers are slow", "a tick's messages to one receiver together", "clients' messages take any time",
	}[p]
}

// delays returns the adversary's choice of delay for the messages of one tick to one receiver.
func (t *Timed) delays(step *Step) delayer {
	d := delayer{delta: t.options.Delta, aimed: t.options.Aimed}
	if d.aimed {
		switch t.pace.Get(step) {
		case allSlow:
			d.ofServers = d.delta
		case byReceiver:
			d.ofServers = d.choose(step, Nobody)
		case clientsVary:
			d.clientsVary = true
		}
	}
	return d
}

type delayer struct {
	delta, ofServers   int
	aimed, clientsVary bool
}

func (d delayer) choose(step *Step, sender ID) int {
	switch {
	case !d.aimed || (d.clientsVary && !sender.IsServer()):
		return 1 + step.Choose(d.delta)
	case d.ofServers > 0 && sender.IsServer():
		return d.ofServers
	case step.Either():
		return d.delta
	}
	return 1
}

// invokesNow decides whether an idle client begins an operation.
func (t *Timed) invokesNow(step *Step) bool {
	tosses := 1
	if t.options.Aimed && !t.returned.Get(step) {
		switch phase := t.Phase(step); {
		case t.options.Period-phase <= t.options.Delta+1:
			tosses = 3
		case t.Moves(step) == 0:
			tosses = 6
		default:
			tosses = 4
		}
	}
	return step.Heads(tosses)
}

// Heads reports whether [Step.Either] is true so many times in a row. It gives
// simulation long odds that a stubborn adversary does not shorten.
func (s *Step) Heads(tosses int) bool {
	for range tosses {
		if !s.Either() {
			return false
		}
	}
	return true
}
