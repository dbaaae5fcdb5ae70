package pdhg

import (
	"context"
	"math"

	"lpscale/solver/comm"
	"lpscale/solver/lp"
	"lpscale/solver/pdhg/internal/kernel"
)

// scaling holds the factors that convert a scaled block back to the original problem.
type scaling struct {
	// The original variable j is the scaled one times col[j]. The original activity of row i is the scaled one times
	// row[i].
	col, row []float64
	// objective is the factor of the objective. A multiplier has the factor objective/row[i], and a reduced cost has
	// objective/col[j].
	objective float64
	// largestEntry has the largest magnitude in each row of the problem, or 1 for an empty row.
	largestEntry []float64
	// largestCost, costNorm and limitNorm are of the problem's costs, and of its rows' finite limits.
	largestCost, costNorm, limitNorm float64
}

// sizeRule is a way to take the size of a row or a column.
type sizeRule int

const (
	geometric sizeRule = iota // the root of the product of the largest and the smallest magnitude
	largest                   // the largest magnitude, as in Ruiz's method
	total                     // the sum of the magnitudes, as in Pock and Chambolle's
)

// scalingPasses lists the rule of each pass. The last pass guarantees that the matrix has a norm of at most 1, which is
// why the step needs no estimate of that norm.
var scalingPasses = []sizeRule{
	geometric, geometric, geometric, geometric,
	largest, largest, largest, largest, largest, largest, largest, largest, largest, largest,
	total,
}

// sizes holds a size for each row and for each column, in local vectors.
type sizes struct{ rows, cols []float64 }

func (b *block) newSizes() sizes { return sizes{rows: b.rows.newVector(), cols: b.cols.newVector()} }

// scale equilibrates the block's matrix, and then brings its costs and its limits to a norm below 1.
func (b *block) scale(ctx context.Context) (u scaling, err error) {
	norms, err := b.norms()
	if err != nil {
		return u, err
	}
	u.largestCost, u.costNorm, u.limitNorm = norms.largestCost, norms.costs, norms.limits
	factors := b.newSizes()
	inverses := b.newSizes()
	for pass, by := range scalingPasses {
		if ctx.Err() != nil {
			return u, context.Cause(ctx)
		}
		if err := b.measureSizes(by, factors, inverses); err != nil {
			return u, err
		}
		if pass == 0 {
			u.largestEntry = lp.Filled(b.rows.owned, 1)
			u.row = lp.Filled(b.rows.owned, 1)
			u.col = lp.Filled(b.cols.owned, 1)
			for i := range u.largestEntry {
				if factors.rows[i] > 0 {
					u.largestEntry[i] = factors.rows[i]
				}
			}
		}
		if err := b.divide(by, factors, inverses); err != nil {
			return u, err
		}
		for i := range u.row {
			u.row[i] /= factors.rows[i]
		}
		for j := range u.col {
			u.col[j] *= factors.cols[j]
		}
	}
	b.convert(u.row, u.col)
	if norms, err = b.norms(); err != nil {
		return u, err
	}
	b.normalise(&u, 1+norms.limits, 1+norms.costs)
	return u, nil
}

// measureSizes stores the largest magnitude or the sum of each owned row and column in values. For a geometric size it
// also stores the inverse of the smallest magnitude in inverses.
func (b *block) measureSizes(by sizeRule, values, inverses sizes) error {
	for _, v := range [][]float64{values.rows, values.cols, inverses.rows, inverses.cols} {
		clear(v)
	}
	b.eachLevel(func(cols *[kernel.Lanes]int32, level kernel.Level) {
		for lane, i := range level.Rows {
			size := math.Abs(level.Values[lane])
			j := cols[lane]
			if by == total {
				values.rows[i] += size
				values.cols[j] += size
				continue
			}
			updateMax(&values.rows[i], size)
			updateMax(&values.cols[j], size)
			if by == geometric && size > 0 {
				updateMax(&inverses.rows[i], 1/size)
				updateMax(&inverses.cols[j], 1/size)
			}
		}
	})
	b.world.Work(comm.Scalar, 6*b.entries())
	op := comm.Max
	if by == total {
		op = comm.Sum
	}
	if err := b.reduceBoth(op, values); err != nil || by != geometric {
		return err
	}
	return b.reduceBoth(op, inverses)
}

func updateMax(to *float64, v float64) {
	if v > *to {
		*to = v
	}
}

func (b *block) reduceBoth(op comm.Op, s sizes) error {
	if err := b.rows.reduce(op, s.rows); err != nil {
		return err
	}
	return b.cols.reduce(op, s.cols)
}

// divide divides each entry by the square roots of its row's size and its column's size. It leaves the factors that it
// has applied in values.
func (b *block) divide(by sizeRule, values, inverses sizes) error {
	factors := func(s *indexMap, values, inverses []float64) error {
		for k, size := range values[:s.owned] {
			if by == geometric && size > 0 {
				size = math.Sqrt(size) / math.Sqrt(inverses[k])
			}
			values[k] = 1
			if size > 0 && size <= math.MaxFloat64 {
				values[k] = 1 / math.Sqrt(size)
			}
		}
		b.world.Work(comm.Scalar, 12*float64(s.owned))
		return s.broadcastShared(values)
	}
	if err := factors(b.rows, values.rows, inverses.rows); err != nil {
		return err
	}
	if err := factors(b.cols, values.cols, inverses.cols); err != nil {
		return err
	}
	b.eachLevel(func(cols *[kernel.Lanes]int32, level kernel.Level) {
		for lane, i := range level.Rows {
			level.Values[lane] = level.Values[lane] * values.rows[i] * values.cols[cols[lane]]
		}
	})
	b.world.Work(comm.Scalar, 3*b.entries())
	return nil
}

// convert scales the bounds and the costs by the factors of the rows and the columns.
func (b *block) convert(row, col []float64) {
	for i, unit := range row {
		b.rowLo[i] /= unit
		b.rowHi[i] /= unit
	}
	for j, unit := range col {
		b.lo[j] /= unit
		b.hi[j] /= unit
		b.cost[j] *= unit
	}
}

// normalise divides all limits by one number, and all costs by another.
func (b *block) normalise(u *scaling, limits, costs float64) {
	for i := range u.row {
		u.row[i] *= limits
		b.rowLo[i] /= limits
		b.rowHi[i] /= limits
	}
	for j := range u.col {
		u.col[j] *= limits
		b.lo[j] /= limits
		b.hi[j] /= limits
		b.cost[j] /= costs
	}
	u.objective = limits * costs
}

type norms struct{ largestCost, costs, limits float64 }

// norms returns the norms of the present costs and row bounds, over all ranks. An equation's bound counts once.
func (b *block) norms() (norms, error) {
	var squares [2]float64
	var most [1]float64
	for _, c := range b.cost {
		squares[0] += c * c
		updateMax(&most[0], math.Abs(c))
	}
	for i, lo := range b.rowLo {
		if !math.IsInf(lo, 0) {
			squares[1] += lo * lo
		}
		if hi := b.rowHi[i]; !math.IsInf(hi, 0) && hi != lo {
			squares[1] += hi * hi
		}
	}
	if err := b.world.AllReduce(comm.Sum, squares[:]); err != nil {
		return norms{}, err
	}
	err := b.world.AllReduce(comm.Max, most[:])
	return norms{largestCost: most[0], costs: math.Sqrt(squares[0]), limits: math.Sqrt(squares[1])}, err
}
