package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"lpscale/harness/internal/curve"
)

const (
	// falseAlarmRate is the chance that noise alone fails a comparison, in each of three kinds of test:
	// of one count, of all counts together, and of the boundary.
	falseAlarmRate = 0.006
	// power is the chance of catching a fall of the size that a comparison calls detectable.
	power = 0.95
	// plateau is the fraction of the peak within which a count is as good as the boundary.
	plateau = 0.99
)

// pair is a series and its baseline, on the counts that both have.
type pair struct {
	Gate
	now, old curve.Curve
	// slowdowns are the changes of the log times. shared is a variance that they all have in common.
	slowdowns []estimate
	shared    float64
	// hidden and hiddenBefore are each side's chances that a count's typical run is an outlier.
	hidden, hiddenBefore []float64
	// disturbed and disturbedBefore are the runs that each side has set aside.
	disturbed, disturbedBefore disturbances
	// alpha is this pair's part of the false-alarm rate.
	alpha   float64
	changes []Change
}

func newPair(g Gate, now, old curve.Curve, nowNoise, oldNoise noiseModel, alpha float64) *pair {
	p := &pair{
		Gate:            g,
		alpha:           alpha,
		shared:          nowNoise.shared + oldNoise.shared,
		disturbed:       nowNoise.disturbed,
		disturbedBefore: oldNoise.disturbed,
	}
	var nowPoints, oldPoints []curve.Point
	for i, before := range old.Points {
		j, ok := now.Index(before.Count)
		if !ok || before.IsBound || now.Points[j].IsBound {
			continue
		}
		nowPoints = append(nowPoints, now.Points[j])
		oldPoints = append(oldPoints, before)
		a, b := nowNoise.points[j], oldNoise.points[i]
		slowdown := a.plus(-1, b)
		if a.measured > 0 && b.measured > 0 { // Welch and Satterthwaite
			sum := slowdown.measured
			slowdown.df = sum * sum / (a.measured*a.measured/a.df + b.measured*b.measured/b.df)
		}
		// Hidden outliers widen no test, as contestedCounts looks for them count by count.
		slowdown.hidden = 0
		p.hidden = append(p.hidden, a.hidden)
		p.hiddenBefore = append(p.hiddenBefore, b.hidden)
		p.slowdowns = append(p.slowdowns, slowdown)
	}
	p.now = now.With(nowPoints)
	p.old = old.With(oldPoints)
	return p
}

// count returns the i-th count.
func (p *pair) count(i int) int { return p.now.Points[i].Count }

// contrast returns a weighted sum of the slowdowns.
func (p *pair) contrast(weights []float64) estimate {
	var sum estimate
	for i, w := range weights {
		if w != 0 {
			sum = sum.plus(w, p.slowdowns[i])
		}
	}
	sum.assumed += math.Pow(floats.Sum(weights), 2) * p.shared
	return sum
}

// mean returns the mean slowdown of the counts from one index up to another. With overBase, the
// base's is taken off, which leaves the loss of speedup.
func (p *pair) mean(from, to int, overBase bool) estimate {
	weights := make([]float64, len(p.slowdowns))
	for i := from; i < to; i++ {
		weights[i] = 1 / float64(to-from)
	}
	if overBase {
		weights[0]--
	}
	return p.contrast(weights)
}

// moved reports whether a figure has changed by the factor exp(sign·e) beyond both noise and the
// tolerance, in one of some tests.
func (p *pair) moved(e estimate, sign float64, tests int) bool {
	alpha := p.alpha / float64(tests)
	return math.Abs(math.Expm1(sign*e.value)) > p.Tolerance+1e-12 && math.Abs(e.value) > e.margin(alpha, alpha)
}

// shows reports whether the ratio of two printed figures, which come from medians, bears out a change
// of the typical runs: it is beyond the tolerance on the same side.
func (p *pair) shows(ratio float64, e estimate, sign float64) bool {
	return math.Abs(ratio-1) > p.Tolerance+1e-12 && (ratio-1)*sign*e.value > 0
}

