package alfamove

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// convergenceTol is the residual at which the paper's iteration ends.
	convergenceTol = 1e-10
	// iterativeSlack and exactSlack are how far a projection may cross an active row.
	iterativeSlack = 1e-8
	exactSlack     = 1e-11
)

// plain projects one subset at a time in scalar code over dense rows. It is the oracle and the
// baseline for the tuned projectors, so it stays as the paper has it.
type plain struct{ exact bool }

func (p plain) search(ctx context.Context, at *activeSet, part share) (found search, err error) {
	var rows [][]float64
	w := make([]float64, len(at.g))
	residuals := make([]float64, len(at.active)+len(at.equalities))
	subsets := part.patterns(len(at.active), 1)
	for subset, ok := subsets.next(); ok && ctx.Err() == nil; subset, ok = subsets.next() {
		rows = at.face(rows[:0], subset)
		steps, slack := len(rows), exactSlack
		if p.exact {
			w = span(rows).reject(at.g)
		} else {
			copy(w, at.g)
			steps = pseudoproject(ctx, w, rows, residuals)
			slack = iterativeSlack
		}
		if at.isFeasible(w, slack) {
			found.best.offer(subset, floats.Dot(w, w))
		}
		found.visited++
		found.scalar += 4 * float64((steps+1)*len(rows)*len(w))
	}
	return found, context.Cause(ctx)
}

// pseudoproject is the paper's Algorithm 1. It moves w to the mean of its projections on the
// hyperplanes until it lies on all of them, and returns the number of steps.
func pseudoproject(ctx context.Context, w []float64, rows [][]float64, residuals []float64) int {
	for steps := 0; ; steps++ {
		largest := 0.0
		for i, a := range rows {
			residual := 0.0
			for j := range w {
				residual += a[j] * w[j]
			}
			residuals[i] = residual
			if math.Abs(residual) > largest {
				largest = math.Abs(residual)
			}
		}
		if largest < convergenceTol || steps%4096 == 4095 && ctx.Err() != nil {
			return steps
		}
		for i, a := range rows {
			factor := residuals[i] / float64(len(rows))
			for j := range w {
				w[j] -= factor * a[j]
			}
		}
	}
}
