package analysis

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// resamples makes 2.5% a whole number of draws.
const resamples = 1000

// resampledMedians draws the median of a resample many times, by counting how often each of the
// sorted samples is picked.
func resampledMedians(random *rand.Rand, samples []float64) []float64 {
	n := len(samples)
	sorted := slices.Sorted(slices.Values(samples))
	medians := make([]float64, resamples)
	picks := make([]int, n)
	for draw := range medians {
		clear(picks)
		for range n {
			picks[random.IntN(n)]++
		}
		at, passed := 0, picks[0]
		for _, rank := range [2]int{(n - 1) / 2, n / 2} {
			for passed <= rank {
				at++
				passed += picks[at]
			}
			medians[draw] += sorted[at] / 2
		}
	}
	return medians
}

// bootstrapInterval returns the percentile interval of a ratio, from draws of its two parts.
func bootstrapInterval(above, below []float64) (low, high float64) {
	ratios := floats.DivTo(make([]float64, resamples), above, below)
	slices.Sort(ratios)
	outside := int(math.Round(tail * resamples))
	return ratios[outside-1], ratios[resamples-outside]
}
