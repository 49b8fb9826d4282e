package main

import (
	"fmt"
	"slices"
)

// besideEtcd has the two systems take turns, so that each ratio is of one round.
func (b *bench) besideEtcd() error {
	return b.withCluster(fmt.Sprint("reference/abd clients=", clients), func(c *cluster) error {
		return b.withEtcd(func(e *etcd) error {
			header("connections", "operation", "system", "a second", "times etcd's", "median ms", "99th percentile ms", "CPU µs each")
			for _, connections := range []int{1, clients} {
				ours := load{servers: c.servers, clients: clients, size: 1 << 10, keys: 5000, spell: *spell}
				theirs := ours
				theirs.servers = e.servers
				var err error
				if ours.through, err = c.connect(connections); err != nil {
					return err
				}
				if theirs.through, err = e.connect(connections); err != nil {
					return err
				}
				if err := b.compare([2]load{ours, theirs}); err != nil {
					return err
				}
				c.release()
				e.release()
			}
			return nil
		})
	})
}

func (b *bench) compare(loads [2]load) error {
	for _, l := range loads {
		if _, err := l.fill(b.ctx); err != nil {
			return err
		}
	}
	for _, operation := range []string{"write", "read"} {
		var results [2][]measured
		var ratios []float64
		for round := range *rounds {
			for i, l := range loads {
				run := l.writes
				if operation == "read" {
					run = l.reads
				}
				result, err := run(b.ctx)
				if err != nil {
					return err
				}
				results[i] = append(results[i], result)
			}
			ratios = append(ratios, results[0][round].perSecond/results[1][round].perSecond)
		}
		slices.Sort(ratios)
		ratio := []string{fmt.Sprintf("%.2f (%.2f to %.2f)", ratios[len(ratios)/2], ratios[0], ratios[len(ratios)-1]), ""}
		for i, system := range []string{"`reference/abd`", "etcd"} {
			slices.SortFunc(results[i], func(x, y measured) int { return int(x.perSecond - y.perSecond) })
			m := results[i][len(results[i])/2]
			row(fmt.Sprint(len(loads[i].through)), operation, system, figure(m.perSecond), ratio[i], figure(m.medianMillis), figure(m.slowMillis), figure(m.cpuMicros))
		}
	}
	return nil
}
