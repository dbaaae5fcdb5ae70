package forecast

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// overheads are the ways in which an overhead may depend on the count over the least count.
var overheads = []func(l float64) float64{
	func(l float64) float64 { return 1 / math.Sqrt(l) },
	func(float64) float64 { return 1 },
	func(l float64) float64 { return math.Log2(2 * l) },
	math.Sqrt,
	func(l float64) float64 { return l },
}

// samples holds every time of a family. offset is the u of a time's size, minus the u of the last curve.
type samples struct{ offset, workers, seconds, weights []float64 }

func (s *samples) add(offset float64, r Run, weight float64) {
	s.offset = append(s.offset, offset)
	s.workers = append(s.workers, r.Workers)
	s.seconds = append(s.seconds, r.Seconds)
	s.weights = append(s.weights, weight)
}

// costModels returns the members that are sums of divisible work, an overhead that grows as a power of the work, and
// a fixed cost. Each is fitted to all sizes at once, and weighs more the better it fits.
func (f family) costModels(anchor *Run) []Member {
	last := len(f.curves) - 1
	var s samples
	for k, c := range f.curves {
		for i, share := range spacing(c) {
			s.add(f.u[k]-f.u[last], Run{Workers: float64(c.Points[i].Count), Seconds: c.Points[i].Seconds},
				share*math.Pow(0.5, float64(last-k)))
		}
	}
	if anchor != nil {
		s.add(f.distance, *anchor, 0.3)
	}
	least := floats.Min(s.workers)
	var members []Member
	// z says by how many standard errors the work's rate of growth is off the measured one.
	for _, z := range []float64{-1.5, -0.75, 0, 0.75, 1.5, 2.25} {
		rate := f.workSlope * math.Exp(0.15*z)
		for _, power := range []float64{0, 1.0 / 3, 2.0 / 3, 1} {
			for _, overhead := range overheads {
				model, squaredError := s.fit(func(offset, workers float64) []float64 {
					l := workers / least
					return []float64{math.Exp(rate*offset) / l, math.Exp(rate*power*offset) * overhead(l), 1}
				})
				members = append(members, Member{
					Weight:  -z*z/2 - 7.5*math.Log(squaredError+errorFloor),
					LogTime: func(workers float64) float64 { return model(f.distance, workers) },
				})
			}
		}
	}
	return normalised(members)
}

// fit returns the log time of the best sum of some terms, and its mean squared residual.
func (s samples) fit(terms func(offset, workers float64) []float64) (func(offset, workers float64) float64, float64) {
	rows := make([][]float64, len(s.offset))
	for i := range rows {
		rows[i] = terms(s.offset[i], s.workers[i])
	}
	coefficients := fitTerms(rows, s.seconds, s.weights)
	squares := make([]float64, len(rows))
	for i, row := range rows {
		residual := math.Log(floats.Dot(coefficients, row) / s.seconds[i])
		squares[i] = residual * residual
	}
	model := func(offset, workers float64) float64 {
		return math.Log(floats.Dot(coefficients, terms(offset, workers)))
	}
	return model, stat.Mean(squares, s.weights)
}
