package linear

import (
	"context"
	"errors"
	"math"
	"slices"
)

// ErrUndecided is the end of a search that found neither a proof nor a counterexample.
var ErrUndecided = errors.New("the search for a certificate gave up: state the lemma in smaller steps")

const (
	maxSplits = 400
	maxRows   = 20_000
	// maxEntry keeps the sums of products within 64 bits.
	maxEntry = 1 << 28
)

// find returns an integer solution, whose entry 0 is 1, or a certificate that there is none.
// It eliminates variables as Fourier and Motzkin do, rounding each row, and splits
// where a variable has room only between two integers.
func find(ctx context.Context, rows []row) ([]int64, *certificate, error) {
	if len(rows) == 0 {
		return []int64{1}, nil, nil
	}
	splits := maxSplits
	return search(ctx, rows, &splits)
}

func search(ctx context.Context, given []row, splits *int) ([]int64, *certificate, error) {
	if *splits--; *splits < 0 || ctx.Err() != nil {
		return nil, nil, ErrUndecided
	}
	e := elimination{given: len(given), rows: slices.Clone(given), absurd: -1}
	if err := e.run(); err != nil {
		return nil, nil, err
	}
	if e.absurd >= 0 {
		return nil, e.proof(), nil
	}
	point, split := e.backSubstitute()
	if split == nil {
		return point, nil, nil
	}
	below, above := make(row, len(point)), make(row, len(point))
	below[0], below[split.column], above[0], above[split.column] = split.bound, -1, -split.bound-1, 1
	var err error
	if point, split.below, err = search(ctx, append(slices.Clip(given), below), splits); split.below == nil {
		return point, nil, err
	}
	if point, split.above, err = search(ctx, append(slices.Clip(given), above), splits); split.above == nil {
		return point, nil, err
	}
	return nil, split, nil
}

type elimination struct {
	// rows are the given ones, and then one for each cut.
	rows  []row
	given int
	cuts  []cut
	// live are the rows without the variables eliminated so far.
	live   []int
	stages []stage
	absurd int
}

// stage is a variable, and the rows that bounded it when it was eliminated.
type stage struct {
	column       int
	lower, upper []int
}

func (e *elimination) run() error {
	for i := range e.given {
		if err := e.add(cut{rows: [2]int{i, i}, factors: [2]int64{1, 0}}); err != nil {
			return err
		}
	}
	for e.absurd < 0 && len(e.live) > 0 {
		s := e.cheapest()
		e.stages, e.live = append(e.stages, s), slices.DeleteFunc(e.live, func(i int) bool { return e.rows[i][s.column] != 0 })
		for _, low := range s.lower {
			for _, high := range s.upper {
				if err := e.add(cut{rows: [2]int{low, high}, factors: [2]int64{-e.rows[high][s.column], e.rows[low][s.column]}}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// cheapest prefers a variable whose elimination loses no integer fact, and then few new rows.
func (e *elimination) cheapest() (best stage) {
	least := math.MaxInt
	for column := 1; column < len(e.rows[0]); column++ {
		s := stage{column: column}
		var steepLower, steepUpper bool
		for _, i := range e.live {
			if factor := e.rows[i][column]; factor > 0 {
				s.lower, steepLower = append(s.lower, i), steepLower || factor > 1
			} else if factor < 0 {
				s.upper, steepUpper = append(s.upper, i), steepUpper || factor < -1
			}
		}
		cost := len(s.lower) * len(s.upper)
		if steepLower && steepUpper {
			cost += maxRows
		}
		if len(s.lower)+len(s.upper) > 0 && cost < least {
			best, least = s, cost
		}
	}
	return best
}

// add makes a cut with the largest divisor, and keeps its row unless a live one implies it.
func (e *elimination) add(c cut) error {
	r := make(row, len(e.rows[0]))
	for i := range r {
		if r[i] = c.factors[0]*e.rows[c.rows[0]][i] + c.factors[1]*e.rows[c.rows[1]][i]; i > 0 {
			c.divisor = gcd(c.divisor, r[i])
		}
	}
	constant := c.divisor == 0
	if constant && r[0] >= 0 {
		return nil
	}
	c.divisor = max(c.divisor, 1)
	for i := range r {
		r[i] = floorDiv(r[i], c.divisor)
	}
	if len(e.rows) > maxRows || max(slices.Max(r), -slices.Min(r)) > maxEntry {
		return ErrUndecided
	}
	parallel := func(i int) bool { return slices.Equal(e.rows[i][1:], r[1:]) }
	if at := slices.IndexFunc(e.live, parallel); at >= 0 && e.rows[e.live[at]][0] <= r[0] {
		return nil
	}
	if constant {
		e.absurd = len(e.rows)
	}
	e.live, e.rows, e.cuts = append(slices.DeleteFunc(e.live, parallel), len(e.rows)), append(e.rows, r), append(e.cuts, c)
	return nil
}

// proof keeps the cuts that the absurd row rests on.
func (e *elimination) proof() *certificate {
	proof, places := &certificate{}, map[int]int{}
	var place func(i int) int
	place = func(i int) int {
		if i < e.given {
			return i
		}
		if _, known := places[i]; !known {
			c := e.cuts[i-e.given]
			c.rows = [2]int{place(c.rows[0]), place(c.rows[1])}
			places[i], proof.cuts = e.given+len(proof.cuts), append(proof.cuts, c)
		}
		return places[i]
	}
	place(e.absurd)
	return proof
}

// backSubstitute gives each variable its value nearest to 0, or returns a split that it needs first.
func (e *elimination) backSubstitute() ([]int64, *certificate) {
	point := make([]int64, len(e.rows[0]))
	point[0] = 1
	rest := func(i int) (sum int64) {
		for column, factor := range e.rows[i] {
			sum += factor * point[column]
		}
		return sum
	}
	for _, s := range slices.Backward(e.stages) {
		least, most := int64(math.MinInt64), int64(math.MaxInt64)
		for _, i := range s.lower {
			least = max(least, -floorDiv(rest(i), e.rows[i][s.column]))
		}
		for _, i := range s.upper {
			most = min(most, floorDiv(rest(i), -e.rows[i][s.column]))
		}
		if least > most {
			return point, &certificate{column: s.column, bound: most}
		}
		point[s.column] = min(max(0, least), most)
	}
	return point, nil
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func floorDiv(a, positive int64) int64 {
	if a%positive < 0 {
		return a/positive - 1
	}
	return a / positive
}
