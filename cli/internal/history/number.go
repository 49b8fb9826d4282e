package history

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimalSyntax = regexp.MustCompile(`^[-+]?[0-9]+(/[0-9]+|(\.[0-9]*)?([eE][-+]?[0-9]{1,3})?[NM]?)$`)
	// Clojure's other whole numbers: 0x1F, 037 and 2r11111.
	radixSyntax = regexp.MustCompile(`^([-+]?)(?:0[xX]([0-9a-fA-F]+)N?|0([0-9]+)N?|([1-9][0-9]?)[rR]([0-9a-zA-Z]+))$`)
)

// parseNumber reports whether a word is spelled as a number, and returns it
// unless it is one such as 1/0. A leading zero means octal, except in decimal.
func parseNumber(word string, decimal bool) (number *big.Rat, spelled bool) {
	if found := radixSyntax.FindStringSubmatch(word); found != nil {
		base, _ := strconv.Atoi(found[4])
		switch {
		case found[2] != "":
			base = 16
		case found[3] != "" && decimal:
			base = 10
		case found[3] != "":
			base = 8
		}
		if base >= 2 && base <= 36 {
			if whole, ok := new(big.Int).SetString(found[1]+found[2]+found[3]+found[5], base); ok {
				return new(big.Rat).SetInt(whole), true
			}
		}
		return nil, false // as a word, 08 stays apart from 010
	}
	if !decimalSyntax.MatchString(word) {
		return nil, false
	}
	if above, below, ok := strings.Cut(word, "/"); ok { // SetString would take 010 for 8
		a, _ := new(big.Int).SetString(above, 10)
		if b, _ := new(big.Int).SetString(below, 10); b.Sign() != 0 {
			number = new(big.Rat).SetFrac(a, b)
		}
		return number, true
	}
	number, _ = new(big.Rat).SetString(strings.TrimRight(word, "NM"))
	return number, true
}

// spellNumber makes 1, 1.0, 1e0 and 1N the same value, without rounding.
func spellNumber(number *big.Rat) Value {
	if digits, exact := number.FloatPrec(); exact {
		return Value(number.FloatString(digits))
	}
	return Value(number.String())
}

// unbounded has the numbers that Clojure, Java and Python print as words.
var unbounded = map[string]Value{
	"Infinity": "##Inf", "+Infinity": "##Inf", "-Infinity": "##-Inf", "NaN": "##NaN",
}
