package soak

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/regspec/regspec/model"
)

// keyCount keys are in use at a time. The first stays throughout, and a corruption replaces the last.
const keyCount = 2

// work is one client's operations on one key, until stop is closed.
func (s *soak) work(ctx context.Context, stop <-chan struct{}, client model.ID, slot int, rng *rand.Rand) {
	for sleep(stop, s.pause(rng)) {
		s.mu.Lock()
		key := s.keys[slot]
		s.mu.Unlock()
		kind := model.Read
		// After a kill, a read tells best what has become of a write.
		if !s.Nodes.May(client, model.Read) || s.Nodes.May(client, model.Write) && rng.IntN(3) == 0 && !s.record.isUnsure(client, key) {
			kind = model.Write
		}
		p, began := s.process(client), time.Now()
		if err := s.operate(ctx, p, client, key, kind); errors.Is(err, errKilled) {
			select {
			case <-p.replaced:
			case <-stop:
			}
		} else if err != nil {
			s.fail(err)
		} else if !s.Nodes.May(client, model.Read) && rng.IntN(2) == 0 {
			// A client that only writes has to rest, or every read would overlap a write.
			sleep(stop, min(time.Second, 3*time.Since(began))+s.pause(rng))
		}
	}
}

// pause ends near a beat that all clients share, so that few operations still overlap.
func (s *soak) pause(rng *rand.Rand) time.Duration {
	if s.Rate == 0 {
		return 0
	}
	beat := time.Duration(float64(time.Second) * float64(keyCount*len(s.Nodes.Clients())) / s.Rate)
	late := time.Duration(float64(beat) * rng.Float64() / float64(int(1)<<rng.IntN(8)))
	return beat - time.Duration(time.Now().UnixNano())%max(beat, 1) + late
}

// operate runs and records one operation. Its interval includes the ways to the client's process and back.
func (s *soak) operate(ctx context.Context, p *process, client model.ID, key string, kind model.Kind) error {
	return s.await(ctx, p, s.record.invoke(client, key, kind))
}

func (s *soak) await(ctx context.Context, p *process, op *operation) error {
	answer, err := p.ask(ctx, order{Key: op.key, Operate: &operate{op.kind, op.Value}})
	switch {
	case err != nil:
		s.record.lose(op)
	case answer.Error != "":
		err = fmt.Errorf("%v's %v of %s failed: %s", op.client, op.kind, op.key, answer.Error)
	default:
		s.record.finish(op, answer)
	}
	return err
}

// finish asks for progress: on each key, every client reads and writes once more, alone.
func (s *soak) finish(ctx context.Context) error {
	for _, key := range s.keys {
		for _, kind := range []model.Kind{model.Read, model.Write, model.Read} {
			if err := s.inTurn(ctx, key, kind); err != nil {
				return err
			}
		}
	}
	return nil
}

// inTurn has each client that may do so run one operation, after the other.
func (s *soak) inTurn(ctx context.Context, key string, kind model.Kind) error {
	for _, client := range s.Nodes.Clients() {
		if !s.Nodes.May(client, kind) {
			continue
		}
		if err := s.operate(ctx, s.process(client), client, key, kind); err != nil {
			return err
		}
	}
	return nil
}
