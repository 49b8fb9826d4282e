// Package wire carries frames over mutual TLS. A frame is its length in four bytes, then CBOR.
package wire

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/regspec/regspec/live/internal/codec"
	"github.com/regspec/regspec/live/internal/link"
)

// Limits, in bytes. A reply may have a few values.
const (
	MaxKey   = 1 << 10
	MaxValue = 16 << 20
	maxFrame = 4*MaxValue + 1<<20
	maxHello = 4 << 10

	prefixSize = 4
	bufferSize = 64 << 10
)

// ErrBadFrame is the error of a frame that no member sends.
var ErrBadFrame = errors.New("bad frame")

// Packet is a model.Packet.
type Packet struct {
	_     struct{} `cbor:",toarray"`
	Head  []byte
	Blobs []string
}

// Size is about what a packet takes in memory.
func (p Packet) Size() int {
	size := len(p.Head)
	for _, blob := range p.Blobs {
		size += len(blob)
	}
	return size
}

// Frame is one key's Request, from the end that dialled, or else its Reply.
// A frame with neither tells a caller that it is [link.Stale].
type Frame struct {
	_       struct{} `cbor:",toarray"`
	Key     string
	Request *link.Request[Packet]
	Reply   *link.Reply[Packet]
}

// Size is about what a frame takes in memory.
func (f Frame) Size() int {
	size := 200 + len(f.Key)
	if f.Request != nil {
		size += f.Request.Message.Size()
	}
	if f.Reply != nil {
		for _, m := range f.Reply.Messages {
			size += m.Size()
		}
	}
	return size
}

func appendFrame[T any](buffer *bytes.Buffer, value *T) {
	start := buffer.Len()
	buffer.Write(make([]byte, prefixSize))
	codec.Append(buffer, value)
	binary.BigEndian.PutUint32(buffer.Bytes()[start:], uint32(buffer.Len()-start-prefixSize))
}

func readFrame[T any](in *bufio.Reader, limit uint32, value *T) error {
	prefix, err := in.Peek(prefixSize)
	if err != nil {
		return err
	}
	size := binary.BigEndian.Uint32(prefix)
	if size > limit {
		return fmt.Errorf("%w: it has %d bytes, and the limit is %d", ErrBadFrame, size, limit)
	}
	var frame []byte
	if whole := prefixSize + int(size); whole <= in.Size() {
		frame, err = in.Peek(whole)
		defer func() { _, _ = in.Discard(whole) }()
	} else {
		frame = make([]byte, whole)
		_, err = io.ReadFull(in, frame)
	}
	if err != nil {
		return err
	}
	if err := codec.DecodeReceived(frame[prefixSize:], value); err != nil {
		return fmt.Errorf("%w: %w", ErrBadFrame, err)
	}
	return nil
}

func readKeyed(in *bufio.Reader) (f Frame, err error) {
	if err = readFrame(in, maxFrame, &f); err == nil && (f.Key == "" || len(f.Key) > MaxKey) {
		err = fmt.Errorf("%w: its key has %d bytes", ErrBadFrame, len(f.Key))
	}
	return f, err
}

func hasFrame(in *bufio.Reader) bool {
	if in.Buffered() < prefixSize {
		return false
	}
	prefix, _ := in.Peek(prefixSize)
	return int64(in.Buffered()-prefixSize) >= int64(binary.BigEndian.Uint32(prefix))
}
