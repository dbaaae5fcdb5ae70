package analysis

import (
	"math/rand/v2"
	"slices"
)

const (
	// minRuns is the fewest samples whose range contains the true median with 95% confidence: 1 − 2/2⁶.
	minRuns = 6
	// resamples makes 2.5% a whole number of draws.
	resamples = 1000
)

// bootstrap adds 95% percentile intervals. Each draw resamples the runs of every point, and takes
// the speedups, the boundary and the knee from the same medians.
func (s *Series) bootstrap(seed int) {
	enough := func(p Point) bool { return p.Runs >= minRuns || s.Deterministic }
	all := !slices.ContainsFunc(s.Points, func(p Point) bool { return !enough(p) })
	if !all {
		s.warnf("too few repeats for a 95%% interval: at least %d good runs are needed at each worker count", minRuns)
	}
	if !slices.ContainsFunc(s.Points, enough) {
		return
	}
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	speedups := make([][]float64, resamples) // by draw, then by point
	for draw := range speedups {
		speedups[draw] = make([]float64, len(s.Points))
	}
	base := resampledMedians(random, s.Points[0].Samples)
	for i := range s.Points {
		p := &s.Points[i]
		medians := base
		if i > 0 {
			medians = resampledMedians(random, p.Samples)
		}
		ratios := make([]float64, resamples)
		for draw := range ratios {
			ratios[draw] = s.speedup(base[draw], medians[draw], p.Workers)
			speedups[draw][i] = ratios[draw]
		}
		if enough(*p) {
			p.SecondsLow, p.SecondsHigh = percentileInterval(medians, p.Seconds)
		}
		if enough(*p) && enough(s.Points[0]) {
			p.SpeedupLow, p.SpeedupHigh = percentileInterval(ratios, p.Speedup)
		}
	}
	if all {
		peaks := make([]int, resamples)
		knees := make([]int, resamples)
		for draw := range speedups {
			peak, knee := peakAndKnee(speedups[draw])
			peaks[draw], knees[draw] = s.Points[peak].Workers, s.Points[knee].Workers
		}
		b := s.Boundary
		b.Low, b.High = percentileInterval(peaks, b.Workers)
		b.KneeLow, b.KneeHigh = percentileInterval(knees, b.Knee)
	}
}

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

// percentileInterval returns the range of the middle 95% of the draws, widened if necessary to
// contain the estimate.
func percentileInterval[T int | float64](draws []T, estimate T) (low, high T) {
	sorted := slices.Sorted(slices.Values(draws))
	const tail = resamples / 40
	return min(sorted[tail-1], estimate), max(sorted[resamples-tail], estimate)
}
