package report

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
)

// plot is a figure with the name of its files, and its title on the page.
type plot struct {
	chart.Figure
	name, heading string
	// warnings say how it falls short of what was ordered.
	warnings []string
}

const (
	// maxCurves is the most that can be told apart in one panel, and maxPanels the most in one figure.
	maxCurves = chart.Shapes
	maxPanels = 12
	// maxIdeals is the most ideal lines in a panel.
	maxIdeals = 3
)

// designer makes the figures of a summary, in which each series looks the same.
type designer struct {
	naming
	styles map[string]chart.Style
}

func newDesigner(series []analysis.Series) designer {
	n := newNaming(series)
	return designer{naming: n, styles: n.styles()}
}

func defaultPlots(s analysis.Summary) []plot {
	d := newDesigner(s.Series)
	var runtimes, sizes []plot
	for _, series := range byUnit(s.Series) {
		heading := "Runtime"
		if series[0].Unit != "" {
			heading = "Rate"
		}
		if slices.ContainsFunc(series, scales) {
			runtimes = append(runtimes, d.plots("", heading, newView(figure.Runtime, series))...)
		}
		sizes = append(sizes, d.plots("", heading+" against problem size", sizeView(series))...)
	}
	return slices.Concat(
		d.plots("speedup", "Speedup", newView(figure.Speedup, s.Series)),
		d.plots("efficiency", "Parallel efficiency", newView(figure.Efficiency, s.Series)),
		numbered("runtime", runtimes),
		numbered("runtime-size", sizes),
		d.plots("speedup-phases", "Speedup of each part of the solve", phaseView(s.Series)),
		d.breakdownPlots(s.Series),
		d.trackingPlots(s.Series),
	)
}

// facetsOf returns those of each trace that tell it from the others, and those that all share.
func (d designer) facetsOf(traces []trace) (own [][]figure.Facet, shared []figure.Facet) {
	lists := make([][]figure.Facet, len(traces))
	for i, t := range traces {
		known, ok := d.facets[t.series.Label()]
		if !ok { // a family of series
			known = subjectOf(t.series).Facets()
		}
		lists[i] = slices.Concat(known, t.facets)
	}
	return figure.Differences(lists)
}

// style gives each trace that of its series. Where series have several traces, each variant gets a marker.
func (d designer) style(traces []trace, own [][]figure.Facet) {
	hasSeveral := slices.ContainsFunc(traces, func(t trace) bool { return t.facets != nil })
	var problems, variants []string
	for i := range traces {
		style, ok := d.styles[traces[i].series.Label()]
		problem, variant := split(own[i])
		if !ok {
			style = chart.Style{Color: indexIn(&problems, problem), Dashed: traces[i].series.Predicted}
		}
		if hasSeveral || !ok {
			style.Shape = indexIn(&variants, variant)
			style.Fill = style.Color
			if !slices.ContainsFunc(slices.Concat(own...), func(f figure.Facet) bool { return f.OfProblem }) {
				style.Color, style.Fill = style.Shape, style.Shape/chart.Shapes
			}
		}
		traces[i].Style = style
	}
}

// plots shows a view in one panel if its traces can be told apart there, and otherwise in one for each problem.
func (d designer) plots(name, heading string, v view) []plot {
	if len(v.traces) == 0 {
		return nil
	}
	own, shared := d.facetsOf(v.traces)
	d.style(v.traces, own)
	isPredicted := markPredictedAxis(&v)
	label := func(t trace, facets []figure.Facet) string {
		if t.series.Predicted && !isPredicted {
			return strings.TrimSpace(figure.Join(facets) + " (predicted)")
		}
		return figure.Join(facets)
	}
	f := chart.Figure{Caption: figure.Join(shared), Multiples: true}
	if canShare(v.traces) {
		for i := range v.traces {
			v.traces[i].Label = label(v.traces[i], own[i])
		}
		f.Panels = []chart.Panel{mergeCoinciding(v.panel(v.traces))}
		return paginate(name, heading, f)
	}
	var problems []string
	groups := map[int][]trace{}
	for i, t := range v.traces {
		problem, variant := split(own[i])
		if t.facets != nil { // a series with several curves has a panel to itself
			isOfCurve := func(f figure.Facet) bool { return slices.Contains(t.facets, f) }
			problem = slices.DeleteFunc(slices.Clone(own[i]), isOfCurve)
			variant = t.facets
		}
		t.Label = label(t, variant)
		at := indexIn(&problems, problem)
		groups[at] = append(groups[at], t)
	}
	var variants []string
	for at, title := range problems {
		for traces := range slices.Chunk(groups[at], maxCurves) {
			// The legend is shared, so a panel's title says what its colour would.
			for i := range traces {
				n := indexIn(&variants, []figure.Facet{{Value: traces[i].Label, IsName: true}})
				traces[i].Style.Color, traces[i].Style.Shape, traces[i].Style.Fill = n, n, n/chart.Shapes
			}
			p := v.panel(traces)
			p.Title = title
			f.Panels = append(f.Panels, p)
		}
	}
	return paginate(name, heading, f)
}

