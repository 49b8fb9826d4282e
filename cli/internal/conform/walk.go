package conform

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/regspec/regspec/cli/internal/node"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
)

// walker draws a run of our own handlers. Each way to move has a speed. Speeds differ by
// orders of magnitude and change now and then, so links are held back and then let go.
type walker struct {
	*run
	rng     *rand.Rand
	options []option
	// left is how many more operations each client invokes.
	left    map[model.ID]int
	crashed []model.ID
	written int
}

// option is a link, a liar's say on one, a timer or a client's next operation.
type option struct {
	move
	// bias lasts for the run, and speed until the next change.
	bias, speed float64
}

const (
	maxMoves      = 700
	maxOperations = 5
	// tail is how many moves may follow the last operation.
	tail    = 30
	lagging = 0.04
)

func newRNG(seed uint64, purpose string, number int) *rand.Rand {
	for _, letter := range purpose {
		seed = model.Mix(seed, uint64(letter))
	}
	return rand.New(rand.NewPCG(seed, uint64(number)))
}

// walk goes on with a run, for at most so many moves.
func walk(r *run, rng *rand.Rand, moves int) *run {
	w := &walker{run: r, rng: rng, left: map[model.ID]int{}, written: len(r.history.Ops)}
	for _, op := range r.history.Ops {
		value, _ := strconv.Atoi(op.Value) // 0 if it is no number
		w.written = max(w.written, value)
	}
	for _, client := range r.Nodes.Clients() {
		w.left[client] = 1 + rng.IntN(maxOperations+max(0, 6-2*len(r.Nodes.Clients())))
	}
	w.addOptions()
	spread, pace := []float64{0.5, 2, 4, 8}[rng.IntN(4)], 10<<rng.IntN(5)
	if clients := r.Nodes.Clients(); rng.IntN(5) == 0 {
		w.lag(clients[rng.IntN(len(clients))])
		spread = 0.5
	}
	for made := 0; made < moves && !w.stuck; made++ {
		if made == 0 || rng.IntN(pace) == 0 {
			w.changeSpeeds(spread)
		}
		if rng.IntN(maxMoves) == 0 {
			w.crash()
		}
		o := w.pick()
		if o == nil {
			break
		}
		if w.take(o); w.isDone() {
			moves = min(moves, made+tail)
		}
	}
	return r
}

func (w *walker) addOptions() {
	lying, timerBias := []float64{0, 0.02, 0.1, 0.5}[w.rng.IntN(4)], map[string]float64{}
	for _, id := range wire.Processes(w.Nodes) {
		if w.left[id] > 0 {
			w.options = append(w.options, option{move: invocation(id, model.Read, ""), bias: 1})
		}
		for _, timer := range w.Nodes.Timers(id) {
			// A client's timers carry its operations, and a server's are background.
			if _, drawn := timerBias[timer.Name]; !drawn && id.IsServer() {
				timerBias[timer.Name] = []float64{0.001, 0.03, 0.2}[w.rng.IntN(3)]
			} else if !drawn {
				timerBias[timer.Name] = 1
			}
			w.options = append(w.options, option{move: tick(id, timer), bias: timerBias[timer.Name]})
		}
		for _, from := range wire.Processes(w.Nodes) {
			if _, exists := w.Nodes.Link(from, id); !exists {
				continue
			}
			w.options = append(w.options, option{move: receipt(link{from, id}, model.Packet{}, delivered), bias: 1})
			if slices.Contains(liars(w.Deployment), from) {
				w.options = append(w.options, option{move: receipt(link{from, id}, model.Packet{}, forged), bias: lying})
			}
		}
	}
}

// lag has a client's requests arrive so slowly that each server has seen other operations by then.
func (w *walker) lag(slow model.ID) {
	for i, o := range w.options {
		if o.Input.Kind == model.Receive && o.Input.Peer == slow {
			w.options[i].bias = lagging
		}
	}
	for client := range w.left {
		if client != slow {
			w.left[client] *= 3
		}
	}
}

