package live_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/regspec/regspec/live"
)

// BenchmarkOperation has a whole cluster in one process, for a profile. bench/live measures real ones.
func BenchmarkOperation(b *testing.B) {
	const clients, keys = 64, 4096
	value := noise(1, 1<<10)
	for _, instance := range eight {
		b.Run(instance, func(b *testing.B) {
			client := newRig(b, instance).start().client(live.Options{})
			run := func(count int, operate func(ctx context.Context, key string) error) {
				var next atomic.Int64
				var running sync.WaitGroup
				for range clients {
					running.Go(func() {
						for i := next.Add(1); i <= int64(count); i = next.Add(1) {
							if err := operate(b.Context(), fmt.Sprint("key", i*1237%keys)); err != nil {
								b.Error(err)
							}
						}
					})
				}
				running.Wait()
			}
			put := func(ctx context.Context, key string) error { return client.Put(ctx, key, value) }
			run(keys, put)
			b.Run("put", func(b *testing.B) { run(b.N, put) })
			b.Run("get", func(b *testing.B) {
				run(b.N, func(ctx context.Context, key string) error {
					_, err := client.Get(ctx, key)
					return err
				})
			})
		})
	}
}
