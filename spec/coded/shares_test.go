package coded

import (
	"testing"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
	"github.com/regspec/regspec/spec/coded/internal/world"
	"github.com/regspec/regspec/spec/erasure"
)

// Search trusts symbols to decode exactly when real shares do.
func TestSymbolsDecodeAsBytesDo(t *testing.T) {
	const secret model.Value = 7
	for _, c := range []struct{ n, k, e int }{{3, 1, 0}, {4, 2, 0}, {5, 1, 1}, {7, 3, 1}} {
		sharing, err := erasure.NewSharing(c.k, c.n)
		if err != nil {
			t.Fatal(err)
		}
		schemes := []wire.Scheme{world.Symbols{K: c.k, N: c.n}, shamir{c.k, sharing}}
		var odometer model.Odometer
		for more := true; more; more = odometer.Next() {
			fates := make([]model.Value, c.n)
			for j := range fates {
				fates[j] = []model.Value{secret, model.Bottom, model.Forged}[odometer.Choose(3)]
			}
			var results []model.Value
			for _, scheme := range schemes {
				words := make([]Word, c.n)
				for j, fate := range fates {
					if fate != model.Bottom {
						words[j] = scheme.Public(fate, model.Server(j))
					}
				}
				// Which wrong value comes out is up to the bytes.
				result := scheme.Join(words, c.e)
				if result != secret && result != model.Bottom {
					result = model.Forged
				}
				results = append(results, result)
			}
			if results[0] != results[1] {
				t.Fatalf("%+v, shares of %v: symbols give %v and bytes %v", c, fates, results[0], results[1])
			}
		}
	}
}
