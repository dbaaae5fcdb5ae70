// Package curve holds the times of one series at ascending worker counts. It is the only home of the formulas for
// speedup, efficiency and the peak, whether the times were measured, predicted, or fitted to a history.
//
// With T(L) the time at the count L, and L₀ the base,
//
//	speedup    S(L) = L₀·T(L₀)/T(L)
//	efficiency E(L) = S(L)/L
//
// Under weak scaling the problem grows with L, so a time gives the scaled speedup L·T(L₀)/T(L).
package curve

import (
	"slices"

	"lpscale/harness/internal/metric"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// KneeFraction is the fraction of the highest speedup that the knee reaches.
const KneeFraction = 0.95

// Curve is times at ascending counts. Most methods need at least one point.
type Curve struct {
	Points []Point
	// Base is the index of the point that speedups are measured from.
	Base int
	Noun text.Noun
	// Metric is what the times stand for. Where more of it is better, as of a rate, the times are its reciprocals.
	Metric metric.Metric
	// Size is the size of the problem, or 0. IsWeak is set where the problem grows with the count.
	Size   int
	IsWeak bool
	// IsExact is set where the times have no noise. Otherwise, Jobs counts the batch jobs that made the runs.
	IsExact bool
	Jobs    int
}

// Point is the time at one count.
type Point struct {
	Count   int
	Seconds float64
	// Nodes is how many the runs had, or 0 if that is not known.
	Nodes int
	// Runs counts the good runs. Samples has their times and Jobs their jobs, as far as those are known.
	Runs    int
	Samples []float64
	Jobs    []string
	// HasTimeouts is set where some runs timed out, and IsBound where that leaves Seconds only a lower bound.
	HasTimeouts, IsBound bool
	IsOversubscribed     bool
	// IsRefined marks a count that was added to locate the peak.
	IsRefined bool
}

// IsUsable reports whether the point's time shows the program, and not a timeout or a lack of cores.
func (p Point) IsUsable() bool { return !p.IsBound && !p.IsOversubscribed }

// Index returns the index of the point at a count.
func (c Curve) Index(count int) (i int, found bool) {
	return slices.BinarySearchFunc(c.Points, count, func(p Point, l int) int { return p.Count - l })
}

// Last returns the point at the largest count.
func (c Curve) Last() Point { return c.Points[len(c.Points)-1] }

// Counts returns the count of each point.
func (c Curve) Counts() []int { return list.Map(c.Points, func(p Point) int { return p.Count }) }

// With returns the curve with other points. It keeps its base if that count is among them, and else takes the first.
func (c Curve) With(points []Point) Curve {
	base := 0
	if len(c.Points) > 0 {
		base = c.Points[c.Base].Count
	}
	c.Points = points
	c.Base = max(slices.IndexFunc(points, func(p Point) bool { return p.Count == base }), 0)
	return c
}

// Where returns the curve of the points that keep accepts.
func (c Curve) Where(keep func(Point) bool) Curve { return c.With(list.Filter(c.Points, keep)) }

// SpeedupOf returns the speedup at a count, given its time and the base's time. Under weak scaling a time is scaled by
// the count. A rate is not, as it covers the larger problem already.
func (c Curve) SpeedupOf(count int, baseSeconds, seconds float64) float64 {
	if !c.IsWeak || c.Metric.Better == metric.Higher {
		count = c.Points[c.Base].Count
	}
	return float64(count) * baseSeconds / seconds
}

// Speedup returns the speedup of the i-th point. It assumes that the base is perfectly efficient.
func (c Curve) Speedup(i int) float64 {
	return c.SpeedupOf(c.Points[i].Count, c.Points[c.Base].Seconds, c.Points[i].Seconds)
}

// Gain returns the speedup over the base itself, given a speedup that assumes a perfectly efficient base.
func Gain(speedup float64, base int) float64 { return speedup / float64(base) }

// Efficiency returns the efficiency of the i-th point.
func (c Curve) Efficiency(i int) float64 { return c.Speedup(i) / float64(c.Points[i].Count) }

// Peak returns the index of the first point with the highest speedup. A bound is no speedup.
func (c Curve) Peak() int {
	best := 0
	for i, p := range c.Points {
		if !p.IsBound && (c.Speedup(i) > c.Speedup(best) || c.Points[best].IsBound) {
			best = i
		}
	}
	return best
}

// Knee returns the index of the first point that reaches KneeFraction of the highest speedup.
func (c Curve) Knee() int {
	best := c.Peak()
	for i, p := range c.Points[:best] {
		if c.Speedup(i) >= KneeFraction*c.Speedup(best) && p.IsBound == c.Points[best].IsBound {
			return i
		}
	}
	return best
}
