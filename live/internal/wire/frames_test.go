package wire

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/regspec/regspec/live/internal/link"
)

func encoded(f Frame) []byte {
	var buffer bytes.Buffer
	appendFrame(&buffer, &f)
	return buffer.Bytes()
}

func decoded(data []byte) (Frame, error) {
	return readKeyed(bufio.NewReaderSize(bytes.NewReader(data), 64))
}

var (
	packet  = Packet{Head: []byte{1, 2}, Blobs: []string{"", "\xff\x00"}}
	request = Frame{Key: "k", Request: &link.Request[Packet]{Seq: 3, Message: packet, Answered: 1, Floor: 2, Heard: 4}}
	reply   = Frame{Key: "k", Reply: &link.Reply[Packet]{Seq: 1 << 40, Push: true, Messages: []Packet{packet, {Head: make([]byte, 99)}}}}
)

func TestAFrameKeepsItsFormat(t *testing.T) {
	if got, want := string(encoded(request)), "\x00\x00\x00\x12\x83Ak\x85\x03\x82B\x01\x02\x82@B\xff\x00\x01\x02\x04\xf6"; got != want {
		t.Errorf("got %q: a new encoding needs a new Format", got)
	}
}

func TestBadFramesAreRefused(t *testing.T) {
	for name, data := range map[string][]byte{
		"too large":      {0xff, 0xff, 0xff, 0xff},
		"empty":          {0, 0, 0, 0},
		"no CBOR":        {0, 0, 0, 1, 0xff},
		"no key":         encoded(Frame{}),
		"a long key":     encoded(Frame{Key: string(make([]byte, MaxKey+1))}),
		"too many blobs": encoded(Frame{Key: "k", Request: &link.Request[Packet]{Message: Packet{Blobs: make([]string, 999)}}}),
	} {
		if _, err := decoded(data); !errors.Is(err, ErrBadFrame) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzFrame(f *testing.F) {
	for _, frame := range []Frame{request, reply, {Key: "k"}} {
		f.Add(encoded(frame))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		frame, err := decoded(data)
		if errors.Is(err, ErrBadFrame) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return
		}
		again, errAgain := decoded(encoded(frame))
		if err != nil || errAgain != nil || !bytes.Equal(encoded(again), encoded(frame)) {
			t.Errorf("%+v (%v) comes back as %+v (%v)", frame, err, again, errAgain)
		}
	})
}
