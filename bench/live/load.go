package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
)

const clients = 64

// register is what both systems' clients offer.
type register interface {
	Put(ctx context.Context, key string, value []byte) error
	Get(ctx context.Context, key string) ([]byte, error)
}

// load has some clients each run one operation after another, until a time or a count is reached.
type load struct {
	servers servers
	// The clients share these.
	through       []register
	clients, size int
	// The operations go round so many keys, from the first on, in a scattered order.
	first, keys int
	spell       time.Duration
	count       int
}

type measured struct {
	perSecond, medianMillis, slowMillis, cpuMicros float64
}

// stamped makes a value that tells its key, so that every read can be checked.
func stamped(value []byte, key string) []byte {
	copy(value, fmt.Sprintf("%-16s", key))
	return value
}

func (l load) writes(ctx context.Context) (measured, error) {
	return l.run(ctx, func(ctx context.Context, r register, key string, scratch []byte) error {
		// No two writes are alike, or a store could skip one.
		_, _ = rand.Read(scratch[16:32])
		return r.Put(ctx, key, stamped(scratch, key))
	})
}

func (l load) reads(ctx context.Context) (measured, error) {
	return l.run(ctx, func(ctx context.Context, r register, key string, scratch []byte) error {
		value, err := r.Get(ctx, key)
		if err == nil && (len(value) != l.size || !bytes.HasPrefix(value, stamped(scratch[:16], key))) {
			return fmt.Errorf("%s has a wrong value", key)
		}
		return err
	})
}

// fill writes each key once.
func (l load) fill(ctx context.Context) (measured, error) {
	l.count, l.spell = l.keys, 0
	return l.writes(ctx)
}

func (l load) run(ctx context.Context, operate func(ctx context.Context, r register, key string, scratch []byte) error) (measured, error) {
	const stride = 7919 // a prime, so that every key has its turn
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var next atomic.Int64
	var running sync.WaitGroup
	times := make([][]time.Duration, l.clients)
	cpuBefore, err := l.servers.cpu()
	if err != nil {
		return measured{}, err
	}
	start := time.Now()
	for c := range l.clients {
		running.Go(func() {
			scratch := make([]byte, l.size)
			_, _ = rand.Read(scratch)
			for ctx.Err() == nil {
				i, began := int(next.Add(1)), time.Now()
				if i > max(l.count, 1) && began.Sub(start) >= l.spell {
					return
				}
				if err := operate(ctx, l.through[c%len(l.through)], fmt.Sprint("key", l.first+i*stride%l.keys), scratch); err != nil {
					fail(err)
				}
				times[c] = append(times[c], time.Since(began))
			}
		})
	}
	running.Wait()
	elapsed, all := time.Since(start), slices.Sorted(slices.Values(slices.Concat(times...)))
	if ctx.Err() != nil {
		return measured{}, context.Cause(ctx)
	}
	cpuAfter, err := l.servers.cpu()
	count := float64(len(all))
	return measured{count / elapsed.Seconds(), all[len(all)/2].Seconds() * 1e3, all[len(all)*99/100].Seconds() * 1e3, (cpuAfter - cpuBefore).Seconds() * 1e6 / count}, err
}

// figure has two significant digits, which is more than a shared machine repeats.
func figure(x float64) string {
	if x < 10 {
		return fmt.Sprintf("%.2g", x)
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return humanize.Comma(int64(math.Round(x/unit) * unit))
}
