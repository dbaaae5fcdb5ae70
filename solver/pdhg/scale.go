package pdhg

import (
	"context"
	"math"

	"lpscale/solver/comm"
	"lpscale/solver/pdhg/internal/kernel"
)

// units converts a scaled block back to the problem's own terms.
type units struct {
	// A scaled variable times its entry of col is the problem's, and so is a scaled row's sum times its entry of row.
	col, row []float64
	// objective is the unit of the objective. That of a multiplier or a reduced cost is objective over row or col.
	objective float64
	// largestEntry has the largest magnitude in each row of the problem, or 1 for an empty row.
	largestEntry []float64
	// largestCost, costNorm and limitNorm are of the problem's costs, and of its rows' finite limits.
	largestCost, costNorm, limitNorm float64
}

// measure is a way to take the size of a row or a column.
type measure int

const (
	geometric measure = iota // the root of the product of the largest and the smallest magnitude
	largest                  // the largest magnitude, as in Ruiz's method
	total                    // the sum of the magnitudes, as in Pock and Chambolle's
)

// passes lists the passes of scaling. The last one guarantees that the matrix has a norm of at most 1, which is why the
// step needs no estimate of that norm.
var passes = []measure{
	geometric, geometric, geometric, geometric,
	largest, largest, largest, largest, largest, largest, largest, largest, largest, largest,
	total,
}

// sizes holds a size for each row and for each column, in local vectors.
type sizes struct{ rows, cols []float64 }

func (b *block) newSizes() sizes { return sizes{rows: b.rows.local(), cols: b.cols.local()} }

// scale equilibrates the block's matrix, and then brings its costs and its limits to a norm below 1.
func (b *block) scale(ctx context.Context) (u units, err error) {
	norms, err := b.norms()
	if err != nil {
		return u, err
	}
	u.largestCost, u.costNorm, u.limitNorm = norms.largestCost, norms.costs, norms.limits
	factors := b.newSizes()
	inverses := b.newSizes()
	for pass, by := range passes {
		if ctx.Err() != nil {
			return u, context.Cause(ctx)
		}
		if err := b.measure(by, factors, inverses); err != nil {
			return u, err
		}
		if pass == 0 {
			u.largestEntry = ones(b.rows.owned)
			u.row = ones(b.rows.owned)
			u.col = ones(b.cols.owned)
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

func ones(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = 1
	}
	return v
}

// measure stores the largest magnitude or the sum of each owned row and column in first. For a geometric size it also
// stores the inverse of the smallest magnitude in inverses.
func (b *block) measure(by measure, first, inverses sizes) error {
	for _, v := range [][]float64{first.rows, first.cols, inverses.rows, inverses.cols} {
		clear(v)
	}
	b.eachLevel(func(cols *[kernel.Lanes]int32, level kernel.Level) {
		for lane, i := range level.Rows {
			size := math.Abs(level.Values[lane])
			j := cols[lane]
			if by == total {
				first.rows[i] += size
				first.cols[j] += size
				continue
			}
			raise(&first.rows[i], size)
			raise(&first.cols[j], size)
			if by == geometric && size > 0 {
				raise(&inverses.rows[i], 1/size)
				raise(&inverses.cols[j], 1/size)
			}
		}
	})
	b.world.Work(comm.Scalar, 6*b.entries())
	op := comm.Max
	if by == total {
		op = comm.Sum
	}
	if err := b.reduceBoth(op, first); err != nil || by != geometric {
		return err
	}
	return b.reduceBoth(op, inverses)
}

func raise(to *float64, v float64) {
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

// divide divides each entry by the root of its row's size and of its column's. It leaves those factors in first.
func (b *block) divide(by measure, first, inverses sizes) error {
	factors := func(s *side, first, inverses []float64) error {
		for k, size := range first[:s.owned] {
			if by == geometric && size > 0 {
				size = math.Sqrt(size) / math.Sqrt(inverses[k])
			}
			first[k] = 1
			if size > 0 && size <= math.MaxFloat64 {
				first[k] = 1 / math.Sqrt(size)
			}
		}
		b.world.Work(comm.Scalar, 12*float64(s.owned))
		return s.spread(first)
	}
	if err := factors(b.rows, first.rows, inverses.rows); err != nil {
		return err
	}
	if err := factors(b.cols, first.cols, inverses.cols); err != nil {
		return err
	}
	b.eachLevel(func(cols *[kernel.Lanes]int32, level kernel.Level) {
		for lane, i := range level.Rows {
			level.Values[lane] = level.Values[lane] * first.rows[i] * first.cols[cols[lane]]
		}
	})
	b.world.Work(comm.Scalar, 3*b.entries())
	return nil
}

// convert states the limits and the costs in some units of the rows and the variables.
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
func (b *block) normalise(u *units, limits, costs float64) {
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

// norms returns those of the block's present costs and row limits, over all ranks. An equation counts once.
func (b *block) norms() (norms, error) {
	var squares [2]float64
	var most [1]float64
	for _, c := range b.cost {
		squares[0] += c * c
		raise(&most[0], math.Abs(c))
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
