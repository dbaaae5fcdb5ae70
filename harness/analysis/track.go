package analysis

import (
	"cmp"
	"maps"
	"slices"

	"lpscale/harness/internal/changepoint"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/warning"
	"lpscale/internal/text"
)

// lineage is one series through the entries of a history.
type lineage struct {
	// Series is the latest form of it.
	Series
	// entries ascend, and members goes with them.
	entries []int
	members []*tracedSeries
}

// lineages follows each series through the entries. A series continues the one that the gate would compare it with.
func (h *History) lineages() []*lineage {
	var all []*lineage
	byKey := map[string]*lineage{}
	for i := range h.Entries {
		join := func(l *lineage, s *tracedSeries) {
			l.Series = s.Series
			l.entries = append(l.entries, i)
			l.members = append(l.members, s)
			byKey[trackKey(s.Series)] = l
		}
		isFree := func(l *lineage) bool { return l != nil && l.entries[len(l.entries)-1] < i }
		var newcomers []*tracedSeries
		for k := range h.Entries[i].series {
			if s := &h.Entries[i].series[k]; isFree(byKey[trackKey(s.Series)]) {
				join(byKey[trackKey(s.Series)], s)
			} else {
				newcomers = append(newcomers, s)
			}
		}
		free := slices.DeleteFunc(slices.Clone(all), func(l *lineage) bool { return !isFree(l) })
		for k, l := range h.predecessors(newcomers, free) {
			if l == nil {
				l = new(lineage)
				all = append(all, l)
			} else if l.Solver != "" && l.Identity.Label() != newcomers[k].Identity.Label() {
				h.warnf("from %s on, %s continues %s", h.Entries[i].Label(), newcomers[k].Label(), l.Label())
			}
			join(l, newcomers[k])
		}
	}
	return all
}

// predecessors returns the lineage that each new series continues, or nil where there is none.
func (h *History) predecessors(newcomers []*tracedSeries, free []*lineage) []*lineage {
	found := make([]*lineage, len(newcomers))
	var current, earlier []Series
	for _, s := range newcomers {
		current = append(current, s.Series)
	}
	for _, l := range free {
		old := l.Series
		old.Points = make([]Point, 1) // the gate passes over a series without any
		earlier = append(earlier, old)
	}
	matches, err := matchSeries(current, earlier)
	if err != nil {
		h.warnf("%v", err)
	}
	for i, match := range matches {
		for k := range current {
			if match == &current[k] && match.Unit == free[i].Unit && match.Weak == free[i].Weak {
				found[k] = free[i]
			}
		}
	}
	return found
}

// course is the result or one metric of a lineage, at some counts, in the entries that have those.
type course struct {
	gauge
	// key is the trackKey of its series.
	key string
	// entries ascend, and curves goes with them.
	entries []int
	curves  [][]float64
	changepoint.Fit

	// all and traces are those of the whole lineage, with any counts. A course at its latest counts has usual instead.
	all    []int
	traces []trace
	usual  *course
}

// courses returns that of the lineage's result, and those of its metrics.
func (h *History) courses(l *lineage, g Gate) []*course {
	series := l.Series
	series.Source = ""
	series.DimensionList = series.DimensionList.Where(func(d dimension.Dimension) bool {
		return d.Key != dimension.Commit && d.Key != dimension.Source
	})
	if series.Solver == "" { // a table's series is named after its file, or after its commit among other things
		series.Problem = cmp.Or(series.DimensionList.Where(func(d dimension.Dimension) bool {
			return !d.IsDefault && (d.Key != "problem" || l.members[0].Problem == l.Problem)
		}).String(), "timings")
	} else if l.Source != "" { // what an overlay has added to it must go
		own := series.DimensionList.Of(dimension.Build, dimension.Method)
		series.Source = own.Where(func(d dimension.Dimension) bool {
			return !d.IsDefault && d.Key != dimension.Label && d.Key != dimension.Solver
		}).String()
	}
	var traces []trace
	for _, m := range l.members {
		traces = append(traces, m.result)
	}
	all := h.coursesOf(gauge{Gate: g, series: series}, l.entries, traces)
	for _, latest := range l.metrics() {
		traces := make([]trace, len(l.members))
		for k, member := range l.members {
			for _, m := range member.metrics {
				if m.Name == latest.Name && m.Unit == latest.Unit && m.Better == latest.Better {
					traces[k] = m.trace
				}
			}
		}
		all = append(all, h.coursesOf(gauge{Gate: g, series: series, metric: &latest.Metric}, l.entries, traces)...)
	}
	for _, c := range all {
		c.key = trackKey(l.Series)
	}
	return slices.DeleteFunc(all, func(c *course) bool { return c.entries == nil })
}

