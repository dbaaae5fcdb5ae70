package measure

import (
	"errors"
	"math"
	"math/bits"

	"lpscale/solver/lp"
)

// ErrChanged says that a problem no longer has its Checksum after a solve.
var ErrChanged = errors.New("the solver changed the problem, against which its answer is verified; " +
	"have it work on a copy")

// Checksum covers the numbers that a problem stores. Unlike its Digest, it is quick enough for every run.
func Checksum(p *lp.Problem) uint64 {
	var sum uint64
	add := func(values ...float64) {
		for _, v := range values {
			// The rotation lets a change of sign reach the other bits.
			sum = bits.RotateLeft64(sum^math.Float64bits(v), 29) * 0x9e3779b97f4a7c15
		}
	}
	add(p.Sign(), p.Offset)
	if p.Known != nil {
		add(*p.Known)
	}
	for _, v := range [][]float64{p.C, p.RowLo, p.RowHi, p.Lo, p.Hi, p.Start} {
		add(float64(len(v)))
		add(v...)
	}
	if a, isStored := p.A.(*lp.Sparse); isStored {
		for _, column := range lp.Columns(a) {
			add(column.Values...)
			for _, i := range column.Rows {
				add(float64(i))
			}
		}
	}
	return sum
}
