package changepoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"lpscale/internal/list"
)

const (
	// minCurves is the fewest curves whose differences can tell noise from a change.
	minCurves = 5
	// priorWeight is the number of differences that the expected noise counts as.
	priorWeight = 3
	// rounds is how often the counts' variances are estimated. Each round weighs the counts by the one before.
	rounds = 4
)

// Noise holds the variance of one curve's level, and the harmonic mean of the variances that its counts have alone.
type Noise struct {
	Level, Shape float64
	// ratios has each count's variance over Shape. It is nil if they are all alike.
	ratios []float64
}

// NewNoise returns the noise of a curve whose counts share one variance, and have a positive one each besides.
func NewNoise(shared float64, each []float64) Noise {
	n := Noise{Shape: stat.HarmonicMean(each, nil)}
	n.Level = shared + n.Shape/float64(len(each))
	n.ratios = list.Map(each, func(v float64) float64 { return v / n.Shape })
	return n
}

// At returns the variance that the i-th count has alone.
func (n Noise) At(i int) float64 { return n.Shape * n.ratio(i) }

func (n Noise) ratio(i int) float64 {
	if n.ratios == nil {
		return 1
	}
	return n.ratios[i]
}

// weight returns the share that the i-th of some counts has in the level.
func (n Noise) weight(i, counts int) float64 { return 1 / (n.ratio(i) * float64(counts)) }

// split returns a curve's level, followed by its shape.
func (n Noise) split(curve []float64) []float64 {
	parts := append([]float64{0}, curve...)
	for i, v := range curve {
		parts[0] += n.weight(i, len(curve)) * v
	}
	floats.AddConst(-parts[0], parts[1:])
	return parts
}

// AtLeast returns the noise, raised to what some variances of the single counts would cause alone.
func (n Noise) AtLeast(least []float64) Noise {
	each := make([]float64, len(least))
	for i, v := range least {
		each[i] = max(n.At(i), v)
	}
	raised := NewNoise(0, each)
	level := 0.0
	for i, v := range least {
		level += v * math.Pow(raised.weight(i, len(least)), 2)
	}
	raised.Level = max(n.Level, level)
	return raised
}

// Weights returns the weights that measure a change of a curve in multiples of a direction, by generalised least
// squares. They may leave out the level, and go by the shape alone.
func (n Noise) Weights(direction []float64, usesLevel bool) []float64 {
	parts := n.split(direction)
	weights := parts[1:]
	for i := range weights {
		weights[i] /= n.At(i)
		if usesLevel {
			weights[i] += n.weight(i, len(weights)) * parts[0] / n.Level
		}
	}
	floats.Scale(1/floats.Dot(weights, direction), weights)
	return weights
}

// VarianceOf returns the variance of a weighted sum of a curve's values.
func (n Noise) VarianceOf(weights []float64) float64 {
	sum := floats.Sum(weights)
	variance := sum * sum * n.Level
	for i, w := range weights {
		variance += math.Pow(w-sum*n.weight(i, len(weights)), 2) * n.At(i)
	}
	return variance
}

// EstimateNoise takes the noise from the differences between successive curves, so that it includes whatever changes
// from one day to the next. Those differences are few at first, so the expected noise counts as some more of them.
func EstimateNoise(curves [][]float64, expected Noise) Noise {
	if len(curves) < minCurves {
		return expected
	}
	var differences [][]float64
	for i := 1; i < len(curves); i++ {
		differences = append(differences, floats.SubTo(make([]float64, len(curves[i])), curves[i], curves[i-1]))
	}
	noise := expected
	if len(curves[0]) > 1 {
		for range rounds {
			noise = NewNoise(0, noise.countVariances(differences, expected))
		}
	}
	levels := list.Map(differences, func(d []float64) float64 { return noise.split(d)[0] })
	// A drift moves every difference alike. Steps may move the median too, which then brings the others no closer to 0.
	centered := slices.Clone(levels)
	floats.AddConst(-median(levels), centered)
	if lowScale(centered) < lowScale(levels) {
		levels = centered
	}
	noise.Level = variance(levels, 2*expected.Level, float64(len(levels))) / 2
	return noise
}

// countVariances returns the variance that each count has alone, from the shapes that some differences have under the
// noise so far. The variances keep the expected proportions, unless a count's own differences show it to be noisier.
func (n Noise) countVariances(differences [][]float64, expected Noise) (each []float64) {
	counts := len(differences[0])
	df := float64(len(differences))
	// The shapes are scaled so that each would have the variance expected.Shape.
	shapes := make([][]float64, counts)
	for _, d := range differences {
		for i, shape := range n.split(d)[1:] {
			// The shape at each count has lost its share of the level.
			share := 2 * (1 - n.weight(i, counts))
			shapes[i] = append(shapes[i], shape/math.Sqrt(share*expected.ratio(i)))
		}
	}
	own := list.Map(shapes, func(s []float64) float64 { return variance(s, expected.Shape, df) })
	usual := median(own)
	// Successive differences share a curve, so three of them have about two degrees of freedom. A count's own variance
	// is uncertain, and is raised to that of Student's t.
	nu := df/1.5 + priorWeight
	for i := range own {
		near := stat.GeometricMean(own[max(i-1, 0):min(i+2, counts)], nil)
		each = append(each, max(own[i]*nu/(nu-2), near, usual)*expected.ratio(i))
	}
	return each
}

// variance returns the mean square of some values that have df degrees of freedom, blended with the expected one. It
// leaves out the values beyond 4 standard deviations, as those are steps. It starts from the smallest values and
// widens, so it holds even if half of them are steps.
func variance(values []float64, expected, df float64) float64 {
	blend := func(measured, weight float64) float64 {
		return (priorWeight*expected + weight*measured) / (priorWeight + weight)
	}
	scale := lowScale(values)
	estimate := blend(scale*scale, df)
	for range 4 {
		kept := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v*v > 16*estimate })
		n := float64(len(kept))
		estimate = blend(floats.Dot(kept, kept)/max(n, 1), df*n/float64(len(values)))
	}
	return estimate
}

// lowScale estimates the standard deviation of normal values around 0 from the smallest third of them.
func lowScale(values []float64) float64 {
	sizes := list.Map(values, math.Abs)
	slices.Sort(sizes)
	return sizes[len(sizes)/3] / 0.4307
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