// compareMeans notes a worse mean of the efficiencies or times from a count on. It has got worse if the
// typical runs have, or if the medians have and slow runs have become more frequent.
func (p *pair) compareMeans(q Quantity, from int, slowdown estimate, sign float64, gated bool) {
	figure := secondsAt
	if sign == ofSpeedup {
		figure = curve.Curve.Efficiency
	}
	before := geometricMean(p.old, from, figure)
	after := geometricMean(p.now, from, figure)
	switch {
	case slowdown.value > 0 && p.moved(slowdown, sign, 1):
		p.add(q, 0, before, before*math.Exp(sign*slowdown.value), gated)
	case p.isMoreDisturbed() && p.shows(after/before, estimate{value: 1}, sign):
		p.add(q, 0, before, after, gated)
	}
}

// isMoreDisturbed reports whether significantly more runs are far too slow than in the baseline.
func (p *pair) isMoreDisturbed() bool { return p.disturbed.excessOver(p.disturbedBefore) < p.alpha }

// detectable returns the smallest loss of speedup, or gain of time, that a test is likely to catch.
func (p *pair) detectable(e estimate, sign float64, tests int) float64 {
	alpha := p.alpha / float64(tests)
	threshold := max(math.Abs(math.Log1p(sign*p.Tolerance)), e.margin(alpha, alpha))
	threshold += distuv.UnitNormal.Quantile(power) * math.Sqrt(e.measured+e.assumed)
	return math.Abs(math.Expm1(sign * threshold))
}

func (p *pair) add(q Quantity, workers int, before, after float64, regression bool) {
	c := Change{Quantity: q, Workers: workers, Baseline: before, Current: after, Regression: regression}
	if base := p.count(p.now.Base); q == PeakMoved && base > 1 {
		c.Base = base
	}
	c.IsAtLastCount = q == BoundaryMoved && max(before, after) == float64(p.now.Last().Count)
	p.changes = append(p.changes, c)
}

// The signs with which a slowdown changes a figure.
const (
	ofSpeedup = -1
	ofTime    = 1
)

// compareScaling notes the changes of the boundary, the peak and the efficiencies.
func (p *pair) compareScaling() (sensitivity Sensitivity) {
	n := len(p.slowdowns)
	if n < 2 {
		return sensitivity
	}
	gated := p.Scope != GateTime
	a := p.now.Peak()
	b := p.old.Peak()
	if p.boundaryMoved(a, b) {
		p.add(BoundaryMoved, 0, float64(p.count(b)), float64(p.count(a)), gated && a < b)
	}
	// The peak has fallen only if the speedup at the old boundary has, and risen only if that at the new one has.
	change := p.now.Speedup(a)/p.old.Speedup(b) - 1
	at := a
	if change < 0 {
		at = b
	}
	if loss := p.mean(at, at+1, true); math.Abs(change) > p.Tolerance+1e-12 && p.moved(loss, ofSpeedup, n-1) {
		p.add(PeakMoved, 0, p.old.Speedup(b), p.now.Speedup(a), gated && change < 0 && loss.value > 0)
	}
	fell := false
	for i := 1; i < n; i++ {
		loss := p.mean(i, i+1, true)
		sensitivity.AtOneCount = max(sensitivity.AtOneCount, p.detectable(loss, ofSpeedup, n-1))
		before := p.old.Efficiency(i)
		if p.moved(loss, ofSpeedup, n-1) && p.shows(p.now.Efficiency(i)/before, loss, ofSpeedup) {
			p.add(EfficiencyMoved, p.count(i), before, p.now.Efficiency(i), gated && loss.value > 0)
			fell = fell || loss.value > 0
		}
	}
	loss := p.mean(1, n, true)
	if !fell {
		p.compareMeans(MeanEfficiencyMoved, 1, loss, ofSpeedup, gated)
	}
	sensitivity.AtAllCounts = p.detectable(loss, ofSpeedup, 1)
	return sensitivity
}

