package report

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/figure"
	"lpscale/harness/store"
	"lpscale/internal/list"
)

// orderedPlot draws a figure that the user has asked for. It has no panels if its series have nothing to show yet.
func (b *builder) orderedPlot(spec figure.Spec) (plot, error) {
	chosen, err := spec.Select(list.Map(b.Series, subjectOf))
	if err != nil {
		return plot{}, err
	}
	// The figure shows its series as if there were no others.
	subset := b.Summary
	subset.Series = list.Pick(b.Series, chosen)
	b = newBuilder(subset)
	p := plot{name: spec.Name, heading: cmp.Or(spec.Title, spec.Name)}
	p.Title, p.Width, p.Height = spec.Title, vg.Length(spec.Width), vg.Length(spec.Height)
	for _, name := range spec.Panels {
		before := len(p.Panels)
		kind := figure.PanelKind(name)
		switch kind.Form {
		case figure.Profiles:
			for _, f := range b.orderedProfiles(spec) {
				p.Panels = append(p.Panels, f.Panels...)
				p.Caption = f.Caption
			}
		case figure.Bars:
			title := func(s analysis.Series, own string) string {
				if label, ok := spec.LabelOf(subjectOf(s)); ok {
					return label + unsolvedMark(s)
				}
				return own
			}
			for _, panel := range breakdownPlot(b.Series, title).Panels {
				panel.X.Label = cmp.Or(spec.X.Label, panel.X.Label)
				p.Panels = append(p.Panels, panel)
			}
		default:
			for _, v := range b.curvePlots(kind) {
				p.Panels = append(p.Panels, b.orderedPanel(spec, name, v))
			}
		}
		switch {
		case len(p.Panels) == before:
			p.warnings = append(p.warnings, "has no panel "+kind.Name+", as its series have nothing to show there")
		case p.Panels[before].IsBlank():
			p.warnings = append(p.warnings, "has no value within the min and max of its panel "+kind.Name)
		case spec.Y.Scale == "log" && !p.Panels[before].IsPositive():
			p.warnings = append(p.warnings, "has a linear y axis in its panel "+kind.Name+
				", as a logarithmic one cannot show values of 0 or less")
		}
	}
	separateStyles(p.Panels)
	p.Multiples = slices.Equal(spec.Panels, []figure.Panel{figure.Breakdown})
	if p.Width == 0 && len(p.Panels) > 1 && !p.Multiples {
		p.Width = 17 * vg.Centimeter
	}
	return p, nil
}

const unsolvedSuffix = " (" + store.NotSolved + ")"

// unsolvedMark returns what a label of the user's must add for a series.
func unsolvedMark(s analysis.Series) string {
	if s.Unsolved {
		return unsolvedSuffix
	}
	return ""
}

