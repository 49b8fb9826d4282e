package coded

import (
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/coded"
	"github.com/regspec/regspec/spec/erasure"
)

const (
	privateShares = "private"
	privateRuns   = "private-in-runs"
)

// sharesHide requires every k-1 shares to have one distribution for all secrets.
func sharesHide(k, n int) proofs.Check {
	domain := fmt.Sprintf("n=%d k=%d: every secret byte, all randomness, every k-1 shares", n, k)
	return enumeration(privateShares, domain, func(setup *proofs.Setup, found *proofs.Enumeration) error {
		sharing, err := erasure.NewSharing(k, n)
		if err != nil {
			return err
		}
		encode := erasure.Encoder(sharing.Split)
		if setup.Mutant(systematic) {
			code, err := erasure.NewCode(k, n)
			if err != nil {
				return err
			}
			encode = func(secret, randomness string) ([]string, error) { return code.Encode(secret + randomness) }
		}
		leak, err := erasure.FindLeak(encode, k-1, coalitionSize(setup, k))
		if found.Cases = 1 << (8 * k); leak != nil {
			found.Counterexample = leak.String()
		}
		return err
	})
}

func coalitionSize(setup *proofs.Setup, k int) int {
	if setup.Mutant(oneMoreServer) {
		return k
	}
	return k - 1
}

// experiment runs a protocol with real shares on one schedule, under chosen values and randomness.
type experiment struct {
	config   spec.Config
	schedule uint64
	coverage model.Coverage
}

// valueSize is the length of a value in bytes. The values of an experiment differ in the last.
const valueSize = 4

// patience is how many rules a run may try.
const patience = 50_000

// views returns all that each server is sent and holds in the run, with the step at which it
// does, and the order in which the writes of the workload drew their randomness.
func (x experiment) views(values []model.Value, fill func(draw int, bytes []byte)) (views []string, order []int, err error) {
	config, next := x.config, 0
	config.Clients = slices.Clone(config.Clients)
	for i, script := range config.Clients {
		config.Clients[i] = slices.Clone(script)
		for j, op := range script {
			if op.Kind == model.Write {
				config.Clients[i][j].Value, next = values[next], next+1
			}
		}
	}
	sys, err := spec.New(config)
	if err != nil {
		return nil, nil, err
	}
	sys.DrawFrom(func(bytes []byte) { fill(len(order), bytes) })
	machine, rules, random := sys.NewMachine(true), sys.Rules(), rand.New(rand.NewPCG(x.schedule, 0))
	seen, writing := make([][]byte, config.N), map[model.ID]int{}
	for at, left := 0, len(values)+config.Clients.Count(model.Read); left > 0; at++ {
		if at == patience {
			return nil, nil, errors.New("the operations of a run do not end")
		}
		firing, enabled := machine.Fire(rules[random.IntN(len(rules))].Do, random.IntN)
		if !enabled {
			continue
		}
		x.coverage.Add(firing.Lines)
		for _, event := range firing.Events {
			switch e := event.(type) {
			case model.Invoked:
				writing[e.Client] = slices.Index(values, e.Value)
			case model.Returned:
				left--
			case spec.Called:
				if e.Request.Phase == spec.Pre {
					order = append(order, writing[e.Client])
				}
			case spec.Served:
				seen[e.Server.Index()] = fmt.Append(seen[e.Server.Index()], at, e.Client, model.Key(e.Request))
			case model.Received:
				if e.To.IsServer() {
					seen[e.To.Index()] = fmt.Append(seen[e.To.Index()], at, e.From, model.Key(e.Message))
				}
			}
		}
		for _, variable := range firing.Written {
			if j := slices.IndexFunc(sys.Servers(), func(j model.ID) bool { return j.String() == sys.VarName(variable) }); j >= 0 {
				seen[j] = model.AppendContent(fmt.Append(seen[j], at), machine.State()[variable])
			}
		}
	}
	for _, view := range seen {
		views = append(views, string(view))
	}
	return views, order, nil
}

