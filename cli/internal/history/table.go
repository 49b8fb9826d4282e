package history

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

func newCSV(r io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(r)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	// Tabs keep cells apart without quotes, so a cell such as ["a" 1] often has none.
	reader.LazyQuotes = separator == '\t' || separator == '|'
	return reader
}

// headerSeparator returns what separates the columns if a line is a table's
// header, and otherwise 0.
func headerSeparator(line []byte, r *recorder) rune {
	const longest = 1 << 16
	if len(line) > longest || bytes.ContainsAny(line, "{}") {
		return 0
	}
	for _, separator := range ",;\t| " {
		if bytes.ContainsRune(line, separator) {
			if cells, err := newCSV(bytes.NewReader(line), separator).Read(); err == nil && r.probe().isHeader(cells) {
				return separator
			}
		}
	}
	return 0
}

// isHeader reports whether the cells name three roles, the operation among them.
func (r *recorder) isHeader(cells []string) bool {
	var roles []role
	for _, cell := range cells {
		name := plain([]byte(cell))
		if isDigits([]byte(name)) {
			return false
		}
		role, ok := r.fields[name]
		if !ok {
			role, _ = usualRole(name)
		}
		if role != unknownRole && !slices.Contains(roles, role) {
			roles = append(roles, role)
		}
	}
	has := func(r role) bool { return slices.Contains(roles, r) }
	return len(roles) >= 3 && (slices.ContainsFunc(wordRoles[:], has) || has(callRole) && has(returnRole))
}

// tableReader reads the rows under a header.
type tableReader struct {
	*recorder
	columns []*field
	entry   entry
	text    []byte // of the row's cells

	anyRow, hashed bool // some operation was read, and one began with #
	keySpellings   map[ref]string
}

// readTable reads the table whose header starts so many bytes ahead.
func readTable(w *window, r *recorder, start int, separator rune) (string, error) {
	format := "CSV"
	if separator == '\t' || separator == ' ' {
		format = "TSV"
	}
	for data, _, _ := w.view(); start > 0; {
		line, next := cutLine(data)
		if text := bytes.Trim(line, byteOrderMark+" \t,;|\""); len(text) > 0 && !isComment(text) && !bytes.HasPrefix(text, []byte("sep=")) {
			r.skip(w.line, text)
		}
		w.advance(next)
		data, start = data[next:], start-next
	}
	above, source := w.line-1, &rowSource{window: w}
	rows, t := newCSV(source, separator), tableReader{recorder: r, entry: entry{syntax: cellSyntax}, keySpellings: map[ref]string{}}
	for {
		cells, err := rows.Read()
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			return format, atLine(above+parseErr.StartLine, fmt.Errorf("the row is cut off, or its quotes are wrong: %w", parseErr.Err))
		} else if errors.Is(err, io.EOF) {
			return format, nil
		} else if err != nil {
			return format, err
		}
		line, _ := rows.FieldPos(0)
		source.rowStart = rows.InputOffset()
		if err := t.row(cells, above+line, source.endsAt(source.rowStart)); err != nil {
			return format, atLine(above+line, err)
		}
	}
}

func (t *tableReader) row(cells []string, line int, unterminated bool) error {
	filled, ruled := 0, true
	for i, cell := range cells {
		if cells[i] = strings.TrimSpace(strings.TrimPrefix(cell, byteOrderMark)); cells[i] != "" {
			filled++
			ruled = ruled && strings.Trim(cells[i], "-=:+\x1a") == ""
		}
	}
	if ruled { // blank, or the line under a header
		return nil
	}
	e := &t.entry
	e.reset(line)
	t.text = t.text[:0]
	var err error
	for i, cell := range cells {
		if cell == "" {
			continue
		}
		if i >= len(t.columns) {
			err = errors.New("the row has more cells than the header; put quotes around a value with a separator in it")
			break
		}
		t.text = append(t.text, cell...)
		if err = e.put(t.columns[i], t.text[len(t.text)-len(cell):]); err != nil {
			break
		}
	}
	known := slices.ContainsFunc(wordRoles[:], func(r role) bool { return e.has(r) && t.words.peek(e.text[r]) != noMeaning })
	operates := slices.ContainsFunc(wordRoles[:], func(r role) bool { return e.has(r) && t.words.peek(e.text[r]).isOperation() })
	switch {
	case !operates && t.isHeader(cells): // each of several joined files has one
		return t.header(cells)
	case unterminated && len(cells) < len(t.columns) && (known || isDigits([]byte(cells[0]))):
		return errors.New("the row is cut off")
	case t.isCommentedOut(cells[0]) || !known && (isComment([]byte(cells[0])) || filled <= 2 && !isDigits(e.text[processRole]) && !slices.ContainsFunc(cells, t.mentionsOperation)):
		t.skip(line, []byte(strings.Join(cells, " ")))
		return nil
	case err != nil:
		return err
	}
	for _, r := range [...]role{keyRole, valueRole, inputRole, outputRole} {
		if isRounded(e.text[r]) {
			return roundedError(e.text[r])
		}
		if e.has(r) && e.text[r][0] == '#' && sheetError.Match(e.text[r]) {
			return fmt.Errorf("%s is a spreadsheet's error, not a value", show(e.text[r]))
		}
	}
	if err := t.checkKey(e.text[keyRole]); err != nil {
		return err
	}
	t.anyRow, t.hashed = true, t.hashed || strings.HasPrefix(cells[0], "#")
	return t.add(e)
}

