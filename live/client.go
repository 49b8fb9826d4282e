package live

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/regspec/regspec/live/internal/host"
	"github.com/regspec/regspec/live/internal/store"
	"github.com/regspec/regspec/model"
)

var (
	// ErrNotFound is the error of reading a key that was never written.
	ErrNotFound = errors.New("the key was never written")
	// ErrInUse is the error of taking an identity that another process or [Client] has.
	ErrInUse = store.ErrInUse
	// ErrGarbage is the error of a read that found a value which nobody wrote. More
	// servers are faulty than the protocol tolerates, or it has not yet recovered from a corruption.
	ErrGarbage = errors.New("the read found a value that nobody wrote")
	// ErrAborted is the error of a write that a reset of the protocol cut short. It may still take effect.
	ErrAborted = errors.New("a reset cut the write short, and it may still take effect")
)

// Client reads and writes. It is safe for concurrent use: operations on different
// keys overlap, and those on one key take turns, as one process of the protocol.
type Client struct {
	cluster *Cluster
	options Options

	mu     sync.Mutex
	hosts  []*host.Host
	closed bool
}

// Client returns a client. Unless the options name its identity, it takes a free
// one at its first operation, and a second if that one may only read or only write.
func (c *Cluster) Client(options Options) (*Client, error) {
	client := &Client{cluster: c, options: options}
	if options.As != "" {
		h, err := c.start("client", options.As, c.nodes.Clients(), options)
		if err != nil {
			return nil, err
		}
		client.hosts = append(client.hosts, h)
	}
	return client, nil
}

// Put writes a value, and returns once a quorum has it on disk. It waits for
// servers until the context ends. After an error the write may still take effect.
func (c *Client) Put(ctx context.Context, key string, value []byte) error {
	if len(value) > MaxValue {
		return fmt.Errorf("a value has at most %d MiB (%d bytes)", MaxValue>>20, MaxValue)
	}
	result, err := c.do(ctx, model.Write, key, model.Input{Kind: model.InvokeWrite, Value: string(value)})
	if err == nil && result.Kind == model.GivenUp {
		return ErrAborted
	}
	return err
}

// Get reads a value. It waits for servers until the context ends.
func (c *Client) Get(ctx context.Context, key string) ([]byte, error) {
	for {
		result, err := c.do(ctx, model.Read, key, model.Input{Kind: model.InvokeRead})
		switch {
		case err != nil:
			return nil, err
		case result.Kind == model.Found:
			return []byte(result.Value), nil
		case result.Kind == model.Unwritten:
			return nil, ErrNotFound
		case result.Kind == model.Garbage:
			return nil, ErrGarbage
		}
		// Too many writes overlapped the read, or a reset did.
	}
}

func (c *Client) do(ctx context.Context, kind model.Kind, key string, in model.Input) (model.Result, error) {
	if key == "" || len(key) > MaxKey {
		return model.Result{}, fmt.Errorf("a key has 1 to %d bytes, not %d", MaxKey, len(key))
	}
	h, err := c.awaitHost(ctx, kind)
	if err != nil {
		return model.Result{}, err
	}
	result, err := h.Do(ctx, key, in)
	if unfinished, ok := errors.AsType[*host.Unfinished](err); ok {
		return result, newTimeout(ctx, h.Self, kind, unfinished.Silent)
	} else if err != nil {
		return result, failureOf(h.Self.String(), err)
	}
	return result, nil
}

// awaitHost waits for an identity where there are several. A single writer or reader refuses a second.
func (c *Client) awaitHost(ctx context.Context, kind model.Kind) (*host.Host, error) {
	for {
		h, err := c.host(kind)
		if !errors.Is(err, ErrInUse) {
			return h, err
		}
		if len(c.cluster.Clients(kind)) == 1 {
			return nil, fmt.Errorf("this cluster of %s has a single %s, %w", c.cluster.folder.Protocol, role(kind), err)
		}
		select {
		case <-time.After(20 * time.Millisecond):
		case <-ctx.Done():
			return nil, fmt.Errorf("no %s's identity on this machine came free (%w). The last was %w", role(kind), ctx.Err(), err)
		}
	}
}

func role(kind model.Kind) string {
	if kind == model.Write {
		return "writer"
	}
	return "reader"
}

func (c *Client) host(kind model.Kind) (*host.Host, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return nil, errors.New("the client is closed")
	}
	for _, h := range c.hosts {
		if c.cluster.nodes.May(h.Self, kind) {
			return h, nil
		}
	}
	able := c.cluster.Clients(kind)
	switch {
	case len(able) == 0:
		return nil, fmt.Errorf("this cluster has no %s", role(kind))
	case c.options.As != "":
		return nil, fmt.Errorf("%s may not %v: only %s may", c.options.As, kind, strings.Join(able, ", "))
	}
	err := fmt.Errorf("%s has no part of a %s: move one of %s into it", c.cluster.folder.Dir, role(kind), strings.Join(able, ", "))
	for _, name := range slices.DeleteFunc(able, func(name string) bool { return !c.cluster.Has(name) }) {
		var h *host.Host
		if h, err = c.cluster.start("client", name, c.cluster.nodes.Clients(), c.options); err == nil {
			c.hosts = append(c.hosts, h)
		}
		if !errors.Is(err, ErrInUse) {
			return h, err
		}
	}
	return nil, err
}

// Close releases the client's identities. It first gives the servers that are up a second to get what was sent to them.
func (c *Client) Close() (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	for _, h := range c.hosts {
		err = errors.Join(err, h.Close())
	}
	return err
}
