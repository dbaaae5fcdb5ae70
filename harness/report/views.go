package report

import (
	"cmp"
	"slices"
	"strconv"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/figure"
)

// trace is a curve and the series that it is of.
type trace struct {
	chart.Curve
	series analysis.Series
	// further dimensions add to the series' own, where it has several curves.
	further dimension.List
	// ideal is the series' perfect scaling, or nil.
	ideal func(x float64) float64
}

// view is what a plot of curves shows of some series that have one unit.
type view struct {
	heading string
	x, y    chart.Axis
	traces  []trace
}

var sizeAxis = chart.Axis{Label: "Problem size n", Counts: true}

// countAxis is named with the series' own noun.
func countAxis(series []analysis.Series) chart.Axis {
	return chart.Axis{Label: capitalized(cmp.Or(string(commonNoun(series)), "workers L")), Counts: true}
}

// filter returns the items that keep accepts.
func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// pick returns the items at some indices.
func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}

// views returns a view for each unit in which the series have the quantity of a plot.
func (b *builder) views(k figure.Kind) []view {
	if k.Y == figure.Boundary {
		return b.boundaryViews(k.Heading)
	}
	q := b.quantity(k)
	all := filter(b.Series, func(s analysis.Series) bool {
		_, ok := q.unit(s)
		return ok && len(s.Points) > 0
	})
	var views []view
	for _, group := range dimension.Group(all, func(s analysis.Series) string {
		unit, _ := q.unit(s)
		return unit
	}) {
		series := pick(all, group)
		y, name := q.axis(series)
		v := view{heading: k.Heading, x: countAxis(series), y: y}
		if k.IsNamedAfterY {
			v.heading = name + k.Heading
		}
		switch {
		case k.X == figure.Size:
			v.x = sizeAxis
			v.traces = b.overSizes(q, series)
		case k.X == figure.Time:
			v.x = chart.Axis{Label: "Time (s)"}
			v.traces = overTime(series)
		case k.By == figure.Phase:
			v.traces = ofPhases(series)
		default:
			for _, s := range series {
				v.traces = append(v.traces, overCounts(q, s))
			}
		}
		v.traces = slices.DeleteFunc(v.traces, func(t trace) bool { return t.Marks == nil })
		if len(v.traces) > 0 {
			views = append(views, v)
		}
	}
	return views
}

// markAt returns the mark of a point, at a place on the x axis.
func markAt(q quantity, s analysis.Series, p analysis.Point, x int) (chart.Mark, bool) {
	m, ok := q.mark(s, p)
	m.X = float64(x)
	if p.Oversubscribed {
		m.Notes |= chart.Oversubscribed
	}
	return m, ok
}

func overCounts(q quantity, s analysis.Series) trace {
	t := trace{series: s, ideal: q.ideal(s)}
	t.Level = s.IsSequential()
	for _, p := range s.Points {
		if m, ok := markAt(q, s, p, p.Workers); ok {
			t.Marks = append(t.Marks, m)
		}
	}
	return t
}

// ofPhases returns the speedup of each phase of each series.
func ofPhases(series []analysis.Series) []trace {
	var traces []trace
	for _, s := range series {
		for _, name := range phaseNames(s) {
			if t := overCounts(speedup{phase: name}, s); len(t.Marks) > 1 {
				t.further = dimension.List{dimension.Name(dimension.Method, "phase", name)}
				traces = append(traces, t)
			}
		}
	}
	return traces
}

// maxSizeCurves is how many worker counts a plot against size shows of a family.
const maxSizeCurves = 4

// overSizes returns a trace for some worker counts of each family of series that differ only in size.
func (b *builder) overSizes(q quantity, series []analysis.Series) []trace {
	isShown := map[string]bool{}
	for _, s := range series {
		isShown[s.Label()] = true
	}
	var traces []trace
	for _, study := range b.Studies {
		members := filter(study.Series, func(s analysis.Series) bool { return isShown[s.Label()] })
		if len(members) < 2 {
			continue
		}
		family := study.Family
		counts := members[0].Points
		curves := min(len(counts), maxSizeCurves)
		for k := range curves {
			workers := counts[k*(len(counts)-1)/max(curves-1, 1)].Workers
			t := trace{series: family}
			if !family.IsSequential() {
				t.further = countDimension(family, workers)
			}
			for _, s := range members {
				p, hasPoint := s.Point(workers)
				if m, ok := markAt(q, s, p, s.Size); ok && hasPoint {
					m.Notes &^= chart.Boundary | chart.Recommended
					t.Marks = append(t.Marks, m)
				}
			}
			if len(t.Marks) > 1 {
				traces = append(traces, t)
			}
		}
	}
	return traces
}

// countDimension tells the curves of one series apart by their worker counts.
func countDimension(s analysis.Series, workers int) dimension.List {
	return dimension.List{{Key: noun(s).Header(), Value: strconv.Itoa(workers), Role: dimension.Platform}}
}
