package live

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"slices"
	"sync"

	"github.com/regspec/regspec/live/internal/host"
	"github.com/regspec/regspec/live/internal/wire"
)

// ServerStatus is what a server says of itself.
type ServerStatus struct {
	Name    string `json:"name"`
	Address string `json:"address"`
	Up      bool   `json:"up"`
	// Error is why a server is not up.
	Error string `json:"error,omitempty"`
	// Bytes is the size of the values, pieces or shares that it stores for so many Keys.
	Keys  int64 `json:"keys"`
	Bytes int64 `json:"bytes"`
	// MostRecords is the most that it has ever stored for one key, in a protocol that counts records.
	MostRecords int `json:"most_records,omitempty"`
}

// Status asks every server at once, until the context ends. It borrows any
// identity that is on this machine, even one in use.
func (c *Cluster) Status(ctx context.Context) ([]ServerStatus, error) {
	identity, err := c.anyIdentity()
	if err != nil {
		return nil, err
	}
	hello := host.Hello(c.folder)
	hello.Status = true
	statuses := make([]ServerStatus, len(c.folder.Addresses))
	var asking sync.WaitGroup
	for i, name := range c.Servers() {
		asking.Go(func() {
			status := &statuses[i]
			status.Name, status.Address = name, c.folder.Addresses[i]
			conn, welcome, err := wire.Dial(ctx, identity, name, status.Address, hello)
			switch {
			case err == nil:
				conn.Close()
				status.Up, status.Keys, status.Bytes, status.MostRecords = true, welcome.Totals.Keys, welcome.Totals.Bytes, welcome.Totals.MostRecords
			case ctx.Err() != nil:
				status.Error = "no answer in time"
			default:
				status.Error = err.Error()
			}
		})
	}
	asking.Wait()
	return statuses, nil
}

func (c *Cluster) anyIdentity() (*tls.Config, error) {
	var first error
	for _, name := range names(slices.Concat(c.nodes.Clients(), c.nodes.Servers())) {
		if !c.Has(name) {
			continue
		}
		identity, err := c.folder.TLS(name)
		if err == nil {
			return identity, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, cmp.Or(first, fmt.Errorf("%s has no part of a server or a client, and servers answer only members", c.folder.Dir))
}