func (b *builder) orderedPanel(spec figure.Spec, name figure.Panel, v curvePlot) chart.Panel {
	// If any panel has counts on its x axis, spec.X applies only to such panels.
	isCounts := func(name figure.Panel) bool { return figure.PanelKind(name).X != figure.Size }
	if isCounts(name) || !slices.ContainsFunc(spec.Panels, isCounts) {
		v.x = withAxis(v.x, spec.X)
	}
	v.y = withAxis(v.y, spec.Y)
	own, _ := curveDifferences(v.curves)
	stylesOf(b.Series).apply(v.curves, own)
	if !canShare(v.curves) {
		for i := range v.curves {
			style := &v.curves[i].Style
			style.Shape, style.Fill = i, i/chart.Shapes
		}
	}
	labels, showGoal := orderedLabels(spec, v.curves, own)
	// Published values are not predicted, so where there are any, each curve must say that it is.
	common := v.origin() && len(spec.Points) == 0
	v.y.Label = common.Figure(v.y.Label)
	for i := range v.curves {
		t := &v.curves[i]
		t.Label = labels[i]
		if !showGoal[i] {
			t.Label += unsolvedMark(t.series)
		}
		t.Label = (origin(t.series) && !common).Label(t.Label)
		for k := range t.Marks {
			t.Marks[k].Notes &^= chart.Recommended
		}
	}
	p := v.panel(v.curves)
	factor := map[figure.Panel]float64{figure.Efficiency: 100, figure.Cost: 1 / b.costs.seconds}[name]
	for n, published := range spec.Points {
		style := chart.Style{Color: len(labels) + n, Shape: len(labels) + n}
		of := v.curves[0].series
		if i := slices.IndexFunc(labels, func(label string) bool { return goesWith(published.Label, label) }); i >= 0 {
			style, of = v.curves[i].Style, v.curves[i].series
		}
		style.Fill, style.IsPredicted, style.NoLine = 1, false, true
		c := chart.Curve{Label: published.Label, Style: style}
		base := cmp.Or(of.Base, &analysis.Base{Workers: 1}) // a family of sizes has none
		for _, value := range published.For(name, float64(base.Workers)) {
			c.Marks = append(c.Marks, chart.Mark{X: value.X, Y: cmp.Or(factor, 1) * value.Y})
		}
		if len(c.Marks) > 0 {
			p.Curves = append(p.Curves, c)
		}
	}
	return p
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

// orderedLabels fills in the user's label. Curves with the same label also get the dimensions that differ. showGoal
// says which labels give the dimension goal, which tells whether the problem was solved.
func orderedLabels(spec figure.Spec, curves []seriesCurve, own []dimension.List) (labels []string, showGoal []bool) {
	labels = make([]string, len(curves))
	showGoal = make([]bool, len(curves))
	alike := map[string][]int{}
	for i, t := range curves {
		label, ok := spec.LabelOf(subjectOf(t.series), t.ownDimensions...)
		emptyGoal := dimension.Dimension{Key: dimension.Goal}
		withoutGoal, _ := spec.LabelOf(subjectOf(t.series), append(t.ownDimensions, emptyGoal)...)
		showGoal[i] = label != withoutGoal
		if !ok {
			label = own[i].String()
			showGoal[i] = own[i].Get(dimension.Goal) != ""
		}
		labels[i] = label
		alike[label] = append(alike[label], i)
	}
	for _, group := range alike {
		rest, _ := dimension.Differences(list.Pick(own, group))
		for k, i := range group {
			if len(rest[k]) > 0 {
				labels[i] += ", " + rest[k].String()
				showGoal[i] = showGoal[i] || rest[k].Get(dimension.Goal) != ""
			}
		}
	}
	return labels, showGoal
}

// goesWith reports whether the label of some published values ends or starts with that of a curve.
func goesWith(published, curve string) bool {
	return curve != "" && (strings.HasSuffix(published, " "+curve) || strings.HasPrefix(published, curve+","))
}

// orderedTable makes a table that the user has asked for.
func (b *builder) orderedTable(spec figure.TableSpec) (t document.Table, warnings []string, err error) {
	rows, err := spec.Arrange(list.Map(b.Series, subjectOf))
	if err != nil {
		return t, nil, err
	}
	t = document.Table{Name: spec.Name, Title: cmp.Or(spec.Title, spec.Name), Header: []string{spec.Rows}}
	for _, row := range rows {
		t.AddRow(document.Text(row.Value))
	}
	var shown []analysis.Series
	for k, c := range spec.Columns {
		series := make([]analysis.Series, len(rows))
		var published []cell
		for i, row := range rows {
			if row.Series[k] >= 0 {
				series[i] = b.Series[row.Series[k]]
			}
			published = append(published, document.Text(c.Published.In(row.Value)))
		}
		shown = append(shown, series...)
		a := answer{name: c.Of, workers: c.Workers}
		label := cmp.Or(c.Label, defaultLabel(a, c.Series, series))
		header, cells := a.column(label, series)
		if i := slices.IndexFunc(series, isUnsolved); i >= 0 {
			header += unsolvedMark(series[i])
		}
		t.AddColumn(header, cells)
		if !slices.ContainsFunc(cells, hasValue) {
			warnings = append(warnings, "the table "+spec.Name+" has no value in its column "+header)
		}
		if c.Published != nil {
			t.AddColumn(cmp.Or(label, titleOf(a, series))+" ("+spec.Source+")", published)
		}
	}
	t.Notes = b.caveats(shown)
	return t, warnings, nil
}

// titleOf names an answer as the first series that has it does.
func titleOf(a answer, series []analysis.Series) string {
	if i := slices.IndexFunc(series, func(s analysis.Series) bool { return !a.cell(s).IsEmpty() }); i >= 0 {
		return a.title(series[i])
	}
	return a.name
}

// defaultLabel tells a column that has series of its own from the others. It is empty for any other column.
func defaultLabel(a answer, own figure.Selection, series []analysis.Series) string {
	if own == nil {
		return ""
	}
	words := list.Map(own, func(c figure.Condition) string { return strings.Join(c.Values, " or ") })
	return strings.Join(words, ", ") + ": " + titleOf(a, series)
}
