package analysis

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/warning"
	"lpscale/internal/fault"
	"lpscale/internal/list"
)

// choices are what the reader of a summary may choose. A zero field leaves the summary's present choice as it is.
type choices struct {
	// base is the count that speedups are measured from, or smallestCount.
	base int
	// efficiency is the least that the count to ask for must have.
	efficiency float64
	// shift is the shift of a benchmark's geometric mean.
	shift *float64
}

// smallestCount is the base of a summary that has just been made or read.
const smallestCount = -1

// derived holds what a summary has derived besides its exported fields.
type derived struct {
	// from is the fingerprint of the summary that the results were derived from.
	from       uint64
	benchmarks []Benchmark
	// sizes and workers are the targets of the predictions.
	sizes, workers []int
}

// derive computes every result that follows from the points. Each function that makes or changes a summary ends with
// it, so that no result can lag behind another.
func (s *Summary) derive(c choices) {
	shift := *cmp.Or(c.shift, new(s.Shift()))
	for i := range s.Series {
		s.Series[i].upgrade()
		s.Series[i].derive(c)
	}
	resolution := s.resolution()
	s.addYardsticks(resolution)
	s.compareSeries(resolution)
	s.rankSolvers(shift)
	s.studySizes()
	s.predict()
	s.derived.from = s.fingerprint()
}

// fingerprint is a hash of the series, their times and their failures. It changes if a program edits those.
func (s Summary) fingerprint() uint64 {
	h := fnv.New64()
	for _, series := range s.Series {
		fmt.Fprintln(h, series.Identity, series.Source)
		for _, p := range series.Points {
			fmt.Fprintln(h, p.Workers, p.Seconds, p.Bound)
		}
	}
	fmt.Fprintln(h, s.Failed)
	return h.Sum64()
}

// Upgraded returns the summary with all that the present release derives. That changes only a summary which a program
// has decoded or built itself, or whose times or failures it has edited.
func (s Summary) Upgraded() Summary {
	s.Series = upgradedSeries(s.Series)
	if s.derived.from != s.fingerprint() {
		s.derive(choices{})
	}
	return s
}

// Rebase measures speedup and efficiency from a count, in each series that has a time there. The smaller counts stay.
func (s *Summary) Rebase(count int) error {
	var counts []int
	for _, series := range s.Series {
		counts = append(counts, series.countsWhere(func(p Point) bool { return !p.Bound })...)
	}
	if !slices.Contains(counts, count) {
		return fault.Requestf("no series has a time at the count %d; give --base one of %s",
			count, strings.Join(list.Map(list.Ascending(counts), strconv.Itoa), ", "))
	}
	s.derive(choices{base: count})
	return nil
}

// Recommend gives every series its recommendation and its costs. A threshold of 0 keeps a series' own,
// or else is DefaultEfficiency.
func (s *Summary) Recommend(threshold float64) { s.derive(choices{efficiency: threshold}) }

// Rank sets Benchmark, for a shift in seconds.
func (s *Summary) Rank(shift float64) { s.derive(choices{shift: &shift}) }

// derive computes the results of one series. A stored series keeps its boundary and its models, which depend on no
// choice.
func (s *Series) derive(c choices) {
	if len(s.Points) == 0 {
		s.Base, s.Boundary, s.Recommended, s.Yardstick, s.Fits = nil, nil, nil, nil, nil
		return
	}
	s.chooseBase(c.base)
	noisy := withNoise(s.curve())
	if s.Boundary == nil {
		s.findBoundary(noisy)
	}
	if i, ok := noisy.Index(s.Boundary.Workers); ok {
		s.Boundary = new(*s.Boundary) // a copy of the series may share it
		s.Boundary.Speedup = noisy.Speedup(i)
	}
	if s.Fits == nil {
		s.fitModels(noisy)
	}
	s.Recommended = noisy.recommend(cmp.Or(c.efficiency, s.threshold()), s.paysForNodes())
	s.addCosts()
	s.withdraw(warning.Superlinear)
	isSuperlinear := func(p Point) bool { return p.Efficiency > 2 && !p.Bound && p.Workers > s.Base.Workers }
	superlinear := s.countsWhere(isSuperlinear)
	s.warnAt(warning.Superlinear, superlinear[:min(len(superlinear), 1)]...)
}

// curve returns the series' times.
func (s Series) curve() curve.Curve {
	c := curve.Curve{
		Points:  make([]curve.Point, len(s.Points)),
		Base:    s.baseIndex(),
		Noun:    s.noun(),
		Metric:  s.Result(),
		Size:    s.Size,
		IsWeak:  s.Weak,
		IsExact: s.Deterministic,
		Jobs:    s.jobCount(),
	}
	for i, p := range s.Points {
		c.Points[i] = curve.Point{
			Count:            p.Workers,
			Seconds:          p.Seconds,
			Nodes:            p.Nodes,
			Runs:             p.Runs,
			Samples:          p.Samples,
			Jobs:             p.Jobs,
			HasTimeouts:      len(p.Timeouts) > 0,
			IsBound:          p.Bound,
			IsOversubscribed: p.Oversubscribed,
			IsRefined:        p.Refined,
		}
	}
	return c
}
