package runner

import (
	"runtime/debug"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/verdict"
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
	memo  memo.Cache
	judge *verdict.Judge
}

func (c *problemCache) get(spec *catalog.Problem) (*lp.Problem, error) {
	if spec != c.spec {
		*c = problemCache{}
		built, err := spec.Build()
		if err != nil {
			return nil, err
		}
		*c = problemCache{spec: spec, built: built, sum: measure.Checksum(built)}
		c.judge = verdict.New(built, spec.Expected)
	}
	// The last run's share of a large problem must be gone before the next is built.
	if spec.Shape.Nonzeros > 1e6 {
		debug.FreeOSMemory()
	}
	return c.built, nil
}

// checkUnchanged drops a problem that a solver has written to.
func (c *problemCache) checkUnchanged() error {
	if measure.Checksum(c.built) != c.sum {
		*c = problemCache{}
		return measure.ErrChanged
	}
	return nil
}
