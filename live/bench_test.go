package live_test

import (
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
	const apart = "reference/abd clients=64"
	for _, instance := range append([]string{apart}, eight...) {
		b.Run(instance, func(b *testing.B) {
			r := newRig(b, instance).start()
			through := []*live.Client{r.client(live.Options{})}
			for instance == apart && len(through) < clients {
				through = append(through, r.client(live.Options{}))
			}
			run := func(count int, operate func(client *live.Client, key string) error) {
				var next atomic.Int64
				var running sync.WaitGroup
				for c := range clients {
					running.Go(func() {
						for i := next.Add(1); i <= int64(count); i = next.Add(1) {
							if err := operate(through[c%len(through)], fmt.Sprint("key", i*1237%keys)); err != nil {
								b.Error(err)
							}
						}
					})
				}
				running.Wait()
			}
			put := func(client *live.Client, key string) error { return client.Put(b.Context(), key, value) }
			run(keys, put)
			b.Run("put", func(b *testing.B) { run(b.N, put) })
			b.Run("get", func(b *testing.B) {
				run(b.N, func(client *live.Client, key string) error {
					_, err := client.Get(b.Context(), key)
					return err
				})
			})
		})
	}
}
