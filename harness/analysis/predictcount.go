package analysis

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/forecast"
)

// predictedCurve returns the curve that the series would have with other times, free of noise. It keeps the series'
// base.
func (s Series) predictedCurve(counts []int, seconds func(workers int) float64) noisyCurve {
	var points []curve.Point
	for _, l := range counts {
		points = append(points, curve.Point{Count: l, Seconds: seconds(l), Nodes: s.nodesAt(l)})
	}
	c := s.curve().With(points)
	c.IsExact = true
	return withNoise(c)
}

// askFor returns the count to ask for on a predicted curve, by the series' own rules.
func (s Series) askFor(c noisyCurve) int { return c.recommend(s.threshold(), s.paysForNodes()).Workers }

// recommendAmong returns the count to ask for among the measured counts and some predicted ones. Its band comes from
// the slow and the fast end of the times' bands.
func (s Series) recommendAmong(points []PredictedPoint) *PredictedCount {
	if s.Recommended == nil {
		return nil
	}
	known := map[int]PredictedPoint{}
	measured := s.usable()
	for _, p := range measured.Points {
		exact := forecast.Estimate{Seconds: p.Seconds, Low: p.Seconds, High: p.Seconds}
		known[p.Count] = s.predictedPoint(p.Count, exact)
	}
	for _, p := range points {
		known[p.Workers] = p
	}
	counts := slices.Sorted(maps.Keys(known))
	isMeasured := func(l int) bool { return slices.Contains(measured.Counts(), l) }
	choose := func(seconds func(PredictedPoint) float64) int {
		l := s.askFor(s.predictedCurve(counts, func(l int) float64 { return seconds(known[l]) }))
		if isMeasured(l) { // among measured counts, the choice that knows their noise stands
			return s.Recommended.Workers
		}
		return l
	}
	workers := choose(func(p PredictedPoint) float64 { return p.Seconds })
	slow := choose(func(p PredictedPoint) float64 { return p.SecondsHigh })
	fast := choose(func(p PredictedPoint) float64 { return p.SecondsLow })
	if _, ok := known[workers]; !ok {
		return nil
	}
	r := &PredictedCount{PredictedPoint: known[workers], Low: min(slow, workers), High: max(fast, workers)}
	r.IsOpen = r.High == counts[len(counts)-1]
	r.IsMeasured = isMeasured(workers)
	return r
}

// countSlack is the factor by which the band of a predicted count reaches beyond what the models themselves say.
const countSlack = 2

// predictCounts returns the count to ask for and the boundary of a predicted curve, among some counts. s is the
// measured series that is most like it. A boundary is predicted only if s has reached its own, and the curve has a
// peak.
func (s Series) predictCounts(g forecast.Growth, counts []int) (recommended, boundary *PredictedCount) {
	mean := s.predictedCurve(counts, func(l int) float64 { return g.At(float64(l)).Seconds })
	var asked, peaks, weights []float64
	for _, m := range g.Members() {
		if m.Weight > 1e-4 {
			own := s.predictedCurve(counts, func(l int) float64 { return math.Exp(m.LogTime(float64(l))) })
			asked = append(asked, float64(s.askFor(own)))
			peaks = append(peaks, float64(counts[own.Peak()]))
			weights = append(weights, m.Weight)
		}
	}
	banded := func(workers int, choices []float64) *PredictedCount {
		shares := slices.Clone(weights)
		stat.SortWeighted(choices, shares)
		low := min(stat.Quantile(0.05, stat.Empirical, choices, shares), float64(workers)) / countSlack
		high := max(stat.Quantile(0.95, stat.Empirical, choices, shares), float64(workers)) * countSlack
		c := &PredictedCount{PredictedPoint: s.predictedPoint(workers, g.At(float64(workers)))}
		// Nothing is known between two counts, so the band reaches at least to the next one on each side.
		at := slices.Index(counts, workers)
		c.Low, c.High = counts[max(at-1, 0)], counts[min(at+1, len(counts)-1)]
		for _, l := range counts {
			if float64(l) >= low && float64(l) <= high {
				c.Low, c.High = min(c.Low, l), max(c.High, l)
			}
		}
		c.IsOpen = c.High == counts[len(counts)-1]
		return c
	}
	if b, _ := mean.boundary(); s.Boundary.Reached && b.Reached {
		boundary = banded(b.Workers, peaks)
	}
	return banded(s.askFor(mean), asked), boundary
}
