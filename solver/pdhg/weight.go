package pdhg

import "math"

// weight is the primal weight, which divides the step between x and y. A larger one serves the rows, and a smaller one
// the dual constraints. Each restart steers it towards the ratio of the distances that y and x have moved.
type weight struct {
	value, integral float64
	// remembered is the weight at which the two residuals were nearest each other, and imbalance how near that was.
	remembered, imbalance float64
	// limit is an upper limit, which is set once the weight has run away.
	limit float64
	// lag says which side alone keeps the answer from passing verification.
	lag lag
}

type lag int

const (
	neither lag = iota
	rowsLag
	costsLag
)

const (
	// weightRange is how far the weight may be from the ratio of the norms of y and x, as a factor.
	weightRange = 1000
	// lagFactor is the least by which the weight moves towards a side that lags.
	lagFactor = 4
	// maxWeight ends the rise of the weight while x rests, as it does for ever on some infeasible problems.
	maxWeight = 1e20
)

func newWeight(value float64) weight {
	return weight{value: value, remembered: value, imbalance: math.Inf(1), limit: math.Inf(1)}
}

// noteViolations takes in the worst violations of a point that is nearly optimal, in units of the tolerance.
func (w *weight) noteViolations(rows, costs float64) {
	switch {
	case rows > 1 && costs < 0.1:
		w.lag = rowsLag
	case costs > 1 && rows < 0.1:
		w.lag = costsLag
	default:
		w.lag = neither
	}
}

func (w *weight) update(r report) {
	within := func(v, lo, hi float64) bool { return v > lo && v < hi }
	before := w.value
	balance := r.slackError / r.rowError
	if within(r.movedX, 1e-16, 1e12) && within(r.movedY, 1e-16, 1e12) && within(balance, 1e-8, 1e8) {
		deviation := math.Log(r.movedY / (r.movedX * w.value))
		w.integral = 0.3*w.integral + deviation
		w.value *= math.Exp(0.99*deviation + 0.01*w.integral)
	} else {
		w.value, w.integral = w.remembered, 0
	}
	// A large bound on some row makes the others tiny when scaled, and x then rests until y has crept up.
	if r.movedX == 0 && r.movedY > 0 && before < maxWeight {
		w.lag = rowsLag
	}
	if imbalance := math.Abs(math.Log(balance)); imbalance < w.imbalance {
		w.remembered, w.imbalance = w.value, imbalance
	}
	if r.x > 0 && r.y > 0 {
		w.value = min(max(w.value, r.y/r.x/weightRange), r.y/r.x*weightRange)
	}
	switch w.lag {
	case rowsLag:
		w.value = max(w.value, before*lagFactor)
	case costsLag:
		w.value = min(w.value, before/lagFactor)
	}
	w.value, w.lag = min(w.value, w.limit), neither
}
