package report

import (
	"cmp"
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/internal/text"
)

// writeCSV writes one row for each point, with every digit.
func writeCSV(out io.Writer, s analysis.Summary) error {
	rows := [][]string{{
		"problem", "solver", "options", "backend", "setting", "source",
		"predicted", "weak",
		"workers", "runs",
		"seconds", "seconds_low", "seconds_high",
		"speedup", "speedup_low", "speedup_high",
		"efficiency", "iterations", "oversubscribed",
		"base_workers", "base_seconds",
		"boundary", "boundary_reached", "knee",
	}}
	for _, series := range s.Series {
		b := series.Boundary
		for _, p := range series.Points {
			problem := cmp.Or(p.Problem, series.Problem)
			names := []string{problem, series.Solver, series.Options, series.Backend, series.Setting, series.Source}
			row := append(escaped(names, inert),
				strconv.FormatBool(series.Predicted), strconv.FormatBool(series.Weak),
				strconv.Itoa(p.Workers), strconv.Itoa(p.Runs),
				exact(p.Seconds), exact(p.SecondsLow), exact(p.SecondsHigh),
				exact(p.Speedup), exact(p.SpeedupLow), exact(p.SpeedupHigh),
				exact(p.Efficiency), strconv.Itoa(p.Iterations), strconv.FormatBool(p.Oversubscribed),
				strconv.Itoa(series.Base.Workers), exact(series.Base.Seconds),
				strconv.Itoa(b.Workers), strconv.FormatBool(b.Reached), strconv.Itoa(b.Knee),
			)
			rows = append(rows, row)
		}
	}
	return csv.NewWriter(out).WriteAll(rows)
}

// exact leaves the cell of an absent value empty.
func exact(v float64) string {
	if v == 0 {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// inert keeps a spreadsheet from taking a name for a formula.
func inert(name string) string {
	name = text.OneLine(name)
	if trimmed := strings.TrimSpace(name); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + name
	}
	return name
}
