package blocks

import (
	"testing"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/erasure"
)

// A correct read never decodes fewer than k pieces, so no claim reaches that case.
// A variant of the protocol may, and search must then fail as the real code would.
func TestSymbolsDecodeAsBytesDo(t *testing.T) {
	const n, written = 5, model.Value(7)
	for k := 1; k <= n; k++ {
		code, err := erasure.NewCode(k, n)
		if err != nil {
			t.Fatal(err)
		}
		symbolic, coded := Symbols{k, n}, Bytes{k, n, code}
		each, whole := coded.Encode(written)
		// Bit i stands for the block of object i, and bit n for the replica.
		for mask := range 1 << (n + 1) {
			var held []Block
			for i := range n {
				if mask>>i&1 == 1 {
					held = append(held, Block{model.Server(i), written, each[i]})
				}
			}
			if mask>>n == 1 {
				held = append(held, Block{model.Nobody, written, whole})
			}
			want := model.Bottom
			if len(held) >= k || mask>>n == 1 {
				want = written
			}
			if symbols, bytes := symbolic.Decode(held), coded.Decode(held); symbols != want || bytes != want {
				t.Errorf("with k=%d, the blocks %06b decode to %v as symbols and to %v as bytes, want %v", k, mask, symbols, bytes, want)
			}
		}
	}
}
