package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/curve"
)

// Extension is a curve that is continued beyond its counts, and between them.
type Extension struct {
	curve curve.Curve
	end   line
	// models each give a log time at a count beyond the last.
	models []func(workers float64) float64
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
func Extend(c curve.Curve) Extension {
	last := float64(c.Last().Count)
	end := endLine(c)
	local := func(workers float64) float64 { return end.intercept + amdahl(-end.slope, last, workers) }
	e := Extension{curve: c, end: end, models: []func(float64) float64{local}}
	for _, form := range costForms {
		e.models = append(e.models, form.fit(c))
	}
	return e
}

// endLine fits the log time against the logarithm of the count over the last count, mostly to the last few points.
func endLine(c curve.Curve) line {
	counts, seconds := countsAndTimes(c)
	last := counts[len(counts)-1]
	x := make([]float64, len(counts))
	weights := make([]float64, len(x))
	for i, workers := range counts {
		x[i] = math.Log(workers / last)
		weights[i] = math.Exp(math.Log2(workers / last))
	}
	weights[len(x)-2] = max(weights[len(x)-2], 0.05)
	return fitLine(x, logs(seconds), weights)
}

// fit returns the form's log time, scaled to pass through the curve's last point.
func (f costForm) fit(c curve.Curve) func(workers float64) float64 {
	counts, seconds := countsAndTimes(c)
	last := counts[len(counts)-1]
	var terms [][]float64
	var weights []float64
	for _, workers := range counts {
		terms = append(terms, f.terms(workers/counts[0]))
		weights = append(weights, math.Pow(workers/last, 2*f.emphasis))
	}
	coefficients := fitTerms(terms, seconds, weights)
	model := func(workers float64) float64 { return floats.Dot(coefficients, f.terms(workers/counts[0])) }
	return func(workers float64) float64 { return math.Log(c.Last().Seconds * model(workers) / model(last)) }
}

// At predicts the time at a count above the curve's first.
func (e Extension) At(workers float64) Estimate {
	last := float64(e.curve.Last().Count)
	if workers <= last {
		return e.between(workers)
	}
	var times []float64
	for _, model := range e.models {
		times = append(times, model(workers))
	}
	mean, spread := stat.PopMeanStdDev(times, nil)
	doublings := math.Log2(workers / last)
	// Real runs are slower than predicted more often than faster, so the band is lopsided.
	return estimate(mean,
		0.01+0.035*doublings+2.65*e.end.rmsError+1.55*spread,
		0.01+0.46*doublings+1.4*e.end.rmsError+0.15*spread)
}

// between predicts a time on the straight line between its neighbours, on logarithmic axes.
func (e Extension) between(workers float64) Estimate {
	counts, seconds := countsAndTimes(e.curve)
	i, _ := slices.BinarySearch(counts, workers)
	before := math.Log2(workers / counts[i-1])
	after := math.Log2(counts[i] / workers)
	logTime := (after*math.Log(seconds[i-1]) + before*math.Log(seconds[i])) / (before + after)
	width := 0.02 + 0.08*math.Sqrt(before*after) + 1.5*e.end.rmsError
	return estimate(logTime, width, width)
}
