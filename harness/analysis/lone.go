package analysis

import (
	"math"
	"slices"

	"lpscale/harness/internal/curve"
	"lpscale/internal/list"
)

const (
	// streak is at how many counts in a row a change must show where it may be outliers. With one run in
	// ten an outlier, fewer would exceed the false-alarm rate. The last two counts are one pair only, and suffice.
	streak = 3
	// agreement is the spread of slowdowns below which they are too alike to have been measured with noise.
	agreement = 0.001
)

// suspect says on which sides the typical run of a count may itself be an outlier.
type suspect struct{ now, old bool }

// suspects says of each count which sides are suspect. A single run is suspect, and so are a few runs where the
// outliers of the sweeps are so frequent that all may be such.
func (p *pair) suspects() []suspect {
	n := len(p.slowdowns)
	singles := n > streak && p.isNoisy()
	isSuspect := func(point curve.Point, hidden float64) bool {
		return hidden > p.alpha/float64(n) || singles && point.Runs <= 1
	}
	all := make([]suspect, n)
	for i := range all {
		all[i].now = isSuspect(p.now.Points[i], p.hidden[i])
		all[i].old = isSuspect(p.old.Points[i], p.hiddenBefore[i])
	}
	return all
}

// isNoisy reports whether the times are taken to vary, and most slowdowns do differ.
func (p *pair) isNoisy() bool {
	if p.Noise == 0 || !slices.ContainsFunc(p.slowdowns, func(e estimate) bool { return e.measured+e.assumed > 0 }) {
		return false
	}
	changes := list.Map(p.slowdowns, func(e estimate) float64 { return e.value })
	center := median(changes)
	for i := range changes {
		changes[i] = math.Abs(changes[i] - center)
	}
	return median(changes) > agreement
}

// contestedCounts compares the pair again without the lone changes that may be outliers. If that
// alters whether there is a regression, it returns their counts.
func (p *pair) contestedCounts() []int {
	excesses := make([]float64, len(p.slowdowns))
	var counts []int
	for i, d := range p.suspects() {
		if excess := p.loneExcess(i); excess > 0 && d.now || excess < 0 && d.old {
			excesses[i] = excess
			counts = append(counts, p.count(i))
		}
	}
	if counts == nil {
		return nil
	}
	adjusted := p.minus(excesses)
	adjusted.compareScaling()
	adjusted.compareTimes()
	if anyRegression(adjusted.changes) == anyRegression(p.changes) {
		return nil
	}
	return counts
}

// loneExcess returns the part of the i-th slowdown that no streak of counts shares, as in a morphological
// opening. It is 0 where that is within noise.
func (p *pair) loneExcess(i int) float64 {
	slowdown := p.slowdowns[i]
	sign := math.Copysign(1, slowdown.value)
	shared := 0.0
	n := len(p.slowdowns)
	for from := max(i-streak+1, 0); from <= min(i, n-2); from++ {
		least := math.Inf(1)
		for _, e := range p.slowdowns[from:min(from+streak, n)] {
			least = min(least, sign*e.value)
		}
		shared = max(shared, least)
	}
	excess := sign*slowdown.value - shared
	if alpha := p.alpha / float64(n); excess <= slowdown.margin(alpha, alpha) {
		return 0
	}
	return sign * excess
}

// minus returns the pair, not yet compared, with an amount taken off each current log time.
func (p *pair) minus(amounts []float64) *pair {
	q := *p
	q.changes = nil
	q.now.Points = slices.Clone(p.now.Points)
	q.slowdowns = slices.Clone(p.slowdowns)
	for i, amount := range amounts {
		q.slowdowns[i].value -= amount
		q.now.Points[i].Seconds /= math.Exp(amount)
	}
	return &q
}

// withdrawRegressions leaves them listed, as unconfirmed.
func (p *pair) withdrawRegressions() {
	for i := range p.changes {
		p.changes[i].Unconfirmed = p.changes[i].Regression
		p.changes[i].Regression = false
	}
}

func anyRegression(changes []Change) bool {
	return slices.ContainsFunc(changes, func(c Change) bool { return c.Regression })
}
