package report

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"lpscale/harness/analysis"
	"lpscale/internal/text"
)

// Print shows the tables of a summary, and says where its files are.
func Print(out io.Writer, s analysis.Summary, files Files) error {
	w := bufio.NewWriter(out) // keeps the first error for Flush
	for _, t := range allTables(s) {
		if t.Detail {
			continue
		}
		fmt.Fprintf(w, "\n%s\n%s\n", text.OneLine(t.Title), text.OneLine(t.Lead))
		flags := tabwriter.AlignRight
		if t.Prose {
			flags = 0
		}
		columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', flags)
		for _, row := range append([][]string{t.Header}, t.Rows...) {
			if len(row) > 0 {
				fmt.Fprintln(columns, strings.Join(escaped(row, text.OneLine), "\t")+"\t")
			}
		}
		_ = columns.Flush()
		for _, note := range t.Notes {
			fmt.Fprintln(w, text.OneLine(note))
		}
	}
	fmt.Fprintf(w, "\nReport: %s\n", filepath.Join(files.Dir, "report.html"))
	fmt.Fprintf(w, "Tables: %s\n", filepath.Join(files.Dir, "summary.{json,csv,md,tex}"))
	if len(files.Plots) > 0 {
		names := strings.Join(files.Plots, ", ")
		fmt.Fprintf(w, "Plots:  %s (%s; as SVG, PNG and PDF)\n", filepath.Join(files.Dir, "plots"), names)
	}
	return w.Flush()
}

func escaped(cells []string, escape func(string) string) []string {
	out := make([]string, len(cells))
	for i, cell := range cells {
		out[i] = escape(cell)
	}
	return out
}
