package analysis

import (
	"math"
	"slices"
)

const (
	// streak is at how many counts in a row single runs must show a change. Where one run in ten is an
	// outlier, fewer would exceed the false-alarm rate. The last two counts are one pair only, and suffice.
	streak = 3
	// minCounts is the fewest counts among which one can be told to stand out.
	minCounts = 6
	// agreement is the difference of slowdowns below which they are too alike to have been measured with noise.
	agreement = 0.001
)

// excuseLoneChanges takes back the regressions if they rest on single runs that may be outliers: that is,
// if none is left when those are levelled. It returns the counts of those runs. The changes stay listed.
func (p *pair) excuseLoneChanges() []int {
	if !anyRegression(p.changes) || !p.mayHoldOutliers() {
		return nil
	}
	excesses := make([]float64, len(p.slowdowns))
	var counts []int
	for i := range excesses {
		excesses[i] = p.loneExcess(i)
		if excesses[i] != 0 {
			counts = append(counts, p.now[i].Workers)
		}
	}
	levelled := p.less(excesses)
	levelled.compareScaling()
	levelled.compareTimes()
	if anyRegression(levelled.changes) {
		return nil
	}
	for i := range p.changes {
		p.changes[i].Unconfirmed = p.changes[i].Regression
		p.changes[i].Regression = false
	}
	return counts
}

// mayHoldOutliers reports whether there are single runs among enough counts, most of whose slowdowns
// differ by noise.
func (p *pair) mayHoldOutliers() bool {
	hasSingle := slices.ContainsFunc(slices.Concat(p.now, p.old), func(p Point) bool { return p.Runs <= 1 })
	isExact := !slices.ContainsFunc(p.slowdowns, func(e estimate) bool { return e.measured+e.assumed > 0 })
	if !hasSingle || isExact || p.Noise == 0 || len(p.slowdowns) < minCounts {
		return false
	}
	steps := make([]float64, len(p.slowdowns)-1)
	for i := range steps {
		steps[i] = math.Abs(p.slowdowns[i+1].value - p.slowdowns[i].value)
	}
	return median(steps) > agreement
}

// loneExcess returns the part of the i-th slowdown that no streak of counts shares, as in a morphological
// opening. It is 0 where that is within noise, or the slower side has more than one run.
func (p *pair) loneExcess(i int) float64 {
	slowdown := p.slowdowns[i]
	sign := math.Copysign(1, slowdown.value)
	slower := p.now[i]
	if sign < 0 {
		slower = p.old[i]
	}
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
	if slower.Runs > 1 || excess <= slowdown.margin(falseAlarmRate, falseAlarmRate) {
		return 0
	}
	return sign * excess
}

// less returns the pair, not yet compared, with an amount taken off each current log time.
func (p *pair) less(amounts []float64) *pair {
	q := *p
	q.changes = nil
	q.now = slices.Clone(p.now)
	q.slowdowns = slices.Clone(p.slowdowns)
	for i, amount := range amounts {
		gain := math.Exp(amount - amounts[0])
		q.slowdowns[i].value -= amount
		q.now[i].Seconds /= math.Exp(amount)
		q.now[i].Speedup *= gain
		q.now[i].Efficiency *= gain
	}
	return &q
}

func anyRegression(changes []Change) bool {
	return slices.ContainsFunc(changes, func(c Change) bool { return c.Regression })
}
