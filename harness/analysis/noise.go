package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// DefaultNoise is the relative standard deviation that is assumed of a run, and of a job, where the
// data cannot show it.
const DefaultNoise = 0.03

const (
	// outlierRadius is how many robust standard deviations a run may lie from the typical one.
	outlierRadius = 5
	// madToSD turns the median absolute deviation of a normal sample into its standard deviation.
	madToSD = 1.4826
	// minDF is the fewest degrees of freedom from which a variance is believed.
	minDF = 4
)

// estimate is a typical log time, or a linear combination of several, with its variance in two parts.
type estimate struct {
	value float64
	// measured comes from the data, with df degrees of freedom. assumed stands in for what they cannot show.
	measured, df, assumed float64
}

// plus returns e + weight·other, for independent estimates. Variances that are pooled within a
// series share their degrees of freedom, so the smaller number is kept.
func (e estimate) plus(weight float64, other estimate) estimate {
	return estimate{
		value:    e.value + weight*other.value,
		measured: e.measured + weight*weight*other.measured,
		df:       cmp.Or(min(e.df, other.df), e.df, other.df),
		assumed:  e.assumed + weight*weight*other.assumed,
	}
}

// margin returns the amount that noise exceeds with probability alpha. The assumed part is taken at
// its own probability.
func (e estimate) margin(alpha, assumedAlpha float64) float64 {
	margin := math.Sqrt(e.assumed) * distuv.UnitNormal.Quantile(1-assumedAlpha)
	if e.measured > 0 {
		margin = math.Hypot(margin, math.Sqrt(e.measured)*studentT(alpha, e.df))
	}
	return margin
}

// studentT returns the value that Student's t exceeds with probability alpha.
func studentT(alpha, df float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: df}.Quantile(1 - alpha)
}

// pooled accumulates the variance within groups.
type pooled struct{ squares, df float64 }

// add takes in a group, and returns its own variance.
func (p *pooled) add(group []float64) float64 {
	if len(group) < 2 {
		return 0
	}
	variance := stat.Variance(group, nil)
	p.squares += variance * float64(len(group)-1)
	p.df += float64(len(group) - 1)
	return variance
}

func (p pooled) variance() float64 { return p.squares / max(p.df, 1) }

// noiseModel is a one-way analysis of variance of a series' log times.
type noiseModel struct {
	// points has an estimate for each point.
	points []estimate
	// assumesRuns and assumesJobs say which kinds of variation the data could not show.
	assumesRuns, assumesJobs bool
	// shared is the variance that all points have in common, as they ran in one job.
	shared float64
}

// newNoiseModel estimates each point's time as the mean over its jobs, or else over its runs, without
// outliers. The variance is pooled over the points, and raised for one that is noisier than the rest.
func newNoiseModel(s Series, noise float64) noiseModel {
	m := noiseModel{points: make([]estimate, len(s.Points))}
	if s.Deterministic {
		for i, p := range s.Points {
			m.points[i].value = math.Log(p.Seconds)
		}
		return m
	}
	jobs := s.jobCount()
	if jobs == 1 {
		m.shared = noise * noise
	}
	type summary struct{ runs, jobs, within, between float64 }
	summaries := make([]summary, len(s.Points))
	var within, between pooled
	scale := pooledScale(s.Points)
	for i, p := range s.Points {
		var means []float64
		var own pooled
		for _, runs := range groupByJob(withoutOutliers(p.logTimes(), scale)) {
			means = append(means, stat.Mean(runs, nil))
			summaries[i].runs += float64(len(runs))
			within.add(runs)
			own.add(runs)
		}
		m.points[i].value = stat.Mean(means, nil)
		summaries[i].jobs = float64(len(means))
		summaries[i].within = own.variance()
		summaries[i].between = between.add(means)
	}
	for i, p := range summaries {
		e := &m.points[i]
		switch {
		case between.df >= minDF:
			// The jobs' means vary by both kinds of noise.
			e.measured = max(max(between.variance(), p.between)/p.jobs, within.variance()/p.runs)
			e.df = between.df
			continue
		case within.df >= minDF:
			e.measured = max(within.variance(), p.within) / p.runs
			e.df = within.df
		default:
			e.assumed = max(noise*noise, p.within) / p.runs
			m.assumesRuns = true
		}
		if jobs > 1 {
			e.assumed += max(noise*noise, p.between) / p.jobs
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

// observation is a time or its logarithm, and the job in which it was taken.
type observation struct {
	value float64
	job   string
}

// logTimes returns those of the point's good runs, ascending. A summary may give only the median.
func (p Point) logTimes() []observation {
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

func pooledScale(points []Point) float64 {
	var all []float64
	for _, p := range points {
		all = append(all, deviations(p.logTimes())...)
	}
	return robustSD(all)
}

// withoutOutliers keeps the sorted observations that are near the one just below the median.
// Disturbances only ever slow a run, so that one is good even if half the runs were disturbed.
func withoutOutliers(sorted []observation, scale float64) []observation {
	typical := sorted[max((len(sorted)-1)/2-1, 0)].value
	// A point may be noisier than the rest. Its faster half shows that, whatever its slower half holds.
	own := 0.0
	if n := len(sorted); n >= minRuns {
		own = sorted[(n-1)/2-1].value - sorted[(n-1)/7].value
	}
	radius := outlierRadius * max(scale, own, minScale)
	return slices.DeleteFunc(sorted, func(o observation) bool { return math.Abs(o.value-typical) > radius })
}

// minScale keeps times that were rounded, and so mostly equal, from making outliers of the others.
const minScale = 0.01

// groupByJob returns the values of each job, in the order in which the jobs first appear.
func groupByJob(observations []observation) [][]float64 {
	var groups [][]float64
	index := map[string]int{}
	for _, o := range observations {
		i, ok := index[o.job]
		if !ok {
			i = len(groups)
			index[o.job] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], o.value)
	}
	return groups
}
