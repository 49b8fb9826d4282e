package history

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// instant is a time or an index, exact to 18 places after the point.
type instant struct {
	whole int64
	part  uint64
}

const partsInAWhole = 1e18

func (a instant) compare(b instant) int {
	if a.whole != b.whole {
		return cmp.Compare(a.whole, b.whole)
	}
	return cmp.Compare(a.part, b.part)
}

// since is only for sizes, never for order.
func (a instant) since(b instant) float64 {
	return float64(a.whole-b.whole) + (float64(a.part)-float64(b.part))/partsInAWhole
}

// The kinds of instant. Those of different kinds cannot be compared.
const (
	aNumber    = "a number"
	aDuration  = "a duration"
	aTimeOfDay = "a time of day"
	aLocalDate = "a date without a zone"
	aZonedDate = "a date with a zone"
)

// clock is the instants that one field gives the events.
type clock struct {
	whole column[int64]
	part  column[uint64]
	given column[uint64] // a bit for each event
	count uint32

	sources []*field
	kind    string
	layout  string // of the last date
	slashed slashedDates
	points  points
	problem error // why the clock cannot be used
}

func (c *clock) at(i uint32) instant { return instant{c.whole.get(i), c.part.get(i)} }

func (c *clock) has(i uint32) bool { return c.given.get(i/64)>>(i%64)&1 == 1 }

func (c *clock) set(i uint32, t instant) {
	*c.whole.at(i) = t.whole
	c.part.set(i, t.part)
	*c.given.at(i / 64) |= 1 << (i % 64)
	c.count++
}

func (c *clock) name() string {
	names := make([]string, len(c.sources))
	for i, f := range c.sources {
		names[i] = f.name
	}
	return strings.Join(names, " and ")
}

// read gives event i the instant in one of an entry's fields. Whether a problem
// matters is known only when the order is chosen.
func (c *clock) read(i uint32, e *entry, from role) {
	if from == timeRole && !e.has(timeRole) {
		from = dateRole
	}
	raw := e.text[from]
	if c.problem != nil || !e.filled(from) {
		return
	}
	source := e.from[from]
	if raw[0] == '[' || raw[0] == '{' {
		if found := secondsAndNanos.FindSubmatch(raw); found != nil {
			raw = fmt.Appendf(nil, "%s.%09s", found[1], found[2])
		} else if found := wrappedTime.FindSubmatch(raw); found != nil {
			raw = found[1]
		} else if source.isNamed("ts", "timestamp", "t", "clock") || from == indexRole {
			return // a protocol's own
		}
	}
	if source.readAs = from; !slices.Contains(c.sources, source) {
		rival := slices.IndexFunc(c.sources, func(f *field) bool { return f.role == source.role })
		if c.sources = append(c.sources, source); rival >= 0 {
			c.problem = atLine(e.line, fmt.Errorf("the entry has %s where earlier ones have %s; leave one out with --field ignore=NAME", source.name, c.sources[rival].name))
			return
		}
		if a, b := c.sources[0].unit(), source.unit(); a != b && a != 0 && b != 0 {
			c.problem = atLine(e.line, fmt.Errorf("%s are in different units; save them in one", c.name()))
			return
		}
	}
	t, kind := c.parse(raw)
	if kind == aTimeOfDay && e.filled(dateRole) {
		t, kind = c.parse(slices.Concat(bare(e.take(dateRole)), []byte{' '}, bare(raw)))
	}
	switch c.kind = cmp.Or(c.kind, kind); {
	case kind == "":
		c.problem = atLine(e.line, fmt.Errorf("%s is %s, which is no number or date that can be read in only one way", source.name, show(raw)))
	case e.syntax == cellSyntax && isRounded(raw):
		c.problem = atLine(e.line, roundedError(raw))
	case kind != c.kind:
		c.problem = atLine(e.line, fmt.Errorf("%s is %s, %s, which cannot be compared with %s above", source.name, show(raw), kind, c.kind))
	}
	if e.syntax == cellSyntax && kind == aNumber {
		c.points.note(raw, e.line)
	}
	c.set(i, t)
}

