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
	time, index *field
	recorder    *recorder
	cleaned     map[string][]byte // what may be a key in each rest of a prefix
	process     []byte            // of the last entry
	whole, rest []byte            // of the last entry, with and without the logger's own words
	hasRest     bool
	last        []byte
	shape       []byte
	places      map[string][2]int // of the time, for each shape of prefix
}

func newPrefixReader(r *recorder) prefixReader {
	return prefixReader{
		time: r.schema.implied(prefixTime, timeRole), index: r.schema.implied(prefixIndex, indexRole),
		recorder: r, cleaned: map[string][]byte{}, places: map[string][2]int{},
	}
}

var (
	prefixDate = regexp.MustCompile(`\d{8}T\d{6}(\.\d+)?Z|(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T _]|\d\d?[-/ ][A-Z][a-z]{2}[-/ ]\d{4}[ :]|` +
		`\b(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec) +\d\d? )?` +
		`\d\d?:\d\d:\d\d([.,]\d+)?( [AP]M)?(Z\b| ?[-+]\d\d:?\d\d\b)?`)
	// Any number may be a worker's, unless it is long, has a point or is named.
	prefixNumber = regexp.MustCompile(`(?i)(?:^|[\s\[(])\+?(?:(\d{9,}(?:\.\d+)?|\d+\.\d+[mnu]?s?|\d+[mnu]s)|(?:t|ts|time|timestamp)[=:] ?(\d[\d.]*[mnu]?s?))(?:$|[\s\]):,])`)
)

// read gives an entry the time or the index in its prefix.
func (p *prefixReader) read(prefix []byte, e *entry) {
	p.last = append(p.last[:0], prefix...)
	words := bytes.TrimLeft(prefix, " \t[(#")
	digits := len(words) - len(bytes.TrimLeft(words, "0123456789"))
	stamp := p.findTime(words)
	// Neither can have been put before.
	if stamp != nil {
		_ = e.put(p.time, stamp)
	}
	if digits > 0 && digits < 9 && (digits == len(words) || bytes.IndexByte([]byte(" \t])"), words[digits]) >= 0 || bytes.HasPrefix(words[digits:], []byte(": "))) {
		_ = e.put(p.index, words[:digits])
		words = words[digits:]
	}
	p.readRest(bytes.Trim(bytes.Replace(words, stamp, nil, 1), " \t[]():-"), e)
}

// loggersOwn matches what a logger says of itself: a level, a place in the source,
// a thread or a node.
var loggersOwn = regexp.MustCompile(`(?i)\b(trace|debug|info|warn|warning|error|[\w./]+\.\w+:\d+|[cnpt]\d+|` +
	`(worker|client|thread|process|proc|pid|pool|goroutine|node|server|host|replica)(\W{0,2}|_)(n?\d+))\b`)

var keyInPrefix = regexp.MustCompile(`(?i)(?:^|[\s\[(,])(?:key|register|reg)[\s=:#-]+([^\s\]),]+)`)

// readRest makes a field of what else a prefix has.
func (p *prefixReader) readRest(rest []byte, e *entry) {
	r := p.recorder
	f := r.schema.around("prefix")
	cleaned, ok := p.cleaned[string(rest)]
	if most := 1 << 12; !ok {
		if found := keyInPrefix.FindSubmatch(rest); found != nil {
			cleaned, f.likeKey = bytes.Clone(found[1]), true
		} else {
			cleaned = bytes.Join(bytes.Fields(loggersOwn.ReplaceAll(rest, nil)), []byte{' '})
		}
		if len(p.cleaned) < most {
			p.cleaned[string(rest)] = cleaned
		}
	}
	// What is the same on every line says nothing about an operation.
	r.unreadPrefix = r.unreadPrefix || p.hasRest && f.role == unknownRole && !bytes.Equal(rest, p.whole)
	if p.whole = rest; p.hasRest && f.role == unknownRole && !bytes.Equal(cleaned, p.rest) {
		r.prefixTicks = r.prefixTicks || bytes.Equal(e.text[processRole], p.process) && r.events.len > 0 &&
			r.events.get(r.events.len-1).phase == invoked && bytes.Equal(outline(cleaned), outline(p.rest))
	}
	p.rest, p.hasRest, p.process = cleaned, true, append(p.process[:0], e.text[processRole]...)
	if len(cleaned) > 0 {
		_ = e.put(f, cleaned) // it is put once
	}
}

// findTime returns the time in a prefix, or nil. Prefixes that differ only in
// their digits have it in the same place.
func (p *prefixReader) findTime(prefix []byte) []byte {
	p.shape = append(p.shape[:0], prefix...)
	for i, c := range p.shape {
		if c-'0' <= 9 {
			p.shape[i] = '0'
		}
	}
	place, ok := p.places[string(p.shape)]
	if !ok {
		if found := prefixDate.FindIndex(prefix); found != nil {
			place = [2]int(found)
		} else if found := prefixNumber.FindSubmatchIndex(prefix); found != nil {
			place = [2]int{max(found[2], found[4]), max(found[3], found[5])}
		}
		if most := 1 << 10; len(p.places) < most {
			p.places[string(p.shape)] = place
		}
	}
	if place[1] == 0 {
		return nil
	}
	return prefix[place[0]:place[1]]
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
