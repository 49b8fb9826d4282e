package history

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
)

// signal is how a field without a role can say that an operation went wrong.
type signal uint8

const (
	unweighed signal = iota
	noSignal
	byWord    // "state": "pending"
	whenSet   // "timed_out": true
	whenUnset // "acked": false
	byCode    // "http_status": 504
)

var (
	troubleName = regexp.MustCompile(`^(is|has|was)?(timeout|timedout|failed|failure|unknown|indeterminate|pending|crashed|aborted|(err|error)(or|msg|message|text|type|code|no))$`)
	successName = regexp.MustCompile(`^(is|has|was)?(ok|ack|acked|acknowledged|complete|completed|done|finished|committed|success|successful)$`)
	codeName    = regexp.MustCompile(`^(rc|http|(http|grpc|status|exit|ret|return|result|response)?code|.+status)$`)
	goodCode    = regexp.MustCompile(`^(0|2\d\d|404)$`)
)

func signalOf(f *field) signal {
	switch name := plain([]byte(f.name)); {
	case f.role == ignoredRole || f.likeKey || f.isAround || slices.Contains([]string{"level", "lvl", "severity", "loglevel"}, name):
		return noSignal
	case troubleName.MatchString(name):
		return whenSet
	case successName.MatchString(name):
		return whenUnset
	case codeName.MatchString(name):
		return byCode
	}
	return byWord
}

// isUnset knows how files spell "no" and "no error".
func isUnset(raw []byte) bool {
	text := bare(raw)
	return len(text) == 0 || isNil(text) || isEmptyCell(text) ||
		slices.ContainsFunc([]string{"false", "0", "no", "[]"}, func(word string) bool { return bytes.EqualFold(text, []byte(word)) })
}

var troublePhrases = bytes.Split([]byte("timed out|: timeout|o timeout|timeoutexception|timeouterror|deadline exceeded|unavailable|connection refused|connection reset|broken pipe"), []byte{'|'})

// speaksOfTrouble knows the usual messages of a call whose outcome is unknown.
func speaksOfTrouble(text []byte) bool {
	var room [128]byte
	lower := append(room[:0], text...)
	for i, c := range lower {
		if c-'A' < 26 {
			lower[i] = c + 'a' - 'A'
		}
	}
	return slices.ContainsFunc(troublePhrases, func(phrase []byte) bool { return bytes.Contains(lower, phrase) })
}

// statusOf reads a status, which may be a word, a flag of 1 or 0, or a code as in HTTP.
func (r *recorder) statusOf(e *entry) meaning {
	from, text := e.from[statusRole], e.take(statusRole)
	m, code := r.words.read(text), bare(text)
	switch {
	case m != noMeaning || !isDigits(code):
	case len(code) == 1 && code[0] <= '1' && from.isNamed("ok", "success", "succeeded", "swapped", "applied"):
		return [...]meaning{denied, succeeded}[code[0]-'0']
	case len(code) == 3 && code[0] == '2' && string(code) != "202": // which is only accepted
		return succeeded
	case string(code) == "404":
		return notFound
	case len(code) == 3 && code[0] == '5' || string(code) == "408":
		return unknown
	}
	return m
}

// troubled looks through the other fields of an entry that does not say how its
// operation ended, before that is taken for a success.
func (r *recorder) troubled(e *entry) (bool, error) {
	for i, f := range e.fields {
		if f.role != unknownRole && !f.shadowed {
			continue
		}
		if f.signal == unweighed {
			f.signal = signalOf(f)
		}
		text, suspicious, role := bare(e.texts[i]), false, "status"
		switch f.signal {
		case whenSet:
			// A number under "timeout" is a setting.
			if !isUnset(text) && r.words.peek(text) != notFound && (isTruth(text) || r.words.peek(text) != succeeded) &&
				(text[0]-'0' > 9 || string(text) == "1" || !f.isNamed("timeout")) {
				f.saysOutcome = true
				return true, nil
			}
		case whenUnset:
			if isUnset(text) && len(text) > 0 && !isNil(text) {
				f.saysOutcome = true
				return true, nil
			}
		case byCode, byWord:
			if isDigits(bytes.TrimPrefix(text, []byte{'-'})) {
				suspicious = f.signal == byCode && !goodCode.Match(text)
			} else if m := r.words.peek(text); m == failed || m == unknown {
				suspicious = true
			} else if speaksOfTrouble(text) {
				suspicious, role = true, "error"
			}
		}
		if suspicious {
			return false, fmt.Errorf("%[1]s is %[2]s, so the operation may not have succeeded: use --field %[4]s=%[3]s, or --field ignore=%[3]s", f.name, show(text), f.asFlag(), role)
		}
	}
	return false, nil
}

// foundNothing reports whether a read's value is only its type's zero, as in
// {"value": "", "found": false}.
func (r *recorder) foundNothing(e *entry, value ref) bool {
	for i, f := range e.fields {
		if f.saysFound && isUnset(e.texts[i]) && (value.isNil() || value == inline || r.values.text(value) == `""`) {
			f.saysOutcome = true
			return true
		}
	}
	return false
}

// noteOutcomeWord remembers a word such as "timeout" in a read's result field.
func (r *recorder) noteOutcomeWord(e *entry, value ref) {
	if value.isNil() || value >= inline || isTruth(e.text[outputRole]) {
		return
	}
	if m := r.words.peek(e.text[outputRole]); m == failed || m == unknown || m == notFound || m == succeeded && (e.has(valueRole) || r.valueColumn) {
		r.outcomeWords[value] = m
	}
}

// settleOutcomeWords takes those words for how the reads ended, unless the
// register can hold them. The calls are resolved.
func (r *recorder) settleOutcomeWords(f *File, calls *column[call]) {
	delete(r.outcomeWords, f.initial)
	for i := uint32(0); len(r.outcomeWords) > 0 && i < calls.len; i++ {
		if c := calls.get(i); c.f != reads {
			delete(r.outcomeWords, c.output)
		}
	}
	for i := uint32(0); len(r.outcomeWords) > 0 && i < calls.len; i++ {
		c := calls.at(i)
		if m, ok := r.outcomeWords[c.output]; ok {
			r.words.read([]byte(r.values.text(c.output))) // for the list of names
			if c.output = nilRef; m == failed || m == unknown {
				c.outcome = m
			}
		}
	}
}
