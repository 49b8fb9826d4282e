// Package codec is the CBOR of frames and records. A Go string is any bytes.
package codec

import (
	"bytes"
	"math"
	"sync"

	"github.com/fxamacker/cbor/v2"
)

// maxItems bounds each list in a frame, and so what a small frame can make its receiver allocate.
const maxItems = 256

var (
	encoding = must(cbor.EncOptions{String: cbor.StringToByteString}.UserBufferEncMode())
	stored   = decoding(math.MaxInt32)
	received = decoding(maxItems)
	buffers  = sync.Pool{New: func() any { return new(bytes.Buffer) }}
)

func decoding(items int) cbor.DecMode {
	return must(cbor.DecOptions{
		ByteStringToString: cbor.ByteStringToStringAllowed, MaxArrayElements: items, MaxMapPairs: 16,
		IndefLength: cbor.IndefLengthForbidden, TagsMd: cbor.TagsForbidden,
	}.DecMode())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Append encodes a value at the end of a buffer. Only a type that CBOR cannot hold makes it fail, and it panics then.
func Append[T any](buffer *bytes.Buffer, value *T) {
	must(buffer, encoding.MarshalToBuffer(value, buffer))
}

// Encode returns the encoding of a value, with room for so many more bytes.
func Encode[T any](value *T, room int) []byte {
	buffer, _ := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	buffer.Reset()
	Append(buffer, value)
	return append(make([]byte, 0, buffer.Len()+room), buffer.Bytes()...)
}

// DecodeStored decodes what this process wrote. The value shares no memory with data.
func DecodeStored[T any](data []byte, value *T) error { return stored.Unmarshal(data, value) }

// DecodeReceived is [DecodeStored] for what another process sent.
func DecodeReceived[T any](data []byte, value *T) error { return received.Unmarshal(data, value) }
