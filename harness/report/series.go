package report

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// addSeriesTables adds the tables that have a row for each count of one series.
func (b *builder) addSeriesTables() {
	for _, s := range b.Series {
		main := seriesTable(s, s.Label(), scalingColumns(s), costColumns(s, b.costs), placementColumns(s),
			trackingColumns(), noteColumns(func(analysis.Point) bool { return true }))
		main.Notes = slices.Concat(scalingNotes(s), yardstickNotes(s), answerNotes(s))
		main.IsPart = false
		level := document.Detail
		if b.hasOverview() {
			main.Lead = strings.Join(b.sentences(s), " ")
			main.IsFolded, level = true, document.Appendix
		}
		b.addTables(level, main,
			seriesTable(s, "Phases", phaseColumns(s)),
			seriesTable(s, "Metrics", metricColumns(s, true)))
		for _, t := range []document.Table{
			seriesTable(s, "Further metrics", metricColumns(s, false)),
			seriesTable(s, "Where the "+origin(s).Noun("time")+" goes", shareColumns(s)),
			fitTable(s),
		} {
			t.IsFolded = !main.IsFolded
			b.addTables(document.Appendix, t)
		}
	}
}

// seriesTable returns a table with a row for each point that has a value in one of some columns.
func seriesTable(s analysis.Series, title string, groups ...[]pointColumn) document.Table {
	t := document.Table{Title: title, IsPart: true, Header: []string{noun(s).Header()}}
	columns := slices.Concat(groups...)
	t.Header = append(t.Header, list.Map(columns, func(c pointColumn) string { return c.header })...)
	for _, p := range s.Points {
		row := list.Map(columns, func(c pointColumn) cell { return c.cell(p) })
		if slices.ContainsFunc(row, hasValue) {
			t.AddRow(slices.Insert(row, 0, document.Int(p.Workers))...)
		}
	}
	return t.DropEmptyColumns()
}

func hasValue(c cell) bool { return !c.IsEmpty() }

// scalingNotes returns the lines that give the base time, the boundary and the knee.
func scalingNotes(s analysis.Series) []string {
	if !hasSeveralCounts(s) {
		return nil
	}
	l := s.Base.Workers
	symbol, relation := "T", "= "
	if s.Unit != "" {
		symbol = "R"
	}
	if s.BasePoint().Bound {
		relation = ""
	}
	base := origin(s).Figure(fmt.Sprintf("%s(%d) %s%s", symbol, l, relation, result(s, s.BasePoint())))
	switch {
	case s.Unit != "":
		base += fmt.Sprintf("; speedup is R(L)/R(%d), as a rate is of all the workers' work", l)
	case s.Weak:
		base += fmt.Sprintf("; efficiency is T(%d)/T(L), which presumes that the work grows in proportion to L", l)
	case l != 1:
		base += fmt.Sprintf("; speedup is T(%d)/T(L) here, and %[1]d times that in summary.json and summary.csv", l)
	}
	if !s.HasBoundary() {
		return []string{base + "."}
	}
	b, within := s.Boundary, ""
	if b.Reached { // otherwise the boundary is given as the lower end of its interval
		within = countInterval(b.Low, b.High, s.Points[len(s.Points)-1].Workers)
	}
	return []string{
		base + ".",
		fmt.Sprintf("Scalability boundary: %s%s. Knee: %d%s.",
			origin(s).Figure(boundaryCell(s).String()), within, b.Knee, countInterval(b.KneeLow, b.KneeHigh, 0)),
	}
}

// countInterval words a range of worker counts, which is open where it ends at the last count that was tried.
func countInterval(low, high, last int) string {
	if low == high {
		return ""
	}
	return fmt.Sprintf(" (95%% interval %d to %s)", low, document.Int(high).AtLeast(high == last))
}

// yardstickNotes says at which count a series first beats the best sequential solver.
func yardstickNotes(s analysis.Series) []string {
	y := s.Yardstick
	if y == nil {
		return nil
	}
	when := "never, up to " + count(s, s.Points[len(s.Points)-1].Workers)
	if y.Bound || y.IsTooClose {
		when = "not known"
	}
	if y.BeatenAt != nil {
		when = "at " + count(s, *y.BeatenAt)
	}
	theirs := origin(s).Noun(resultCell(s, y.Seconds, y.Bound).String())
	return []string{fmt.Sprintf("Beats %s (%s %s): %s.", y.Solver, theirs, s.Result().Unit, when)}
}

// answerNotes says how an outside solver's answer was checked, and what its time covers.
func answerNotes(s analysis.Series) []string {
	if s.Clock == "" || s.Answer == nil {
		return nil
	}
	return []string{"Check of the answer: " + checksOf(s.Answer) + ".", clockSentence(s.Clock, s.Solver)}
}

// fitTable has a row for each model of a series' time.
func fitTable(s analysis.Series) document.Table {
	t := document.Table{Title: "Models of the " + origin(s).Noun("time"), IsPart: true, Layout: document.Words}
	if s.Unit != "" {
		t.Notes = []string{"T(L) is the reciprocal of the rate."}
	}
	t.Header = []string{"model", "T(L)", "parameters", "error", text.Predicted.Noun("boundary"), "refused"}
	for _, f := range s.Fits {
		var parameters []string
		for _, p := range f.Parameters {
			parameters = append(parameters, p.Name+" = "+text.Brief(p.Value))
		}
		boundary := document.Text("no significant rise").If(f.Refused == "")
		if f.Boundary > 0 {
			boundary = document.Int(f.Boundary).Then(countInterval(f.BoundaryLow, f.BoundaryHigh, 0))
		} else if f.MissesPeak {
			boundary = document.Text("none, as the runs are fastest elsewhere")
		}
		t.AddRow(document.Text(f.Model), document.Text(f.Formula), document.Text(strings.Join(parameters, ", ")),
			document.Share(f.Error).If(f.Refused == ""), boundary, document.Text(f.Refused))
	}
	return t.DropEmptyColumns()
}
