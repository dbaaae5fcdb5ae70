package report

import (
	"cmp"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
)

// summarySheet returns summary.csv, which has a row for each point.
func (b *builder) summarySheet() document.Table {
	t := document.Table{Name: "summary", Header: []string{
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
	dimensions, metrics := furtherColumns(b.Series, &t.Header)
	word, whole, truth := document.Text, document.Int, document.Bool
	for _, s := range b.Series {
		for _, p := range s.Points {
			boundary := s.Boundary.Workers
			if s.HasBoundary() {
				boundary = s.LeastBoundary()
			}
			// What the report calls unknown has an empty cell.
			isKnown := hasSpeedup(s, p)
			hasPeak := !s.Points[0].Bound
			row := []cell{
				word(cmp.Or(p.Problem, s.Problem)), word(s.Solver), word(s.Options),
				word(s.Backend), word(s.Setting), word(s.Source),
				truth(s.Predicted), truth(s.Weak),
				whole(p.Workers), whole(p.Runs),
				known(p.Seconds), known(p.SecondsLow), known(p.SecondsHigh),
				known(p.Speedup).If(isKnown), known(p.SpeedupLow), known(p.SpeedupHigh),
				known(p.Efficiency).If(isKnown), whole(p.Iterations), truth(p.Oversubscribed),
				whole(s.Base.Workers), known(s.Base.Seconds),
				whole(boundary).If(hasPeak), truth(s.Boundary.Reached && hasPeak), whole(s.Boundary.Knee).If(hasPeak),
				known(p.Nodes), known(p.Threads), whole(p.FailedAttempts), truth(p.Bound),
				known(p.Cost), known(p.NodeHours), recommendedCell(s), known(p.Rate), word(s.Unit),
			}
			for _, key := range dimensions {
				row = append(row, word(s.Dimensions[key]))
			}
			for _, name := range metrics {
				m, ok := p.Metrics[name]
				row = append(row, document.Exact(m.Value).If(ok))
			}
			t.AddRow(row...)
		}
	}
	return t
}

// known returns a cell with every digit of a number. It is empty for 0, which stands for a value that is not known.
func known[T int | float64](v T) cell { return document.Exact(float64(v)).OmitZero() }

// furtherColumns adds a column to the header for each dimension and each metric that no earlier column holds, and
// returns their names. A column whose name is taken gets "dimension_" or "metric_" before it.
func furtherColumns(series []analysis.Series, header *[]string) (dimensions, metrics []string) {
	add := func(names *[]string, prefix, name string) {
		if slices.Contains(*names, name) {
			return
		}
		*names = append(*names, name)
		for slices.Contains(*header, name) {
			name = prefix + name
		}
		*header = append(*header, name)
	}
	for _, s := range series {
		shown := map[string]string{dimension.Solver: s.Solver, "backend": s.Backend, "problem": s.Problem}
		for _, d := range s.DimensionList {
			isIdleSource := d.Key == dimension.Source && d.Role == dimension.Build && d.IsDefault
			if value, ok := shown[d.Key]; !isIdleSource && (!ok || value != d.Value) {
				add(&dimensions, "dimension_", d.Key)
			}
		}
	}
	for _, s := range series {
		for _, m := range s.MetricList {
			if m != s.Result() && m != metric.Iterations {
				add(&metrics, "metric_", m.Name)
			}
		}
	}
	return dimensions, metrics
}
