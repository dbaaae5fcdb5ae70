package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
)

// column is one of a series' table. One without a value in any row is dropped.
type column struct {
	header string
	cell   func(analysis.Point) string
}

func speedupTable(s analysis.Series, u unit) table {
	t := table{Title: s.Label(), Notes: notes(s)}
	columns := slices.Concat(scalingColumns(s), costColumns(s, u), placementColumns(s), trackingColumns(),
		phaseColumns(s))
	columns = append(columns, column{header: "note", cell: pointNote})
	for _, c := range columns {
		t.Header = append(t.Header, c.header)
	}
	for _, p := range s.Points {
		var row []string
		for _, c := range columns {
			row = append(row, c.cell(p))
		}
		t.Rows = append(t.Rows, row)
	}
	return t.dropEmptyColumns()
}

func scalingColumns(s analysis.Series) []column {
	speedup, efficiency := "speedup", "efficiency"
	if s.Weak {
		speedup, efficiency = "scaled speedup", "weak-scaling efficiency"
	}
	return []column{
		{header: countHeader(s), cell: func(p analysis.Point) string { return strconv.Itoa(p.Workers) }},
		{header: "runs", cell: func(p analysis.Point) string { return strconv.Itoa(p.Runs) }},
		{
			header: markPredicted(s, cmp.Or(s.Unit, "seconds")),
			cell:   func(p analysis.Point) string { return atLeast(p) + seconds(cmp.Or(p.Rate, p.Seconds)) },
		},
		{header: speedup + overBase(s), cell: func(p analysis.Point) string { return speedupCell(s, p) }},
		{header: "95% interval", cell: func(p analysis.Point) string { return speedupInterval(s, p) }},
		{header: efficiency, cell: func(p analysis.Point) string { return bounded(s, p, percent(p.Efficiency)) }},
		{header: "failed attempts", cell: func(p analysis.Point) string { return countOrNone(p.FailedAttempts) }},
		{header: "iterations", cell: func(p analysis.Point) string { return countOrNone(p.Iterations) }},
		{header: "problem", cell: func(p analysis.Point) string {
			if p.Problem == s.Problem {
				return ""
			}
			return p.Problem
		}},
	}
}

func speedupCell(s analysis.Series, p analysis.Point) string {
	return bounded(s, p, ratio(shownSpeedup(s, p.Speedup)))
}

func costColumns(s analysis.Series, u unit) []column {
	if s.Unit != "" {
		return nil
	}
	columns := []column{{
		header: u.name,
		cell:   func(p analysis.Point) string { return atLeast(p) + significant(p.Cost/u.seconds) },
	}}
	if !isLaunched(s) {
		return columns
	}
	return append(columns, column{header: "node-hours", cell: func(p analysis.Point) string {
		if p.NodeHours == 0 {
			return ""
		}
		return atLeast(p) + significant(p.NodeHours)
	}})
}

func atLeast(p analysis.Point) string {
	if p.Bound {
		return "≥ "
	}
	return ""
}

// bounded marks a speedup or an efficiency that rests on a time which is only a bound.
func bounded(s analysis.Series, p analysis.Point, figure string) string {
	switch base := s.Points[0]; {
	case p.Workers == base.Workers:
		return figure
	case p.Bound && base.Bound:
		return "unknown"
	case p.Bound:
		return "≤ " + figure
	default:
		return atLeast(base) + figure
	}
}

func pointNote(p analysis.Point) string {
	notes := []string{oversubscribedNote(p)}
	if p.Bound {
		notes = append(notes, "timed out")
	}
	return strings.Trim(strings.Join(notes, ", "), ", ")
}

func speedupInterval(s analysis.Series, p analysis.Point) string {
	if p.SpeedupLow < p.SpeedupHigh {
		return ratio(shownSpeedup(s, p.SpeedupLow)) + "–" + ratio(shownSpeedup(s, p.SpeedupHigh))
	}
	return ""
}

func countOrNone(n int) string {
	if n > 0 {
		return strconv.Itoa(n)
	}
	return ""
}

// isLaunched reports whether runs need not have been one process on this machine.
func isLaunched(s analysis.Series) bool {
	return slices.ContainsFunc(s.Origins, func(o analysis.Origin) bool { return len(o.Launchers)+len(o.Jobs) > 0 })
}

func placementColumns(s analysis.Series) []column {
	if !isLaunched(s) {
		return nil
	}
	return []column{
		{header: "nodes", cell: func(p analysis.Point) string { return countOrNone(p.Nodes) }},
		{header: "nodes×ranks", cell: func(p analysis.Point) string { return strings.Join(p.Placements, " or ") }},
	}
}

func trackingColumns() []column {
	of := func(header string, cell func(*store.Tracking) string) column {
		return column{header: header, cell: func(p analysis.Point) string {
			if p.Tracking == nil {
				return ""
			}
			return cell(p.Tracking)
		}}
	}
	return []column{
		of("rounds/s", func(k *store.Tracking) string { return seconds(k.RoundsPerSecond) }),
		of("median error", func(k *store.Tracking) string { return fmt.Sprintf("%.3g", k.MedianError) }),
		of("largest error", func(k *store.Tracking) string { return fmt.Sprintf("%.3g", k.MaxError) }),
	}
}

func phaseColumns(s analysis.Series) []column {
	if len(s.Points) == 0 {
		return nil
	}
	var columns []column
	for i, phase := range s.Points[0].Phases {
		of := func(quantity string, cell func(analysis.Phase) string) column {
			return column{header: phase.Name + ": " + quantity, cell: func(p analysis.Point) string {
				if i >= len(p.Phases) {
					return ""
				}
				return cell(p.Phases[i])
			}}
		}
		columns = append(columns,
			of("seconds", func(f analysis.Phase) string { return seconds(f.Seconds) }),
			of("speedup", func(f analysis.Phase) string { return ratio(shownSpeedup(s, f.Speedup)) }),
		)
	}
	return columns
}
