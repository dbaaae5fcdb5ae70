package alfamove

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/memo"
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
	project := func(subset uint64) (e memo.Entry) {
		rows = at.face(rows[:0], subset)
		steps, slack := len(rows), exactSlack
		hasStalled := false
		if p.exact {
			w = span(rows).reject(at.g)
		} else {
			copy(w, at.g)
			steps, hasStalled = pseudoproject(ctx, w, rows, residuals)
			slack = iterativeSlack
		}
		if hasStalled {
			e.Value = endless
		} else if at.isFeasible(w, slack) {
			e.Value = floats.Dot(w, w)
		}
		e.Operations = 4 * float64((steps+1)*len(rows)*len(w))
		return e
	}
	// A subset's work is the same whoever does it, so a simulation need do it only once for all L.
	known := memo.Table(ctx, func() string { return p.key(at) }, 1<<len(at.active))
	subsets := part.patterns(len(at.active), 1)
	for subset, ok := subsets.next(); ok && ctx.Err() == nil; subset, ok = subsets.next() {
		var e memo.Entry
		if known != nil {
			e = known[subset]
		}
		if e.Operations == 0 {
			e = project(subset)
		}
		if known != nil && ctx.Err() == nil {
			known[subset] = e
		}
		found.best.offer(subset, e.Value)
		found.visited++
		found.scalar += e.Operations
	}
	return found, context.Cause(ctx)
}

// key identifies the projections at an active set.
func (p plain) key(at *activeSet) string {
	key := fmt.Appendf(nil, "plain %t %d %d ", p.exact, len(at.equalities), len(at.active))
	for _, row := range slices.Concat([][]float64{at.g}, at.equalities, at.active) {
		for _, v := range row {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
		}
	}
	return string(key)
}

// pseudoproject is the paper's Algorithm 1. It moves w to the mean of its projections on the
// hyperplanes until it lies on all of them, or until it stalls.
func pseudoproject(
	ctx context.Context, w []float64, rows [][]float64, residuals []float64,
) (steps int, hasStalled bool) {
	const checkEvery = 4096
	var watched progress
	for ; ; steps++ {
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
		if largest < convergenceTol {
			return steps, false
		}
		if steps%checkEvery == checkEvery-1 {
			hasStalled = watched.isDue(checkEvery) && watched.hasStalled(floats.Norm(residuals[:len(rows)], 2))
			if hasStalled || ctx.Err() != nil {
				return steps, hasStalled
			}
		}
		for i, a := range rows {
			factor := residuals[i] / float64(len(rows))
			for j := range w {
				w[j] -= factor * a[j]
			}
		}
	}
}

// slowestRate is the least that the residuals must fall in a step, relatively. Below it one subset would take days.
const slowestRate = 1e-12

// endless stands for the squared length of a projection that the iteration will not reach. It beats any other,
// so the master learns of it.
var endless = math.Inf(1)

// progress watches the paper's iteration on one subset. Its rate of convergence can only fall.
type progress struct {
	steps, checked int
	norm           float64
}

// isDue counts steps, and reports whether they have doubled since the last check.
func (p *progress) isDue(steps int) bool {
	p.steps += steps
	return p.steps >= max(2*p.checked, 8*foldEvery)
}

// hasStalled reports whether the norm of the residuals has fallen too slowly since the last check.
func (p *progress) hasStalled(norm float64) bool {
	hasStalled := p.checked > 0 && norm > p.norm*(1-slowestRate*float64(p.steps-p.checked))
	p.checked, p.norm = p.steps, norm
	return hasStalled
}
