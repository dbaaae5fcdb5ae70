package verdict

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/harness/store"
	"lpscale/solver"
	"lpscale/solver/conewalk"
	"lpscale/solver/lp"
)

// trailLength is about how many rounds a record keeps.
const trailLength = 150

// track compares each answer with the true optimum, which conewalk finds and certifies. The optimum
// is taken when the round ends, so that under a drift in time the error includes the round's own delay.
func track(ctx context.Context, drift lp.Drift, fixes []solver.Fix, seconds float64) (*store.Tracking, error) {
	t := &store.Tracking{RoundsPerSecond: float64(len(fixes)) / seconds}
	last := len(fixes) - 1
	errs := make([]float64, len(fixes))
	extent := 1.0
	for round, fix := range fixes {
		truth, err := conewalk.Solver{}.Solve(ctx, drift.At(round, fix.Answered))
		if err != nil {
			return nil, err
		}
		if truth.Status != solver.Optimal {
			return nil, fmt.Errorf("in round %d there is no optimum to follow: conewalk ends with %s",
				round, truth.Status)
		}
		errs[round] = floats.Distance(fix.X, truth.X, 2)
		extent = max(extent, floats.Norm(truth.X, math.Inf(1)))
		if round%(1+last/trailLength) != 0 {
			continue
		}
		point := store.TrackPoint{Round: round, Seconds: fix.Answered, Error: errs[round]}
		if len(fix.X) == 2 {
			point.X, point.Optimum = fix.X, truth.X
		}
		t.Trail = append(t.Trail, point)
	}
	errs = errs[len(errs)/2:]
	slices.Sort(errs)
	t.MedianError = errs[len(errs)/2]
	t.MaxError = errs[len(errs)-1]
	if len(fixes[0].X) == 2 {
		t.Outlines = [][][2]float64{
			drift.At(0, 0).Outline(3 * extent),
			drift.At(last, fixes[last].Answered).Outline(3 * extent),
		}
	}
	return t, nil
}
