package analysis

import (
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/solver"
)

// Yardstick compares a parallel solver with a sequential one on the same problem and backend.
type Yardstick struct {
	Solver  string  `json:"solver"`
	Seconds float64 `json:"seconds"`
	// Bound is set where the sequential solver timed out, so that it takes at least Seconds.
	Bound bool `json:"bound,omitempty"`
	// BeatenAt is the smallest L with a shorter time, or nil for never among those tried.
	BeatenAt *int `json:"beaten_at"`
}

// IsSequential reports whether the series is of a sequential solver, which has a single time and no curve.
func (s Series) IsSequential() bool { return s.Layout == solver.Sequential }

func (s *Summary) addYardsticks() {
	keyOf := func(series Series) string { return series.DimensionList.Of(dimension.Problem, dimension.Platform).ID() }
	fastest := map[string]Yardstick{}
	for _, series := range s.Series {
		if !series.IsSequential() || series.Base == nil {
			continue
		}
		k := keyOf(series)
		if y, ok := fastest[k]; !ok || series.Base.Seconds < y.Seconds {
			fastest[k] = Yardstick{Solver: series.Solver, Seconds: series.Base.Seconds, Bound: series.Points[0].Bound}
		}
	}
	for i, series := range s.Series {
		y, ok := fastest[keyOf(series)]
		if !ok || series.IsSequential() || series.Base == nil || series.Source != "" {
			continue
		}
		s.Series[i].Yardstick = series.measuredBy(y)
	}
}

// measuredBy completes a yardstick with the first count that beats it.
func (s Series) measuredBy(y Yardstick) *Yardstick {
	beats := func(p Point) bool { return p.Seconds < y.Seconds && !p.Bound }
	if first := slices.IndexFunc(s.Points, beats); first >= 0 {
		y.BeatenAt = &s.Points[first].Workers
	}
	return &y
}