// boundaryMoved reports whether the peak has gone from index b to a beyond noise. A flat peak can move
// far while no single count changes much, so the test is of the trend of the slowdowns around it.
func (p *pair) boundaryMoved(a, b int) bool {
	to := float64(p.count(a))
	from := float64(p.count(b))
	isPlateau := p.now.Speedup(b) >= plateau*p.now.Speedup(a)
	if math.Abs(to/from-1) <= p.Tolerance || isPlateau || p.now.Points[max(a, b)].IsOversubscribed {
		return false
	}
	weights := make([]float64, len(p.slowdowns))
	first := min(a, b)
	for first > 1 && 8*p.count(first-1) >= p.count(b) {
		first--
	}
	for i := first; i < len(weights); i++ {
		weights[i] = math.Sqrt(float64(p.count(i)))
	}
	floats.AddConst(-floats.Sum(weights)/float64(len(weights)-first), weights[first:])
	trend := p.contrast(weights)
	if a > b {
		trend.value = -trend.value
	}
	// The two peaks themselves were picked from all pairs of counts.
	swap := p.slowdowns[b].plus(-1, p.slowdowns[a])
	alpha := p.alpha / float64(len(weights)*len(weights))
	return trend.value > trend.margin(p.alpha, p.alpha) || swap.value > swap.margin(alpha, alpha)
}

// compareTimes notes the changes of T(L).
func (p *pair) compareTimes() (sensitivity Sensitivity) {
	n := len(p.slowdowns)
	gated := p.Scope != GateScaling
	rose := false
	for i := range n {
		slowdown := p.mean(i, i+1, false)
		sensitivity.AtOneCount = max(sensitivity.AtOneCount, p.detectable(slowdown, ofTime, n))
		before, after := p.old.Points[i].Seconds, p.now.Points[i].Seconds
		if !p.moved(slowdown, ofTime, n) || !p.shows(after/before, slowdown, ofTime) {
			continue
		}
		quantity := TimeMoved
		if i == 0 {
			quantity = BaseTimeMoved
		}
		p.add(quantity, p.count(i), before, after, gated && slowdown.value > 0)
		rose = rose || slowdown.value > 0
	}
	slowdown := p.mean(0, n, false)
	if !rose {
		p.compareMeans(MeanTimeMoved, 0, slowdown, ofTime, gated)
	}
	sensitivity.AtAllCounts = p.detectable(slowdown, ofTime, 1)
	return sensitivity
}

// direction returns Faster or Slower if every count is, and together they are beyond noise.
func (p *pair) direction() Direction {
	slowdown := p.mean(0, len(p.slowdowns), false)
	disagrees := func(e estimate) bool { return e.value*slowdown.value <= 0 }
	switch {
	case slices.ContainsFunc(p.slowdowns, disagrees) || !p.moved(slowdown, ofTime, 1):
		return ""
	case slowdown.value < 0:
		return Faster
	default:
		return Slower
	}
}

// unsteady lists the counts whose medians have risen far more than their typical runs: half of the
// runs were set aside as outliers, which a real change would also bring about.
func (p *pair) unsteady() []int {
	var counts []int
	for i, slowdown := range p.slowdowns {
		slowdown.value = math.Log(p.now.Points[i].Seconds/p.old.Points[i].Seconds) - slowdown.value
		if slowdown.value > 0 && p.moved(slowdown, ofTime, len(p.slowdowns)) {
			counts = append(counts, p.count(i))
		}
	}
	return counts
}

func secondsAt(c curve.Curve, i int) float64 { return c.Points[i].Seconds }

// geometricMean returns the mean of a figure over the points of a curve, from some index on.
func geometricMean(c curve.Curve, from int, figure func(curve.Curve, int) float64) float64 {
	sum := 0.0
	for i := from; i < len(c.Points); i++ {
		sum += math.Log(figure(c, i))
	}
	return math.Exp(sum / float64(len(c.Points)-from))
}
