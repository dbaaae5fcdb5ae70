package changepoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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
	// A drift moves every difference alike.
	floats.AddConst(-median(levels), levels)
	blend := func(expected, measured, weight float64) float64 {
		return (priorWeight*expected + weight*measured) / (priorWeight + weight)
	}
	differences := float64(len(levels))
	directions := float64(len(curves[0]) - 1)
	noise := Noise{Level: blend(expected.Level, meanSquare(levels)/2, differences), Shape: expected.Shape}
	if directions > 0 {
		noise.Shape = blend(expected.Shape, meanSquare(shapes)/2*(directions+1)/directions, differences*directions)
	}
	return noise
}

// meanSquare leaves out the values that are over 4 robust standard deviations from 0, as those are steps.
func meanSquare(values []float64) float64 {
	var sizes []float64
	for _, v := range values {
		sizes = append(sizes, math.Abs(v))
	}
	limit := 4 * 1.4826 * median(sizes)
	sizes = slices.DeleteFunc(sizes, func(size float64) bool { return size > limit })
	return floats.Dot(sizes, sizes) / float64(len(sizes))
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
