package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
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
		base += fmt.Sprintf("; speedup is T(%d)/T(L) here", l)
	}
	if l != 1 {
		base += fmt.Sprintf(". summary.json and summary.csv give %d times this speedup", l)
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
		boundary := document.Text("none, as the time does not rise significantly").If(f.Refused == "")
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

// pointColumn describes a column of a table that has a row for each point.
type pointColumn struct {
	header string
	cell   func(analysis.Point) cell
}

func scalingColumns(s analysis.Series) []pointColumn {
	efficiency, paired := "efficiency", "paired"
	if s.Weak {
		efficiency, paired = "weak-scaling efficiency", "size"
	}
	return []pointColumn{
		{header: "ranks", cell: func(p analysis.Point) cell { return known(p.Ranks) }},
		{header: "runs", cell: func(p analysis.Point) cell { return document.Int(p.Runs) }},
		{
			header: origin(s).Noun(cmp.Or(s.Unit, "seconds")),
			cell:   func(p analysis.Point) cell { return resultCell(s, p.Seconds, p.Bound) },
		},
		{header: speedupName(s.Weak) + overBase(s), cell: func(p analysis.Point) cell { return speedupCell(s, p) }},
		{header: "95% interval", cell: func(p analysis.Point) cell {
			low := document.Ratio(shownSpeedup(s, p.SpeedupLow))
			return document.Interval(low, document.Ratio(shownSpeedup(s, p.SpeedupHigh)))
		}},
		{header: efficiency, cell: func(p analysis.Point) cell { return efficiencyCell(s, p) }},
		{header: "failed attempts", cell: func(p analysis.Point) cell { return known(p.FailedAttempts) }},
		{header: "iterations", cell: func(p analysis.Point) cell { return known(p.Iterations) }},
		{header: "problem", cell: func(p analysis.Point) cell {
			return document.Text(p.Problem).If(p.Problem != s.Problem)
		}},
		{header: paired, cell: func(p analysis.Point) cell { return document.Text(p.Paired) }},
	}
}

func speedupName(isWeak bool) string {
	if isWeak {
		return "scaled speedup"
	}
	return "speedup"
}

func costColumns(s analysis.Series, u costUnit) []pointColumn {
	if s.Unit != "" {
		return nil
	}
	columns := []pointColumn{{
		header: u.name(noun(s)),
		cell:   func(p analysis.Point) cell { return document.Rounded(p.Cost / u.seconds).AtLeast(p.Bound) },
	}}
	if !isLaunched(s) || noun(s) == text.Nodes && u.seconds == 3600 {
		return columns
	}
	return append(columns, pointColumn{
		header: "node-hours",
		cell:   func(p analysis.Point) cell { return document.Rounded(p.NodeHours).AtLeast(p.Bound).OmitZero() },
	})
}

// noteColumns gives what a reader must know of a point, for the points that have a row.
func noteColumns(hasRow func(analysis.Point) bool) []pointColumn {
	return []pointColumn{{header: "note", cell: func(p analysis.Point) cell {
		var notes []string
		if p.Oversubscribed {
			notes = append(notes, "oversubscribed")
		}
		if p.Bound {
			notes = append(notes, "timed out")
		}
		return document.Text(strings.Join(notes, ", ")).If(hasRow(p))
	}}}
}

// isLaunched reports whether runs need not have been one process on this machine.
func isLaunched(s analysis.Series) bool {
	return slices.ContainsFunc(s.Origins, func(o analysis.Origin) bool { return len(o.Launchers)+len(o.Jobs) > 0 })
}

func placementColumns(s analysis.Series) []pointColumn {
	if !isLaunched(s) {
		return nil
	}
	return []pointColumn{
		// A point that has Ranks counts nodes, so its first column gives them.
		{header: "nodes", cell: func(p analysis.Point) cell { return known(p.Nodes).If(p.Ranks == 0) }},
		{header: "nodes×ranks", cell: func(p analysis.Point) cell {
			return document.Text(strings.Join(p.Placements, " or "))
		}},
	}
}

// metricColumns has a column for each metric that a program prints, or else for each that the harness or a solver
// measures. The result and the phases have columns of their own.
func metricColumns(s analysis.Series, arePrinted bool) (columns []pointColumn) {
	for _, m := range s.MetricList {
		if !m.IsPhase && m != s.Result() && m.IsPrinted() == arePrinted {
			columns = append(columns, pointColumn{
				header: metricOrigin(s, m).Noun(metricLabel(m)),
				cell:   func(p analysis.Point) cell { return metricCell(m, p) },
			})
		}
	}
	return columns
}

// metricOrigin says whether a metric of a series comes from a model. A simulation really solves its problem, so its
// iterations and its errors do not.
func metricOrigin(s analysis.Series, m metric.Metric) text.Origin {
	isTimed := m.IsPhase || m == s.Result() || m == metric.SecondsPerIteration
	return text.Origin(s.Predicted && (isTimed || m.IsPrinted()))
}
