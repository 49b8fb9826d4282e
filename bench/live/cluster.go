package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/proofs/all"
)

// cluster is regspec with a process for each server.
type cluster struct {
	*live.Cluster
	dir     string
	servers servers
	clients []*live.Client
}

// withCluster runs measure once every server is up.
func (b *bench) withCluster(instance string, measure func(*cluster) error) (err error) {
	words := strings.Fields(instance)
	c := &cluster{dir: filepath.Join(b.dir, "cluster")}
	if c.Cluster, err = live.Create(c.dir, all.Registry(), live.Plan{Protocol: words[0], Args: words[1:]}); err != nil {
		return err
	}
	defer func() {
		c.release()
		c.servers.stop()
		_ = os.RemoveAll(c.dir)
	}()
	for _, name := range c.Servers() {
		if err := c.servers.start(b, b.regspec, "serve", c.dir, name); err != nil {
			return err
		}
	}
	for up := 0; up < len(c.servers) && b.ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		statuses, err := c.Status(b.ctx)
		if err != nil {
			return err
		}
		for up < len(statuses) && statuses[up].Up {
			up++
		}
	}
	return measure(c)
}

// connect returns clients that will each take an identity of their own.
func (c *cluster) connect(count int) (through []register, err error) {
	for range count {
		client, err := c.Client(live.Options{})
		if err != nil {
			return nil, err
		}
		c.clients, through = append(c.clients, client), append(through, client)
	}
	return through, nil
}

func (c *cluster) release() {
	for _, client := range c.clients {
		_ = client.Close()
	}
	c.clients = nil
}

// atRest returns the disk blocks of all of the servers, in bytes, once their keys are idle.
func (c *cluster) atRest() (total float64, err error) {
	time.Sleep(1500 * time.Millisecond)
	for _, name := range c.Servers() {
		err := filepath.Walk(filepath.Join(c.dir, name), func(_ string, info fs.FileInfo, err error) error {
			if err != nil {
				return err
			}
			if stat, ok := info.Sys().(*syscall.Stat_t); ok {
				total += float64(stat.Blocks) * 512
			}
			return nil
		})
		if err != nil {
			return 0, err
		}
	}
	return total, nil
}