func (w *walker) changeSpeeds(spread float64) {
	draw := func() float64 { return math.Exp(-spread * w.rng.Float64()) }
	processes := map[model.ID]float64{}
	for _, id := range wire.Processes(w.Nodes) {
		processes[id] = draw()
	}
	for i, o := range w.options {
		w.options[i].speed = processes[o.At] * draw()
	}
}

// crash stops a client, or a server if the paper allows one more.
func (w *walker) crash() {
	all := wire.Processes(w.Nodes)
	id, down := all[w.rng.IntN(len(all))], 0
	for _, other := range w.crashed {
		if other.IsServer() {
			down++
		}
	}
	if !id.IsServer() || down < w.Crashes && (w.Additive || w.Byzantine == 0) {
		w.crashed, w.left[id] = append(w.crashed, id), 0
	}
}

func (w *walker) isDone() bool {
	return !slices.ContainsFunc(w.Nodes.Clients(), func(c model.ID) bool {
		return w.left[c] > 0 || w.isBusy(c) && !slices.Contains(w.crashed, c)
	})
}

func (w *walker) weight(o *option) float64 {
	switch {
	case slices.Contains(w.crashed, o.At),
		o.Input.Kind == model.InvokeRead && (w.left[o.At] == 0 || w.isBusy(o.At)),
		o.Input.Kind == model.Receive && o.fate != forged && len(w.links[link{o.Input.Peer, o.At}]) == 0:
		return 0
	}
	return o.bias * o.speed
}

func (w *walker) pick() (picked *option) {
	total := 0.0
	for i := range w.options {
		if weight := w.weight(&w.options[i]); weight > 0 {
			if total += weight; w.rng.Float64()*total <= weight {
				picked = &w.options[i]
			}
		}
	}
	return picked
}

func (w *walker) take(o *option) {
	m, possible := o.move, true
	switch m.Input.Kind {
	case model.InvokeRead:
		m = w.operation(m.At)
	case model.Receive:
		m, possible = w.arrival(m)
	}
	if possible {
		w.attempt(m, w.rng)
	}
}

// attempt makes a move of our handlers with fresh choices and random bytes.
func (r *run) attempt(m move, rng *rand.Rand) {
	m.Choice, m.Input.Random = uint64(rng.Uint32()), func(bytes []byte) {
		for i := range bytes {
			bytes[i] = byte(rng.Uint32())
		}
	}
	_ = r.do(m) // no process is tested
}

func (w *walker) operation(client model.ID) move {
	w.left[client]--
	if w.Nodes.May(client, model.Write) && (!w.Nodes.May(client, model.Read) || w.rng.IntN(2) == 0) {
		w.written++
		return invocation(client, model.Write, strconv.Itoa(w.written))
	}
	return invocation(client, model.Read, "")
}

func (w *walker) arrival(m move) (move, bool) {
	l := link{m.Input.Peer, m.At}
	if m.fate != forged {
		queue, kind := w.links[l], w.kindOf(l)
		if m.Input.Packet = queue[0].packet; kind.Unordered {
			m.Input.Packet = queue[w.rng.IntN(len(queue))].packet
		}
		switch luck := w.rng.IntN(20); {
		case luck == 0 && kind.Lossy:
			m.fate = lost
		case luck == 1 && kind.Duplicating:
			m.fate = copied
		case luck >= 10 && slices.Contains(liars(w.Deployment), l.from):
			m.honest = m.Input.Packet
			return w.lie(m, replaced), true
		}
		return m, true
	}
	m.fate = delivered
	m = w.lie(m, forged)
	return m, m.fate == forged
}

// lie leaves the move as it is if the model has no lie to tell. Most lies are
// idle, so it often looks among a few for one that moves the receiver to act.
func (w *walker) lie(m move, fate fate) move {
	lies := w.Nodes.Lies(w.states[m.At], m.Input.Peer, m.honest)
	for range min(len(lies), 1+5*w.rng.IntN(2)) {
		if m.Input.Packet, m.fate = lies[w.rng.IntN(len(lies))], fate; len(w.peek(m)) > 0 {
			break
		}
	}
	return m
}

// peek returns what our handlers would show of a move.
func (r *run) peek(m move) []wire.Act {
	out, _ := node.Step(r.Nodes, r.states[m.At], m.Event) // a failure shows nothing
	return wire.Acts(out)
}
