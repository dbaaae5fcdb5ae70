package report

import (
	"cmp"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
)

// naming holds the facets of some series, by their labels.
type naming struct {
	series []analysis.Series
	facets map[string][]figure.Facet
}

func subjectOf(s analysis.Series) figure.Subject {
	return figure.Subject{Identity: s.Identity, Source: s.Source}
}

func newNaming(series []analysis.Series) naming {
	n := naming{series: series, facets: map[string][]figure.Facet{}}
	for _, s := range series {
		n.facets[s.Label()] = subjectOf(s).Facets()
	}
	return n
}

// differences returns what tells each of some series from the others, and what they share.
func (n naming) differences(series []analysis.Series) (own [][]figure.Facet, shared []figure.Facet) {
	lists := make([][]figure.Facet, len(series))
	for i, s := range series {
		lists[i] = n.facets[s.Label()]
	}
	return figure.Differences(lists)
}

// pair returns short names for two series, and the first series.
func (n naming) pair(first, second string) (s analysis.Series, a, b string) {
	if i := slices.IndexFunc(n.series, func(s analysis.Series) bool { return s.Label() == first }); i >= 0 {
		s = n.series[i]
	}
	own, _ := figure.Differences([][]figure.Facet{n.facets[first], n.facets[second]})
	return s, cmp.Or(figure.Join(own[0]), first), cmp.Or(figure.Join(own[1]), second)
}

// context names what two series share and some others do not.
func (n naming) context(first, second string) string {
	_, shared := figure.Differences([][]figure.Facet{n.facets[first], n.facets[second]})
	_, common := n.differences(n.series)
	return figure.Join(slices.DeleteFunc(shared, func(f figure.Facet) bool { return slices.Contains(common, f) }))
}

// split returns the facets of the problem, and the others.
func split(facets []figure.Facet) (problem, variant []figure.Facet) {
	for _, f := range facets {
		if f.OfProblem {
			problem = append(problem, f)
		} else {
			variant = append(variant, f)
		}
	}
	return problem, variant
}

// indexIn returns the place of some facets in a list of names, which it extends if they are new.
func indexIn(names *[]string, facets []figure.Facet) int {
	name := figure.Join(facets)
	if !slices.Contains(*names, name) {
		*names = append(*names, name)
	}
	return slices.Index(*names, name)
}

// styles gives each problem a colour and each variant a marker, by the series' labels. In greyscale the
// problems differ by the marker's fill, or by its shape if there is one variant.
func (n naming) styles() map[string]chart.Style {
	var problems, variants []string
	styles := map[string]chart.Style{}
	isCurve := map[int]bool{}
	for _, s := range n.series {
		problem, variant := split(n.facets[s.Label()])
		style := chart.Style{
			Color:  indexIn(&problems, problem),
			Shape:  indexIn(&variants, variant),
			Dashed: s.Predicted,
		}
		style.Fill = style.Color
		styles[s.Label()] = style
		isCurve[style.Shape] = isCurve[style.Shape] || !s.IsSequential()
	}
	curves := 0
	for _, is := range isCurve {
		if is {
			curves++
		}
	}
	for label, style := range styles {
		switch {
		case len(problems) == 1:
			style.Color = style.Shape
			style.Fill = style.Shape / chart.Shapes
		case curves == 1 && isCurve[style.Shape]:
			style.Shape = style.Color
			style.Fill = style.Color / chart.Shapes
		case curves == 1: // a yardstick, which is a level line
			style.Shape = style.Color
			style.Fill = 1
		}
		styles[label] = style
	}
	return styles
}
