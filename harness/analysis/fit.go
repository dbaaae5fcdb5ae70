package analysis

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"lpscale/harness/internal/curve"
	"lpscale/internal/nnls"
	"lpscale/internal/text"
	"lpscale/solver"
)

// Fit is a model of T(L), fitted to the medians. Whatever it implies is predicted, not measured.
type Fit struct {
	Model   string `json:"model"`
	Formula string `json:"formula"`
	// Refused says why the points cannot support this model. The fields below Error are then absent.
	Refused string `json:"refused,omitempty"`
	// Error is the root mean square of the relative errors.
	Error      float64         `json:"error,omitempty"`
	Parameters []solver.Figure `json:"parameters,omitempty"`
	// Boundary is the L that minimises the model's time. It is 0 unless that time rises significantly within the
	// counts that were fitted, and about where the measured time does.
	Boundary int `json:"predicted_boundary,omitempty"`
	// BoundaryLow and BoundaryHigh are its 95% interval, widened to hold the best count that was measured.
	BoundaryLow  int `json:"predicted_boundary_low,omitempty"`
	BoundaryHigh int `json:"predicted_boundary_high,omitempty"`
	// MissesPeak is set where the model has no Boundary because the measurements contradict it.
	MissesPeak bool `json:"misses_peak,omitempty"`
	// Extrapolated is never set, as no boundary is given outside the counts that were fitted.
	Extrapolated bool `json:"extrapolated,omitempty"`
}

const (
	// minDegreesOfFreedom is how many more points than parameters a fit needs for its error to mean anything.
	minDegreesOfFreedom = 2
	// maxFitError is the error above which a model does not describe the points.
	maxFitError = 0.10
)

// model is a sum of terms with non-negative weights.
type model struct {
	name, formula string
	parameters    []string
	terms         func(l float64) []float64
	// relative reports the weights after the first as shares of it.
	relative bool
}

var models = []model{
	{
		name:       "Amdahl",
		formula:    "T1·(1 + s·(L−1))/L",
		parameters: []string{"T1", "s"},
		terms:      func(l float64) []float64 { return []float64{1 / l, (l - 1) / l} },
		relative:   true,
	},
	{
		name:       "USL",
		formula:    "T1·(1 + s·(L−1) + k·L·(L−1))/L",
		parameters: []string{"T1", "s", "k"},
		terms:      func(l float64) []float64 { return []float64{1 / l, (l - 1) / l, l - 1} },
		relative:   true,
	},
	{
		name:       "log-linear",
		formula:    "a + b/L + c·log2(L) + d·L",
		parameters: []string{"a", "b", "c", "d"},
		terms:      func(l float64) []float64 { return []float64{1, 1 / l, math.Log2(l), l} },
	},
}

func (s *Series) fitModels(c noisyCurve) {
	if s.Weak || len(s.Points) < 2 {
		return
	}
	points := c.Where(curve.Point.IsUsable).Points
	// Each median has about this relative variance.
	variance := 0.0
	for _, e := range c.logTimes {
		variance += e.measured / float64(len(s.Points))
	}
	for _, m := range models {
		s.Fits = append(s.Fits, c.reconcile(m.fit(points, variance)))
	}
}

// reconcile holds a model's boundary to the measurements. The true peak lies between the neighbours of the counts that
// are as good as the best one, and may be at that count.
func (c noisyCurve) reconcile(f Fit) Fit {
	if f.Boundary == 0 {
		return f
	}
	losses, margins := c.lossesToPeak()
	first, last := len(c.Points), 0
	for i := range c.Points {
		if losses[i] <= margins[i] {
			first, last = min(first, i), i
		}
	}
	isTooLow := first > 0 && f.Boundary <= c.Points[first-1].Count
	if isTooLow || last+1 < len(c.Points) && f.Boundary >= c.Points[last+1].Count {
		f.Boundary, f.BoundaryLow, f.BoundaryHigh, f.MissesPeak = 0, 0, 0, true
		return f
	}
	best := c.Points[c.Peak()].Count
	f.BoundaryLow, f.BoundaryHigh = min(f.BoundaryLow, best), max(f.BoundaryHigh, best)
	return f
}

