package analysis

import (
	"math"
	"slices"

	"lpscale/harness/internal/warning"
	"lpscale/internal/fault"
)

// BasePoint returns the point that speedups are relative to. The series must have points.
func (s Series) BasePoint() Point { return s.Points[s.baseIndex()] }

func (s Series) baseIndex() int {
	isBase := func(p Point) bool { return s.Base != nil && p.Workers == s.Base.Workers }
	return max(slices.IndexFunc(s.Points, isBase), 0)
}

// setBase makes the i-th point the base, and gives every point its speedup. It leaves the intervals alone.
func (s *Series) setBase(i int) {
	s.Base = &Base{Workers: s.Points[i].Workers, Seconds: s.Points[i].Seconds}
	for k := range s.Points {
		p := &s.Points[k]
		p.Speedup = s.speedup(s.Base.Seconds, p.Seconds, p.Workers)
		p.Efficiency = p.Speedup / float64(p.Workers)
		p.Phases, p.SerialFraction = nil, nil
		s.addDerived(p)
	}
}

// Rebase measures speedup and efficiency from a count, in each series that has a time there. The smaller counts stay.
func (s *Summary) Rebase(count int) error {
	var counts []int
	hasIt := false
	for n := range s.Series {
		series := &s.Series[n]
		for _, p := range series.Points {
			if !p.Bound {
				counts = append(counts, p.Workers)
			}
		}
		i := slices.IndexFunc(series.Points, func(p Point) bool { return p.Workers == count && !p.Bound })
		if i >= 0 {
			series.moveBase(i)
			hasIt = true
		} else if len(series.Points) > 1 {
			w := warning.Worded(warning.MissingBase, "there is no time at %s, which --base asks for, so the base stays %s",
				series.noun().Count(count), series.noun().Count(series.Base.Workers))
			w.Counts = []int{count}
			series.warn(w)
		}
	}
	if !hasIt {
		return fault.Requestf("no series has a time at the count %d; give --base one of %v",
			count, slices.Compact(slices.Sorted(slices.Values(counts))))
	}
	s.Recommend(0)
	return nil
}

// moveBase is setBase for a series that has been analysed.
func (s *Series) moveBase(i int) {
	s.withdraw(warning.AssumedBase)
	if i == s.baseIndex() {
		return
	}
	s.setBase(i)
	var all []replicates
	for k := range s.Points {
		p := &s.Points[k]
		p.SpeedupLow, p.SpeedupHigh = 0, 0
		all = append(all, newReplicates(p.observations()))
		if p.Workers == s.Boundary.Workers {
			s.Boundary.Speedup = p.Speedup
		}
	}
	s.addIntervals(all, 1)
}

// observations returns the point's times, with each timeout as an infinite one.
func (p Point) observations() []observation {
	var all []observation
	for i, seconds := range slices.Concat(p.Samples, slices.Repeat([]float64{math.Inf(1)}, len(p.Timeouts))) {
		o := observation{value: seconds}
		if i < len(p.Jobs) {
			o.job = p.Jobs[i]
		}
		all = append(all, o)
	}
	return all
}
