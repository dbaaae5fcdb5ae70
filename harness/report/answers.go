package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/figure"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
)

// answer is one figure of a whole series, for a table that has a row for each series. It is one of figure.Answers, or
// else a metric.
type answer struct {
	name string
	// workers is the count at which it is taken, or 0 for the count with the best speedup.
	workers int
}

// point returns the point that the answer is taken from.
func (a answer) point(s analysis.Series) (analysis.Point, bool) {
	if len(s.Points) == 0 {
		return analysis.Point{}, false
	}
	return s.Point(cmp.Or(a.workers, s.Boundary.Workers))
}

// cell returns the answer of a series, or nothing if it has none.
func (a answer) cell(s analysis.Series) string {
	p, ok := a.point(s)
	switch {
	case !ok:
		return ""
	case a.name == "time":
		return atLeast(p) + seconds(s.Result().Cost(p.Seconds))
	case !slices.Contains(figure.Answers, a.name):
		return a.metricCell(s, p)
	case !scales(s) || onlyBounds(s):
		return ""
	case a.name == figure.Speedup:
		return speedupCell(s, p)
	case a.name == figure.Efficiency:
		return bounded(s, p, percent(p.Efficiency))
	case a.name == "recommended" && s.Recommended != nil:
		return strconv.Itoa(s.Recommended.Workers)
	case a.name == "knee" && s.HasBoundary():
		return strconv.Itoa(s.Boundary.Knee)
	case a.name == figure.Boundary:
		return boundaryCell(s)
	default:
		return ""
	}
}

func (a answer) metricCell(s analysis.Series, p analysis.Point) string {
	m, _ := s.Metric(a.name)
	own, ok := p.Metrics[m.Name]
	_, size := shownUnit(m)
	switch {
	case !ok:
		return ""
	case m == metric.Error:
		return strconv.FormatFloat(own.Value, 'g', 2, 64)
	default:
		return number(own.Value / size)
	}
}

// isPredicted reports whether the answer of a series comes from a model. A simulation really solves its problem, so
// its iterations and its errors do not.
func (a answer) isPredicted(s analysis.Series) bool {
	m, _ := s.Metric(a.name)
	return s.Predicted && (slices.Contains(figure.Answers, a.name) || m.IsPrinted() || m.IsPhase || m == s.Result() ||
		m == metric.SecondsPerIteration)
}

// title names the answer of a series, with its unit.
func (a answer) title(s analysis.Series) string {
	name := a.name
	if m, ok := s.Metric(name); ok {
		name, _ = shownUnit(m)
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
func (a answer) column(label string, series []analysis.Series) (header string, cells []string) {
	shown := only(series, func(s analysis.Series) bool { return a.cell(s) != "" })
	if len(shown) == 0 {
		return cmp.Or(label, a.name), make([]string, len(series))
	}
	base := func(s analysis.Series) string {
		if a.name == figure.Speedup || a.name == figure.Efficiency {
			return overBase(s)
		}
		return ""
	}
	varies := func(of func(analysis.Series) string) bool {
		return slices.ContainsFunc(shown, func(s analysis.Series) bool { return of(s) != of(shown[0]) })
	}
	mark := func(s analysis.Series) string {
		if a.isPredicted(s) {
			return " (predicted)"
		}
		return ""
	}
	header = cmp.Or(label, a.title(shown[0]))
	var qualifiers []func(analysis.Series) string
	if varies(a.title) {
		header = cmp.Or(label, a.name)
		qualifiers = append(qualifiers, func(s analysis.Series) string { return " (" + a.title(s) + ")" })
	}
	for _, qualifier := range []func(analysis.Series) string{base, mark} {
		if varies(qualifier) {
			qualifiers = append(qualifiers, qualifier)
		} else {
			header += qualifier(shown[0])
		}
	}
	for _, s := range series {
		cell := a.cell(s)
		for i := 0; i < len(qualifiers) && cell != ""; i++ {
			cell += qualifiers[i](s)
		}
		cells = append(cells, cell)
	}
	return header, cells
}

// addColumn adds a column at the right of a table that has its rows.
func (t *table) addColumn(header string, cells []string) {
	t.Header = append(t.Header, header)
	for i, cell := range cells {
		t.Rows[i] = append(t.Rows[i], cell)
	}
}

// caveats says what a reader must know before quoting the answers of some series.
func caveats(series []analysis.Series, showsBoundary bool) (notes []string) {
	some := func(test func(analysis.Series) bool) bool { return slices.ContainsFunc(series, test) }
	somePoint := func(test func(analysis.Point) bool) bool {
		return some(func(s analysis.Series) bool { return slices.ContainsFunc(s.Points, test) })
	}
	if showsBoundary && some(func(s analysis.Series) bool { return s.HasBoundary() && !s.Boundary.Reached }) {
		notes = append(notes, unreachedNote)
	}
	if showsBoundary && some(func(s analysis.Series) bool { return s.HasBoundary() && peaksAtBase(s) }) {
		notes = append(notes, "A boundary with ≤ is at the smallest count that was tried.")
	}
	if some(func(s analysis.Series) bool { return s.Unsolved }) {
		notes = append(notes, "Where a fixed number of steps was timed, the problem was "+store.NotSolved+".")
	}
	if somePoint(func(p analysis.Point) bool { return p.Oversubscribed }) {
		notes = append(notes, "Some counts were oversubscribed.")
	}
	if somePoint(func(p analysis.Point) bool { return p.FailedAttempts > 0 }) {
		notes = append(notes, "Some attempts failed or timed out.")
	}
	return notes
}

const unreachedNote = "A boundary with ≥ was not reached within the counts that were tried."