// masks returns, for a coalition, the last bytes of the blocks of randomness under
// which a value with the given last byte has the shares that zero has under none.
// If there are no such bytes it returns zeros.
func masks(sharing *erasure.Sharing, k int, coalition []int, last byte) ([]byte, error) {
	choices := 1 << (8 * (k - 1))
	var randomness []byte
	for block := range k - 1 {
		for choice := range choices {
			randomness = append(randomness, byte(choice>>(8*block)))
		}
	}
	shares, err := sharing.Split(strings.Repeat(string([]byte{last}), choices), string(randomness))
	mask := make([]byte, k-1)
	for choice := 0; err == nil && choice < choices; choice++ {
		if !slices.ContainsFunc(coalition, func(j int) bool { return shares[j][choice] != 0 }) {
			for block := range mask {
				mask[block] = byte(choice >> (8 * block))
			}
		}
	}
	return mask, err
}

func coalitions(n, size int) (all [][]int) {
	for set := range uint(1) << n {
		if bits.OnesCount(set) != size {
			continue
		}
		var members []int
		for j := range n {
			if set>>j&1 == 1 {
				members = append(members, j)
			}
		}
		all = append(all, members)
	}
	return all
}

// trial is one schedule of an experiment, and one choice of its randomness.
type trial struct {
	experiment
	sharing *erasure.Sharing
	// draw fills the randomness of a write, and ignores says that the shares do not use it.
	draw    func(draw int, bytes []byte)
	ignores bool
}

// leak runs the trial with two lists of values. For each coalition, it masks the
// second run's randomness by a constant, and requires the same view in both. Masking
// is one-to-one, so where that holds for all randomness, the two views have one distribution.
func (t trial) leak(size int) (cases int64, why string, err error) {
	first, second := []model.Value{1, 2}, []model.Value{200, 77}
	fill := t.draw
	if t.ignores {
		fill = func(int, []byte) {}
	}
	want, order, err := t.views(first, fill)
	for _, coalition := range coalitions(t.config.N, size) {
		byWrite := make([][]byte, len(first))
		for i := 0; i < len(first) && err == nil; i++ {
			byWrite[i], err = masks(t.sharing, t.config.K, coalition, byte(first[i]^second[i]))
		}
		if err != nil {
			return cases, "", err
		}
		var got []string
		got, _, err = t.views(second, func(draw int, bytes []byte) {
			if fill(draw, bytes); !t.ignores && draw < len(order) {
				for block, mask := range byWrite[order[draw]] {
					bytes[(block+1)*valueSize-1] ^= mask
				}
			}
		})
		if cases++; err == nil && slices.ContainsFunc(coalition, func(j int) bool { return got[j] != want[j] }) {
			return cases, fmt.Sprintf("the servers numbered %v from 0 can tell writes of %v from writes of %v", coalition, first, second), nil
		}
	}
	return cases, "", err
}

// runsHide asks that k-1 servers see the same whatever two writers write. The
// schedules and the randomness are drawn, so this is a sample.
func runsHide(algorithm spec.Algorithm, name string, k, n, runs int) proofs.Check {
	domain := fmt.Sprintf("%s n=%d k=%d clients=WR,W: all that every k-1 servers see in %d runs", name, n, k, runs)
	return enumeration(privateRuns, domain, func(setup *proofs.Setup, found *proofs.Enumeration) error {
		sharing, err := erasure.NewSharing(k, n)
		if err != nil {
			return err
		}
		clients, _ := model.ParseWorkload("WR,W")
		config := spec.Config{Algorithm: algorithm, N: n, K: k, Clients: clients, RealShares: true}
		if config.ServesInitial = setup.Repaired(initialValue); algorithm != spec.CAS {
			config.Quorums, config.Gossip = spec.Tokens, spec.Buffered
			config.FreshReplies, config.WholeReplies, config.ServesFinal = setup.Repaired(staleReply), setup.Repaired(wordsOnly), setup.Repaired(finalShare)
			config.KeepsPhase, config.SkipsPhase = setup.Repaired(latePreWrite), setup.Repaired(skippedPhase)
		}
		size, ignores := coalitionSize(setup, k), setup.Mutant(noRandomness)
		found.Sampled, found.Coverage = true, model.Coverage{}
		for seed := uint64(0); seed < uint64(runs) && found.Counterexample == "" && err == nil; seed++ {
			draw := func(draw int, bytes []byte) {
				for i := range bytes {
					bytes[i] = byte(model.Mix(model.Mix(seed, uint64(draw)), uint64(i)))
				}
			}
			var cases int64
			cases, found.Counterexample, err = trial{experiment{config, seed, found.Coverage}, sharing, draw, ignores}.leak(size)
			found.Cases += cases
		}
		return err
	})
}