var (
	// As Rust and Protocol Buffers save a time.
	secondsAndNanos = regexp.MustCompile(`(?i)^\{\W*\w*sec\w*[":\s]+(\d+)\W+\w*(?:nano|nsec)\w*[":\s]+(\d{1,9})["\s]*\}$`)
	// As MongoDB exports one.
	wrappedTime = regexp.MustCompile(`^(?:\{\s*"\$(?:date|numberLong)"\s*:\s*)+("[^"]*"|\d+)[\s}]+$`)
	thousands   = regexp.MustCompile(`^\d{1,3}((,\d{3}){2,}(\.\d+)?|,\d{3}\.\d+|([ '_\x{a0}\x{202f}]\d{3})+([.,]\d+)?)$`)
	dotted      = regexp.MustCompile(`^\d{1,3}((\.\d{3}){2,}(,\d+)?|\.\d{3},\d+)$`)
	// 1,250 is either a little over one or a lot.
	commaOfTwoMinds = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
)

// parse returns an instant with its kind, which is empty if the text is none.
func (c *clock) parse(raw []byte) (instant, string) {
	if t, ok := parseDecimal(raw); ok {
		return t, aNumber
	}
	if len(raw) > 100 {
		return instant{}, ""
	}
	text := string(bare(bytes.TrimSpace(bytes.TrimPrefix(bytes.Replace(raw, []byte("#INST"), nil, 1), []byte("#inst")))))
	if strings.Contains(text, ":") || strings.Count(text, "-") == 2 {
		return c.parseDate(text)
	}
	drop := func(chars string) string {
		return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(chars, r) }), "")
	}
	number := text
	switch {
	case commaOfTwoMinds.MatchString(text):
		return instant{}, ""
	case dotted.MatchString(text):
		number = drop(".")
	case thousands.MatchString(text) && !strings.ContainsAny(text, " '_\u00a0\u202f"):
		number = drop(",")
	case thousands.MatchString(text):
		number = drop(" '_\u00a0\u202f")
	}
	number = strings.Replace(number, ",", ".", 1)
	if t, ok := parseDecimal([]byte(number)); ok {
		return t, aNumber
	}
	if exact, ok := parseNumber(number, true); ok && exact != nil {
		whole, rest := new(big.Int).DivMod(exact.Num(), exact.Denom(), new(big.Int))
		if rest.Div(rest.Mul(rest, big.NewInt(partsInAWhole)), exact.Denom()); whole.IsInt64() {
			return instant{whole.Int64(), rest.Uint64()}, aNumber
		}
	}
	if d, err := time.ParseDuration(strings.ReplaceAll(text, " ", "")); err == nil {
		return instant{whole: int64(d)}, aDuration
	}
	return c.parseDate(text)
}

// parseDecimal reads digits, with or without a point among them.
func parseDecimal(raw []byte) (t instant, ok bool) {
	i, whole := 0, uint64(0)
	for ; i < len(raw) && raw[i]-'0' <= 9; i++ {
		whole = whole*10 + uint64(raw[i]-'0')
	}
	if i == 0 || i > 19 || whole > math.MaxInt64 || i < len(raw) && (raw[i] != '.' || !isDigits(raw[i+1:])) {
		return t, false
	}
	for i, worth := i+1, uint64(partsInAWhole/10); i < len(raw); i, worth = i+1, worth/10 {
		t.part += uint64(raw[i]-'0') * worth
	}
	t.whole = int64(whole)
	return t, true
}

// neverReturned knows the ways in which a row says so in its return time.
func neverReturned(raw []byte, call instant) bool {
	if len(raw) > 1 && len(raw) < 19 && raw[0]-'1' < 9 {
		return false
	}
	switch text := strings.ToLower(string(bare(raw))); text {
	case "0", "0.0", "-1", "-1.0":
		sentinel, _ := strconv.ParseFloat(text, 64)
		return instant{whole: int64(sentinel)}.compare(call) < 0
	case "inf", "+inf", "##inf", "infinity", "∞", "never", "timeout", "pending",
		"9223372036854775807", "18446744073709551615", "0001-01-01t00:00:00z":
		return true
	}
	return false
}

var unitInName = regexp.MustCompile(`(?:[\W_](?i:(ns|nsec|nanos?|nanoseconds)|(us|µs|usec|micros|microseconds)|(ms|msec|millis|milliseconds)|(s|secs?|seconds))|` +
	`[a-z](?:(Ns|Nanos?)|(Us|Micros)|(Ms|Millis)|(Secs?|Seconds)))\W*$`)

// unit returns the unit of time that ends a field's name, or 0.
func (f *field) unit() time.Duration {
	units := [...]time.Duration{time.Nanosecond, time.Microsecond, time.Millisecond, time.Second}
	for i, found := range unitInName.FindStringSubmatch(f.name) {
		if i > 0 && found != "" {
			return units[(i-1)%len(units)]
		}
	}
	return 0
}
