package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// column describes a column of a series' table. A column without a value in any row is dropped.
type column struct {
	header string
	cell   func(analysis.Point) string
}

// columnGroups are what the registry's tables are made of.
var columnGroups = map[string]func(s analysis.Series, costs unit) []column{
	"scaling":          scalingColumns,
	"cost":             costColumns,
	"placement":        placementColumns,
	"tracking":         trackingColumns,
	"phases":           phaseColumns,
	"printed metrics":  metricColumns(true),
	"measured metrics": metricColumns(false),
	"shares":           shareColumns,
	"note":             func(analysis.Series, unit) []column { return []column{{header: "note", cell: pointNote}} },
}

// withColumns adds a row for each point of a series that has a value in some groups of columns.
func (t table) withColumns(s analysis.Series, groups []string, costs unit) table {
	var columns []column
	t.Header = []string{countHeader(s)}
	for _, group := range groups {
		columns = append(columns, columnGroups[group](s, costs)...)
	}
	for _, c := range columns {
		t.Header = append(t.Header, c.header)
	}
	for _, p := range s.Points {
		row := []string{strconv.Itoa(p.Workers)}
		hasValue := false
		for _, c := range columns {
			row = append(row, c.cell(p))
			hasValue = hasValue || row[len(row)-1] != "" && c.header != "note"
		}
		if hasValue {
			t.Rows = append(t.Rows, row)
		}
	}
	return t.dropEmptyColumns()
}

func scalingColumns(s analysis.Series, _ unit) []column {
	speedup, efficiency, paired := "speedup", "efficiency", "paired"
	if s.Weak {
		speedup, efficiency, paired = "scaled speedup", "weak-scaling efficiency", "size"
	}
	return []column{
		{header: "ranks", cell: func(p analysis.Point) string { return countOrNone(p.Ranks) }},
		{header: "runs", cell: func(p analysis.Point) string { return strconv.Itoa(p.Runs) }},
		{
			header: markPredicted(s, cmp.Or(s.Unit, "seconds")),
			cell:   func(p analysis.Point) string { return atLeast(p) + seconds(s.Result().Cost(p.Seconds)) },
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
		{header: paired, cell: func(p analysis.Point) string { return p.Paired }},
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
		cell:   func(p analysis.Point) string { return atLeast(p) + text.Significant(p.Cost/u.seconds) },
	}}
	if !isLaunched(s) || u.name == "node-hours" {
		return columns
	}
	return append(columns, column{header: "node-hours", cell: func(p analysis.Point) string {
		if p.NodeHours == 0 {
			return ""
		}
		return atLeast(p) + text.Significant(p.NodeHours)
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
	switch base := s.BasePoint(); {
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
	var notes []string
	if p.Oversubscribed {
		notes = append(notes, "oversubscribed")
	}
	if p.Bound {
		notes = append(notes, "timed out")
	}
	return strings.Join(notes, ", ")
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

func placementColumns(s analysis.Series, _ unit) []column {
	if !isLaunched(s) {
		return nil
	}
	return []column{
		{header: "nodes", cell: func(p analysis.Point) string {
			if p.Ranks > 0 {
				return "" // they are the count
			}
			return countOrNone(p.Nodes)
		}},
		{header: "nodes×ranks", cell: func(p analysis.Point) string { return strings.Join(p.Placements, " or ") }},
	}
}

func trackingColumns(analysis.Series, unit) []column {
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

// phaseNames lists the phases that a series has at any count.
func phaseNames(s analysis.Series) []string {
	return metric.Names(slices.DeleteFunc(slices.Clone(s.MetricList), func(m metric.Metric) bool { return !m.IsPhase }))
}

func phaseOf(p analysis.Point, name string) (analysis.Phase, bool) {
	if i := slices.IndexFunc(p.Phases, func(phase analysis.Phase) bool { return phase.Name == name }); i >= 0 {
		return p.Phases[i], true
	}
	return analysis.Phase{}, false
}

func phaseColumns(s analysis.Series, _ unit) []column {
	var columns []column
	speedup := "speedup"
	if s.Weak {
		speedup = "scaled speedup"
	}
	for _, name := range phaseNames(s) {
		columns = append(columns,
			column{header: name + ": " + markPredicted(s, "seconds"), cell: func(p analysis.Point) string {
				if phase, ok := phaseOf(p, name); ok {
					return seconds(phase.Seconds)
				}
				return ""
			}},
			column{header: name + ": " + speedup, cell: func(p analysis.Point) string {
				if phase, _ := phaseOf(p, name); phase.Speedup > 0 {
					return ratio(shownSpeedup(s, phase.Speedup))
				}
				return ""
			}},
		)
	}
	return columns
}

// metricColumns returns the group of the metrics that a program prints, or that of the metrics which the harness or
// a solver measures. The result and the phases have groups of their own.
func metricColumns(arePrinted bool) func(analysis.Series, unit) []column {
	return func(s analysis.Series, _ unit) []column {
		var columns []column
		for _, m := range s.MetricList {
			if m.IsPhase || m == s.Result() || m.IsPrinted() != arePrinted {
				continue
			}
			header, size := shownUnit(m)
			if arePrinted {
				header = markPredicted(s, header)
			}
			columns = append(columns, column{header: header, cell: func(p analysis.Point) string {
				if own, ok := p.Metrics[m.Name]; ok {
					return number(own.Value / size)
				}
				return ""
			}})
		}
		return columns
	}
}
