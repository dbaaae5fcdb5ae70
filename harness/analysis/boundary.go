package analysis

import (
	"math"
	"slices"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
)

// falsePeakRate is the chance that noise alone rules out the count that is truly best.
const falsePeakRate = 0.03

// maxGap is the ratio of a median to the typical time from which the runs of a count are said to disagree.
const maxGap = 1.2

// Boundary is where more workers stop helping. The ends of an interval may be 0 in an earlier release's summary.
type Boundary struct {
	// Workers is the smallest L with the highest speedup.
	Workers int `json:"workers"`
	// Low and High are the ends of the counts that are not worse than that one beyond noise.
	Low  int `json:"low,omitempty"`
	High int `json:"high,omitempty"`
	// Reached is set where the speedup has fallen beyond noise, and by over 1%, at the last count that is not
	// oversubscribed. Otherwise the true boundary may lie further on.
	Reached bool    `json:"reached"`
	Speedup float64 `json:"speedup"`
	// Knee is the smallest L within 5% of the highest speedup.
	Knee     int `json:"knee"`
	KneeLow  int `json:"knee_low,omitempty"`
	KneeHigh int `json:"knee_high,omitempty"`
}

// noisyCurve is a curve with an estimate of each point's log time.
type noisyCurve struct {
	curve.Curve
	logTimes []estimate
}

func withNoise(c curve.Curve) noisyCurve { return withAssumedNoise(c, DefaultNoise) }

// withAssumedNoise takes the runs to vary by noise where they are too few to show their own variation.
func withAssumedNoise(c curve.Curve, noise float64) noisyCurve {
	times := newNoiseModel(c, curve.Curve{}, noise).points
	for i, p := range c.Points {
		if p.IsBound || p.HasTimeouts {
			times[i].value = math.Log(p.Seconds) // the good runs alone were the lucky ones
		}
	}
	return noisyCurve{Curve: c, logTimes: times}
}

// findBoundary sets the series' boundary, and warns of the runs that put it in doubt.
func (s *Series) findBoundary(c noisyCurve) {
	b, loneCount := c.boundary()
	if loneCount > 0 {
		s.warnAt(warning.LoneFall, loneCount)
	}
	c.addIntervals(&b)
	s.Boundary = &b
	var split []int
	for i, p := range c.Points {
		if c.logTimes[i].gap > math.Log(maxGap) {
			split = append(split, p.Count)
		}
	}
	s.warnAt(warning.Split, split...)
}

// boundaryWithIntervals returns the boundary. It adds the intervals that earlier releases left out for few runs.
func (s Series) boundaryWithIntervals() Boundary {
	b := *s.Boundary
	if b.Low == 0 {
		withNoise(s.curve()).addIntervals(&b)
	}
	return b
}

// boundary compares each count with the best one, as in Gupta's subset selection. If the fall after the peak rests on a
// single run, it also returns that run's count.
func (c noisyCurve) boundary() (b Boundary, loneCount int) {
	best := c.Peak()
	b = Boundary{Workers: c.Points[best].Count, Speedup: c.Speedup(best), Knee: c.Points[c.Knee()].Count}
	losses, margins := c.lossesToPeak()
	last := len(c.Points) - 1
	for last > best && c.Points[last].IsOversubscribed {
		last--
	}
	isPlateau := c.Speedup(last) >= plateau*b.Speedup
	b.Reached = last > best && losses[last] > margins[last] && !isPlateau && !c.Points[best].IsOversubscribed
	if end := c.Points[last]; b.Reached && end.Runs == 1 && !c.IsExact && losses[last-1] <= margins[last-1] {
		return b, end.Count
	}
	return b, 0
}

// addIntervals gives the boundary and the knee the counts that noise cannot rule out.
func (c noisyCurve) addIntervals(b *Boundary) {
	b.Low, b.High = b.Workers, b.Workers
	b.KneeLow, b.KneeHigh = b.Knee, 0
	kneeLoss := -math.Log(curve.KneeFraction)
	losses, margins := c.lossesToPeak()
	for i, p := range c.Points {
		if losses[i] <= margins[i] && !c.IsExact {
			b.Low = min(b.Low, p.Count)
			b.High = max(b.High, p.Count)
		}
		if losses[i]-margins[i] <= kneeLoss {
			b.KneeLow = min(b.KneeLow, p.Count)
		}
		if b.KneeHigh == 0 && p.Count >= b.Knee && (p.Count == b.Workers || losses[i]+margins[i] <= kneeLoss) {
			b.KneeHigh = p.Count
		}
	}
}

// lossesToPeak returns by how much each point's log speedup is below the peak's, and how much of
// that noise may explain.
func (c noisyCurve) lossesToPeak() (losses, margins []float64) {
	best := c.Peak()
	costs := slices.Clone(c.logTimes)
	for i, p := range c.Points {
		costs[i].value -= math.Log(c.SpeedupOf(p.Count, 1, 1))
	}
	// Noise that is only assumed is not also corrected for the number of comparisons.
	alpha := falsePeakRate / float64(max(len(costs)-1, 1))
	for _, cost := range costs {
		loss := cost.plus(-1, costs[best])
		losses = append(losses, loss.value)
		margins = append(margins, loss.margin(alpha, tail))
	}
	return losses, margins
}

// NextCount returns the worker count to run next to locate the peak of a series: one beyond the last,
// up to reach, if the peak is at the last, and otherwise the middle of the wider gap beside the peak.
// It returns 0 if no count is left between them, or if the series has runs that are missing or failed.
func NextCount(s store.Series, runs store.Runs, reach int) int {
	var c curve.Curve
	for i, count := range s.Workers {
		var samples []float64
		for _, id := range s.IDs(i) {
			if !runs.Done(id) {
				return 0
			}
			samples = append(samples, runs.Records[id].Seconds)
		}
		c.Points = append(c.Points, curve.Point{Count: count, Seconds: median(samples)})
	}
	peak := c.Peak()
	last := len(c.Points) - 1
	at := s.Workers[peak]
	if peak == last && at < reach {
		return min(2*at, reach)
	}
	below, above := at-s.Workers[max(peak-1, 0)], s.Workers[min(peak+1, last)]-at
	switch {
	case max(below, above) < 2:
		return 0
	case above >= below:
		return at + above/2
	default:
		return at - below/2
	}
}