// markPredictedAxis says on the y axis if all traces are predicted, and reports whether they are.
func markPredictedAxis(v *view) bool {
	if slices.ContainsFunc(v.traces, func(t trace) bool { return !t.series.Predicted }) {
		return false
	}
	v.y.Label += ", predicted"
	return true
}

// canShare reports whether traces are few, and differ by more than their colours.
func canShare(traces []trace) bool {
	looks := map[chart.Style]bool{}
	for _, t := range traces {
		looks[chart.Style{Shape: t.Style.Shape % chart.Shapes, Fill: t.Style.Fill % chart.Fills,
			Dashed: t.Style.Dashed}] = true
	}
	return len(traces) <= maxCurves && len(looks) == len(traces)
}

// panel holds some of a view's traces, with their ideal lines.
func (v view) panel(traces []trace) chart.Panel {
	p := chart.Panel{X: v.x, Y: v.y}
	var heights []float64
	var ideals []chart.Curve
	for _, t := range traces {
		p.Curves = append(p.Curves, t.Curve)
		if t.ideal != nil && !slices.Contains(heights, t.ideal(1)) {
			heights = append(heights, t.ideal(1))
			ideals = append(ideals, chart.Curve{Label: "ideal", Guide: t.ideal})
		}
	}
	if len(ideals) > maxIdeals {
		best := slices.Max(heights)
		if v.y.Scale == chart.Log && traces[0].series.Unit == "" { // a time
			best = slices.Min(heights)
		}
		ideals = ideals[slices.Index(heights, best):][:1]
		ideals[0].Label = "best ideal"
	}
	p.Curves = append(p.Curves, ideals...)
	return p
}

// mergeCoinciding draws curves that would hide each other as one, under all their labels.
func mergeCoinciding(p chart.Panel) chart.Panel {
	var curves []chart.Curve
	for _, group := range chart.Coinciding(p) {
		c := p.Curves[group[0]]
		c.Marks = slices.Clone(c.Marks)
		for _, i := range group[1:] {
			c.Label += "; " + p.Curves[i].Label
			for k, m := range p.Curves[i].Marks {
				c.Marks[k].Notes |= m.Notes
			}
		}
		if len(group) > 1 {
			c.Label += " (coincide)"
		}
		curves = append(curves, c)
	}
	p.Curves = curves
	return p
}

func (d designer) breakdownPlots(series []analysis.Series) []plot {
	f := d.breakdownFigure(series, func(_ analysis.Series, own string) string { return own })
	// Each page is slow to draw, and the tables have the rest.
	f.Panels = f.Panels[:min(len(f.Panels), 2*maxPanels)]
	return paginate("breakdown", "Where the time goes", f)
}

// breakdownFigure has a panel for each series whose breakdown is known.
func (d designer) breakdownFigure(
	series []analysis.Series, title func(s analysis.Series, own string) string,
) chart.Figure {
	series = only(series, func(s analysis.Series) bool {
		_, ok := breakdownPanel(s)
		return ok
	})
	own, shared := d.differences(series)
	f := chart.Figure{Caption: figure.Join(shared), Multiples: true}
	isPredicted := !slices.ContainsFunc(series, func(s analysis.Series) bool { return !s.Predicted })
	for i, s := range series {
		p, _ := breakdownPanel(s)
		p.Title = title(s, figure.Join(own[i]))
		if isPredicted {
			p.Y.Label += ", predicted"
		} else if s.Predicted {
			p.Title += " (predicted)"
		}
		f.Panels = append(f.Panels, p)
	}
	return f
}

// paginate splits a figure that has too many panels, and drops one that has none.
func paginate(name, heading string, f chart.Figure) []plot {
	var pages []plot
	for panels := range slices.Chunk(f.Panels, maxPanels) {
		page := plot{Figure: f, heading: heading}
		page.Panels = panels
		pages = append(pages, page)
	}
	return numbered(name, pages)
}

func numbered(kind string, pages []plot) []plot {
	for i := range pages {
		pages[i].name = pageName(kind, i)
	}
	return pages
}

// pageName names the figures of one kind, counted from 0.
func pageName(kind string, number int) string {
	if number == 0 {
		return kind
	}
	return fmt.Sprintf("%s-%d", kind, number+1)
}
