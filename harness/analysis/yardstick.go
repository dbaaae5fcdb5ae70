package analysis

import (
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/list"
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
	// IsTooClose is set where no count beats it, but one comes within what an outside solver's clock can tell.
	IsTooClose bool `json:"too_close,omitempty"`
}

// IsSequential reports whether the series is of a sequential solver, which has a single time and no curve.
func (s Series) IsSequential() bool { return s.Layout == solver.Sequential }

func (s *Summary) addYardsticks(resolution resolutionFunc) {
	keyOf := func(series Series, platform dimension.List) string {
		// The inputs of an overlay may come from different machines.
		source := series.DimensionList.Of(dimension.Build).Get(dimension.Source)
		return source + "\n" + dimension.Join(series.DimensionList.Of(dimension.Problem), platform).ID()
	}
	fastest := map[string]Series{}
	for _, series := range s.Series {
		if !series.IsSequential() || series.Base == nil {
			continue
		}
		k := keyOf(series, series.DimensionList.Of(dimension.Platform))
		if other, ok := fastest[k]; !ok || series.isBetterYardstick(other) {
			fastest[k] = series
		}
	}
	for i, series := range s.Series {
		best, ok := fastest[keyOf(series, series.DimensionList.Of(dimension.Platform))]
		if series.Backend == "mpi" { // its launcher starts on the machine of the local backend
			here := dimension.List{dimension.Name(dimension.Platform, "backend", "local")}
			local, isThere := fastest[keyOf(series, here)]
			if isThere && (!ok || local.IsCommand() && local.isBetterYardstick(best)) {
				best, ok = local, true
			}
		}
		if !ok || series.IsSequential() || series.Base == nil || series.Source != "" {
			continue
		}
		y := Yardstick{Solver: best.Solver, Seconds: best.Base.Seconds, Bound: best.Points[0].Bound}
		if best.IsCommand() {
			y.Solver = best.solverName()
		}
		// As in a benchmark, a wrong answer outweighs any time.
		series.Points = list.Filter(series.Points, func(p Point) bool { return !s.isWrongAt(series, p.Workers) })
		s.Series[i].Yardstick = series.withFirstWin(y, resolution(best, series))
	}
}

func (s Summary) isWrongAt(series Series, workers int) bool {
	return slices.ContainsFunc(s.Failed, func(f Failure) bool {
		return f.Status == store.Wrong && f.Workers == workers && f.Series == series.Label()
	})
}

// isBetterYardstick reports whether a sequential series is faster than another. A timeout is slower than any time.
func (s Series) isBetterYardstick(other Series) bool {
	if s.Points[0].Bound != other.Points[0].Bound {
		return other.Points[0].Bound
	}
	return s.Base.Seconds < other.Base.Seconds
}

// withFirstWin completes a yardstick with the first count that beats it by more than the clocks' resolution.
func (s Series) withFirstWin(y Yardstick, resolution float64) *Yardstick {
	firstWithin := func(seconds float64) int {
		return slices.IndexFunc(s.Points, func(p Point) bool { return p.Seconds < seconds && !p.Bound })
	}
	if first := firstWithin(y.Seconds - resolution); first >= 0 {
		y.BeatenAt = new(s.Points[first].Workers)
	} else {
		y.IsTooClose = firstWithin(y.Seconds+resolution) >= 0
	}
	return &y
}

// IsUnbeaten reports whether the sequential solver is known to be faster at every count. y may be nil.
func (y *Yardstick) IsUnbeaten() bool {
	return y != nil && y.BeatenAt == nil && !y.Bound && !y.IsTooClose
}
