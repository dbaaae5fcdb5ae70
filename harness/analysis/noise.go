package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"lpscale/harness/internal/curve"
	"lpscale/internal/lazy"
)

// DefaultNoise is the relative standard deviation that is assumed of a run, and of a job, where the
// data cannot show it.
const DefaultNoise = 0.03

// minDF is the fewest degrees of freedom from which a variance is believed.
const minDF = 4

// estimate is a typical log time, or a linear combination of several, with its variance in two parts.
type estimate struct {
	value float64
	// measured comes from the data, with df degrees of freedom. assumed stands in for what they cannot show.
	measured, df, assumed float64
	// hidden is the chance that disturbed runs were taken for the typical ones. That would make an error
	// of about delay, and at least of leastDelay.
	hidden, delay, leastDelay float64
	// gap is by how much a point's median exceeds the value, if the median is among the runs that were set aside.
	gap float64
}

// plus returns e + weight·other, for independent estimates. Their variances may come from the same
// runs, so the degrees of freedom are Satterthwaite's for that case: a weighted harmonic mean.
func (e estimate) plus(weight float64, other estimate) estimate {
	added := weight * weight * other.measured
	df := cmp.Or(e.df, other.df)
	if e.measured > 0 && added > 0 {
		df = (e.measured + added) / (e.measured/e.df + added/other.df)
	}
	return estimate{
		value:      e.value + weight*other.value,
		measured:   e.measured + added,
		df:         df,
		assumed:    e.assumed + weight*weight*other.assumed,
		hidden:     max(e.hidden, other.hidden),
		delay:      max(e.delay, math.Abs(weight)*other.delay),
		leastDelay: max(e.leastDelay, math.Abs(weight)*other.leastDelay),
	}
}

// margin returns the amount that noise exceeds with probability alpha. The assumed part is taken at
// its own probability.
func (e estimate) margin(alpha, assumedAlpha float64) float64 {
	margin := math.Sqrt(e.assumed) * distuv.UnitNormal.Quantile(1-assumedAlpha)
	if e.measured > 0 {
		margin = math.Hypot(margin, math.Sqrt(e.measured)*studentT(alpha, e.df))
	}
	if e.hidden > alpha && math.Abs(e.value) > e.leastDelay-margin {
		margin += e.delay
	}
	return margin
}

// studentT returns the value that Student's t exceeds with probability alpha.
func studentT(alpha, df float64) float64 { return quantileOfT([2]float64{alpha, df}) }

// quantileOfT remembers its values, as each needs a root search, and a summary asks for the same few.
var quantileOfT = lazy.Remembered(func(arguments [2]float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: arguments[1]}.Quantile(1 - arguments[0])
})

// pooled accumulates the variance within groups.
type pooled struct{ squares, df float64 }

// add takes in a group.
func (p *pooled) add(group []float64) {
	if len(group) > 1 {
		p.squares += stat.Variance(group, nil) * float64(len(group)-1)
		p.df += float64(len(group) - 1)
	}
}

func pool(parts ...pooled) pooled {
	var all pooled
	for _, p := range parts {
		all.squares += p.squares
		all.df += p.df
	}
	return all
}

func (p pooled) variance() float64 { return p.squares / max(p.df, 1) }

const (
	// unequalRate is the level of the F-test by which some counts are found to be noisier than the rest.
	unequalRate = 0.01
	// apartRate is the level of the F-test that leaves a count out of the pool. It is far lower, as the test is made
	// on variances that have been sorted.
	apartRate = 1e-4
)

// chanceOfExcess returns the p-value of the F-test that p varies more than the rest.
func (p pooled) chanceOfExcess(rest pooled) float64 {
	if p.df == 0 || rest.df == 0 || !(rest.squares > 0) {
		return 1
	}
	return distuv.F{D1: p.df, D2: rest.df}.Survival(p.variance() / rest.variance())
}

// poolAlike pools the points but for those that are far noisier than the quieter ones.
func poolAlike(points []pooled) pooled {
	sorted := slices.SortedFunc(slices.Values(points), func(a, b pooled) int {
		return cmp.Compare(a.variance(), b.variance())
	})
	for k := (len(sorted) + 1) / 2; k < len(sorted); k++ {
		quieter := pool(sorted[:k]...)
		if quieter.df >= minDF && sorted[k].chanceOfExcess(quieter) < apartRate {
			return quieter
		}
	}
	return pool(points...)
}

