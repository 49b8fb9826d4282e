package soak

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
)

// corruptedPrefix begins the keys that are corrupted. Members count their messages.
const corruptedPrefix = "corrupted-"

// corrupt takes a new key through a transient fault and the recovery that the papers
// promise, and then gives it to the clients. Its reads are judged from there on.
//
// The key is new, and nobody is killed meanwhile, so that counting can tell when no message of the fault is left.
func (s *soak) corrupt(ctx context.Context) error {
	key := fmt.Sprint(corruptedPrefix, s.record.keyCount())
	s.record.excuse(key, true)
	victims := shuffled(s, slices.DeleteFunc(wire.Processes(s.Nodes), func(id model.ID) bool { return !s.Nodes.Corruptible(id) }))
	if s.rng.IntN(2) == 0 {
		victims = victims[:1+s.rng.IntN(len(victims))]
	}
	together := func(ctx context.Context) error { return s.together(ctx, key) }
	drain := func(ctx context.Context) error { return s.drain(ctx, key) }
	for _, stage := range []func(context.Context) error{
		together, drain,
		func(ctx context.Context) error {
			_, err := s.tell(ctx, victims, func(model.ID) order { return order{Key: key, Corrupt: true} })
			return err
		},
		together, together, drain,
		func(ctx context.Context) error { return s.operateAlone(ctx, key) },
	} {
		if err := s.patiently(ctx, key+" has not recovered from its corruption", stage); err != nil {
			return err
		}
	}
	s.record.excuse(key, false)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.keys[keyCount-1] = key
	return nil
}

// together runs an operation of every client at once. A read of corrupted state may need further writes to end.
func (s *soak) together(ctx context.Context, key string) error {
	const betweenWrites = 100 * time.Millisecond
	clients, writer := s.Nodes.Clients(), s.writer()
	failures := make([]error, len(clients))
	others, allEnded := context.WithCancel(ctx)
	var running sync.WaitGroup
	for i, client := range clients {
		kind := model.Read
		if !s.Nodes.May(client, model.Read) || s.Nodes.May(client, model.Write) && s.rng.IntN(2) == 0 {
			kind = model.Write
		}
		if client != writer {
			running.Go(func() { failures[i] = s.operate(ctx, s.process(client), client, key, kind) })
		}
	}
	go func() {
		running.Wait()
		allEnded()
	}()
	var err error
	for again := true; again; again = err == nil && sleep(others.Done(), betweenWrites) {
		err = s.operate(ctx, s.process(writer), writer, key, model.Write)
	}
	running.Wait()
	return cmp.Or(append(failures, err)...)
}

// writer returns the first client that writes, or Nobody.
func (s *soak) writer() model.ID {
	for _, client := range s.Nodes.Clients() {
		if s.Nodes.May(client, model.Write) {
			return client
		}
	}
	return model.Nobody
}

// drain waits until no message of a key is on its way: two counts in a row agree, and balance.
func (s *soak) drain(ctx context.Context, key string) error {
	for before := (traffic{-1, -1}); sleep(ctx.Done(), 5*time.Millisecond); {
		answers, err := s.tell(ctx, wire.Processes(s.Nodes), func(model.ID) order { return order{Key: key, Count: true} })
		var sum traffic
		for _, answer := range answers {
			sum = traffic{sum.Sent + answer.Traffic.Sent, sum.Received + answer.Traffic.Received}
		}
		if err != nil || sum == before && sum.Sent == sum.Received {
			return err
		}
		before = sum
	}
	return context.Cause(ctx)
}

// operateAlone is one write, and then one read by each reader, that overlap nothing.
func (s *soak) operateAlone(ctx context.Context, key string) error {
	if err := s.operate(ctx, s.process(s.writer()), s.writer(), key, model.Write); err != nil {
		return err
	}
	return s.inTurn(ctx, key, model.Read)
}
