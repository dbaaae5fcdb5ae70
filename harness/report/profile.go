package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
	"lpscale/internal/text"
)

// profileFigures returns the performance profile of each benchmark. A solver that was not run on every problem is left
// out, as its curve would count those as failures.
func profileFigures(s analysis.Summary, name func(analysis.Entrant) string) (figures []chart.Figure) {
	for _, b := range s.Benchmarks() {
		isPartial := func(e analysis.Entrant) bool { return e.Problems < len(b.Problems) }
		b.Entrants = slices.DeleteFunc(b.Entrants, isPartial)
		b = shownEntrants(b)
		if len(b.Entrants) < 2 {
			continue
		}
		f := chart.Figure{Panels: []chart.Panel{profilePanel(b, name)}}
		f.Caption = text.Count(len(b.Problems), "problem")
		if b.Resolution > 0 {
			f.Caption += fmt.Sprintf("; a time below %g ms counts as %[1]g ms", 1e3*b.Resolution)
		}
		figures = append(figures, f)
	}
	return figures
}

// profilePanel shows, for each factor, the share of the problems that a solver solved within that factor of the best.
func profilePanel(b analysis.Benchmark, name func(analysis.Entrant) string) chart.Panel {
	p := chart.Panel{
		X: chart.Axis{Label: "Time over that of the fastest solver", Scale: chart.Log, Min: new(1.0)},
		Y: chart.Axis{Label: "Problems solved (%)", Max: new(104.0)},
	}
	if b.Problems[0].Predicted {
		p.X.Label += ", predicted"
	}
	ratios := b.Ratios()
	end := 2.0
	for k := range ratios {
		ratios[k] = slices.DeleteFunc(ratios[k], func(r float64) bool { return math.IsInf(r, 1) })
		slices.Sort(ratios[k])
		if n := len(ratios[k]); n > 0 {
			end = max(end, 1.5*ratios[k][n-1])
		}
	}
	p.X.Max = &end
	for k, e := range b.Entrants {
		marks := []chart.Mark{{X: 1}}
		for i, r := range ratios[k] {
			if r > marks[len(marks)-1].X {
				marks = append(marks, chart.Mark{X: r})
			}
			marks[len(marks)-1].Y = 100 * float64(i+1) / float64(len(b.Problems))
		}
		p.Curves = append(p.Curves, chart.Curve{
			Label:   name(e),
			Style:   chart.Style{Color: k, Shape: k, Fill: k / chart.Shapes, Dashed: e.Predicted},
			Marks:   append(marks, chart.Mark{X: end, Y: marks[len(marks)-1].Y}),
			IsSteps: true,
		})
	}
	return p
}

// orderedProfiles returns the profiles of the series that a figure has chosen, as if there were no others.
func orderedProfiles(spec figure.Spec, s analysis.Summary, chosen []analysis.Series) []chart.Figure {
	s.Series = chosen
	s.Rank(s.Shift())
	figures := profileFigures(s, func(e analysis.Entrant) string {
		if label, ok := spec.LabelOf(subjectOf(e.Series[0])); ok {
			e.Label = label
		}
		return entrantName(e)
	})
	for _, f := range figures {
		p := &f.Panels[0]
		x, y := p.X, p.Y
		p.X = withAxis(x, spec.X)
		p.Y = withAxis(y, spec.Y)
		p.X.Min = cmp.Or(p.X.Min, x.Min)
		p.X.Max = cmp.Or(p.X.Max, x.Max)
		p.Y.Max = cmp.Or(p.Y.Max, y.Max)
	}
	return figures
}
