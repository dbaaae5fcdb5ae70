package analysis

import (
	"maps"
	"math"
	"slices"

	"lpscale/harness/internal/changepoint"
	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/metric"
	"lpscale/harness/internal/warning"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// dayNoise is the relative standard deviation that is expected between the sweeps of two days, beyond what their runs
// show. It applies once to all counts together, and once to each count alone.
const dayNoise = 0.01

// leastVariance stands in for no noise at all, as of counted work.
const leastVariance = 1e-10

// typicalCurve is all that a history or a bisection keeps of a series, or of one of its metrics. Its times are the
// typical ones, without outliers, and its points have no samples.
type typicalCurve struct {
	curve.Curve
	// logTimes has the estimate of each point.
	logTimes []estimate
}

// newTypicalCurve treats a timeout's lower bound as the time, as a run that has timed out was at least that slow.
func newTypicalCurve(c curve.Curve, noise float64) typicalCurve {
	var t typicalCurve
	var points []curve.Point
	isOversubscribed := false
	for i, e := range withAssumedNoise(c, noise).logTimes {
		p := c.Points[i]
		if p.IsRefined { // it follows the peak, so the next entry has other such counts
			continue
		}
		isOversubscribed = isOversubscribed || p.IsOversubscribed
		points = append(points,
			curve.Point{Count: p.Count, Seconds: math.Exp(e.value), IsOversubscribed: isOversubscribed})
		t.logTimes = append(t.logTimes, e)
	}
	t.Curve = c.With(points)
	t.Base = 0
	return t
}

// logTimesAt returns the log times at some counts, or nil if the curve lacks one of them.
func (t typicalCurve) logTimesAt(counts []int) (logs []float64) {
	for _, l := range counts {
		i, ok := t.Index(l)
		if !ok {
			return nil
		}
		logs = append(logs, math.Log(t.Points[i].Seconds))
	}
	return logs
}

// noise returns the noise that is expected of the curve at some of its counts.
func (t typicalCurve) noise(counts []int) changepoint.Noise {
	noise, _ := expectedNoise([]typicalCurve{t}, counts)
	return noise
}

// expectedNoise returns the noise that is expected of some curves at counts that they all have, and the variance that
// their runs show at each count.
func expectedNoise(curves []typicalCurve, counts []int) (noise changepoint.Noise, measured []float64) {
	var each []float64
	for _, l := range counts {
		var shown, all []float64
		for _, t := range curves {
			i, _ := t.Index(l)
			e := t.logTimes[i]
			shown = append(shown, e.measured)
			// Where most runs are set aside, the others understate the noise.
			all = append(all, e.measured+e.assumed+e.gap*e.gap)
		}
		measured = append(measured, max(median(shown), leastVariance))
		each = append(each, median(all)+dayNoise*dayNoise)
	}
	if areExact(curves) {
		return changepoint.Noise{Level: leastVariance, Shape: leastVariance}, measured
	}
	return changepoint.NewNoise(dayNoise*dayNoise, each), measured
}

func areExact(curves []typicalCurve) bool {
	return !slices.ContainsFunc(curves, func(t typicalCurve) bool { return !t.IsExact })
}

// curveHistory follows the result or one metric of a series through a history, at a fixed set of counts.
type curveHistory struct {
	gate Gate
	// series has no points. metric is set if the curves are not of the series' result.
	series Series
	metric *metric.Metric
	// followed is the history of the whole series.
	followed *seriesHistory
	// allEntries and allCurves include the entries that were measured at other counts.
	allEntries []int
	allCurves  []typicalCurve
	// isSecondary marks a history at the newest entry's counts, beside one at the counts that most entries have.
	isSecondary bool

	counts []int
	// entries has the ascending indices of the entries that have all the counts. logTimes has each entry's log times.
	entries  []int
	logTimes [][]float64
	// latest is the curve of the last of those entries.
	latest curve.Curve
	changepoint.Fit
	// alpha is the chance of a false alarm that each kind of test may have.
	alpha float64
}

// atCommonCounts returns the history at the counts that most entries have. If the newest entry has other counts, a
// second history follows those.
func (h *History) atCommonCounts(c curveHistory) []*curveHistory {
	primary := c.at(commonCounts(c.allCurves))
	counts := c.series.noun().Count(primary.counts...)
	if left := len(c.allEntries) - len(primary.entries); left > 0 {
		h.warnings.Addf(c.subject(), "the plots leave out %s without all the counts %s",
			text.Count(left, "result"), counts)
	}
	if slices.ContainsFunc(c.allCurves, func(t typicalCurve) bool { return len(t.Points) > len(primary.counts) }) {
		h.warnings.Addf(c.subject(),
			"the plots and the means use only the counts %s, as the others are missing from many entries", counts)
	}
	latest := c.allCurves[len(c.allCurves)-1].Counts()
	if latest == nil || slices.Equal(latest, primary.counts) {
		return []*curveHistory{primary}
	}
	c.isSecondary = true
	return []*curveHistory{primary, c.at(latest)}
}

// at returns the history at some counts, with its steps and drifts fitted.
func (c curveHistory) at(counts []int) *curveHistory {
	c.counts = counts
	var curves []typicalCurve
	for k, t := range c.allCurves {
		logs := t.logTimesAt(counts)
		if logs == nil {
			continue
		}
		c.entries = append(c.entries, c.allEntries[k])
		c.logTimes = append(c.logTimes, logs)
		c.latest = t.Curve
		curves = append(curves, t)
	}
	if c.entries == nil {
		return &c
	}
	c.latest = c.latest.Where(func(p curve.Point) bool { return slices.Contains(counts, p.Count) })
	noise, measured := expectedNoise(curves, counts)
	if !areExact(curves) {
		// Successive entries cannot agree better than their own runs do.
		noise = changepoint.EstimateNoise(c.logTimes, noise).AtLeast(measured)
	}
	c.Fit = changepoint.Partition(c.logTimes, noise)
	return &c
}

// subject names the series, and the metric if there is one.
func (c *curveHistory) subject() warning.Subject {
	if c.metric != nil {
		return warning.Subject{Label: c.series.Label() + ", " + c.metric.Name}
	}
	return c.series.subject()
}

// commonCounts returns the counts that nine in ten of some curves have, or failing that the counts of the last one.
func commonCounts(curves []typicalCurve) []int {
	curves = list.Filter(curves, func(t typicalCurve) bool { return len(t.Points) > 0 })
	tally := map[int]int{}
	for _, t := range curves {
		for _, p := range t.Points {
			tally[p.Count]++
		}
	}
	maps.DeleteFunc(tally, func(_, n int) bool { return 10*n < 9*len(curves) })
	if len(tally) == 0 && len(curves) > 0 {
		return curves[len(curves)-1].Counts()
	}
	return slices.Sorted(maps.Keys(tally))
}

// curveOf returns the curve that has some log times at the history's counts.
func (c *curveHistory) curveOf(logTimes []float64) curve.Curve {
	points := slices.Clone(c.latest.Points)
	for i := range points {
		points[i].Seconds = math.Exp(logTimes[i])
	}
	return c.latest.With(points)
}

// between returns the figures that differ between the fitted curves of two of the history's entries.
func (c *curveHistory) between(from, to int) (changes []Change, detectable float64) {
	before, first := c.At(from)
	after, second := c.At(to)
	return c.compare(before, after, first, second)
}

// compare returns the figures that differ between two sets of log times, by more than the tolerance and the noise of
// both. It also returns the smallest change that all counts could share, and that it would find.
func (c *curveHistory) compare(before, after []float64, a, b changepoint.Noise) (changes []Change, detectable float64) {
	p := &pair{Gate: c.gate, old: c.curveOf(before), now: c.curveOf(after), alpha: c.alpha}
	p.shared = max(a.Level+b.Level-(a.Shape+b.Shape)/float64(len(before)), 0)
	for i := range before {
		p.slowdowns = append(p.slowdowns, estimate{value: after[i] - before[i], assumed: a.At(i) + b.At(i)})
	}
	if c.metric != nil {
		p.Scope = GateTime
	} else {
		detectable = p.compareScaling().AtAllCounts
	}
	ofTimes := p.compareTimes().AtAllCounts
	switch p.Scope {
	case GateTime:
		detectable = ofTimes
	case GateBoth:
		detectable = max(detectable, ofTimes)
	}
	// The gate lists a mean only if it has got worse and no single count has changed. Here it heads any change that
	// all counts share.
	p.changes = slices.DeleteFunc(p.changes, func(c Change) bool { return c.Quantity == MeanTimeMoved })
	if mean := p.mean(0, len(before), false); p.moved(mean, ofTime, 1) {
		old := geometricMean(p.old, 0, secondsAt)
		p.add(MeanTimeMoved, 0, old, old*math.Exp(mean.value), p.Scope != GateScaling && mean.value > 0)
	}
	for _, change := range p.changes {
		if c.metric != nil {
			change = change.asMetric(*c.metric)
		}
		if !c.series.Weak || change.Quantity != BoundaryMoved {
			changes = append(changes, change.forSeries(c.series))
		}
	}
	return changes, detectable
}

// track returns the figures of each entry, for a plot.
func (c *curveHistory) track(shifts []Shift) Track {
	of := c.latest.Metric
	t := Track{Series: c.series, Counts: c.counts, Unit: of.Unit}
	if c.metric != nil {
		t.Metric = of.Name
	}
	figures := func(logTimes []float64) Figures {
		own := c.curveOf(logTimes)
		return Figures{
			Boundary:   c.counts[own.Peak()],
			Speedup:    curve.Gain(own.Speedup(own.Peak()), c.counts[0]),
			Efficiency: own.Efficiency(len(c.counts) - 1),
			Mean:       of.Cost(geometricMean(own, 0, secondsAt)),
		}
	}
	for k, entry := range c.entries {
		fitted, _ := c.At(k)
		isShift := slices.ContainsFunc(shifts, func(s Shift) bool { return s.index == entry })
		t.States = append(t.States,
			State{Entry: entry, Measured: figures(c.logTimes[k]), Fitted: figures(fitted), IsShift: isShift})
	}
	return t
}
