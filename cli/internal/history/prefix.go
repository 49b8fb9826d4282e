package history

import (
	"bytes"
	"regexp"
)

// The names of what a log prefix can give.
const (
	prefixTime  = "prefix time"
	prefixIndex = "prefix number"
)

// prefixReader reads what a logger puts before each entry.
type prefixReader struct {
	time, index, rest *field
	last              []byte
}

func newPrefixReader(s *schema) prefixReader {
	p := prefixReader{time: s.implied(prefixTime, timeRole), index: s.implied(prefixIndex, indexRole), rest: s.implied("the log prefix", unknownRole)}
	s.fields = append(s.fields, p.rest)
	return p
}

var (
	prefixDate = regexp.MustCompile(`(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T ]|\b(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec) +\d\d? )?` +
		`\d\d?:\d\d:\d\d([.,]\d+)?( [AP]M)?(Z\b| ?[-+]\d\d:?\d\d\b)?`)
	// Any number may be a worker's, unless it is long, has a point or is named.
	prefixNumber = regexp.MustCompile(`(?i)(?:^|[\s\[(])(?:(\d{9,}(?:\.\d+)?|\d+\.\d+[mnu]?s?)|(?:t|ts|time|timestamp)[=:] ?(\d[\d.]*[mnu]?s?))(?:$|[\s\]):,])`)
)

// read gives an entry the time or the index in its prefix.
func (p *prefixReader) read(prefix []byte, e *entry) {
	p.last = append(p.last[:0], prefix...)
	words := bytes.TrimLeft(prefix, " \t[(")
	digits := len(words) - len(bytes.TrimLeft(words, "0123456789"))
	var stamp []byte
	if digits < len(words) && bytes.ContainsAny(words, "0123456789") && (digits >= 9 || len(bytes.TrimSpace(words[digits:])) > 0) {
		if stamp = prefixDate.Find(words); stamp == nil {
			if found := prefixNumber.FindSubmatch(words); found != nil {
				stamp = append(found[1], found[2]...)
			}
		}
	}
	// Neither can have been put before.
	if stamp != nil {
		_ = e.put(p.time, stamp)
	}
	if digits > 0 && digits < 9 && (digits == len(words) || bytes.IndexByte([]byte(" \t])"), words[digits]) >= 0 || bytes.HasPrefix(words[digits:], []byte(": "))) {
		_ = e.put(p.index, words[:digits])
	}
	if !p.rest.seen && len(bytes.Trim(bytes.Replace(words, stamp, nil, 1), " \t[]():0123456789")) > 0 {
		p.rest.seen = true
	}
}

// endsWithinLast reports whether the line, digits and blanks aside, stops within
// the prefix of the last entry.
func (p *prefixReader) endsWithinLast(line []byte) bool {
	return len(p.last) > 0 && bytes.HasPrefix(outline(p.last), outline(line))
}

// startsLikeLast reports whether the line has the whole of such a prefix.
func (p *prefixReader) startsLikeLast(line []byte) bool {
	return len(p.last) > 0 && bytes.HasPrefix(outline(line), outline(p.last))
}

// outline drops the blanks of a text, and writes each run of numbers as 0.
func outline(text []byte) []byte {
	var shape []byte
	for _, c := range text {
		if '0' <= c && c <= '9' {
			c = '0'
		}
		if c != ' ' && c != '\t' && (c != '0' || !bytes.HasSuffix(shape, []byte{'0'})) {
			shape = append(shape, c)
		}
	}
	return shape
}

// A log that was captured from a terminal has colour codes in it.
var (
	colourCode = regexp.MustCompile(`\x1b\[[0-9;]*[mK]`)
	openColour = regexp.MustCompile(`\x1b(\[[0-9;]*|\[1;3[0-7]m|\[3[0-7]m)?$`)
)

func withoutColour(line []byte) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	return colourCode.ReplaceAll(line, nil)
}
