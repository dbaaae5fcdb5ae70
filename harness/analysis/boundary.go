package analysis

import (
	"math"
	"slices"

	"lpscale/harness/internal/warning"
)

const (
	// kneeFraction is the fraction of the highest speedup that the knee reaches.
	kneeFraction = 0.95
	// falsePeakRate is the chance that noise alone rules out the count that is truly best.
	falsePeakRate = 0.03
)

// Boundary is where more workers stop helping. The ends of an interval are 0 where there is none.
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

// peak returns the index of the first point with the highest speedup. A bound is no speedup.
func peak(points []Point) int {
	best := 0
	for i, p := range points {
		if !p.Bound && (p.Speedup > points[best].Speedup || points[best].Bound) {
			best = i
		}
	}
	return best
}

// findBoundary compares each count with the best one, as in Gupta's subset selection. It gives
// intervals only if every point has one.
func (s *Series) findBoundary() {
	best := peak(s.Points)
	knee := slices.IndexFunc(s.Points, func(p Point) bool {
		return p.Speedup >= kneeFraction*s.Points[best].Speedup && p.Bound == s.Points[best].Bound
	})
	b := &Boundary{Workers: s.Points[best].Workers, Speedup: s.Points[best].Speedup, Knee: s.Points[knee].Workers}
	s.Boundary = b

	losses, margins := s.lossesToBest(best)
	last := len(s.Points) - 1
	for last > best && s.Points[last].Oversubscribed {
		last--
	}
	isPlateau := s.Points[last].Speedup >= plateau*s.Points[best].Speedup
	b.Reached = last > best && losses[last] > margins[last] && !isPlateau && !s.Points[best].Oversubscribed
	if end := s.Points[last]; b.Reached && end.Runs == 1 && !s.Deterministic && losses[last-1] <= margins[last-1] {
		s.warnAt(warning.LoneFall, end.Workers)
	}
	if slices.ContainsFunc(s.Points, func(p Point) bool { return p.SpeedupLow == 0 }) {
		return
	}
	b.Low, b.High = b.Workers, b.Workers
	b.KneeLow, b.KneeHigh = b.Knee, 0
	kneeLoss := -math.Log(kneeFraction)
	for i, p := range s.Points {
		if losses[i] <= margins[i] && !s.Deterministic {
			b.Low = min(b.Low, p.Workers)
			b.High = max(b.High, p.Workers)
		}
		if losses[i]-margins[i] <= kneeLoss {
			b.KneeLow = min(b.KneeLow, p.Workers)
		}
		if b.KneeHigh == 0 && p.Workers >= b.Knee && (i == best || losses[i]+margins[i] <= kneeLoss) {
			b.KneeHigh = p.Workers
		}
	}
}

// lossesToBest returns by how much each point's log speedup is below that of the best, and how much of
// that noise may explain.
func (s *Series) lossesToBest(best int) (losses, margins []float64) {
	costs := s.logTimes()
	for i, p := range s.Points {
		costs[i].value -= math.Log(s.speedup(1, 1, p.Workers))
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

// logTimes returns an estimate of each point's log time.
func (s *Series) logTimes() []estimate {
	times := newNoiseModel(*s, Series{}, DefaultNoise).points
	for i, p := range s.Points {
		if p.Bound || len(p.Timeouts) > 0 {
			times[i].value = math.Log(p.Seconds) // the good runs alone were the lucky ones
		}
	}
	return times
}
