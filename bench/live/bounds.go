package main

import (
	"errors"
	"fmt"
	"time"
)

// records has every client write one key at once.
func (b *bench) records() error {
	const n, delta, writes = 4, 1, 100
	header("instance", "1 MiB writes to one key", "most records at a server", "N+δ+3")
	instance := fmt.Sprintf("coded/bounded n=%d k=2 delta=%d clients=%d", n, delta, n)
	return b.withCluster(instance, func(c *cluster) error {
		through, err := c.connect(n)
		if err != nil {
			return err
		}
		if _, err := (load{servers: c.servers, through: through, clients: n, size: 1 << 20, keys: 1, count: writes}).writes(b.ctx); err != nil {
			return err
		}
		statuses, err := c.Status(b.ctx)
		most := 0
		for _, status := range statuses {
			most = max(most, status.MostRecords)
		}
		row("`"+instance+"`", fmt.Sprint(writes), fmt.Sprint(most), fmt.Sprint(n+delta+3))
		return err
	})
}

// memory gives each write a new key, so that the operations and the idle keys both grow tenfold.
func (b *bench) memory() error {
	header("writes, and keys", "a server's own memory, MB at the peak", "its store's mapped pages, MB")
	return b.withCluster("reference/abd", func(c *cluster) error {
		through, err := c.connect(1)
		if err != nil {
			return err
		}
		written := 0
		for _, total := range []int{*usual, 10 * *usual} {
			done := make(chan error)
			go func() {
				_, err := load{servers: c.servers, through: through, clients: clients, size: 1 << 10, first: written, keys: total - written}.fill(b.ctx)
				done <- err
			}()
			peak, err := watch(c.servers, done)
			mapped, mappedErr := megabytes(c.servers[0], "RssFile")
			if err := errors.Join(err, mappedErr); err != nil {
				return err
			}
			written = total
			row(figure(float64(total)), figure(peak), figure(mapped))
		}
		return nil
	})
}

// watch returns the most anonymous memory that any of the servers has until the load is done.
func watch(s servers, done <-chan error) (peak float64, err error) {
	for {
		select {
		case loadErr := <-done:
			return peak, errors.Join(err, loadErr)
		case <-time.After(50 * time.Millisecond):
		}
		for _, cmd := range s {
			now, readErr := megabytes(cmd, "RssAnon")
			peak, err = max(peak, now), errors.Join(err, readErr)
		}
	}
}
