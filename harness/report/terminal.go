package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/figure"
	"lpscale/internal/text"
)

// Print shows the findings and the tables of a summary, and says where its files are.
func Print(out io.Writer, s analysis.Summary, files Files) error {
	w := bufio.NewWriter(out) // keeps the first error for Flush
	s = s.Upgraded()
	leads := findings(s)
	tables := tablesOf(s, figure.FailureList)
	switch {
	case hasOverview(s):
		fmt.Fprintln(w, text.OneLine(overview(s).Title))
		printTable(w, overview(s), false)
		fmt.Fprintln(w, "The report has each series' own table.")
		if leads != nil {
			fmt.Fprintln(w)
		}
	case !isCompact(s):
		tables = tablesOf(s, figure.SeriesTable, figure.FailureList)
	default:
		for i := range s.Series {
			lead := &leads[min(len(s.Comparisons), 1)+i]
			lead.Subject = fmt.Sprintf("[%d] %s", i+1, lead.Subject)
		}
		tables = append([]table{compactTable(s.Series)}, tables...)
	}
	for _, f := range leads {
		fmt.Fprintln(w, text.OneLine(f.Subject))
		for _, line := range f.Lines {
			fmt.Fprintln(w, " ", text.OneLine(line))
		}
	}
	for _, t := range tables {
		if !t.Detail && len(t.Rows) > 0 {
			printTable(w, t, len(s.Series) > 1 || t.Prose || t.Part)
		}
	}
	fmt.Fprintf(w, "\nReport: %s\n", filepath.Join(files.Dir, "report.html"))
	fmt.Fprintf(w, "Tables: %s\n", filepath.Join(files.Dir, "summary.{json,csv,md,tex}"))
	if len(files.Plots) > 0 {
		fmt.Fprintf(w, "Plots:  %s (%s)\n", filepath.Join(files.Dir, "plots"), strings.Join(files.Plots, ", "))
	}
	return w.Flush()
}

func printTable(w io.Writer, t table, withTitle bool) {
	fmt.Fprintln(w)
	if withTitle && t.Title != "" {
		fmt.Fprintln(w, text.OneLine(t.Title))
	}
	if t.Prose && t.Lead != "" {
		fmt.Fprintln(w, t.Lead)
	}
	flags := tabwriter.AlignRight
	if t.Prose {
		flags = 0
	}
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', flags)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		fmt.Fprintln(columns, strings.Join(escaped(row, text.OneLine), "\t")+"\t")
	}
	_ = columns.Flush() // w keeps the error
	for _, note := range t.Notes {
		fmt.Fprintln(w, text.OneLine(note))
	}
}

// isCompact reports whether a few long series are shown side by side, so that they fit on a screen.
func isCompact(s analysis.Summary) bool {
	const maxRows = 20
	rows := 0
	for _, series := range s.Series {
		rows += len(series.Points)
	}
	return len(s.Series) > 1 && rows > maxRows
}

func compactTable(series []analysis.Series) table {
	t := table{Header: []string{cmp.Or(commonCounts(series), "L")}}
	var counts []int
	var predicted []string
	for i, s := range series {
		t.Header = append(t.Header, fmt.Sprintf("[%d] speedup%s", i+1, overBase(s)), "efficiency")
		for _, p := range s.Points {
			counts = append(counts, p.Workers)
		}
		if s.Predicted {
			predicted = append(predicted, fmt.Sprintf("[%d]", i+1))
		}
	}
	slices.Sort(counts)
	for _, workers := range slices.Compact(counts) {
		row := []string{strconv.Itoa(workers)}
		for _, s := range series {
			if p, ok := s.Point(workers); ok {
				row = append(row, speedupCell(s, p), bounded(s, p, percent(p.Efficiency)))
			} else {
				row = append(row, "", "")
			}
		}
		t.Rows = append(t.Rows, row)
	}
	if predicted != nil {
		t.Notes = []string{"Predicted: " + strings.Join(predicted, ", ") + "."}
	}
	return t
}

func escaped(cells []string, escape func(string) string) []string {
	out := make([]string, len(cells))
	for i, cell := range cells {
		out[i] = escape(cell)
	}
	return out
}