// metrics returns the latest form of each metric that the lineage has had.
func (l *lineage) metrics() (all []tracedMetric) {
	for _, member := range slices.Backward(l.members) {
		for _, m := range member.metrics {
			if !slices.ContainsFunc(all, func(other tracedMetric) bool { return other.Name == m.Name }) {
				all = append(all, m)
			}
		}
	}
	return all
}

// coursesOf returns the course at the usual counts. If the latest trace has others, a second course follows those.
func (h *History) coursesOf(g gauge, entries []int, traces []trace) []*course {
	g.counts = usualCounts(traces)
	usual := newCourse(g, entries, traces)
	usual.all, usual.traces = entries, traces
	if left := len(entries) - len(usual.entries); left > 0 {
		h.warnings.Addf(g.subject(), "the plots leave out %s without all the counts %s",
			text.Count(left, "result"), g.series.noun().Count(g.counts...))
	}
	if slices.ContainsFunc(traces, func(t trace) bool { return len(t.counts) > len(g.counts) }) {
		h.warnings.Addf(g.subject(), "the plots and the means use only the counts %s, as the others are missing from "+
			"many entries", g.series.noun().Count(g.counts...))
	}
	latest := traces[len(traces)-1].counts
	if latest == nil || slices.Equal(latest, g.counts) {
		return []*course{usual}
	}
	g.counts = latest
	recent := newCourse(g, entries, traces)
	recent.usual = usual
	return []*course{usual, recent}
}

func newCourse(g gauge, entries []int, traces []trace) *course {
	c := &course{gauge: g}
	isExact := true
	var levels, shapes, measured []float64
	for k, t := range traces {
		logs := t.on(c.counts)
		if logs == nil {
			continue
		}
		c.entries = append(c.entries, entries[k])
		c.curves = append(c.curves, logs)
		c.oversubscribed = t.oversubscribed
		isExact = isExact && t.isExact
		noise := t.noise(len(c.counts))
		levels = append(levels, noise.Level)
		shapes = append(shapes, noise.Shape)
		measured = append(measured, t.measured)
	}
	if c.entries == nil {
		return c
	}
	noise := changepoint.Noise{Level: median(levels), Shape: median(shapes)}
	if !isExact {
		noise = changepoint.EstimateNoise(c.curves, noise)
	}
	// Successive entries cannot agree better than their own runs do.
	noise.Shape = max(noise.Shape, median(measured), leastVariance)
	noise.Level = max(noise.Level, median(measured)/float64(len(c.counts)), leastVariance)
	c.Fit = changepoint.Partition(c.curves, noise)
	return c
}

// subject names the series, and the metric if there is one.
func (g gauge) subject() warning.Subject {
	if g.metric != nil {
		return warning.Subject{Label: g.series.Label() + ", " + g.metric.Name}
	}
	return g.series.subject()
}

// usualCounts returns the counts that nine in ten of the traces have, or failing that the counts of the last one.
func usualCounts(traces []trace) []int {
	traces = slices.DeleteFunc(slices.Clone(traces), func(t trace) bool { return t.counts == nil })
	tally := map[int]int{}
	for _, t := range traces {
		for _, l := range t.counts {
			tally[l]++
		}
	}
	maps.DeleteFunc(tally, func(_, n int) bool { return 10*n < 9*len(traces) })
	if len(tally) == 0 && len(traces) > 0 {
		return traces[len(traces)-1].counts
	}
	return slices.Sorted(maps.Keys(tally))
}

// between returns the figures that differ between the fitted curves of two of the course's entries.
func (c *course) between(from, to int) (changes []Change, detectable float64) {
	before, first := c.At(from)
	after, second := c.At(to)
	return c.compare(before, after, sumOf(first, second))
}