// varianceAt returns the variance at the i-th point, and its degrees of freedom. It is pooled over the
// points that are alike, unless this one, or it and its neighbours, are significantly noisier than the
// rest. peer is the variance of the same count in another sweep.
func varianceAt(i int, points []pooled, alike, peer pooled) (variance, df float64) {
	from, to := neighbours(i, len(points))
	variance = max(alike.variance(), points[i].variance())
	for _, span := range [][2]int{{i, i + 1}, {from, to}} {
		near := pool(pool(points[span[0]:span[1]]...), peer)
		rest := pool(pool(points[:span[0]]...), pool(points[span[1]:]...))
		if near.chanceOfExcess(rest) < unequalRate {
			return max(variance, near.variance()), near.df
		}
	}
	if points[i].chanceOfExcess(alike) < apartRate {
		return variance, pool(points[i], peer).df
	}
	return variance, alike.df
}

// spread is what is left of a point's runs without outliers.
type spread struct {
	mean, runs, jobs float64
	// slowest is the longest log time.
	slowest float64
	// within is the variation of runs in a job, and between that of the jobs' means.
	within, between pooled
}

func spreads(c, peer curve.Curve) ([]spread, disturbances) {
	all := make([]spread, len(c.Points))
	var d disturbances
	for i, radius := range radii(c, peer) {
		var means []float64
		kept := d.setAside(logSamples(c.Points[i]), radius)
		all[i].slowest = kept[len(kept)-1].value
		for _, runs := range groupByJob(kept) {
			means = append(means, stat.Mean(runs, nil))
			all[i].runs += float64(len(runs))
			all[i].within.add(runs)
		}
		all[i].mean = stat.Mean(means, nil)
		all[i].jobs = float64(len(means))
		all[i].between.add(means)
	}
	return all, d
}

// noiseModel is a one-way analysis of variance of a series' log times.
type noiseModel struct {
	// points has an estimate for each point.
	points []estimate
	// assumesRuns and assumesJobs say which kinds of variation the data could not show.
	assumesRuns, assumesJobs bool
	// shared is the variance that all points have in common, as they ran in one job.
	shared    float64
	disturbed disturbances
}

// newNoiseModel estimates each point's time as the mean over its jobs, or else over its runs, without
// outliers. A peer, which may be empty, is another sweep of the series; it helps to find noisy counts.
func newNoiseModel(c, peer curve.Curve, noise float64) noiseModel {
	m := noiseModel{points: make([]estimate, len(c.Points))}
	if c.IsExact {
		for i, p := range c.Points {
			m.points[i].value = math.Log(p.Seconds)
		}
		return m
	}
	if c.Jobs == 1 {
		m.shared = noise * noise
	}
	var own []spread
	own, m.disturbed = spreads(c, peer)
	theirs, disturbed := spreads(peer, c)
	disturbed.delays = append(disturbed.delays, m.disturbed.delays...)
	disturbed.runs += m.disturbed.runs
	var within, between []pooled
	for _, p := range own {
		within = append(within, p.within)
		between = append(between, p.between)
	}
	alikeWithin := poolAlike(within)
	alikeBetween := poolAlike(between)
	var delay, leastDelay float64
	if len(disturbed.delays) > 0 {
		delay = median(disturbed.delays)
		leastDelay = slices.Min(disturbed.delays)
	}
	for i, p := range own {
		var other spread
		if j, ok := peer.Index(c.Points[i].Count); ok {
			other = theirs[j]
		}
		e := &m.points[i]
		*e = estimate{
			value:      p.mean,
			hidden:     disturbed.chanceOfHiding(max(c.Points[i].Runs, 1)),
			delay:      delay,
			leastDelay: leastDelay,
		}
		if middle := median(values(logSamples(c.Points[i]))); middle > p.slowest {
			e.gap = middle - p.mean
		}
		switch {
		case pool(between...).df >= minDF:
			// The jobs' means vary by both kinds of noise.
			e.measured, e.df = varianceAt(i, between, alikeBetween, other.between)
			e.measured = max(e.measured/p.jobs, pool(within...).variance()/p.runs)
			continue
		case pool(within...).df >= minDF:
			e.measured, e.df = varianceAt(i, within, alikeWithin, other.within)
			e.measured /= p.runs
		default:
			e.assumed = max(noise*noise, p.within.variance()) / p.runs
			m.assumesRuns = true
		}
		if c.Jobs > 1 {
			e.assumed += max(noise*noise, p.between.variance()) / p.jobs
			m.assumesJobs = true
		}
	}
	return m
}

// jobCount returns how many jobs made the series' runs. A summary of format 1 names them only for
// the whole series.
func (s Series) jobCount() int {
	var jobs []string
	for _, p := range s.Points {
		jobs = append(jobs, p.Jobs...)
	}
	for _, o := range s.Origins {
		jobs = append(jobs, o.Jobs...)
	}
	slices.Sort(jobs)
	return len(slices.DeleteFunc(slices.Compact(jobs), func(job string) bool { return job == "" }))
}
