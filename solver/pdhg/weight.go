package pdhg

import "math"

// primalWeight balances the step sizes of x and y. A larger weight reduces the primal residual faster, and a smaller
// weight the dual residual. Each restart steers it towards the ratio of the distances that y and x have moved.
type primalWeight struct {
	value, integral float64
	// mostBalanced is the weight at which the two residuals were nearest each other, and imbalance is the absolute
	// logarithm of their ratio then.
	mostBalanced, imbalance float64
	// limit is an upper limit, which is set once the weight has diverged.
	limit float64
	// lag says which residual alone keeps the answer from passing verification.
	lag lag
}

type lag int

const (
	neither lag = iota
	primalLags
	dualLags
)

const (
	// weightRange is how far the weight may be from the ratio of the norms of y and x, as a factor.
	weightRange = 1000
	// lagFactor is the least factor by which the weight moves in favour of a residual that lags.
	lagFactor = 4
	// maxWeight ends the rise of the weight while x does not move, as happens without end on some infeasible problems.
	maxWeight = 1e20
)

func newPrimalWeight(value float64) primalWeight {
	return primalWeight{value: value, mostBalanced: value, imbalance: math.Inf(1), limit: math.Inf(1)}
}

// noteViolations records the worst violations of a point that is nearly optimal, in units of the tolerance.
func (w *primalWeight) noteViolations(rows, costs float64) {
	switch {
	case rows > 1 && costs < 0.1:
		w.lag = primalLags
	case costs > 1 && rows < 0.1:
		w.lag = dualLags
	default:
		w.lag = neither
	}
}

func (w *primalWeight) update(r evaluation) {
	within := func(v, lo, hi float64) bool { return v > lo && v < hi }
	before := w.value
	balance := r.slacknessResidual / r.primalResidual
	if within(r.xDistance, 1e-16, 1e12) && within(r.yDistance, 1e-16, 1e12) && within(balance, 1e-8, 1e8) {
		deviation := math.Log(r.yDistance / (r.xDistance * w.value))
		w.integral = 0.3*w.integral + deviation
		w.value *= math.Exp(0.99*deviation + 0.01*w.integral)
	} else {
		w.value, w.integral = w.mostBalanced, 0
	}
	// A large bound on some row makes the others tiny when scaled, and x then stays put until y has grown.
	if r.xDistance == 0 && r.yDistance > 0 && before < maxWeight {
		w.lag = primalLags
	}
	if imbalance := math.Abs(math.Log(balance)); imbalance < w.imbalance {
		w.mostBalanced, w.imbalance = w.value, imbalance
	}
	if r.xNorm > 0 && r.yNorm > 0 {
		w.value = min(max(w.value, r.yNorm/r.xNorm/weightRange), r.yNorm/r.xNorm*weightRange)
	}
	switch w.lag {
	case primalLags:
		w.value = max(w.value, before*lagFactor)
	case dualLags:
		w.value = min(w.value, before/lagFactor)
	}
	w.value, w.lag = min(w.value, w.limit), neither
}
