package soak

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
)

// Fault is a kind of fault.
type Fault string

// The faults.
const (
	Kill    Fault = "kill"
	Pause   Fault = "pause"
	Cut     Fault = "cut"
	Slow    Fault = "slow"
	Lie     Fault = "lie"
	Corrupt Fault = "corrupt"
)

// Faults returns every kind.
func Faults() []Fault { return []Fault{Kill, Pause, Cut, Slow, Lie, Corrupt} }

// allowed returns the faults that were asked for and that the paper has.
func (s *soak) allowed() []Fault {
	return slices.DeleteFunc(Faults(), func(f Fault) bool { return !slices.Contains(s.Faults, f) || s.obstacle(f) != "" })
}

// obstacle says why a fault cannot apply to the instance, if it cannot.
func (s *soak) obstacle(f Fault) string {
	switch {
	case f == Lie && s.Byzantine == 0:
		return "this instance has no Byzantine server"
	case f == Corrupt && !s.Transient:
		return "the protocol does not promise to recover from a corrupted state"
	case f == Corrupt && s.writer() == model.Nobody:
		return "recovery takes a write, and this instance has no writer"
	}
	return ""
}

// checkFaults refuses a named fault that cannot apply, since the soak would pass without it.
func (s *soak) checkFaults() error {
	var refused, possible []string
	for _, f := range Faults() {
		if why := s.obstacle(f); why == "" {
			possible = append(possible, string(f))
		} else if s.FaultsNamed && slices.Contains(s.Faults, f) {
			refused = append(refused, fmt.Sprintf("the fault %s does not apply to %s: %s", f, s.Options.Origin.Protocol, why))
		}
	}
	if len(refused) == 0 {
		return nil
	}
	return fmt.Errorf("%s\nthose that apply: --faults %s", strings.Join(refused, "\n"), strings.Join(possible, ","))
}

// A fault lasts between these, and at most a tenth of the soak.
const shortestFault, longestFault = 50 * time.Millisecond, 10 * time.Second

// bringFaults deals the faults from a shuffled deck, so that even a short soak has each. Lies go on throughout.
func (s *soak) bringFaults(ctx context.Context) error {
	var deck []Fault
	for end := time.Now().Add(s.Duration); time.Now().Before(end); {
		s.Progress(fmt.Sprintf("%s operations, %v left", humanize.Comma(int64(s.record.completed())), time.Until(end).Round(time.Second)))
		if len(deck) == 0 {
			deck = shuffled(s, slices.DeleteFunc(s.allowed(), func(f Fault) bool { return f == Lie }))
		}
		if !sleep(ctx.Done(), s.span(end)/2) {
			return context.Cause(ctx)
		}
		if len(deck) == 0 {
			continue
		}
		// A third of the time, two come together.
		hand := deck[:min(len(deck), 1+s.rng.IntN(3)/2)]
		if deck = deck[len(hand):]; slices.Contains(hand, Corrupt) {
			if err := s.corrupt(ctx); err != nil {
				return err
			}
		}
		if err := s.strike(ctx, hand, s.span(end)); err != nil {
			return err
		}
	}
	return nil
}

// span is as often short as long, by orders of magnitude.
func (s *soak) span(end time.Time) time.Duration {
	ratio := float64(min(longestFault, s.Duration/10)) / float64(shortestFault)
	return min(time.Until(end), time.Duration(float64(shortestFault)*math.Pow(ratio, s.rng.Float64())))
}

func shuffled[T any](s *soak, items []T) []T {
	items = slices.Clone(items)
	s.rng.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// victims are mostly as many servers as the protocol can do without. The rest of the time they
// are a client, or so many that operations must wait: to an asynchronous protocol, all of it is delay.
func (s *soak) victims() []model.ID {
	servers, all := shuffled(s, s.Nodes.Servers()), shuffled(s, wire.Processes(s.Nodes))
	switch s.rng.IntN(8) {
	case 0:
		return servers
	case 1:
		return all[:1+s.rng.IntN(len(all))]
	case 2, 3:
		return shuffled(s, s.Nodes.Clients())[:1]
	}
	return servers[:min(len(servers), max(1, s.Crashes))]
}

// strike brings in some faults together, and ends them after a while.
func (s *soak) strike(ctx context.Context, hand []Fault, span time.Duration) error {
	everyone := wire.Processes(s.Nodes)
	troubled := s.troubleLinks(hand)
	if _, err := s.tell(ctx, everyone, func(id model.ID) order { return order{Links: troubled[id]} }); err != nil {
		return err
	}
	var paused, dead []*process
	var killed []model.ID
	if slices.Contains(hand, Pause) {
		for _, id := range s.victims() {
			if p := s.process(id); p.pause() {
				paused = append(paused, p)
				s.hear(id, report{Fault: Pause})
			}
		}
	}
	if slices.Contains(hand, Kill) {
		killed = s.victims()
		for _, id := range killed {
			dead = append(dead, s.process(id))
			s.hear(id, report{Fault: Kill})
		}
		kill(dead...)
	}
	if !sleep(ctx.Done(), span) {
		return context.Cause(ctx)
	}
	for _, p := range paused {
		p.resume()
	}
	if err := s.restart(ctx, killed); err != nil {
		return err
	}
	_, err := s.tell(ctx, everyone, func(model.ID) order { return order{Links: &links{}} })
	return err
}

// troubleLinks cuts the victims off from most of the others, and slows half of all links, each by its own delay.
func (s *soak) troubleLinks(hand []Fault) map[model.ID]*links {
	const longestDelay = 30 * time.Millisecond
	var cutOff []model.ID
	if slices.Contains(hand, Cut) {
		cutOff = s.victims()
	}
	troubled, everyone := map[model.ID]*links{}, wire.Processes(s.Nodes)
	for _, to := range everyone {
		l := &links{Slow: map[model.ID]time.Duration{}}
		for _, from := range everyone {
			if (slices.Contains(cutOff, from) || slices.Contains(cutOff, to)) && s.rng.IntN(4) > 0 {
				l.Cut = append(l.Cut, from)
			}
			if slices.Contains(hand, Slow) && s.rng.IntN(2) == 0 {
				l.Slow[from] = time.Duration(s.rng.Int64N(int64(longestDelay)))
			}
		}
		troubled[to] = l
	}
	return troubled
}
