package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Extension is a curve that is continued beyond its counts, and between them.
type Extension struct {
	curve Curve
	end   line
	// members each give a log time at a count beyond the last.
	members []func(workers float64) float64
}

// costForm is a sum of terms in the count over the first count. Its fit weighs a point by its count to the power
// of twice emphasis, so that the last counts matter most.
type costForm struct {
	terms    func(l float64) []float64
	emphasis float64
}

var costForms = []costForm{
	{emphasis: 0.5, terms: func(l float64) []float64 { return []float64{1 / l, 1} }},
	{emphasis: 1, terms: func(l float64) []float64 { return []float64{1 / l, 1, 1 / math.Sqrt(l)} }},
	{emphasis: 1, terms: func(l float64) []float64 { return []float64{1 / l, 1, math.Log2(2 * l)} }},
	{emphasis: 1, terms: func(l float64) []float64 { return []float64{1 / l, 1, math.Log2(2 * l), l} }},
}

// Extend fits the models to a curve of at least MinCounts counts.
func Extend(c Curve) Extension {
	last, _ := c.last()
	end := c.endLine()
	local := func(workers float64) float64 { return end.intercept + amdahl(-end.slope, last, workers) }
	e := Extension{curve: c, end: end, members: []func(float64) float64{local}}
	for _, form := range costForms {
		e.members = append(e.members, form.fit(c))
	}
	return e
}

// endLine fits the log time against the logarithm of the count over the last count, mostly to the last few points.
func (c Curve) endLine() line {
	last, _ := c.last()
	x := make([]float64, len(c.Workers))
	weights := make([]float64, len(x))
	for i, workers := range c.Workers {
		x[i] = math.Log(workers / last)
		weights[i] = math.Exp(math.Log2(workers / last))
	}
	weights[len(x)-2] = max(weights[len(x)-2], 0.05)
	return fitLine(x, logs(c.Seconds), weights)
}

// fit returns the form's log time, scaled to pass through the curve's last point.
func (f costForm) fit(c Curve) func(workers float64) float64 {
	last, seconds := c.last()
	var terms [][]float64
	var weights []float64
	for _, workers := range c.Workers {
		terms = append(terms, f.terms(workers/c.Workers[0]))
		weights = append(weights, math.Pow(workers/last, 2*f.emphasis))
	}
	coefficients := fitTerms(terms, c.Seconds, weights)
	model := func(workers float64) float64 { return floats.Dot(coefficients, f.terms(workers/c.Workers[0])) }
	return func(workers float64) float64 { return math.Log(seconds * model(workers) / model(last)) }
}

// At predicts the time at a count above the curve's first.
func (e Extension) At(workers float64) Estimate {
	last, _ := e.curve.last()
	if workers <= last {
		return e.between(workers)
	}
	var times []float64
	for _, member := range e.members {
		times = append(times, member(workers))
	}
	mean, spread := stat.PopMeanStdDev(times, nil)
	doublings := math.Log2(workers / last)
	// Real runs are slower than predicted more often than faster, so the band is lopsided.
	return estimate(mean,
		0.01+0.035*doublings+2.65*e.end.misfit+1.55*spread,
		0.01+0.46*doublings+1.4*e.end.misfit+0.15*spread)
}

// between predicts a time on the straight line between its neighbours, on logarithmic axes.
func (e Extension) between(workers float64) Estimate {
	c := e.curve
	i, _ := slices.BinarySearch(c.Workers, workers)
	before := math.Log2(workers / c.Workers[i-1])
	after := math.Log2(c.Workers[i] / workers)
	logTime := (after*math.Log(c.Seconds[i-1]) + before*math.Log(c.Seconds[i])) / (before + after)
	width := 0.02 + 0.08*math.Sqrt(before*after) + 1.5*e.end.misfit
	return estimate(logTime, width, width)
}
