package linear

import (
	"errors"
	"math/big"
	"slices"
)

// row says that r[0] + r[1]·x1 + r[2]·x2 + … ≥ 0, for integers x.
type row []int64

// certificate shows that some rows have no integer solution. Each cut adds a row.
// Then the last row is absurd, or both sides of a split are refuted.
type certificate struct {
	cuts []cut
	// The split, if below is set: the variable of this column is at most bound, or is above it.
	column       int
	bound        int64
	below, above *certificate
}

// cut adds multiples of two rows, divides by what divides every coefficient, and
// rounds the constant down.
type cut struct {
	rows    [2]int
	factors [2]int64
	divisor int64
}

func (c *certificate) length() int {
	if c.below == nil {
		return max(1, len(c.cuts))
	}
	return len(c.cuts) + 1 + c.below.length() + c.above.length()
}

// verify is all that a proof trusts, besides the translation into rows. It shares
// no code with the search, and its arithmetic is exact.
func verify(rows []row, c *certificate) error {
	exact := make([][]*big.Int, len(rows))
	for i, r := range rows {
		for _, value := range r {
			exact[i] = append(exact[i], big.NewInt(value))
		}
	}
	return refutes(exact, c)
}

func refutes(rows [][]*big.Int, c *certificate) error {
	if c == nil || len(rows) == 0 {
		return errors.New("a case is left open")
	}
	for _, step := range c.cuts {
		derived, err := derive(rows, step)
		if err != nil {
			return err
		}
		rows = append(slices.Clip(rows), derived)
	}
	last := rows[len(rows)-1]
	if c.below == nil {
		if last[0].Sign() >= 0 || slices.ContainsFunc(last[1:], func(a *big.Int) bool { return a.Sign() != 0 }) {
			return errors.New("a case ends in a row that is not absurd")
		}
		return nil
	}
	if c.column < 1 || c.column >= len(last) {
		return errors.New("a split is on no variable")
	}
	with := func(constant *big.Int, factor int64) [][]*big.Int {
		r := slices.Repeat([]*big.Int{new(big.Int)}, len(last))
		r[0], r[c.column] = constant, big.NewInt(factor)
		return append(slices.Clip(rows), r)
	}
	// bound - x ≥ 0, or x - bound - 1 ≥ 0; Not gives -bound-1.
	bound := big.NewInt(c.bound)
	return errors.Join(refutes(with(bound, -1), c.below), refutes(with(new(big.Int).Not(bound), 1), c.above))
}

func derive(rows [][]*big.Int, step cut) ([]*big.Int, error) {
	if step.divisor < 1 || min(step.factors[0], step.factors[1]) < 0 {
		return nil, errors.New("a cut has a negative factor or no divisor")
	}
	if min(step.rows[0], step.rows[1]) < 0 || max(step.rows[0], step.rows[1]) >= len(rows) {
		return nil, errors.New("a cut uses a row that is not there")
	}
	derived := make([]*big.Int, len(rows[0]))
	for i := range derived {
		sum, remainder := new(big.Int), new(big.Int)
		for side, at := range step.rows {
			sum.Add(sum, new(big.Int).Mul(rows[at][i], big.NewInt(step.factors[side])))
		}
		// With a positive divisor, DivMod rounds down.
		if derived[i], _ = sum.DivMod(sum, big.NewInt(step.divisor), remainder); i > 0 && remainder.Sign() != 0 {
			return nil, errors.New("a cut's divisor does not divide a coefficient")
		}
	}
	return derived, nil
}
