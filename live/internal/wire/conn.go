package wire

import (
	"bufio"
	"bytes"
	"crypto/tls"
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"time"
)

const (
	// A connection is Congested with so many bytes to write, and is cut at maxBacklog.
	// That loses nothing: the links send again what a connection did not carry.
	congestedBacklog = 8 << 20
	maxBacklog       = 256 << 20
	// stallTime is how long a peer may take to read one chunk.
	stallTime = 30 * time.Second
	chunkSize = 256 << 10
)

// Conn is a connection between two members. Sending never blocks.
type Conn struct {
	// ID is not 0, and differs from that of every other connection, also after a restart.
	ID     uint64
	raw    net.Conn
	secure *tls.Conn
	in     *bufio.Reader

	mu                sync.Mutex
	work, room        sync.Cond
	queue             []Frame
	backlog           int
	finishing, closed bool
}

func newConn(raw net.Conn, secure *tls.Conn) *Conn {
	c := &Conn{ID: rand.Uint64() | 1, raw: raw, secure: secure}
	c.work.L, c.room.L = &c.mu, &c.mu
	return c
}

// Run gives each frame that arrives to receive, and says whether another is at hand.
// It writes what is sent meanwhile. Any error closes the connection, and ends it.
func (c *Conn) Run(receive func(f Frame, more bool) error) error {
	var writer sync.WaitGroup
	defer writer.Wait()
	defer c.Close()
	writer.Go(func() {
		if c.writeQueue() != nil {
			c.Close()
		}
	})
	for {
		f, err := readKeyed(c.in)
		if err == nil {
			err = receive(f, hasFrame(c.in))
		}
		if err != nil {
			return err
		}
	}
}

// Send queues a frame until the next Flush.
func (c *Conn) Send(f Frame) {
	c.mu.Lock()
	overflows := c.backlog > maxBacklog
	if !c.closed && !overflows {
		c.queue, c.backlog = append(c.queue, f), c.backlog+f.Size()
	}
	c.mu.Unlock()
	if overflows {
		c.Close()
	}
}

// Flush starts writing what is queued.
func (c *Conn) Flush() { c.work.Signal() }

// Congested reports whether the peer is far behind in reading.
func (c *Conn) Congested() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.backlog > congestedBacklog && !c.closed
}

// AwaitRoom blocks while the connection is congested.
func (c *Conn) AwaitRoom() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.backlog > congestedBacklog && !c.closed {
		c.work.Signal()
		c.room.Wait()
	}
}

// Finish writes what is queued, and then tells the peer that nothing follows.
func (c *Conn) Finish() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.finishing = true
	c.work.Signal()
}

// Close cuts the connection.
func (c *Conn) Close() {
	c.mu.Lock()
	c.closed, c.queue = true, nil
	c.work.Signal()
	c.room.Broadcast()
	c.mu.Unlock()
	_ = c.raw.Close()
}

func (c *Conn) writeQueue() error {
	var frames []Frame
	var buffer bytes.Buffer
	for {
		if frames = c.next(frames); len(frames) == 0 {
			return c.secure.CloseWrite()
		}
		size := 0
		for i := range frames {
			appendFrame(&buffer, &frames[i])
			size, frames[i] = size+frames[i].Size(), Frame{}
			if buffer.Len() < bufferSize && i < len(frames)-1 {
				continue
			}
			if err := c.write(buffer.Bytes()); err != nil {
				return err
			}
			c.wrote(size)
			buffer.Reset()
			size = 0
		}
		if buffer.Cap() > chunkSize {
			buffer = bytes.Buffer{}
		}
	}
}

// next waits for frames, and leaves a spent slice in their place. There are none once the connection is ending.
func (c *Conn) next(spent []Frame) (frames []Frame) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.queue) == 0 && !c.closed && !c.finishing {
		c.work.Wait()
	}
	frames, c.queue = c.queue, spent[:0]
	return frames
}

func (c *Conn) wrote(size int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.backlog -= size
	c.room.Broadcast()
}

func (c *Conn) write(data []byte) error {
	for chunk := range slices.Chunk(data, chunkSize) {
		if err := c.raw.SetWriteDeadline(time.Now().Add(stallTime)); err != nil {
			return err
		}
		if _, err := c.secure.Write(chunk); err != nil {
			return err
		}
	}
	return nil
}
