package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/harness/internal/changepoint"
)

// classifier tells good commits from bad ones. It gives each commit a position on the line from the good end's log
// times, at 0, to the bad end's, at 1.
type classifier struct {
	*curveHistory
	// threshold is the position from which a commit is bad.
	threshold float64
}

// newClassifier takes the history of the two ends. A commit is bad from halfway between them, or as soon as it is
// clearly beyond the tolerance.
func newClassifier(h *curveHistory) *classifier {
	c := &classifier{curveHistory: h}
	change := floats.SubTo(make([]float64, len(h.counts)), h.logTimes[1], h.logTimes[0])
	if h.gate.Scope == GateScaling && h.metric == nil { // only the speedups count
		floats.AddConst(-change[0], change)
	}
	tolerated := math.Log1p(h.gate.Tolerance) / floats.Norm(change, math.Inf(1))
	c.threshold = min(0.5, max(tolerated, 2*verdictErrors*c.endsError()))
	return c
}

// weights returns the weights that turn a change of the log times into a position, by generalised least squares.
func (c *classifier) weights() []float64 {
	direction := floats.SubTo(make([]float64, len(c.counts)), c.logTimes[1], c.logTimes[0])
	return c.Noise.Weights(direction, c.gate.Scope != GateScaling || c.metric != nil)
}

// endsError returns the standard error of a position, with the noise of the two ends.
func (c *classifier) endsError() float64 { return c.standardError(c.Noise) }

// standardError returns the standard error of the position of a curve with some noise.
func (c *classifier) standardError(noise changepoint.Noise) float64 {
	return math.Sqrt(noise.VarianceOf(c.weights()))
}

// unlikeEnds says how an entry was measured otherwise than both ends, as on a third processor, or returns nothing. Its
// inputs may differ, as they can be part of the commit.
func (c *classifier) unlikeEnds(e Entry) string {
	good, bad := c.followed.members[0].Series, c.followed.Series
	for _, s := range e.series {
		if historyKey(s.Series) != historyKey(bad) {
			continue
		}
		for _, d := range contrastOf(s.Series, good) {
			if d.aspect != inputsAspect && contrastOf(s.Series, bad).has(d.aspect) {
				return d.sentence("it", "the good end")
			}
		}
	}
	return ""
}

// curveIn returns the curve that the classifier follows, in an entry. It has no points if the entry lacks that curve.
func (c *classifier) curveIn(e Entry) typicalCurve {
	for _, s := range e.series {
		if historyKey(s.Series) != historyKey(c.followed.Series) {
			continue
		}
		if c.metric == nil {
			return s.result
		}
		isFollowed := func(m typicalCurve) bool { return m.Metric.Name == c.metric.Name }
		if i := slices.IndexFunc(s.metrics, isFollowed); i >= 0 {
			return s.metrics[i]
		}
	}
	return typicalCurve{}
}
