// Package changepoint finds where a sequence of curves changes.
//
// Each curve is a vector of log times, one for each worker count. It is split into its level, which is the mean over
// the counts, and its shape, which is the rest. A machine's good and bad days mostly move the level, so the two have
// noises of their own. In both, a count weighs less the noisier it is.
//
// The sequence is cut into segments by optimal partitioning (Jackson and others, 2005), which minimises the squared
// residuals plus a penalty for each cut. Within a segment, the level and the shape are each either constant or a
// straight line, and a line has a penalty of its own. A cut then shows a step, and a line shows a drift. Last, a line
// gets level ends where that fits clearly better, as a drift need not fill its segment.
package changepoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Segment is a stretch of curves that are constant or lie on one line.
type Segment struct {
	// From is the index of its first curve, and To is the index after its last curve.
	From, To int

	// Ramp is the part of it along which the curves change, if they do.
	Ramp

	// mean is its mean curve, and slope the change from one curve of the ramp to the next.
	mean, slope []float64
	// isSloped says for the level and the shape whether they are lines.
	isSloped [2]bool
}

// Fit is a sequence of curves without its noise.
type Fit struct {
	Segments []Segment
	Noise    Noise
}

const (
	// falseCutRate is about the chance that noise alone causes a cut in a sequence, and again that it causes a line.
	falseCutRate = 0.02
	// minLine is the fewest curves on a line. Fewer would be steps as likely.
	minLine = 4
)

// Partition fits a sequence of curves of equal length.
func Partition(curves [][]float64, noise Noise) Fit {
	s := newSums(curves, noise)
	n := len(curves)
	beyondChance := func(df int) float64 {
		return distuv.ChiSquared{K: float64(max(df, 1))}.Quantile(1 - falseCutRate/float64(n))
	}
	cut := beyondChance(len(curves[0]))
	line := [2]float64{beyondChance(1), beyondChance(len(curves[0]) - 1)}
	// best[i] is the least cost of the first i curves, and start[i] is where the last of their segments starts.
	best := make([]float64, n+1)
	start := make([]int, n+1)
	for to := 1; to <= n; to++ {
		best[to] = math.Inf(1)
		for from := range to {
			flat, gains := s.costs(from, to)
			cost := best[from] + cut + flat - max(gains[0]-line[0], 0) - max(gains[1]-line[1], 0)
			if cost < best[to] {
				best[to], start[to] = cost, from
			}
		}
	}
	var segments []Segment
	for to := n; to > 0; to = start[to] {
		_, gains := s.costs(start[to], to)
		segment := s.ramped(start[to], to, [2]bool{gains[0] > line[0], gains[1] > line[1]})
		// A short drift between two level stretches has been cut as if it were a step.
		if last := len(segments) - 1; last >= 0 {
			if joined, isBetter := s.join(segment, segments[last], line); isBetter {
				segments[last] = joined
				continue
			}
		}
		segments = append(segments, segment)
	}
	fit := Fit{Noise: noise}
	for _, segment := range slices.Backward(segments) {
		fit.Segments = append(fit.Segments, segment.fitted(curves, noise))
	}
	return fit
}

// sums has the running sums of the curves' parts, in units of their noise, from which any segment's cost follows.
type sums struct {
	values, moments [][]float64
	squares         []float64
}

func newSums(curves [][]float64, noise Noise) sums {
	origin := noise.split(curves[0])
	s := sums{values: [][]float64{make([]float64, len(origin))}, squares: []float64{0}}
	s.moments = slices.Clone(s.values)
	for i, curve := range curves {
		parts := noise.split(curve)
		floats.Sub(parts, origin)
		parts[0] /= math.Sqrt(noise.Level)
		for k := range curve {
			parts[k+1] /= math.Sqrt(noise.At(k))
		}
		s.values = append(s.values, floats.AddTo(make([]float64, len(parts)), s.values[i], parts))
		s.moments = append(s.moments, floats.AddScaledTo(make([]float64, len(parts)), s.moments[i], float64(i), parts))
		s.squares = append(s.squares, s.squares[i]+floats.Dot(parts, parts))
	}
	return s
}

// costs returns the squared residuals of a constant segment, and by how much a line lowers those of the level and
// those of the shape.
func (s sums) costs(from, to int) (flat float64, gains [2]float64) {
	n := float64(to - from)
	middle := float64(from+to-1) / 2
	flat = s.squares[to] - s.squares[from]
	for k, total := range s.values[to] {
		sum := total - s.values[from][k]
		moment := s.moments[to][k] - s.moments[from][k] - middle*sum
		flat -= sum * sum / n
		gains[min(k, 1)] += moment * moment
	}
	if n < minLine {
		return flat, [2]float64{}
	}
	return flat, [2]float64{gains[0] / spreadOf(n), gains[1] / spreadOf(n)}
}

// spreadOf returns the sum of the squared distances of n successive whole numbers from their mean.
func spreadOf(n float64) float64 { return n * (n*n - 1) / 12 }

// fitted returns the segment with its mean and its slope.
func (s Segment) fitted(curves [][]float64, noise Noise) Segment {
	s.mean = make([]float64, len(curves[0]))
	s.slope = make([]float64, len(curves[0]))
	for i := s.From; i < s.To; i++ {
		floats.AddScaled(s.mean, 1/float64(s.To-s.From), curves[i])
		parts := noise.split(curves[i])
		if s.isSloped[0] {
			floats.AddConst(parts[0]*s.offset(i)/s.spread, s.slope)
		}
		if s.isSloped[1] {
			floats.AddScaled(s.slope, s.offset(i)/s.spread, parts[1:])
		}
	}
	return s
}

// IsSloped reports whether the curves change along the segment.
func (s Segment) IsSloped() bool { return s.isSloped[0] || s.isSloped[1] }

// At returns the fitted curve of an index, and its noise.
func (f Fit) At(i int) ([]float64, Noise) {
	k, _ := slices.BinarySearchFunc(f.Segments, i, func(s Segment, i int) int { return s.To - 1 - i })
	s := f.Segments[k]
	n := float64(s.To - s.From)
	share := func(isSloped bool) float64 {
		if isSloped {
			return 1/n + s.offset(i)*s.offset(i)/s.spread
		}
		return 1 / n
	}
	curve := floats.AddScaledTo(make([]float64, len(s.mean)), s.mean, s.offset(i), s.slope)
	noise := f.Noise
	noise.Level *= share(s.isSloped[0])
	noise.Shape *= share(s.isSloped[1])
	return curve, noise
}
