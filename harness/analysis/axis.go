package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/changepoint"
)

// axis leads from the good end's curve to the bad end's.
type axis struct {
	*course
	// threshold is the position from which a commit is bad.
	threshold float64
}

// newAxis returns the axis of a course of two entries. A commit is bad from halfway along it, or as soon as it is
// clearly beyond the tolerance.
func newAxis(c *course) axis {
	a := axis{course: c}
	change := floats.SubTo(make([]float64, len(c.counts)), c.curves[1], c.curves[0])
	if c.Scope == GateScaling && c.metric == nil { // only the speedups count
		floats.AddConst(-change[0], change)
	}
	tolerated := math.Log1p(c.Tolerance) / floats.Norm(change, math.Inf(1))
	a.threshold = min(0.5, max(tolerated, 2*sureErrors*a.standardError(c.Noise)))
	return a
}

// weights returns those by which the change of a curve gives its position on the axis, by generalised least squares.
func (a axis) weights() []float64 {
	direction := floats.SubTo(make([]float64, len(a.counts)), a.curves[1], a.curves[0])
	level := stat.Mean(direction, nil)
	weights := slices.Clone(direction)
	floats.AddConst(-level, weights)
	floats.Scale(1/a.Noise.Shape, weights)
	if a.Scope != GateScaling || a.metric != nil {
		floats.AddConst(level/a.Noise.Level/float64(len(weights)), weights)
	}
	floats.Scale(1/floats.Dot(weights, direction), weights)
	return weights
}

// standardError returns that of the position of a curve with some noise.
func (a axis) standardError(noise changepoint.Noise) float64 {
	weights := a.weights()
	sum := floats.Sum(weights)
	floats.AddConst(-sum/float64(len(weights)), weights)
	return math.Sqrt(sum*sum*noise.Level + floats.Dot(weights, weights)*noise.Shape)
}

// traceIn returns the axis' series or metric in an entry. It has no counts if the entry lacks that.
func (a axis) traceIn(e Entry) trace {
	for _, s := range e.series {
		if trackKey(s.Series) != a.key {
			continue
		}
		if a.metric == nil {
			return s.result
		}
		if i := slices.IndexFunc(s.metrics, func(m tracedMetric) bool { return m.Name == a.metric.Name }); i >= 0 {
			return s.metrics[i].trace
		}
	}
	return trace{}
}
