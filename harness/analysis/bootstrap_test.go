package analysis

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestThePercentileIntervalIsThatOfTheSortedRatios(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	ones := slices.Repeat([]float64{1}, resamples)
	for _, distinct := range []int{1, 7, 100, 1e9} {
		values := make([]float64, resamples)
		for i := range values {
			values[i] = float64(1 + random.IntN(distinct))
		}
		low, high := bootstrapInterval(values, ones)
		slices.Sort(values)
		if low != values[24] || high != values[975] {
			t.Errorf("%d values: got %v to %v, want %v to %v", distinct, low, high, values[24], values[975])
		}
	}
}
