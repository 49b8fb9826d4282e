package history

import (
	"bytes"
	"fmt"
	"regexp"
)

// The formats, as reports name them.
const (
	ednFormat  = "EDN"
	jsonFormat = "JSON"
	logFormat  = "Jepsen log"
)

var (
	// A map, perhaps tagged or in lists, at the start of a line.
	mapsStart = regexp.MustCompile(`^[\s\x{feff}]*([\[(][\s,]*(;.*\s*)*)*(#[\w.:/-]+\s*)?\{`)
	jsonStart = regexp.MustCompile(`^\{\s*"(\\.|[^"\\])*"\s*:`)
	mapStart  = regexp.MustCompile(`\{\s*[:"']`)
)

// readEntries finds the first line that shows the format, reads the file in that
// format from its start, and returns the format's name.
func readEntries(w *window, r *recorder) (string, error) {
	for {
		data, last, err := w.view()
		if err != nil {
			return "", err
		}
		if read := detect(data, last, r); read != nil {
			return read(w)
		}
		if last {
			// No line shows the format. The likelier reader says what is wrong.
			if s := (scanner{data: data}); s.space(0) != nil || s.done() || class[data[s.at]] == punctuation && data[s.at] != '"' {
				return ednFormat, readMaps(w, r, ednSyntax)
			}
			return logFormat, readLog(w, r)
		}
		if !w.widen() {
			return "", fmt.Errorf("the file has no operations within the limit of %d MiB from its start", maxEntry>>20)
		}
	}
}

// detect returns the reader for the first lines of a file, or nil.
func detect(data []byte, last bool, r *recorder) func(*window) (string, error) {
	maps := func(at int) func(*window) (string, error) {
		if jsonStart.Match(data[at:]) {
			return func(w *window) (string, error) { return jsonFormat, readMaps(w, r, jsonSyntax) }
		}
		return func(w *window) (string, error) { return ednFormat, readMaps(w, r, ednSyntax) }
	}
	var fallback func(*window) (string, error)
	const mostTries = 1000 // a failed one may scan all the data
	for at, tries := 0, 0; at < len(data); {
		line, next := cutLine(data[at:])
		if at+len(line) == len(data) && !last && !mapStart.Match(line) {
			break
		}
		text, brace := withoutColour(bytes.TrimPrefix(line, []byte(byteOrderMark))), bytes.IndexByte(line, '{')
		switch separator := headerSeparator(text, r); {
		case separator != 0 && separator != ' ' && (!isComment(text) || text[0] == ';'):
			start := at
			return func(w *window) (string, error) { return readTable(w, r, start, separator) }
		case isComment(text) && !mapsStart.Match(text):
		case isLogEntry(text, r) || fallback == nil && isBareEntry(text):
			return func(w *window) (string, error) { return logFormat, readLog(w, r) }
		case separator == ' ' && fallback == nil: // unless it heads a Jepsen log
			start := at
			fallback = func(w *window) (string, error) { return readTable(w, r, start, separator) }
		case brace >= 0 && tries < mostTries:
			tries++
			if found := mapStart.FindIndex(line); found != nil && !mapsStart.Match(line) {
				brace = found[0]
			}
			probe := r.probeMaps(data[at+brace:])
			if holds, _ := probe.holdsOperation(probe.scanner(data[at+brace:]), 0); holds {
				return maps(at + brace)
			}
			if fallback == nil && mapsStart.Match(line) && mapStart.Match(data[at+brace:]) {
				fallback = maps(at + brace) // which says what is wrong
			}
		}
		at += next
	}
	return fallback
}

// probe returns a recorder whose use leaves no trace in the report.
func (r *recorder) probe() *recorder {
	if r.scratch == nil {
		r.scratch = &recorder{Reader: r.Reader, schema: newSchema(r.fields), words: vocabulary{given: r.words.given}}
	}
	return r.scratch
}

// cutLine returns the first line, and where the next begins.
func cutLine(data []byte) (line []byte, next int) {
	for i, c := range data {
		if c == '\n' || c == '\r' {
			return data[:i], i + 1
		}
	}
	return data, len(data)
}

// probeMaps returns a reader for looking at the map that a text starts with.
func (r *recorder) probeMaps(text []byte) *mapReader {
	probe := &mapReader{recorder: r.probe()}
	if jsonStart.Match(text) {
		probe.entry.syntax = jsonSyntax
	}
	return probe
}
