package runner

import (
	"errors"
	"math"
	"math/bits"
	"runtime/debug"

	"lpscale/harness/catalog"
	"lpscale/internal/memo"
	"lpscale/solver/lp"
)

// problemCache keeps the problem of the last run, which the next one most often shares.
type problemCache struct {
	spec  *catalog.Problem
	built *lp.Problem
	// sum is the checksum of the problem as it was built.
	sum uint64
	// memo is what solvers have kept of their work on it.
	memo memo.Cache
}

func (c *problemCache) get(spec *catalog.Problem) (*lp.Problem, error) {
	if spec != c.spec {
		*c = problemCache{}
		built, err := spec.Build()
		if err != nil {
			return nil, err
		}
		*c = problemCache{spec: spec, built: built, sum: checksum(built)}
	}
	// The last run's share of a large problem must be gone before the next is built.
	if spec.Shape.Nonzeros > 1e6 {
		debug.FreeOSMemory()
	}
	return c.built, nil
}

var errChanged = errors.New("the solver changed the problem, against which its answer is verified; " +
	"have it work on a copy")

// checkUnchanged drops a problem that a solver has written to.
func (c *problemCache) checkUnchanged() error {
	if checksum(c.built) != c.sum {
		*c = problemCache{}
		return errChanged
	}
	return nil
}

// checksum covers the numbers that a problem stores. Unlike its Digest, it is quick enough for every run.
func checksum(p *lp.Problem) uint64 {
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