// fit fits the model by least squares on relative errors, as T(1) would dominate absolute ones.
func (m model) fit(points []curve.Point, variance float64) Fit {
	f := Fit{Model: m.name, Formula: m.formula}
	if need := len(m.parameters) + minDegreesOfFreedom; len(points) < need {
		f.Refused = fmt.Sprintf("needs %d worker counts that are not oversubscribed, and has %d", need, len(points))
		return f
	}
	first, last := points[0].Count, points[len(points)-1].Count
	if last < 3*first {
		f.Refused = "the counts span less than a factor of 3, over which the terms cannot be told apart"
		return f
	}
	columns := make([][]float64, len(m.parameters))
	for _, p := range points {
		for k, term := range m.terms(float64(p.Count)) {
			columns[k] = append(columns[k], term*points[0].Seconds/p.Seconds)
		}
	}
	lengths := make([]float64, len(columns))
	for k, column := range columns {
		lengths[k] = floats.Norm(column, 2)
		floats.Scale(1/lengths[k], column)
	}
	ones := slices.Repeat([]float64{1}, len(points))
	weights := nnls.Solve(columns, ones)
	floats.Div(weights, lengths)
	floats.Scale(points[0].Seconds, weights)
	time := func(l int) float64 { return floats.Dot(weights, m.terms(float64(l))) }
	for _, p := range points {
		f.Error = math.Hypot(f.Error, time(p.Count)/p.Seconds-1)
	}
	f.Error /= math.Sqrt(float64(len(points)))
	if f.Error > maxFitError || m.relative && weights[0] == 0 {
		f.Refused = "it does not describe the points, which it misses by " + text.RoundPercent(f.Error)
		return f
	}
	for k, w := range weights {
		if m.relative && k > 0 {
			w /= weights[0]
		}
		f.Parameters = append(f.Parameters, solver.Figure{Name: m.parameters[k], Value: w})
	}
	// Every model falls and then rises, so the minimum is where it first rises.
	l := 1 + sort.Search(last, func(i int) bool { return time(i+2) >= time(i+1) })
	if l < first || l >= last {
		return f
	}
	df := float64(len(points) - len(m.parameters))
	variance = max(variance, f.Error*f.Error*float64(len(points))/df)
	slope, ok := m.slopeTest(points, weights, variance)
	if !ok || slope(last-1) <= studentT(falseRiseRate, df) {
		return f
	}
	// The interval holds the counts at which the slope cannot be told from 0, as in Fieller's method.
	t := studentT(tail, df)
	f.Boundary = l
	f.BoundaryLow = 1 + sort.Search(l-1, func(i int) bool { return slope(i+1) >= -t })
	f.BoundaryHigh = l + sort.Search(last-l, func(i int) bool { return slope(l+i) > t })
	return f
}

// falseRiseRate is the chance that noise alone gives a model a significant rise.
const falseRiseRate = 0.01

// slopeTest returns the function that gives T(L+1) − T(L) in units of its standard error. The fit's
// relative errors have the given variance, and its weights that are 0 are taken as fixed.
func (m model) slopeTest(points []curve.Point, weights []float64, variance float64) (func(l int) float64, bool) {
	// Each term is scaled by its weight, which keeps the matrix well conditioned.
	scaled := func(l int) *mat.VecDense {
		var terms []float64
		for k, term := range m.terms(float64(l)) {
			if weights[k] > 0 {
				terms = append(terms, weights[k]*term)
			}
		}
		return mat.NewVecDense(len(terms), terms)
	}
	normal := mat.NewSymDense(scaled(1).Len(), nil)
	for _, p := range points {
		normal.SymRankOne(normal, 1/(p.Seconds*p.Seconds), scaled(p.Count))
	}
	var factors mat.Cholesky
	if !factors.Factorize(normal) {
		return nil, false
	}
	return func(l int) float64 {
		var step, solved mat.VecDense
		step.SubVec(scaled(l+1), scaled(l))
		_ = factors.SolveVecTo(&solved, &step) // it only warns of a poor condition
		return mat.Sum(&step) / math.Sqrt(variance*mat.Dot(&step, &solved))
	}, true
}
