package report

import (
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/metric"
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
		"nodes", "threads", "failed_attempts", "bound",
		"cost", "node_hours", "recommended", "rate", "unit",
	}}
	dimensions, metrics := furtherColumns(s, &rows[0])
	for _, series := range s.Series {
		b := series.Boundary
		recommended := 0
		if series.Recommended != nil {
			recommended = series.Recommended.Workers
		}
		for _, p := range series.Points {
			problem := cmp.Or(p.Problem, series.Problem)
			names := []string{problem, series.Solver, series.Options, series.Backend, series.Setting, series.Source}
			row := append(escaped(names, escapeFormula),
				strconv.FormatBool(series.Predicted), strconv.FormatBool(series.Weak),
				strconv.Itoa(p.Workers), strconv.Itoa(p.Runs),
				fullPrecision(p.Seconds), fullPrecision(p.SecondsLow), fullPrecision(p.SecondsHigh),
				fullPrecision(p.Speedup), fullPrecision(p.SpeedupLow), fullPrecision(p.SpeedupHigh),
				fullPrecision(p.Efficiency), strconv.Itoa(p.Iterations), strconv.FormatBool(p.Oversubscribed),
				strconv.Itoa(series.Base.Workers), fullPrecision(series.Base.Seconds),
				strconv.Itoa(b.Workers), strconv.FormatBool(b.Reached), strconv.Itoa(b.Knee),
				fullPrecision(float64(p.Nodes)), fullPrecision(float64(p.Threads)),
				strconv.Itoa(p.FailedAttempts), strconv.FormatBool(p.Bound),
				fullPrecision(p.Cost), fullPrecision(p.NodeHours), fullPrecision(float64(recommended)),
				fullPrecision(p.Rate), escapeFormula(series.Unit),
			)
			for _, key := range dimensions {
				row = append(row, escapeValue(series.Dimensions[key]))
			}
			for _, name := range metrics {
				cell := ""
				if m, ok := p.Metrics[name]; ok {
					cell = plainNumber(m.Value)
				}
				row = append(row, cell)
			}
			rows = append(rows, row)
		}
	}
	return csv.NewWriter(out).WriteAll(rows)
}

// furtherColumns adds a column to the header for each dimension and each metric that no earlier column holds, and
// returns their names. A column whose name is taken gets "dimension_" or "metric_" before it.
func furtherColumns(s analysis.Summary, header *[]string) (dimensions, metrics []string) {
	add := func(names *[]string, prefix, name string) {
		if slices.Contains(*names, name) {
			return
		}
		*names = append(*names, name)
		for slices.Contains(*header, name) {
			name = prefix + name
		}
		*header = append(*header, escapeFormula(name))
	}
	for _, series := range s.Series {
		for _, d := range series.DimensionList {
			shown := map[string]string{
				dimension.Solver: series.Solver, "backend": series.Backend, "problem": series.Problem,
			}
			isIdleSource := d.Key == dimension.Source && d.Role == dimension.Build && d.IsDefault
			if value, ok := shown[d.Key]; !isIdleSource && (!ok || value != d.Value) {
				add(&dimensions, "dimension_", d.Key)
			}
		}
	}
	for _, series := range s.Series {
		for _, m := range series.MetricList {
			if m != series.Result() && m != metric.Iterations {
				add(&metrics, "metric_", m.Name)
			}
		}
	}
	return dimensions, metrics
}

// plainNumber formats v with every digit, and a whole number such as a count of bytes without an exponent.
func plainNumber(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return number(v)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// escapeValue is escapeFormula for a value that may be a negative number.
func escapeValue(value string) string {
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		return value
	}
	return escapeFormula(value)
}

// fullPrecision formats v with every digit. It returns "" for 0, which stands for an absent value.
func fullPrecision(v float64) string {
	if v == 0 {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// escapeFormula quotes a name that a spreadsheet would otherwise read as a formula.
func escapeFormula(name string) string {
	name = text.OneLine(name)
	if trimmed := strings.TrimSpace(name); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + name
	}
	return name
}
