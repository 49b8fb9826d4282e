package model

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// ParseSum reads an expression as a paper prints it: whole numbers, variables, + and
// -, multiples such as 2t and 3(f+1), and floor(x/c) and ceil(x/c) for a constant c.
// A threshold is used by its name, with arguments or, for variables named as its
// parameters, without.
func ParseSum(text string, using ...*Threshold) (Sum, error) {
	p := sumParser{tokens: sumToken.FindAllString(text, -1), using: using}
	sum := p.sum()
	if len(p.tokens) > 0 {
		p.fail("%q is out of place", p.tokens[0])
	}
	if p.err != nil {
		return Sum{}, fmt.Errorf("in %q, %w", text, p.err)
	}
	return sum, nil
}

var sumToken = regexp.MustCompile(`\d+|\pL[\pL\d_]*|\S`)

// maxFactor keeps the product of two factors within an int of 32 bits.
const maxFactor = 1 << 15

// sumParser keeps its first error, and then has no more tokens.
type sumParser struct {
	tokens []string
	using  []*Threshold
	err    error
}

func (p *sumParser) fail(format string, subject string) {
	p.tokens, p.err = nil, cmp.Or(p.err, fmt.Errorf(format, subject))
}

func (p *sumParser) peek() string {
	if len(p.tokens) == 0 {
		return ""
	}
	return p.tokens[0]
}

func (p *sumParser) take(token string) bool {
	found := p.peek() == token
	if found {
		p.tokens = p.tokens[1:]
	}
	return found
}

func (p *sumParser) expect(token string) {
	if !p.take(token) {
		p.fail("%q is missing", token)
	}
}

func (p *sumParser) atName() bool {
	first, _ := utf8.DecodeRuneInString(p.peek())
	return unicode.IsLetter(first)
}

func (p *sumParser) number() (int, bool) {
	value, err := strconv.Atoi(p.peek())
	if err != nil {
		return 0, false
	}
	p.tokens = p.tokens[1:]
	return p.small(value), true
}

func (p *sumParser) small(value int) int {
	if value > maxFactor || value < -maxFactor {
		p.fail("the number %s is too large", strconv.Itoa(value))
		return 1
	}
	return value
}

// add returns a + factor·b.
func (p *sumParser) add(a Sum, factor int, b Sum) Sum {
	a.Constant, a.Terms = p.small(a.Constant+factor*b.Constant), slices.Clip(a.Terms)
	for _, term := range b.Terms {
		term.Factor = p.small(factor * term.Factor)
		a.Terms = append(a.Terms, term)
	}
	return a
}

func (p *sumParser) sum() (total Sum) {
	for first := true; ; first = false {
		switch {
		case p.take("-"):
			total = p.add(total, -1, p.multiple())
		case first || p.take("+"):
			total = p.add(total, 1, p.multiple())
		default:
			return total
		}
	}
}

func (p *sumParser) multiple() Sum {
	factor, given := p.number()
	if !given {
		return p.operand()
	}
	if p.take("*") || p.atName() || p.peek() == "(" {
		return p.add(Sum{}, factor, p.operand())
	}
	return Sum{Constant: factor}
}

func (p *sumParser) operand() Sum {
	if p.take("(") {
		defer p.expect(")")
		return p.sum()
	}
	name := p.peek()
	if !p.atName() {
		p.fail("a number or a name must come before %s", cmp.Or(name, "the end"))
		return Sum{}
	}
	p.tokens = p.tokens[1:]
	if name == "floor" || name == "ceil" {
		return p.quotient(name)
	}
	if at := slices.IndexFunc(p.using, func(t *Threshold) bool { return t.name == name }); at >= 0 {
		return p.call(p.using[at])
	}
	if p.peek() == "(" {
		p.fail("%s is no threshold, and variables cannot be multiplied", name)
	}
	return Sum{Terms: []Summand{{Factor: 1, Variable: name}}}
}

func (p *sumParser) quotient(rounding string) Sum {
	p.expect("(")
	dividend := p.multiple()
	p.expect("/")
	divisor, _ := p.number()
	if divisor < 1 {
		p.fail("%s divides by a positive constant", rounding)
	}
	if p.expect(")"); rounding == "ceil" {
		dividend.Constant += divisor - 1
	}
	return Sum{Terms: []Summand{{Factor: 1, Dividend: dividend, Divisor: divisor}}}
}

func (p *sumParser) call(t *Threshold) Sum {
	if !p.take("(") {
		return t.sum
	}
	arguments := []Sum{p.sum()}
	for p.take(",") {
		arguments = append(arguments, p.sum())
	}
	if p.expect(")"); len(arguments) != len(t.params) {
		p.fail("the arguments do not fit %s", t.String())
		return Sum{}
	}
	return p.substitute(t.sum, t.params, arguments)
}

func (p *sumParser) substitute(s Sum, params []string, arguments []Sum) Sum {
	result := Sum{Constant: s.Constant}
	for _, term := range s.Terms {
		if term.Variable != "" {
			result = p.add(result, term.Factor, arguments[slices.Index(params, term.Variable)])
		} else {
			term.Dividend = p.substitute(term.Dividend, params, arguments)
			result.Terms = append(result.Terms, term)
		}
	}
	return result
}
