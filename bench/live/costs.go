package main

import (
	"context"
	"fmt"
	"strings"
)

// eight each tolerate one fault.
var eight = []string{
	"reference/abd", "space/adaptive k=2", "space/safe k=2", "coded/cas k=2", "coded/bounded k=2",
	"multiwriter", "stabilizing/regular", "stabilizing/atomic",
}

func (b *bench) costs() error {
	header("instance", "servers", "writes a second", "reads a second", "lone write ms", "lone read ms", "1 MiB writes a second", "1 MiB reads a second", "disk at rest, times the data")
	for _, instance := range eight {
		if !strings.Contains(instance, *only) {
			continue
		}
		err := b.withCluster(instance, func(c *cluster) error {
			cells, err := b.costsOf(c)
			if err == nil {
				row(append([]string{"`" + instance + "`", fmt.Sprint(len(c.servers))}, cells...)...)
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", instance, err)
		}
	}
	return nil
}

func (b *bench) costsOf(c *cluster) (cells []string, err error) {
	through, err := c.connect(1)
	if err != nil {
		return nil, err
	}
	take := func(run func(context.Context) (measured, error)) (result measured) {
		if err == nil {
			result, err = run(b.ctx)
		}
		return result
	}
	// The large values come first, so that the disk has nothing else. Each key is written three times.
	large := load{servers: c.servers, through: through, clients: 4, size: 1 << 20, keys: 16, count: 3 * 16}
	largeWrites, largeReads := take(large.writes), take(large.reads)
	if err != nil {
		return nil, err
	}
	disk, err := c.atRest()

	small := load{servers: c.servers, through: through, clients: clients, size: 1 << 10, first: large.keys, keys: 1000, spell: *spell / 4}
	lone := small
	lone.clients, lone.spell = 1, *spell/10
	take(small.fill)
	writes, reads, loneWrites, loneReads := take(small.writes), take(small.reads), take(lone.writes), take(lone.reads)
	return []string{
		figure(writes.perSecond), figure(reads.perSecond), figure(loneWrites.medianMillis), figure(loneReads.medianMillis),
		figure(largeWrites.perSecond), figure(largeReads.perSecond), fmt.Sprintf("%.2f", disk/float64(large.keys*large.size)),
	}, err
}
