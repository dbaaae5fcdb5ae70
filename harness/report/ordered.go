package report

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
)

// orderedPlot draws a figure that the user has asked for. It has no panels if its series have nothing to show yet.
func orderedPlot(spec figure.Spec, s analysis.Summary) (plot, error) {
	subjects := make([]figure.Subject, len(s.Series))
	for i, series := range s.Series {
		subjects[i] = subjectOf(series)
	}
	chosen, err := spec.Select(subjects)
	if err != nil {
		return plot{}, err
	}
	var series []analysis.Series
	for _, i := range chosen {
		series = append(series, s.Series[i])
	}
	d := newDesigner(series)
	p := plot{name: spec.Name, heading: cmp.Or(spec.Title, spec.Name)}
	p.Title, p.Width, p.Height = spec.Title, vg.Length(spec.Width), vg.Length(spec.Height)
	for _, kind := range spec.Panels {
		before := len(p.Panels)
		if kind == figure.Breakdown {
			title := func(s analysis.Series, own string) string {
				if label, ok := spec.LabelOf(subjectOf(s)); ok {
					return label
				}
				return own
			}
			for _, panel := range d.breakdownFigure(series, title).Panels {
				panel.X.Label = cmp.Or(spec.X.Label, panel.X.Label)
				p.Panels = append(p.Panels, panel)
			}
		} else {
			groups := [][]analysis.Series{series}
			if kind == figure.Runtime || kind == figure.RuntimeSize {
				groups = byUnit(series)
			}
			for _, group := range groups {
				if panel, ok := d.orderedPanel(spec, kind, group); ok {
					p.Panels = append(p.Panels, panel)
				}
			}
		}
		if len(p.Panels) == before {
			p.warnings = append(p.warnings, "has no panel "+kind+", as its series have nothing to show there")
		} else if p.Panels[before].IsBlank() {
			p.warnings = append(p.warnings, "has no value within the min and max of its panel "+kind)
		}
	}
	separateStyles(p.Panels)
	p.Multiples = slices.Equal(spec.Panels, []string{figure.Breakdown})
	if p.Width == 0 && len(p.Panels) > 1 && !p.Multiples {
		p.Width = 17 * vg.Centimeter
	}
	return p, nil
}

func (d designer) orderedPanel(spec figure.Spec, kind string, series []analysis.Series) (chart.Panel, bool) {
	v := newView(kind, series)
	if len(v.traces) == 0 {
		return chart.Panel{}, false
	}
	// Beside panels of counts, x is about those.
	isCounts := func(kind string) bool { return kind != figure.RuntimeSize }
	if isCounts(kind) || !slices.ContainsFunc(spec.Panels, isCounts) {
		v.x = withAxis(v.x, spec.X)
	}
	v.y = withAxis(v.y, spec.Y)
	own, _ := d.facetsOf(v.traces)
	d.style(v.traces, own)
	if !canShare(v.traces) {
		for i := range v.traces {
			style := &v.traces[i].Style
			style.Shape, style.Fill = i, i/chart.Shapes
		}
	}
	labels := orderedLabels(spec, v.traces, own)
	// Published values are not predicted, so where there are any, each curve must say that it is.
	onAxis := len(spec.Points) == 0 && markPredictedAxis(&v)
	for i := range v.traces {
		t := &v.traces[i]
		t.Label = labels[i]
		if t.series.Predicted && !onAxis {
			t.Label = strings.TrimSpace(t.Label + " (predicted)")
		}
		for k := range t.Marks {
			t.Marks[k].Notes &^= chart.Recommended
		}
	}
	p := v.panel(v.traces)
	factor := map[string]float64{figure.Efficiency: 100, figure.Cost: 1 / costUnit(series...).seconds}[kind]
	for n, published := range spec.Points {
		style := chart.Style{Color: len(labels) + n, Shape: len(labels) + n}
		base := v.traces[0].series.Base.Workers
		if i := slices.IndexFunc(labels, func(label string) bool { return goesWith(published.Label, label) }); i >= 0 {
			style, base = v.traces[i].Style, v.traces[i].series.Base.Workers
		}
		style.Fill, style.Dashed, style.NoLine = 1, false, true
		c := chart.Curve{Label: published.Label, Style: style}
		for _, value := range published.For(kind, float64(base)) {
			c.Marks = append(c.Marks, chart.Mark{X: value.X, Y: cmp.Or(factor, 1) * value.Y})
		}
		if len(c.Marks) > 0 {
			p.Curves = append(p.Curves, c)
		}
	}
	return p, true
}

// separateStyles gives curves that look alike under different labels other markers, as panels share a legend.
func separateStyles(panels []chart.Panel) {
	labels := map[chart.Style]string{}
	for _, p := range panels {
		for i := range p.Curves {
			c := &p.Curves[i]
			for c.Guide == nil && labels[c.Style] != "" && labels[c.Style] != c.Label {
				c.Style.Shape++
				c.Style.Fill = max(c.Style.Fill, 1)
			}
			if c.Guide == nil {
				labels[c.Style] = c.Label
			}
		}
	}
}

func withAxis(a chart.Axis, given figure.Axis) chart.Axis {
	a.Label = cmp.Or(given.Label, a.Label)
	a.Scale = cmp.Or(chart.Scale(given.Scale), a.Scale)
	a.Min, a.Max = given.Min, given.Max
	return a
}

// orderedLabels fills in the user's label. Traces that it leaves alike get what else tells them apart.
func orderedLabels(spec figure.Spec, traces []trace, own [][]figure.Facet) []string {
	labels := make([]string, len(traces))
	alike := map[string][]int{}
	for i, t := range traces {
		label, ok := spec.LabelOf(subjectOf(t.series), t.facets...)
		if !ok {
			label = figure.Join(own[i])
		}
		labels[i] = label
		alike[label] = append(alike[label], i)
	}
	for _, group := range alike {
		var lists [][]figure.Facet
		for _, i := range group {
			lists = append(lists, own[i])
		}
		rest, _ := figure.Differences(lists)
		for k, i := range group {
			if len(rest[k]) > 0 {
				labels[i] += ", " + figure.Join(rest[k])
			}
		}
	}
	return labels
}

// goesWith reports whether the label of some published values ends or starts with that of a curve.
func goesWith(published, curve string) bool {
	return curve != "" && (strings.HasSuffix(published, " "+curve) || strings.HasPrefix(published, curve+","))
}
