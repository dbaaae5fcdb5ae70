package analysis

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// resamples makes 2.5% a whole number of draws.
const resamples = 1000

// resampling has, for each resample of some sorted samples, the ranks of the two that make its median.
type resampling [][2]int

// newResampling draws from n samples, by counting how often each is picked.
func newResampling(random *rand.Rand, n int) resampling {
	middles := make(resampling, resamples)
	picks := make([]int, n)
	for draw := range middles {
		clear(picks)
		for range n {
			picks[random.IntN(n)]++
		}
		at, passed := 0, picks[0]
		for k, rank := range [2]int{(n - 1) / 2, n / 2} {
			for passed <= rank {
				at++
				passed += picks[at]
			}
			middles[draw][k] = at
		}
	}
	return middles
}

// medians returns the median of each resample.
func (r resampling) medians(samples []float64) []float64 {
	sorted := slices.Sorted(slices.Values(samples))
	medians := make([]float64, len(r))
	for draw, middle := range r {
		medians[draw] = sorted[middle[0]]/2 + sorted[middle[1]]/2
	}
	return medians
}

// resampler returns the medians of resamples.
type resampler func(samples []float64) []float64

// freshResampler draws anew at each call.
func freshResampler(random *rand.Rand) resampler {
	return func(samples []float64) []float64 { return newResampling(random, len(samples)).medians(samples) }
}

// commonResampler draws once for each number of samples. The two parts of a ratio each need their own.
func commonResampler(random *rand.Rand) resampler {
	drawn := map[int]resampling{}
	return func(samples []float64) []float64 {
		n := len(samples)
		if drawn[n] == nil {
			drawn[n] = newResampling(random, n)
		}
		return drawn[n].medians(samples)
	}
}

// bootstrapInterval returns the percentile interval of a ratio, from draws of its two parts.
func bootstrapInterval(above, below []float64) (low, high float64) {
	ratios := floats.DivTo(make([]float64, resamples), above, below)
	outside := int(math.Round(tail * resamples))
	low = kthLeast(ratios, outside)
	floats.Scale(-1, ratios)
	return low, -kthLeast(ratios, outside)
}

// kthLeast counts from 1. For a small k it is far faster than sorting.
func kthLeast(values []float64, k int) float64 {
	least := slices.Sorted(slices.Values(values[:k]))
	for _, v := range values[k:] {
		if !cmp.Less(v, least[k-1]) {
			continue
		}
		i := k - 1
		for ; i > 0 && cmp.Less(v, least[i-1]); i-- {
			least[i] = least[i-1]
		}
		least[i] = v
	}
	return least[k-1]
}
