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
	"lpscale/internal/list"
)

// seriesCurve is a curve and the series that it is of.
type seriesCurve struct {
	chart.Curve
	series analysis.Series
	// ownDimensions tell the curve from the other curves of its series, if that has several.
	ownDimensions dimension.List
	// ideal is the series' perfect scaling, or nil.
	ideal func(x float64) float64
}

// curvePlot is what a plot of curves shows of some series that have one unit.
type curvePlot struct {
	heading string
	x, y    chart.Axis
	curves  []seriesCurve
}

var sizeAxis = chart.Axis{Label: "Problem size n", Counts: true}

// countAxis is named with the series' own noun, or with each of their nouns.
func countAxis(series []analysis.Series) chart.Axis {
	label := cmp.Or(string(commonNoun(series)), "workers L")
	parallel := slices.DeleteFunc(slices.Clone(series), analysis.Series.IsSequential)
	nouns := list.Ascending(list.Map(parallel, func(s analysis.Series) string { return cmp.Or(s.Counts, "workers") }))
	if len(nouns) > 1 {
		label = strings.Join(nouns, " or ") + ", as each series counts"
	}
	return chart.Axis{Label: capitalized(label), Counts: true}
}

// curvePlots returns a plot for each unit in which the series have the quantity of a plot.
func (b *builder) curvePlots(k figure.Kind) []curvePlot {
	if k.Y == figure.Boundary {
		return b.boundaryPlots(k.Heading)
	}
	q := b.quantity(k)
	all := list.Filter(b.Series, func(s analysis.Series) bool {
		_, ok := q.unit(s)
		return ok && len(s.Points) > 0
	})
	var curvePlots []curvePlot
	for _, series := range list.Group(all, func(s analysis.Series) string {
		unit, _ := q.unit(s)
		return unit
	}) {
		y, name := q.axis(series)
		v := curvePlot{heading: k.Heading, x: countAxis(series), y: y}
		if k.IsNamedAfterY {
			v.heading = name + k.Heading
		}
		switch {
		case k.X == figure.Size:
			v.x = sizeAxis
			v.curves = b.overSizes(q, series)
		case k.X == figure.Time:
			v.x = chart.Axis{Label: "Time (s)"}
			v.curves = overTime(series)
		case k.By == figure.Phase:
			v.curves = ofPhases(series)
		default:
			v.curves = list.Map(series, func(s analysis.Series) seriesCurve { return overCounts(q, s) })
		}
		v.curves = slices.DeleteFunc(v.curves, func(t seriesCurve) bool { return t.Marks == nil })
		if len(v.curves) > 0 {
			curvePlots = append(curvePlots, v)
		}
	}
	return curvePlots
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

func overCounts(q quantity, s analysis.Series) seriesCurve {
	t := seriesCurve{series: s, ideal: q.ideal(s)}
	t.Level = s.IsSequential()
	for _, p := range s.Points {
		if m, ok := markAt(q, s, p, p.Workers); ok {
			t.Marks = append(t.Marks, m)
		}
	}
	return t
}

// ofPhases returns the speedup of each phase of each series.
func ofPhases(series []analysis.Series) []seriesCurve {
	var curves []seriesCurve
	for _, s := range series {
		for _, name := range phaseNames(s) {
			if t := overCounts(speedup{phase: name}, s); len(t.Marks) > 1 {
				t.ownDimensions = dimension.List{dimension.Name(dimension.Method, "phase", name)}
				curves = append(curves, t)
			}
		}
	}
	return curves
}

// maxSizeCurves is how many worker counts a plot against size shows of a family.
const maxSizeCurves = 4

// overSizes returns a curve for some worker counts of each family of series that differ only in size.
func (b *builder) overSizes(q quantity, series []analysis.Series) []seriesCurve {
	isShown := map[string]bool{}
	for _, s := range series {
		isShown[s.Label()] = true
	}
	var curves []seriesCurve
	for _, study := range b.Studies {
		members := list.Filter(study.Series, func(s analysis.Series) bool { return isShown[s.Label()] })
		if len(members) < 2 {
			continue
		}
		family := study.Family
		counts := members[0].Points
		shown := min(len(counts), maxSizeCurves)
		for k := range shown {
			workers := counts[k*(len(counts)-1)/max(shown-1, 1)].Workers
			t := seriesCurve{series: family}
			if !family.IsSequential() {
				t.ownDimensions = countDimension(family, workers)
			}
			for _, s := range members {
				p, hasPoint := s.Point(workers)
				if m, ok := markAt(q, s, p, s.Size); ok && hasPoint {
					m.Notes &^= chart.Boundary | chart.Recommended
					t.Marks = append(t.Marks, m)
				}
			}
			if len(t.Marks) > 1 {
				curves = append(curves, t)
			}
		}
	}
	return curves
}

// countDimension tells the curves of one series apart by their worker counts.
func countDimension(s analysis.Series, workers int) dimension.List {
	return dimension.List{{Key: noun(s).Header(), Value: strconv.Itoa(workers), Role: dimension.Platform}}
}
