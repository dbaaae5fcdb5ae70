package analysis

import (
	"cmp"
	"slices"

	"lpscale/harness/internal/released"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/solver"
)

// maxTimeRatio is the ratio of the slowest to the fastest run at one worker count above which a
// warning is given. The text of that warning gives the number too.
const maxTimeRatio = 3

// newSeries sums up the attempts at ascending worker counts. It leaves the rest to derive.
func newSeries(planned store.Series, counts []attempts, seed int) Series {
	id := planned.Identity
	var good []*store.Record
	for _, a := range counts {
		good = append(good, a.good...)
	}
	s := Series{Identity: id, CommandLine: planned.CommandLine, Points: []Point{}}
	if id.Solver != "" {
		s.Key = planned.Keys[0]
	}
	if id.Clock != "" && slices.Equal(planned.Workers, []int{1}) {
		s.Layout = solver.Sequential // an outside solver that is run on one core alone
	}
	s.addAnswer(good)
	if s.Unsolved {
		s.warnf("the problem is %s: these are the times of a fixed number of steps, and no answer was verified",
			store.NotSolved)
	}
	if planned.Dimensions == nil {
		planned.Dimensions = released.Dimensions(id, "")
	}
	s.setDimensions(planned.Dimensions)
	var replicated []replicates
	for _, a := range counts {
		// The time of a run that timed out says nothing of a predicted time, or of a rate.
		if id.Predicted || id.Unit != "" {
			a.timeouts = nil
		}
		if len(a.good)+len(a.timeouts) == 0 {
			continue
		}
		p := newPoint(a, id.Weak)
		if id.Unit != "" {
			p.Rate = median(list.Map(a.good, func(r *store.Record) float64 { return 1 / r.Seconds }))
			p.Seconds = 1 / p.Rate
		}
		if i := slices.Index(planned.Workers, p.Workers); i < len(planned.Paired) {
			p.Paired = planned.Paired[i]
		}
		p.Refined = slices.Contains(planned.Refined, p.Workers)
		s.addMetrics(&p, list.Map(a.good, metricsOf), planned.Metrics)
		replicated = append(replicated, newReplicates(a.observations(true)))
		s.addPlacement(&p, a.good)
		s.addRanks(&p, planned.RanksPerNode)
		s.Points = append(s.Points, p)
	}
	if len(s.Points) == 0 {
		s.warnf("no verified run, so there is nothing to show")
		return s
	}
	s.setBase(0)
	s.addIntervals(replicated, seed)
	s.addResults()
	s.addPrintedUnits(good, planned.Metrics)
	s.warnOfUnread(good, planned.Metrics)
	if planned.SequentialSeconds > 0 {
		s.Yardstick = s.withFirstWin(Yardstick{Solver: "the sequential run", Seconds: planned.SequentialSeconds}, 0)
	}
	s.warnAt(warning.Scattered, s.countsWhere(isScattered)...)
	s.warnAt(warning.Oversubscribed, s.countsWhere(func(p Point) bool { return p.Oversubscribed })...)
	// Each count may have a program of its own.
	isUnexpected := func(a attempts) bool {
		return a.reused > 0 || !planned.HasOneBuild && a.build == ""
	}
	s.addOrigins(good, !slices.ContainsFunc(counts, isUnexpected))
	return s
}

func isScattered(p Point) bool {
	return p.Runs > 0 && slices.Max(p.Samples) > maxTimeRatio*slices.Min(p.Samples)
}

// newPoint summarises the runs at one worker count. It leaves out the fields that depend on the base.
func newPoint(a attempts, weak bool) Point {
	records := a.good
	all := slices.Concat(a.good, a.timeouts)
	p := Point{
		Workers:        a.workers,
		Runs:           len(records),
		Seconds:        median(values(a.observations(false))),
		Oversubscribed: slices.ContainsFunc(all, func(r *store.Record) bool { return r.Oversubscribed }),
		Samples:        list.Map(records, func(r *store.Record) float64 { return r.Seconds }),
		FailedAttempts: a.failed,
	}
	if weak {
		p.Problem = all[0].Problem
	}
	if len(a.timeouts) > 0 {
		p.Timeouts = list.Map(a.timeouts, (*store.Record).TimeLimit)
		p.Bound = median(values(a.observations(true))) != p.Seconds
	}
	if len(records) == 0 {
		return p
	}
	p.Iterations = int(median(list.Map(records, func(r *store.Record) float64 { return float64(r.Iterations) })))
	p.Breakdown = breakdown(records)
	p.Tracking = tracking(records)
	if slices.ContainsFunc(records, func(r *store.Record) bool { return r.Provenance.Job != "" }) {
		p.Jobs = list.Map(records, func(r *store.Record) string { return r.Provenance.Job })
	}
	for _, r := range records {
		if r.Verification != nil {
			p.Error = max(p.Error, r.Verification.Gap)
		}
	}
	return p
}

// countsWhere returns the counts of the points that keep accepts.
func (s Series) countsWhere(keep func(Point) bool) []int {
	return list.Map(list.Filter(s.Points, keep), func(p Point) int { return p.Workers })
}

func hasPoints(s Series) bool { return len(s.Points) > 0 }

// hasTime reports whether any of the series' times is more than a bound.
func (s Series) hasTime() bool {
	return slices.ContainsFunc(s.Points, func(p Point) bool { return !p.Bound || p.Runs > 0 })
}

// Point returns the point at a worker count.
func (s Series) Point(workers int) (Point, bool) {
	i, found := slices.BinarySearchFunc(s.Points, workers, func(p Point, l int) int { return p.Workers - l })
	if !found {
		return Point{}, false
	}
	return s.Points[i], true
}

// medianRun returns the run with the middle time, or the faster of two.
func medianRun(records []*store.Record) *store.Record {
	byTime := func(a, b *store.Record) int { return cmp.Compare(a.Seconds, b.Seconds) }
	sorted := slices.SortedStableFunc(slices.Values(records), byTime)
	return sorted[(len(sorted)-1)/2]
}

func tracking(records []*store.Record) *store.Tracking {
	if slices.ContainsFunc(records, func(r *store.Record) bool { return r.Tracking == nil }) {
		return nil
	}
	t := *medianRun(records).Tracking
	t.MedianError = median(list.Map(records, func(r *store.Record) float64 { return r.Tracking.MedianError }))
	t.MaxError = median(list.Map(records, func(r *store.Record) float64 { return r.Tracking.MaxError }))
	t.RoundsPerSecond = median(list.Map(records, func(r *store.Record) float64 { return r.Tracking.RoundsPerSecond }))
	return &t
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
