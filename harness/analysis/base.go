package analysis

import (
	"slices"

	"lpscale/harness/internal/warning"
	"lpscale/internal/list"
)

// BasePoint returns the point that speedups are relative to. The series must have points.
func (s Series) BasePoint() Point { return s.Points[s.baseIndex()] }

func (s Series) baseIndex() int {
	isBase := func(p Point) bool { return s.Base != nil && p.Workers == s.Base.Workers }
	return max(slices.IndexFunc(s.Points, isBase), 0)
}

// chooseBase measures the speedups from a count, or from smallestCount. For 0 it keeps the present base.
func (s *Series) chooseBase(count int) {
	i := s.baseIndex()
	if count != 0 {
		s.withdraw(warning.MissingBase)
	}
	switch at := slices.IndexFunc(s.Points, func(p Point) bool { return p.Workers == count && !p.Bound }); {
	case count == smallestCount:
		i = 0
		s.withdraw(warning.AssumedBase)
		if first := s.Points[0].Workers; first != 1 {
			s.warnAt(warning.AssumedBase, first)
		}
	case at >= 0:
		i = at
		s.withdraw(warning.AssumedBase)
	case count > 0 && len(s.Points) > 1:
		w := warning.Newf(warning.MissingBase, "there is no time at %s, which --base asks for, so the base stays %s",
			s.noun().Count(count), s.noun().Count(s.Points[i].Workers))
		w.Counts = []int{count}
		s.warn(w)
	}
	hasMoved := i != s.baseIndex()
	s.setBase(i)
	if hasMoved {
		for k := range s.Points {
			s.Points[k].SpeedupLow, s.Points[k].SpeedupHigh = 0, 0
		}
		s.addIntervals(list.Map(s.Points, Point.replicates), 1)
	}
}

// setBase makes the i-th point the base, and gives every point its speedup. It leaves the intervals alone.
func (s *Series) setBase(i int) {
	s.Base = &Base{Workers: s.Points[i].Workers, Seconds: s.Points[i].Seconds}
	c := s.curve()
	for k := range s.Points {
		p := &s.Points[k]
		p.Speedup = c.Speedup(k)
		p.Efficiency = c.Efficiency(k)
		p.Phases, p.SerialFraction = nil, nil
		s.addPhases(p, c)
		// The Karp-Flatt fraction needs a real T(1).
		if l := float64(p.Workers); s.Base.Workers == 1 && l > 1 && !s.Weak && !p.Bound && !s.Points[i].Bound {
			p.SerialFraction = new((1/p.Speedup - 1/l) / (1 - 1/l))
		}
	}
}
