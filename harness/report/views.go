package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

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

// countAxis is named in the series' own word.
func countAxis(series []analysis.Series) chart.Axis {
	label := cmp.Or(commonCounts(series), "Workers L")
	return chart.Axis{Label: strings.ToUpper(label[:1]) + label[1:], Counts: true}
}

// scales reports whether a series has more than one count, and so a speedup to show.
func scales(s analysis.Series) bool { return len(s.Points) > 1 }

func only(series []analysis.Series, keep func(analysis.Series) bool) []analysis.Series {
	return slices.DeleteFunc(slices.Clone(series), func(s analysis.Series) bool { return !keep(s) })
}

func pick(series []analysis.Series, indices []int) []analysis.Series {
	picked := make([]analysis.Series, len(indices))
	for k, i := range indices {
		picked[k] = series[i]
	}
	return picked
}

// newViews returns a view for each unit in which some series have the quantity of a plot.
func newViews(k figure.Kind, all []analysis.Series) []view {
	if k.Y == figure.Boundary {
		return boundaryViews(k.Heading, all)
	}
	q := quantityOf(k, all)
	all = only(all, func(s analysis.Series) bool {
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
		v := view{heading: strings.ReplaceAll(k.Heading, "{y}", name), x: countAxis(series), y: y}
		switch {
		case k.X == figure.Size:
			v.x = sizeAxis
			v.traces = overSizes(q, series)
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
func overSizes(q quantity, series []analysis.Series) []trace {
	var traces []trace
	for _, study := range analysis.SizeStudies(series) {
		members, family := study.Series, study.Family
		counts := members[0].Points
		curves := min(len(counts), maxSizeCurves)
		for k := range curves {
			workers := counts[k*(len(counts)-1)/max(curves-1, 1)].Workers
			t := trace{series: family}
			if !family.IsSequential() {
				t.further = countDimension(countHeader(family), strconv.Itoa(workers))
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

func countDimension(key, value string) dimension.List {
	return dimension.List{{Key: key, Value: value, Role: dimension.Platform}}
}
