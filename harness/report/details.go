package report

import (
	"fmt"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
)

// withFits adds a row for each model of a series' time.
func (t table) withFits(s analysis.Series) table {
	t.Prose = true
	if s.Unit != "" {
		t.Notes = []string{"T(L) is the reciprocal of the rate."}
	}
	t.Header = []string{"model", "T(L)", "parameters", "error", "predicted boundary", "refused"}
	for _, f := range s.Fits {
		row := []string{f.Model, f.Formula, "", "", "", f.Refused}
		if f.Refused == "" {
			var parameters []string
			for _, p := range f.Parameters {
				parameters = append(parameters, fmt.Sprintf("%s = %.3g", p.Name, p.Value))
			}
			row[2] = strings.Join(parameters, ", ")
			row[3] = percent(f.Error)
			row[4] = "no significant rise"
		}
		if f.Boundary > 0 {
			row[4] = strconv.Itoa(f.Boundary) + interval(f.BoundaryLow, f.BoundaryHigh, 0)
		}
		if f.MissesPeak {
			row[4] = "none, as the runs are fastest elsewhere"
		}
		t.Rows = append(t.Rows, row)
	}
	return t.dropEmptyColumns()
}

func provenanceTable(title string, s analysis.Summary) table {
	t := table{Title: title, Prose: true}
	t.Header = []string{
		"series", "runs", "started (UTC)",
		"revision", "build", "Go", "MPI", "kernel", "CPU",
		"hosts", "binding", "launcher", "jobs", "command line",
	}
	for _, series := range s.Series {
		for _, o := range series.Origins {
			t.Rows = append(t.Rows, []string{
				series.Label(), strconv.Itoa(o.Runs), o.Started.Format("2006-01-02 15:04"),
				o.Revision, o.Build, o.Go, o.MPI, o.Kernel, o.CPU,
				strings.Join(o.Hosts, ", "), strings.Join(o.Bindings, ", "), strings.Join(o.Launchers, ", "),
				strings.Join(o.Jobs, ", "), series.CommandLine,
			})
		}
	}
	return t.dropEmptyColumns()
}