// isCommentedOut reports whether a row's first cell starts a comment. In some tables each starts like "#1",
// and a key or a value may be "#general".
func (t *tableReader) isCommentedOut(cell string) bool {
	if t.hashed || !strings.HasPrefix(cell, "#") || isEmptyCell([]byte(cell)) || sheetError.MatchString(cell) {
		return false
	}
	return strings.HasPrefix(cell, "# ") || t.anyRow && !slices.Contains([]role{keyRole, valueRole, inputRole, outputRole}, t.columns[0].role)
}

// checkKey refuses keys such as 1.1 and 1.10, which are one number but may be two names.
func (t *tableReader) checkKey(cell []byte) error {
	if len(cell) == 0 || cell[0]-'0' > 9 || !bytes.ContainsAny(cell, ".eE") || t.keys == noKeys {
		return nil
	}
	key, err := t.values.read(cell, cellSyntax)
	if earlier, seen := t.keySpellings[key]; !seen {
		t.keySpellings[key] = string(cell)
	} else if earlier != string(cell) {
		return fmt.Errorf("the keys %s and %s are the same number; spell them alike if they are one key, or put a letter before each", earlier, show(cell))
	}
	return err
}

// mentionsOperation tells a row with another separator from a title or a total.
func (t *tableReader) mentionsOperation(cell string) bool {
	parts := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(",;\t|", r) })
	return len(parts) > 2 && slices.ContainsFunc(parts, func(part string) bool { return t.words.peek([]byte(part)) != noMeaning }) ||
		t.words.peek([]byte(cell)) != noMeaning
}

func (t *tableReader) header(cells []string) error {
	t.columns = t.columns[:0]
	for i, cell := range cells {
		if plain([]byte(cell)) == "" {
			cell = "column " + strconv.Itoa(i+1)
		}
		f := t.schema.field([]byte(cell))
		if f.role != unknownRole && f.role != ignoredRole && slices.Contains(t.columns, f) {
			return fmt.Errorf("the column %s appears twice", f.name)
		}
		rival := slices.IndexFunc(t.columns, func(other *field) bool { return other.role == f.role && !other.shadowed })
		if rival >= 0 && f.role != unknownRole && f.role != ignoredRole && !f.shadowed {
			f.meets(t.columns[rival])
		}
		t.columns = append(t.columns, f)
		t.valueColumn = t.valueColumn || f.role == valueRole || f.role == inputRole
	}
	return nil
}

var (
	scientific = regexp.MustCompile(`^-?\d(?:[.,](\d*))?E\+(\d\d)$`)
	sheetError = regexp.MustCompile(`^#(##+|[A-Z/0]+[!?])$`)
)

// isRounded reports whether a spreadsheet has saved a long number as it shows it.
func isRounded(cell []byte) bool {
	if bytes.IndexByte(cell, '+') < 0 {
		return false
	}
	found := scientific.FindSubmatch(cell)
	if found == nil {
		return false
	}
	exponent, _ := strconv.Atoi(string(found[2]))
	return exponent >= 11 && len(found[1]) < exponent
}

func roundedError(cell []byte) error {
	return fmt.Errorf("%s has lost digits in a spreadsheet; save the column as text", show(cell))
}

// rowSource feeds encoding/csv, which knows no lone CR and no limit on a row.
type rowSource struct {
	*window
	offset, rowStart int64
	lastByte         byte
	drained          bool
}

func (s *rowSource) Read(p []byte) (int, error) {
	data, last, err := s.view()
	switch {
	case err != nil:
		return 0, err
	case len(data) == 0:
		return 0, io.EOF
	case s.offset-s.rowStart > maxEntry:
		return 0, fmt.Errorf("a row before line %d is longer than the limit of %d MiB, or has an open quote", s.line+1, maxEntry>>20)
	}
	if s.offset == 0 && bytes.HasPrefix(data, []byte(byteOrderMark)) {
		s.advance(len(byteOrderMark))
		return s.Read(p)
	}
	n := copy(p, data)
	if zero := bytes.IndexByte(p[:n], 0); zero >= 0 {
		return 0, atLine(s.lineAt(zero), errZeroByte)
	}
	for i, c := range p[:n] {
		if c == '\r' && (i+1 == len(data) || data[i+1] != '\n') {
			p[i] = '\n'
		}
	}
	s.advance(n)
	s.offset, s.lastByte, s.drained = s.offset+int64(n), p[n-1], last && n == len(data)
	return n, nil
}

// endsAt reports whether the input stops at an offset, without ending its line.
func (s *rowSource) endsAt(offset int64) bool {
	return s.drained && offset == s.offset && s.lastByte != '\n'
}
