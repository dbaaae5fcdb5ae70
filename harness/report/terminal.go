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

// maxPrinted is the most series whose own tables the terminal shows.
const maxPrinted = 12

// Print shows the findings and the tables of a summary, and says where its files are.
func Print(out io.Writer, s analysis.Summary, files Files) error {
	w := bufio.NewWriter(out) // keeps the first error for Flush
	s = s.Upgraded()
	leads := findings(s)
	tables := tablesOf(s, figure.FailureList)
	switch {
	case hasOverview(s):
		for _, t := range overviews(s) {
			fmt.Fprintln(w, text.OneLine(t.Title))
			printTable(w, t, false)
		}
		if shown := (analysis.Summary{Series: unranked(s)}); len(shown.Series) <= maxPrinted {
			tables = append(tablesOf(shown, figure.SeriesTable), tables...)
		} else {
			fmt.Fprintln(w, "The report has each series' own table.")
		}
		if leads != nil {
			fmt.Fprintln(w)
		}
	case !isCompact(s):
		tables = tablesOf(s, figure.SeriesTable, figure.FailureList)
	default:
		for i := range s.Series {
			lead := &leads[slices.IndexFunc(leads, func(f finding) bool { return f.Subject == s.Series[i].Label() })]
			lead.Subject = fmt.Sprintf("[%d] %s", i+1, lead.Subject)
		}
		tables = append([]table{compactTable(s.Series)}, tables...)
	}
	last, leftOut := closingTables(s, files.ordered)
	// A sentence that closes the output need not open it too.
	leads = slices.DeleteFunc(leads, func(f finding) bool {
		return slices.ContainsFunc(last, func(t table) bool { return slices.Contains(t.Notes, f.Lines[0]) })
	})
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
	for _, t := range last {
		printTable(w, t, true)
	}
	if leftOut > 0 {
		fmt.Fprintf(w, "\nThe report has %s.\n", text.Count(leftOut, "more prediction"))
	}
	fmt.Fprintf(w, "\nReport: %s\n", filepath.Join(files.Dir, "report.html"))
	fmt.Fprintf(w, "Tables: %s\n", filepath.Join(files.Dir, "summary.{json,csv,md,tex}"))
	for _, name := range files.sheets {
		fmt.Fprintf(w, "        %s\n", filepath.Join(files.Dir, name))
	}
	for _, name := range files.Tables {
		fmt.Fprintf(w, "        %s.{csv,md,tex}\n", filepath.Join(files.Dir, "tables", name))
	}
	if len(files.Plots) > 0 {
		fmt.Fprintf(w, "Plots:  %s (%s)\n", filepath.Join(files.Dir, "plots"), strings.Join(files.Plots, ", "))
	}
	return w.Flush()
}

// closingTables returns the tables that sum up several series, which come last, where a terminal stops scrolling. They
// are those that the user has asked for, or else those of a benchmark or of a few size studies.
func closingTables(s analysis.Summary, ordered []table) (tables []table, leftOut int) {
	predictions := tablesOf(s, figure.PredictionTable)
	leftOut = max(len(predictions)-maxPrinted, 0)
	tables = slices.Concat(ordered, predictions[:len(predictions)-leftOut])
	if len(tables) == 0 {
		tables = tablesOf(s, figure.OutcomeTable)
		for i := range tables {
			tables[i].Notes = cellNotes(tables[i]) // the others stand under the standings
		}
		tables = append(tables, tablesOf(s, figure.StandingTable)...)
	}
	if sizes := tablesOf(s, figure.SizeTable); len(tables) == 0 && len(sizes) <= maxNarrated {
		tables = sizes
	}
	return tables, leftOut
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
