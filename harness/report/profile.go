package report

import (
	"cmp"
	"math"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// profileFigures returns the performance profile of each benchmark. A solver that was not run on every problem is left
// out, as its curve would count those as failures.
func (b *builder) profileFigures(name func(analysis.Entrant) string) (figures []chart.Figure) {
	for _, bench := range b.benchmarks {
		isWhole := func(e analysis.Entrant) bool { return e.Problems == len(bench.Problems) }
		bench.Entrants = list.Filter(bench.Entrants, isWhole)
		bench = shownEntrants(bench)
		if len(bench.Entrants) < 2 {
			continue
		}
		f := chart.Figure{Panels: []chart.Panel{profilePanel(bench, name)}}
		f.Caption = text.Count(len(bench.Problems), "problem")
		if bench.Resolution > 0 {
			f.Caption += "; " + resolutionWords(bench)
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
	p.X.Label = origin(b.Problems[0]).Figure(p.X.Label)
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
			Style:   chart.Style{Color: k, Shape: k, Fill: k / chart.Shapes, IsPredicted: e.Predicted},
			Marks:   append(marks, chart.Mark{X: end, Y: marks[len(marks)-1].Y}),
			IsSteps: true,
		})
	}
	return p
}

// orderedProfiles returns the profiles with the labels and the axes that the user has ordered.
func (b *builder) orderedProfiles(spec figure.Spec) []chart.Figure {
	figures := b.profileFigures(func(e analysis.Entrant) string {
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
