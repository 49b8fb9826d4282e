package all

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

var served = []string{
	"reference/abd clients=3", "multiwriter clients=3", "multiwriter clients=2 line7=blocks",
	"coded/cas k=2", "coded/bounded k=2 e=1", "coded/bounded maxint=4", "coded/bounded n=1 f=0", "coded/unbounded",
	"space/adaptive clients=4", "space/safe clients=2", "stabilizing/regular", "stabilizing/atomic",
}

func tryToDeploy(words string, options proofs.DeployOptions) (*proofs.Deployment, error) {
	registry, fields := Registry(), strings.Fields(words)
	repairs, _ := registry.Repairs(proofs.Repaired)
	return registry.Deploy(explore.Origin{Protocol: fields[0], Args: fields[1:], Repairs: repairs}, options)
}

func deploy(t testing.TB, words string) *proofs.Deployment {
	t.Helper()
	d, err := tryToDeploy(words, proofs.DeployOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

type letter struct {
	from, to model.ID
	packet   model.Packet
	// answers is set if a message from the receiver brought it about.
	answers bool
}

// bench runs a deployment's processes in memory. Each state goes through its bytes, and each message through JSON.
type bench struct {
	*proofs.Deployment
	t       testing.TB
	random  *rand.Rand
	saved   map[model.ID]model.Packet
	transit []letter
	history invariants.History[model.Result]
	open    map[model.ID]int
	clock   int64
}

func newBench(t testing.TB, d *proofs.Deployment) *bench {
	return &bench{
		Deployment: d, t: t, random: rand.New(rand.NewPCG(1, 2)), saved: map[model.ID]model.Packet{}, open: map[model.ID]int{},
		history: invariants.History[model.Result]{Initial: model.Result{Kind: model.Unwritten}},
	}
}

func (b *bench) state(id model.ID) model.NodeState {
	saved, ok := b.saved[id]
	if !ok {
		return b.Nodes.Initial(id)
	}
	s, err := b.Nodes.Restore(id, saved)
	if err != nil {
		b.t.Fatal(err)
	}
	return s
}

func (b *bench) step(id model.ID, in model.Input) {
	in.Settle, in.Choose = true, b.random.IntN
	out, err := b.Nodes.Step(b.state(id), in)
	if err != nil {
		b.t.Fatal(err)
	}
	if out.Changed {
		b.saved[id], _ = b.Nodes.Save(out.State)
	}
	for _, sent := range out.Sent {
		b.transit = append(b.transit, letter{id, sent.To, sent.Packet, in.Kind == model.Receive && in.Peer == sent.To})
	}
	if b.clock++; !out.Ended {
		return
	}
	op := &b.history.Ops[b.open[id]]
	if delete(b.open, id); out.Result.Kind == model.NoValue || out.Result.Kind == model.GivenUp {
		return
	}
	if op.Return = b.clock; op.Kind == invariants.Read {
		op.Value = out.Result
	}
}

func (b *bench) invoke(id model.ID, kind model.Kind, value string) {
	if _, busy := b.open[id]; busy || !b.Nodes.May(id, kind) {
		return
	}
	b.clock++
	op := invariants.Operation[model.Result]{Client: id.String(), Call: b.clock, Return: invariants.Unfinished}
	in := model.Input{Kind: model.InvokeRead}
	if kind == model.Write {
		op.Kind, op.Value, in = invariants.Write, model.Result{Kind: model.Found, Value: value}, model.Input{Kind: model.InvokeWrite, Value: value}
	}
	b.open[id], b.history.Ops = len(b.history.Ops), append(b.history.Ops, op)
	b.step(id, in)
}

func (b *bench) deliver() {
	pick := b.transit[b.random.IntN(len(b.transit))]
	at := slices.IndexFunc(b.transit, func(l letter) bool { return l.from == pick.from && l.to == pick.to })
	l := b.transit[at]
	b.transit = slices.Delete(b.transit, at, at+1)
	if len(l.packet.Blobs) == 0 || len(l.packet.Blobs[0]) < 1000 {
		text, _ := b.Nodes.JSON(l.packet)
		if again, err := b.Nodes.FromJSON(text); err != nil || !again.Equal(l.packet) {
			b.t.Fatalf("%s does not come back from %s: %v", b.Nodes.Describe(l.packet), text, err)
		}
	}
	if l.from.IsServer() && l.from.Index() >= len(b.Nodes.Servers())-b.Byzantine {
		lies := append(b.Nodes.Lies(b.state(l.to), l.from, l.packet), l.packet)
		l.packet = lies[b.random.IntN(len(lies))]
	}
	b.step(l.to, model.Input{Peer: l.from, Packet: l.packet})
}

func (b *bench) drain() {
	for steps := 0; len(b.transit) > 0; steps++ {
		if b.deliver(); steps > 10_000 {
			b.t.Fatalf("the processes never fall silent: %s", b.Nodes.Describe(b.transit[0].packet))
		}
	}
	if len(b.open) > 0 {
		b.t.Fatalf("operations never end: %v", b.open)
	}
}

func (b *bench) alone(kind model.Kind, value string) model.Result {
	clients := b.Nodes.Clients()
	b.invoke(clients[slices.IndexFunc(clients, func(id model.ID) bool { return b.Nodes.May(id, kind) })], kind, value)
	b.drain()
	return b.history.Ops[len(b.history.Ops)-1].Value
}

func (b *bench) overlap(operations int) {
	for end := len(b.history.Ops) + operations; len(b.history.Ops) < end; {
		if clients := b.Nodes.Clients(); len(b.transit) == 0 || b.random.IntN(8) == 0 {
			value := fmt.Sprint(len(b.history.Ops)+1, strings.Repeat("\xff.", b.random.IntN(2)*b.random.IntN(40)))
			b.invoke(clients[b.random.IntN(len(clients))], model.Kind(b.random.IntN(2)), value)
		} else {
			b.deliver()
		}
		if len(b.transit) == 0 {
			b.drain()
		}
	}
	b.drain()
}

func TestDeployedProcessesKeepTheirPromiseAndFallSilent(t *testing.T) {
	for _, words := range served {
		t.Run(words, func(t *testing.T) {
			b := newBench(t, deploy(t, words))
			b.overlap(40)
			if err := b.history.Check(b.Level); err != nil {
				t.Error(err)
			}
			if !slices.ContainsFunc(b.history.Ops, func(op invariants.Operation[model.Result]) bool {
				return op.Kind == invariants.Read && op.Value.Kind == model.Found
			}) {
				t.Error("no read found a value")
			}
		})
	}
}

func TestDeployedProcessesCarryAnyBytesAndLetGoOfThem(t *testing.T) {
	large := strings.Repeat("0123456789\x00", 3000)
	for _, words := range served {
		t.Run(words, func(t *testing.T) {
			b := newBench(t, deploy(t, words))
			if got := b.alone(model.Read, ""); got.Kind != model.Unwritten {
				t.Errorf("a read before any write gives %v", got)
			}
			for _, value := range []string{large, "", "\x00", "0", "7", "007", "-1", "1073741824", "\xff\x00\x00"} {
				// A reset may abort a write.
				for b.alone(model.Write, value); b.history.Ops[len(b.history.Ops)-1].Return == invariants.Unfinished; {
					b.alone(model.Write, value)
				}
				if got := b.alone(model.Read, ""); got != (model.Result{Kind: model.Found, Value: value}) {
					t.Errorf("wrote %.20q, and read %d %.20q", value, got.Kind, got.Value)
				}
			}
			// Algorithms 1 and 3 of the coded paper keep every record.
			for id, saved := range b.saved {
				if size := len(saved.Key()); size > 3000 && words != "coded/cas k=2" && words != "coded/unbounded" {
					t.Errorf("%v still holds %d bytes", id, size)
				}
			}
		})
	}
}

func TestADeploymentIsMadeAgainFromItsOrigin(t *testing.T) {
	for _, words := range served {
		d := deploy(t, words)
		again, err := Registry().Deploy(d.Origin, proofs.DeployOptions{})
		if err != nil || fmt.Sprint(again.Origin, again.Nodes.Messages()) != fmt.Sprint(d.Origin, d.Nodes.Messages()) {
			t.Errorf("%s: %v does not give the same again: %v", words, d.Origin, err)
		}
	}
}

func TestDeployRefuses(t *testing.T) {
	for words, want := range map[string]string{
		"mobile/cam":                   "bound on delay",
		"stabilizing/atomic-sync":      "bound on delay",
		"stabilizing/swmr":             "no clients and servers",
		"stabilizing/atomic clients=3": "two clients",
		"mobile/cum":                   "bound on delay",
		"reference/twophase":           "no register",
		"reference/abd clients=0":      "from 1 to 256",
		"reference/abd clients=2 x":    "NAME=VALUE",
	} {
		if _, err := tryToDeploy(words, proofs.DeployOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", words, err, want)
		}
	}
}
