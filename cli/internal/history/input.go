package history

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// The limits on input, which docs/history.md states.
const (
	maxEntry   = 8 << 20 // bytes in a line of a log, an entry or a row
	maxNesting = 100
	// Past freeDecompressed bytes, gzip may expand by at most maxExpansion times.
	freeDecompressed = 32 << 20
	maxExpansion     = 200
)

const byteOrderMark = "\ufeff"

var otherArchives = map[string]string{"PK\x03\x04": "zip", "\x28\xb5\x2f\xfd": "zstd", "\xfd7zX": "xz", "BZh9": "bzip2"}

// decode undoes gzip and converts UTF-16 and UTF-32 to UTF-8. Other bytes pass
// unchanged, so values in a legacy code page stay distinct.
func decode(r io.Reader) (io.Reader, error) {
	source := &countingReader{reader: r}
	buffered := bufio.NewReaderSize(source, 1<<16)
	head, err := buffered.Peek(4)
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		unzipped, zipErr := gzip.NewReader(buffered)
		if zipErr != nil {
			return nil, fmt.Errorf("the gzip data is damaged or cut off: %w", zipErr)
		}
		buffered = bufio.NewReader(&boundedGzip{countingReader{reader: unzipped}, source})
		head, err = buffered.Peek(4)
	}
	if errors.Is(err, io.EOF) {
		return bytes.NewReader(head), nil
	}
	if err != nil {
		return nil, err
	}

	if format, ok := otherArchives[string(head)]; ok {
		return nil, fmt.Errorf("the file is compressed with %s, and only gzip is read; decompress it first, or save a workbook as CSV", format)
	}

	// Without a byte-order mark, the zero bytes of the first character tell.
	var wide encoding.Encoding
	switch mark := string(head[:2]); {
	case mark == "\x00\x00":
		wide = utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case head[2] == 0 && head[3] == 0:
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case mark == "\xfe\xff" || head[0] == 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case mark == "\xff\xfe" || head[1] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	default:
		return buffered, nil
	}
	return wide.NewDecoder().Reader(buffered), nil
}

// readAhead reads and decompresses on another core, until the result is closed.
func readAhead(in io.Reader) io.ReadCloser {
	out, pipe := io.Pipe()
	go func() {
		batches := bufio.NewWriterSize(pipe, 3*narrowest)
		_, err := batches.ReadFrom(in)
		pipe.CloseWithError(cmp.Or(batches.Flush(), err))
	}()
	return out
}

type countingReader struct {
	reader io.Reader
	count  int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.reader.Read(p)
	c.count += int64(n)
	return n, err
}

// boundedGzip fails once too much has been decompressed.
type boundedGzip struct {
	out countingReader
	in  *countingReader
}

func (b *boundedGzip) Read(p []byte) (int, error) {
	n, err := b.out.Read(p)
	if b.out.count > max(freeDecompressed, maxExpansion*b.in.count) {
		return 0, fmt.Errorf("the file decompresses to more than the limit of %d times its size; decompress it yourself", maxExpansion)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return n, fmt.Errorf("the gzip data is damaged or cut off: %w", err)
	}
	return n, err
}
