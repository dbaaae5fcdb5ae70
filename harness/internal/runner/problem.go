package runner

import (
	"runtime/debug"

	"lpscale/harness/catalog"
	"lpscale/solver/lp"
)

// problemCache keeps the problem of the last run, which the next one most often shares.
type problemCache struct {
	spec  *catalog.Problem
	built *lp.Problem
}

func (c *problemCache) get(spec *catalog.Problem) (*lp.Problem, error) {
	if spec != c.spec {
		*c = problemCache{}
		built, err := spec.Build()
		if err != nil {
			return nil, err
		}
		*c = problemCache{spec: spec, built: built}
	}
	// The last run's share of a large problem must be gone before the next is built.
	if spec.Shape.Nonzeros > 1e6 {
		debug.FreeOSMemory()
	}
	return c.built, nil
}
