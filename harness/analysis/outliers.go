package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"lpscale/harness/internal/curve"
	"lpscale/internal/list"
)

const (
	// outlierRadius is how many robust standard deviations a run may lie from the typical one.
	outlierRadius = 5
	// localRadius is the same for a deviation that comes from few runs, and so may be far too large.
	localRadius = 3
	// madToSD turns the median absolute deviation of a normal sample into its standard deviation.
	madToSD = 1.4826
)

// observation is a time or its logarithm, and the job in which it was taken.
type observation struct {
	value float64
	job   string
}

// logSamples returns the log times of the point's good runs, ascending. A summary may give only the median.
func logSamples(p curve.Point) []observation {
	if len(p.Samples) == 0 {
		return []observation{{value: math.Log(p.Seconds)}}
	}
	logs := make([]observation, len(p.Samples))
	for i, seconds := range p.Samples {
		logs[i].value = math.Log(seconds)
		if i < len(p.Jobs) {
			logs[i].job = p.Jobs[i]
		}
	}
	slices.SortStableFunc(logs, func(a, b observation) int { return cmp.Compare(a.value, b.value) })
	return logs
}

// deviations returns the distances of sorted observations from their median, but for the median's own.
func deviations(sorted []observation) []float64 {
	n := len(sorted)
	center := (sorted[(n-1)/2].value + sorted[n/2].value) / 2
	var all []float64
	for i, o := range sorted {
		if 2*i != n-1 {
			all = append(all, math.Abs(o.value-center))
		}
	}
	return all
}

func robustSD(deviations []float64) float64 {
	if len(deviations) == 0 {
		return 0
	}
	return madToSD * median(deviations)
}

// lowSD is robustSD from the low median. Half of the deviations may then come from outliers.
func lowSD(deviations []float64) float64 {
	if len(deviations) == 0 {
		return 0
	}
	return madToSD * slices.Sorted(slices.Values(deviations))[(len(deviations)-1)/2]
}

// radii returns how far a run may lie from the typical one at each point. With few runs, outliers and a
// noisy count look alike. They are rather taken for outliers where several counts plainly have some.
func radii(c, peer curve.Curve) []float64 {
	if !slices.ContainsFunc(c.Points, func(p curve.Point) bool { return len(p.Samples) < minRuns }) {
		return radiiBy(robustSD, c, peer)
	}
	disturbed := map[int]bool{}
	for _, sweep := range []curve.Curve{c, peer} {
		for i, radius := range radiiBy(robustSD, sweep, curve.Curve{}) {
			var d disturbances
			d.setAside(logSamples(sweep.Points[i]), radius)
			if len(d.delays) > 0 {
				disturbed[sweep.Points[i].Count] = true
			}
		}
	}
	if len(disturbed) > 1 {
		return radiiBy(lowSD, c, peer)
	}
	return radiiBy(robustSD, c, peer)
}

// radiiBy returns radii that follow the spread of the whole series, unless localSD finds the count
// noisier here or in a peer. With few runs, its neighbours help to show that.
func radiiBy(localSD func([]float64) float64, c, peer curve.Curve) []float64 {
	own := list.Map(list.Map(c.Points, logSamples), deviations)
	whole := max(robustSD(slices.Concat(own...)), minScale)
	all := make([]float64, len(own))
	for i, p := range c.Points {
		var other curve.Point
		j, ok := peer.Index(p.Count)
		if ok {
			other = peer.Points[j]
		}
		if len(p.Samples) >= minRuns {
			all[i] = outlierRadius * max(whole, fasterSpread(p), fasterSpread(other))
			continue
		}
		from, to := neighbours(i, len(own))
		local := localSD(slices.Concat(own[from:to]...))
		if ok && len(own[i]) > 0 {
			local = max(local, localSD(slices.Concat(own[i], deviations(logSamples(other)))))
		}
		all[i] = max(outlierRadius*whole, localRadius*local)
	}
	return all
}

// fasterSpread is about one standard deviation of the point's log times, whatever their slower half
// holds. It is 0 for too few runs.
func fasterSpread(p curve.Point) float64 {
	n := len(p.Samples)
	if n < minRuns {
		return 0
	}
	sorted := logSamples(p)
	return sorted[typical(n)].value - sorted[(n-1)/7].value
}

// neighbours returns the range of the i-th of n points and those beside it.
func neighbours(i, n int) (from, to int) { return max(i-1, 0), min(i+2, n) }

// typical returns the index of the observation just below the median. Disturbances only ever slow a
// run, so that one is good even if half the runs were disturbed.
func typical(n int) int { return max((n-1)/2-1, 0) }

// disturbances are the runs that were set aside as too slow.
type disturbances struct {
	// delays are by how much their log times exceed the typical ones.
	delays []float64
	// runs counts all, disturbed or not.
	runs int
}

// setAside returns the sorted observations that are near the typical one, and takes in the slow others.
func (d *disturbances) setAside(sorted []observation, radius float64) []observation {
	n := len(sorted)
	center := sorted[typical(n)].value
	d.runs += n
	var kept []observation
	for _, o := range sorted {
		switch delay := o.value - center; {
		case delay > radius:
			d.delays = append(d.delays, delay)
		case delay >= -radius:
			kept = append(kept, o)
		}
	}
	return kept
}

// chanceOfHiding returns the chance that so many of n runs are disturbed that the typical one is too.
func (d disturbances) chanceOfHiding(n int) float64 {
	if len(d.delays) == 0 {
		return 0
	}
	share := float64(len(d.delays)) / float64(d.runs)
	return distuv.Binomial{N: float64(n), P: share}.Survival(float64(n - typical(n) - 1))
}

// excessOver returns the one-sided p-value of Fisher's exact test that more runs are disturbed than of others.
func (d disturbances) excessOver(others disturbances) float64 {
	choose := func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	all := len(d.delays) + len(others.delays)
	p := 0.0
	for k := len(d.delays); k <= min(all, d.runs); k++ {
		p += math.Exp(choose(d.runs, k) + choose(others.runs, all-k) - choose(d.runs+others.runs, all))
	}
	return p
}

// minScale keeps times that were rounded, and so mostly equal, from making outliers of the others.
const minScale = 0.01

// groupByJob returns the values of each job, in the order in which the jobs first appear.
func groupByJob(observations []observation) [][]float64 {
	return list.Map(list.Group(observations, func(o observation) string { return o.job }), values)
}
