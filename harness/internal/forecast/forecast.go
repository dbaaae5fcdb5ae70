// Package forecast predicts times that were not measured, each with a band that is meant to hold 90% of the true times.
//
// [Extend] continues one curve to other worker counts. [Grow] predicts the curve of another problem size from the
// curves of several sizes. Both average over many simple models instead of choosing the one that fits best, because
// models that fit equally well part ways beyond the data. How far they part sets the width of the band.
//
// docs/methods/prediction.md gives the formulas, and says where their constants come from.
package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/curve"
	"lpscale/internal/list"
	"lpscale/internal/nnls"
)

// The least data that a prediction needs.
const (
	MinCounts = 3 // worker counts in a curve
	MinSizes  = 2 // curves of different sizes
)

// Estimate is a predicted time, and the ends of its band.
type Estimate struct{ Seconds, Low, High float64 }

// Holds reports whether a time lies within the band.
func (e Estimate) Holds(seconds float64) bool { return seconds >= e.Low && seconds <= e.High }

// Error returns the larger of the predicted and a true time, divided by the smaller.
func (e Estimate) Error(seconds float64) float64 { return max(e.Seconds/seconds, seconds/e.Seconds) }

// estimate returns the estimate of a log time whose band reaches some way below and above it.
func estimate(logTime, below, above float64) Estimate {
	return Estimate{Seconds: math.Exp(logTime), Low: math.Exp(logTime - below), High: math.Exp(logTime + above)}
}

// countsAndTimes returns the counts and the times of a curve.
func countsAndTimes(c curve.Curve) (workers, seconds []float64) {
	for _, p := range c.Points {
		workers = append(workers, float64(p.Count))
		seconds = append(seconds, p.Seconds)
	}
	return workers, seconds
}

// leastWork returns the least product of a count and its time.
func leastWork(c curve.Curve) float64 {
	workers, seconds := countsAndTimes(c)
	return slices.Min(floats.MulTo(workers, workers, seconds))
}

// spacing returns the share of the logarithmic axis of counts that each count stands for.
func spacing(c curve.Curve) []float64 {
	workers, _ := countsAndTimes(c)
	x := logs(workers)
	shares := make([]float64, len(x))
	for i := range x {
		from, to := max(i-1, 0), min(i+1, len(x)-1)
		shares[i] = (x[to] - x[from]) / float64(to-from)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

func logs(values []float64) []float64 { return list.Map(values, math.Log) }

// line is a weighted least-squares fit. rmsError is the root mean square of its residuals.
type line struct{ intercept, slope, rmsError float64 }

// fitLine fits y against x. weights may be nil. The line is level if nearly all the weight is at one x.
func fitLine(x, y, weights []float64) line {
	meanX, variance := stat.PopMeanVariance(x, weights)
	meanY := stat.Mean(y, weights)
	terms := make([]float64, len(x))
	for i := range x {
		terms[i] = (x[i] - meanX) * (y[i] - meanY)
	}
	var l line
	if variance > 1e-20 {
		l.slope = stat.Mean(terms, weights) / variance
	}
	l.intercept = meanY - l.slope*meanX
	for i := range x {
		residual := y[i] - l.intercept - l.slope*x[i]
		terms[i] = residual * residual
	}
	l.rmsError = math.Sqrt(stat.Mean(terms, weights))
	return l
}

// fitTerms returns the non-negative coefficients of some terms that give the least weighted squares of relative
// errors. terms has a row for each time.
func fitTerms(terms [][]float64, seconds, weights []float64) []float64 {
	columns := make([][]float64, len(terms[0]))
	lengths := make([]float64, len(columns))
	target := make([]float64, len(seconds))
	for k := range columns {
		for i, row := range terms {
			target[i] = math.Sqrt(weights[i])
			columns[k] = append(columns[k], target[i]*row[k]/seconds[i])
		}
		lengths[k] = floats.Norm(columns[k], 2)
		floats.Scale(1/lengths[k], columns[k])
	}
	coefficients := nnls.Solve(columns, target)
	floats.Div(coefficients, lengths)
	return coefficients
}

// amdahl returns the logarithm of the factor by which Amdahl's law changes a time from one count to another, if the
// time falls as the count to the power of minus elasticity at the first.
func amdahl(elasticity, from, to float64) float64 {
	e := min(max(elasticity, 0), 1)
	return math.Log(1 - e + e*from/to)
}

func square(v float64) float64 { return v * v }
