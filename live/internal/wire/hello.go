package wire

import (
	"bufio"
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/regspec/regspec/live/internal/store"
)

// Format is the version of the frames.
const Format = 1

// greetingTime bounds the handshake and the greeting together.
const greetingTime = 10 * time.Second

// Hello is a connection's first frame. It and [Welcome] are maps, so that any release can read their versions.
type Hello struct {
	Format, NodeFormat int
	// Cluster is the fingerprint of the caller's cluster.json.
	Cluster string
	// Process tells apart two processes with one identity.
	Process uint64
	// Status asks for nothing but the welcome.
	Status bool
}

// Welcome answers a hello.
type Welcome struct {
	Refusal string
	Totals  store.Totals
}

// Dial connects to the server of a name, and greets it.
func Dial(ctx context.Context, identity *tls.Config, name, address string, hello Hello) (*Conn, Welcome, error) {
	raw, err := (&net.Dialer{Timeout: greetingTime}).DialContext(ctx, "tcp", address)
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return nil, Welcome{}, failure.Err
	} else if err != nil {
		return nil, Welcome{}, err
	}
	identity = identity.Clone()
	identity.ServerName = name
	c := newConn(raw, tls.Client(raw, identity))
	var welcome Welcome
	err = c.greet(ctx, func() error {
		if err := write(c, &hello); err != nil {
			return err
		}
		return readFrame(c.in, maxHello, &welcome)
	})
	if err == nil && welcome.Refusal != "" {
		err = fmt.Errorf("it refuses: %q", welcome.Refusal)
	}
	if err != nil {
		c.Close()
		return nil, welcome, err
	}
	return c, welcome, nil
}

// Accept takes the hello of a member, whose name is the one in its certificate. [Conn.Welcome] comes next.
func Accept(ctx context.Context, identity *tls.Config, raw net.Conn) (c *Conn, name string, hello Hello, err error) {
	c = newConn(raw, tls.Server(raw, identity))
	if err := c.greet(ctx, func() error { return readFrame(c.in, maxHello, &hello) }); err != nil {
		c.Close()
		return nil, "", hello, err
	}
	return c, c.secure.ConnectionState().PeerCertificates[0].Subject.CommonName, hello, nil
}

// Welcome answers the hello.
func (c *Conn) Welcome(w Welcome) error { return write(c, &w) }

func (c *Conn) greet(ctx context.Context, exchange func() error) error {
	defer context.AfterFunc(ctx, c.Close)()
	if err := c.raw.SetDeadline(time.Now().Add(greetingTime)); err != nil {
		return err
	}
	if err := c.secure.Handshake(); err != nil {
		return err
	}
	// A stranger gets no buffer.
	c.in = bufio.NewReaderSize(c.secure, bufferSize)
	if err := exchange(); err != nil {
		return err
	}
	return c.raw.SetReadDeadline(time.Time{})
}

func write[T any](c *Conn, value *T) error {
	var frame bytes.Buffer
	appendFrame(&frame, value)
	return c.write(frame.Bytes())
}
