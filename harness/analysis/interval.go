package analysis

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/perf/benchmath"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/warning"
	"lpscale/internal/list"
)

const (
	// confidence is the level of every interval, and tail the chance that it leaves on either side.
	confidence = 0.95
	tail       = (1 - confidence) / 2

	// minRuns is the fewest samples whose range contains the true median with that confidence: 1 − 2/2⁶.
	minRuns = 6
	// minJobs is the fewest jobs from which an interval includes the variation between them.
	minJobs = 3
)

// replicates are the independent measurements of a point's time: the medians of its jobs if it has
// enough, and otherwise its runs. A run that timed out counts as infinitely long.
type replicates struct {
	times []float64
	// jobs has the name of each time's job, ascending. It is nil for runs.
	jobs []string
}

func newReplicates(observations []observation) (r replicates) {
	byJob := list.Group(observations, func(o observation) string { return o.job })
	if len(byJob) < minJobs {
		return replicates{times: values(observations)}
	}
	slices.SortFunc(byJob, func(a, b []observation) int { return cmp.Compare(a[0].job, b[0].job) })
	for _, job := range byJob {
		r.jobs = append(r.jobs, job[0].job)
		r.times = append(r.times, median(values(job)))
	}
	return r
}

func (r replicates) suffice() bool { return len(r.times) >= minRuns || r.jobs != nil }

// addIntervals gives each point the intervals of its time and speedup, from its replicates.
func (s *Series) addIntervals(all []replicates, seed int) {
	if s.Deterministic {
		for i := range s.Points {
			p := &s.Points[i]
			p.SecondsLow, p.SecondsHigh = p.Seconds, p.Seconds
			p.SpeedupLow, p.SpeedupHigh = p.Speedup, p.Speedup
		}
		return
	}
	s.warnOfReplication(all)
	if !slices.ContainsFunc(all, replicates.suffice) {
		return
	}
	resample := freshResampler(rand.New(rand.NewPCG(uint64(seed), 0)))
	c := s.curve()
	base := all[c.Base]
	baseMedians := resample(base.times)
	for i, r := range all {
		p := &s.Points[i]
		if !r.suffice() || p.Bound {
			continue
		}
		low, high := medianInterval(r.times)
		p.SecondsLow, p.SecondsHigh = around(p.Seconds, low, high)
		if !base.suffice() || s.BasePoint().Bound {
			continue
		}
		low, high = 1, 1
		if i != c.Base {
			low, high = ratioInterval(base, r, func([]float64) []float64 { return baseMedians }, resample)
		}
		p.SpeedupLow, p.SpeedupHigh = around(p.Speedup, c.SpeedupOf(p.Workers, low, 1), c.SpeedupOf(p.Workers, high, 1))
	}
}

// ratioInterval returns the 95% confidence interval of the ratio of two median times.
func ratioInterval(above, below replicates, resampleAbove, resampleBelow resampler) (low, high float64) {
	switch {
	case below.jobs != nil && slices.Equal(below.jobs, above.jobs):
		// Each job ran both, so its own effect cancels.
		ratios := slices.Clone(above.times)
		floats.Div(ratios, below.times)
		return medianInterval(ratios)
	case min(len(below.times), len(above.times)) < minRuns:
		return welchInterval(above.times, below.times)
	default:
		return bootstrapInterval(resampleAbove(above.times), resampleBelow(below.times))
	}
}

func (s *Series) warnOfReplication(all []replicates) {
	if slices.ContainsFunc(all, func(r replicates) bool { return !r.suffice() }) {
		s.warn(warning.Of(warning.FewRepeats, ""))
	}
	if s.jobCount() > 0 && slices.ContainsFunc(all, func(r replicates) bool { return r.jobs == nil }) {
		s.warnf("with fewer than %d jobs at a count, intervals leave out the variation between allocations; "+
			"to include it, repeat each count in %[1]d jobs, as slurm.jobs_per_count: %[1]d does", minJobs)
	}
}

// around widens an interval to hold its estimate. One that reaches a timeout has no end, and is left out.
func around(estimate, low, high float64) (float64, float64) {
	if !isPlausible(low) || !isPlausible(high) {
		return 0, 0
	}
	return min(low, estimate), max(high, estimate)
}

// medianInterval is exact, from order statistics, if there are enough values. For fewer it is
// Student's, on their logarithms.
func medianInterval(values []float64) (low, high float64) {
	if len(values) >= minRuns {
		sample := benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
		summary := benchmath.AssumeNothing.Summary(sample, confidence)
		return summary.Lo, summary.Hi
	}
	mean, variance, df := logMean(values)
	margin := studentT(tail, df) * math.Sqrt(variance)
	return math.Exp(mean - margin), math.Exp(mean + margin)
}

// welchInterval is Welch's for the ratio of two sets of times, on their logarithms.
func welchInterval(above, below []float64) (low, high float64) {
	mean1, variance1, df1 := logMean(above)
	mean2, variance2, df2 := logMean(below)
	margin := 0.0
	if variance := variance1 + variance2; variance > 0 {
		df := variance * variance / (variance1*variance1/df1 + variance2*variance2/df2)
		margin = studentT(tail, df) * math.Sqrt(variance)
	}
	return math.Exp(mean1 - mean2 - margin), math.Exp(mean1 - mean2 + margin)
}

// logMean returns the mean of the values' logarithms, its variance, and the degrees of freedom of that.
func logMean(values []float64) (mean, variance, df float64) {
	logs := list.Map(values, math.Log)
	mean, variance = stat.MeanVariance(logs, nil)
	return mean, variance / float64(len(logs)), float64(len(logs) - 1)
}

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
