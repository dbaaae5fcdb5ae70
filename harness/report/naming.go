package report

import (
	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/figure"
	"lpscale/internal/list"
)

func subjectOf(s analysis.Series) figure.Subject {
	return figure.Subject{
		Identity:    s.Identity,
		Dimensions:  s.DimensionList,
		Metrics:     s.MetricList,
		MayHaveMore: len(s.Points) == 0,
	}
}

// differences returns what tells each of some series from the others, and what they share.
func differences(series []analysis.Series) (own []dimension.List, shared dimension.List) {
	return dimension.Differences(list.Map(series, func(s analysis.Series) dimension.List { return s.DimensionList }))
}

// inSentence names a series of an overlay as "new in results/a", where a comma would seem to end a clause.
func inSentence(l dimension.List) string {
	if last := len(l) - 1; last > 0 && l[last].Key == dimension.Source {
		return l[:last].String() + " in " + l[last].Value
	}
	return l.String()
}

// split returns the dimensions of the problem, and the others.
func split(l dimension.List) (problem, variant dimension.List) {
	return l.Of(dimension.Problem), l.Of(dimension.Method, dimension.Platform, dimension.Build)
}

// numbering counts names in the order in which they first appear.
type numbering map[string]int

func (n numbering) of(name string) int {
	if _, ok := n[name]; !ok {
		n[name] = len(n)
	}
	return n[name]
}

// seriesStyles holds the look of each series by its label, so that a series looks the same in all figures.
type seriesStyles map[string]chart.Style

// stylesOf gives each problem a colour and each variant a marker. In greyscale the
// problems differ by the marker's fill, or by its shape if there is one variant.
func stylesOf(series []analysis.Series) seriesStyles {
	problems := numbering{}
	variants := numbering{}
	styles := seriesStyles{}
	isCurve := map[int]bool{}
	for _, s := range series {
		problem, variant := split(s.DimensionList)
		style := chart.Style{
			Color:       problems.of(problem.ID()),
			Shape:       variants.of(variant.ID()),
			IsPredicted: s.Predicted,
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

// shortName keeps a name, such as the name of an overlay of many inputs, to about most characters.
func shortName(name string, most int) string {
	if runes := []rune(name); len(runes) > most {
		return string(runes[:most/2]) + "…" + string(runes[len(runes)-most/2:])
	}
	return name
}
