package live

import (
	"cmp"
	"errors"
	"fmt"
	"net"

	"github.com/regspec/regspec/live/internal/host"
)

// Server is a running server.
type Server struct{ host *host.Host }

// Serve starts a server, such as "s1", in this process. It is listening when Serve returns.
func (c *Cluster) Serve(name string, options Options) (*Server, error) {
	h, err := c.start("server", name, c.nodes.Servers(), options)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", cmp.Or(options.Listen, c.folder.Addresses[h.Self.Index()]))
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", name, err), h.Close())
	}
	h.Listen(listener)
	h.Log.Info("serving", "protocol", c.folder.Protocol, "address", listener.Addr().String())
	return &Server{h}, nil
}

// Wait blocks until the server is closed, or stops because its store has failed. It returns that failure.
func (s *Server) Wait() error {
	<-s.host.Stopped()
	return s.Close()
}

// Close stops the server, and returns the failure that had stopped it, if any.
func (s *Server) Close() error {
	if err := s.host.Close(); err != nil {
		return fmt.Errorf("%v: %w", s.host.Self, err)
	}
	return nil
}
