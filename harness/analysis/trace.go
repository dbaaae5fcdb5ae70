package analysis

import (
	"math"
	"slices"

	"lpscale/harness/internal/changepoint"
	"lpscale/harness/internal/metric"
)

// dayNoise is the relative standard deviation that is expected between the sweeps of two days, beyond what their runs
// show. It applies once to all counts together, and once to each count alone.
const dayNoise = 0.01

// leastVariance stands in for no noise at all, as of counted work.
const leastVariance = 1e-10

// trace is all that a history or a bisection keeps of a series: its log time, or a metric's log cost, at each count.
type trace struct {
	counts []int
	logs   []float64
	// measured is the mean variance of those that the runs show, and assumed the rest of it.
	measured, assumed float64
	// oversubscribed is the smallest count that was, or 0.
	oversubscribed int
	isExact        bool
}

// newTrace takes a bound for a time, as a run that has timed out was at least that slow.
func newTrace(s Series, noise float64) trace {
	t := trace{isExact: s.Deterministic}
	for i, e := range newNoiseModel(s, Series{}, noise).points {
		p := s.Points[i]
		if p.Refined { // it follows the peak, so the next entry has other such counts
			continue
		}
		if p.Bound || len(p.Timeouts) > 0 {
			e.value = math.Log(p.Seconds)
		}
		if p.Oversubscribed && t.oversubscribed == 0 {
			t.oversubscribed = p.Workers
		}
		t.counts = append(t.counts, p.Workers)
		t.logs = append(t.logs, e.value)
		t.measured += e.measured / float64(len(s.Points))
		t.assumed += e.assumed / float64(len(s.Points))
	}
	return t
}

// on returns the logarithms at some counts, or nil if the trace lacks one of them.
func (t trace) on(counts []int) (logs []float64) {
	for _, l := range counts {
		i, ok := slices.BinarySearch(t.counts, l)
		if !ok {
			return nil
		}
		logs = append(logs, t.logs[i])
	}
	return logs
}

// noise returns the noise that is expected of the trace at some number of counts.
func (t trace) noise(counts int) changepoint.Noise {
	if t.isExact {
		return changepoint.Noise{Level: leastVariance, Shape: leastVariance}
	}
	each := t.measured + t.assumed + dayNoise*dayNoise
	return changepoint.Noise{Level: dayNoise*dayNoise + each/float64(counts), Shape: each}
}

// gauge compares curves of log times, or of a metric's log costs, as the gate compares sweeps.
type gauge struct {
	Gate
	// series has no points. metric is set if the curves are not of the series' result.
	series Series
	metric *metric.Metric
	counts []int
	// oversubscribed is the smallest count that was, or 0.
	oversubscribed int
	// alpha is the chance of a false alarm that each kind of test may have.
	alpha float64
}

// points returns the points of a curve.
func (g gauge) points(logs []float64) []Point {
	s := g.series
	s.Base = &Base{Workers: g.counts[0], Seconds: math.Exp(logs[0])}
	points := make([]Point, len(logs))
	for i, l := range g.counts {
		p := Point{Workers: l, Seconds: math.Exp(logs[i])}
		p.Oversubscribed = g.oversubscribed > 0 && l >= g.oversubscribed
		p.Speedup = s.speedup(s.Base.Seconds, p.Seconds, l)
		p.Efficiency = p.Speedup / float64(l)
		points[i] = p
	}
	return points
}

// compare returns the figures that differ between two curves, by more than the tolerance and the noise of their
// difference. It also returns the smallest change that all counts could share, and that it would find.
func (g gauge) compare(before, after []float64, noise changepoint.Noise) (changes []Change, detectable float64) {
	p := &pair{Gate: g.Gate, old: g.points(before), now: g.points(after), alpha: g.alpha}
	p.shared = max(noise.Level-noise.Shape/float64(len(before)), 0)
	for i := range before {
		p.slowdowns = append(p.slowdowns, estimate{value: after[i] - before[i], assumed: noise.Shape})
	}
	if g.metric != nil {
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
		old := geometricMean(p.old, func(p Point) float64 { return p.Seconds })
		p.add(MeanTimeMoved, 0, old, old*math.Exp(mean.value), p.Scope != GateScaling && mean.value > 0)
	}
	for _, change := range p.changes {
		if g.metric != nil {
			change = change.of(*g.metric)
		}
		if !g.series.Weak || change.Quantity != BoundaryMoved {
			changes = append(changes, change.about(g.series))
		}
	}
	return changes, detectable
}

func sumOf(a, b changepoint.Noise) changepoint.Noise {
	return changepoint.Noise{Level: a.Level + b.Level, Shape: a.Shape + b.Shape}
}
