package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
)

// detailTables returns a series' time breakdown and model fits. They are for the page and the
// documents, not the terminal.
func detailTables(s analysis.Series) []table {
	return slices.DeleteFunc([]table{breakdownTable(s), fitTable(s)}, func(t table) bool { return len(t.Rows) == 0 })
}

func breakdownTable(s analysis.Series) table {
	t := table{Title: "Where the " + markPredicted(s, "time") + " goes", Detail: true}
	t.Header = []string{
		countHeader(s), "compute", "imbalance", "communication", "master", "serial fraction (Karp–Flatt)", "note",
	}
	for _, p := range s.Points {
		row := []string{strconv.Itoa(p.Workers), "", "", "", "", "", oversubscribedNote(p)}
		if b := p.Breakdown; b != nil {
			row[1] = percent(b.Compute)
			row[2] = percent(b.Imbalance)
			row[3] = percent(b.Communication)
			row[4] = percent(b.Master)
		}
		if p.SerialFraction != nil {
			row[5] = fmt.Sprintf("%.3g", *p.SerialFraction)
		}
		if p.Breakdown != nil || p.SerialFraction != nil {
			t.Rows = append(t.Rows, row)
		}
	}
	return t.dropEmptyColumns()
}

func fitTable(s analysis.Series) table {
	t := table{Title: "Models of the " + markPredicted(s, "time"), Detail: true, Prose: true}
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
		if f.Extrapolated {
			row[4] += ", extrapolated"
		}
		t.Rows = append(t.Rows, row)
	}
	return t.dropEmptyColumns()
}

func provenanceTable(s analysis.Summary) table {
	t := table{Title: "Provenance", Prose: true}
	t.Header = []string{
		"series", "runs", "started (UTC)",
		"revision", "build", "Go", "MPI", "kernel", "CPU",
		"hosts", "binding", "launcher", "jobs",
	}
	for _, series := range s.Series {
		for _, o := range series.Origins {
			t.Rows = append(t.Rows, []string{
				series.Label(), strconv.Itoa(o.Runs), o.Started.Format("2006-01-02 15:04"),
				o.Revision, o.Build, o.Go, o.MPI, o.Kernel, o.CPU,
				strings.Join(o.Hosts, ", "), strings.Join(o.Bindings, ", "), strings.Join(o.Launchers, ", "),
				strings.Join(o.Jobs, ", "),
			})
		}
	}
	return t.dropEmptyColumns()
}
