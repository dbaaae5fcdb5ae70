package changepoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/list"
)

const (
	// minCurves is the fewest curves whose differences can tell noise from a change.
	minCurves = 5
	// priorWeight is the number of differences that the expected noise counts as.
	priorWeight = 3
)

// EstimateNoise takes the noise from the differences between successive curves, so that it includes whatever changes
// from one day to the next. Those differences are few at first, so the expected noise counts as some more of them.
func EstimateNoise(curves [][]float64, expected Noise) Noise {
	if len(curves) < minCurves {
		return expected
	}
	var levels, shapes []float64
	for i := 1; i < len(curves); i++ {
		parts := split(floats.SubTo(make([]float64, len(curves[i])), curves[i], curves[i-1]))
		levels = append(levels, parts[0])
		shapes = append(shapes, parts[1:]...)
	}
	// A drift moves every difference alike. Steps may move the median too, which then brings the others no closer to 0.
	centered := slices.Clone(levels)
	floats.AddConst(-median(levels), centered)
	if lowScale(centered) < lowScale(levels) {
		levels = centered
	}
	differences := float64(len(levels))
	noise := Noise{Level: variance(levels, 2*expected.Level, differences) / 2, Shape: expected.Shape}
	if directions := float64(len(curves[0]) - 1); directions > 0 {
		// The shape at each count has lost its share of the level.
		share := 2 * directions / (directions + 1)
		noise.Shape = variance(shapes, share*expected.Shape, differences*directions) / share
	}
	return noise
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
