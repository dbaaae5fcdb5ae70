package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/figure"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// answer is one figure of a whole series, for a table that has a row for each series. It is one of figure.Answers, or
// else a metric.
type answer struct {
	name string
	// workers is the count at which it is taken, or 0 for the count with the best speedup.
	workers int
}

// cell holds the answer of a series, if it has one.
func (a answer) cell(s analysis.Series) cell {
	if len(s.Points) == 0 {
		return cell{}
	}
	p, ok := s.Point(cmp.Or(a.workers, s.Boundary.Workers))
	m, _ := s.Metric(a.name)
	switch {
	case !ok:
		return cell{}
	case a.name == "time":
		return resultCell(s, p.Seconds, p.Bound)
	case m == metric.Error:
		return document.Text(strconv.FormatFloat(p.Metrics[m.Name].Value, 'g', 2, 64)).If(!metricCell(m, p).IsEmpty())
	case !slices.Contains(figure.Answers, a.name):
		return metricCell(m, p)
	case !hasCurve(s):
		return cell{}
	case a.name == figure.Speedup:
		return speedupCell(s, p)
	case a.name == figure.Efficiency:
		return efficiencyCell(s, p)
	case a.name == "recommended":
		return recommendedCell(s)
	case a.name == "knee":
		return document.Int(s.Boundary.Knee).If(s.HasBoundary())
	default:
		return boundaryCell(s)
	}
}

// origin says whether the answer of a series comes from a model.
func (a answer) origin(s analysis.Series) text.Origin {
	if slices.Contains(figure.Answers, a.name) {
		return origin(s)
	}
	m, _ := s.Metric(a.name)
	return metricOrigin(s, m)
}

// title names the answer of a series, with its unit.
func (a answer) title(s analysis.Series) string {
	name := a.name
	if m, ok := s.Metric(name); ok {
		name = metricLabel(m)
	}
	switch name {
	case "time":
		name = cmp.Or(s.Unit, "seconds")
	case "recommended":
		name = "ask for"
	}
	switch {
	case a.workers > 0:
		return fmt.Sprint(name, " at ", count(s, a.workers))
	case a.name == figure.Speedup || a.name == "time":
		return "best " + name
	case a.name == figure.Efficiency:
		return "efficiency at the best speedup"
	default:
		return name
	}
}

// column returns the header and the cells of the answer for some series, of which any may be without points. label
// replaces the usual header. What is not true of all the cells stands in each of them.
func (a answer) column(label string, series []analysis.Series) (header string, cells []cell) {
	shown := list.Filter(series, func(s analysis.Series) bool { return !a.cell(s).IsEmpty() })
	if len(shown) == 0 {
		return cmp.Or(label, a.name), make([]cell, len(series))
	}
	varies := func(of func(analysis.Series) string) bool {
		return slices.ContainsFunc(shown, func(s analysis.Series) bool { return of(s) != of(shown[0]) })
	}
	header = cmp.Or(label, a.title(shown[0]))
	var qualifiers []func(analysis.Series) string
	if varies(a.title) {
		header = cmp.Or(label, a.name)
		qualifiers = append(qualifiers, func(s analysis.Series) string { return " (" + a.title(s) + ")" })
	}
	common := []func(analysis.Series) string{func(s analysis.Series) string { return a.origin(s).Suffix() }}
	if a.name == figure.Speedup || a.name == figure.Efficiency {
		common = slices.Insert(common, 0, overBase)
	}
	for _, qualifier := range common {
		if varies(qualifier) {
			qualifiers = append(qualifiers, qualifier)
		} else {
			header += qualifier(shown[0])
		}
	}
	for _, s := range series {
		c := a.cell(s)
		for _, qualifier := range qualifiers {
			c = c.Then(qualifier(s))
		}
		cells = append(cells, c)
	}
	return header, cells
}

// caveats says what a reader must know before quoting the answers of some series.
func (b *builder) caveats(series []analysis.Series) (notes []string) {
	if slices.ContainsFunc(series, isUnsolved) {
		notes = append(notes, "Where a fixed number of steps was timed, the problem was "+store.NotSolved+".")
	}
	lacksCores := func(s analysis.Series) bool { return slices.ContainsFunc(s.Points, isOversubscribed) }
	if slices.ContainsFunc(series, lacksCores) {
		notes = append(notes, "Some counts were oversubscribed.")
	}
	if slices.ContainsFunc(series, b.hasFailures) {
		notes = append(notes, "Some attempts failed or timed out.")
	}
	return notes
}
