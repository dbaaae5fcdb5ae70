package report

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
	"lpscale/internal/text"
)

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
