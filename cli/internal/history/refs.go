package history

import (
	"strconv"
	"strings"
)

// ref is a value in four bytes: a small whole number itself, or a place in a
// dictionary. Two refs are equal exactly if their values are.
type ref uint32

const (
	absent ref = iota // the entry gave no value
	nilRef
	inline ref = 1 << 31
)

// String returns a mark that [dictionary.expand] replaces with the value's text.
// Nothing else that comes from a file has a zero byte in it.
func (r ref) String() string { return "\x00" + strconv.FormatUint(uint64(r), 10) + "\x00" }

func (r ref) isNil() bool { return r <= nilRef }

// severalWords starts the text of a vector that a log spelled as bare words.
const severalWords = "\x01"

// dictionary gives each distinct value a ref.
type dictionary struct {
	texts column[Value]
	refs  map[Value]ref
}

func newDictionary() *dictionary {
	d := &dictionary{refs: map[Value]ref{}}
	d.intern("")
	d.intern(Nil)
	return d
}

// smallNumber reads a whole number that needs no place in a dictionary.
func smallNumber[Text ~string | ~[]byte](text Text) (ref, bool) {
	if len(text) == 0 || len(text) > 9 || text[0] == '0' && len(text) > 1 {
		return absent, false
	}
	var number ref
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return absent, false
		}
		number = number*10 + ref(digit)
	}
	return inline | number, true
}

func (d *dictionary) intern(value Value) ref {
	r, ok := smallNumber(value)
	if ok {
		return r
	}
	if r, ok = d.refs[value]; !ok {
		r = ref(d.texts.add(value))
		d.refs[value] = r
	}
	return r
}

// read returns the ref of a field's text, which is nil if the field is missing.
func (d *dictionary) read(raw []byte, in syntax) (ref, error) {
	if r, ok := smallNumber(raw); ok || raw == nil {
		return r, nil
	}
	if string(raw) == "null" {
		return nilRef, nil
	}
	if r, ok := d.refs[Value(raw)]; ok && raw[0] != severalWords[0] {
		return r, nil
	}
	value, err := in.value(raw)
	return d.intern(value), err
}

func (d *dictionary) text(r ref) Value {
	if r >= inline {
		return Value(strconv.Itoa(int(r - inline)))
	}
	return Value(strings.TrimPrefix(string(d.texts.get(uint32(r))), severalWords))
}

// isWords reports whether a log had several words where one value is due.
func (d *dictionary) isWords(r ref) bool {
	return r < inline && strings.HasPrefix(string(d.texts.get(uint32(r))), severalWords)
}

// tuple is the elements of a vector of up to three, or the key and the value of a
// map of one. Anything else has none.
type tuple struct {
	len int
	at  [3]ref
}

func (d *dictionary) tuple(r ref) (t tuple) {
	if r.isNil() || r >= inline {
		return t
	}
	text := d.text(r)
	if text[0] != '[' && text[0] != '{' {
		return t
	}
	var parts [len(t.at)]Value
	var room [64]byte
	s := scanner{data: append(room[:0], text...), at: 1}
	for ; s.at < len(text)-1; t.len++ {
		part, err := s.value(1)
		if err != nil || t.len == len(parts) {
			return tuple{}
		}
		parts[t.len] = text[s.at-len(part) : s.at]
	}
	for i, part := range parts[:t.len] {
		t.at[i] = d.intern(part)
	}
	return t
}

func (d *dictionary) vector(elements ...ref) ref {
	parts := make([]Value, len(elements))
	for i, element := range elements {
		parts[i] = d.text(max(element, nilRef))
	}
	return d.intern(join("[", parts, "]"))
}

// word returns a string's or a keyword's text, for looking it up as a name.
func (d *dictionary) word(r ref) []byte { return bare([]byte(d.text(r))) }

// expand replaces the marks that refs have left in a sentence.
func (d *dictionary) expand(sentence string) string {
	parts := strings.Split(sentence, "\x00")
	for i := 1; i < len(parts); i += 2 {
		r, _ := strconv.ParseUint(parts[i], 10, 32)
		parts[i] = d.text(ref(r)).String()
	}
	return strings.Join(parts, "")
}
