package report

import (
	"cmp"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/figure"
	"lpscale/internal/atomicfile"
)

// orderedTable makes a table that the user has asked for.
func orderedTable(spec figure.TableSpec, s analysis.Summary) (t table, warnings []string, err error) {
	rows, err := spec.Arrange(subjectsOf(s.Series))
	if err != nil {
		return t, nil, err
	}
	t = table{Title: cmp.Or(spec.Title, spec.Name), Header: []string{spec.Rows}}
	for _, row := range rows {
		t.Rows = append(t.Rows, []string{row.Value})
	}
	var shown []analysis.Series
	for k, c := range spec.Columns {
		series := make([]analysis.Series, len(rows))
		var published []string
		for i, row := range rows {
			if row.Series[k] >= 0 {
				series[i] = s.Series[row.Series[k]]
			}
			published = append(published, c.Published.In(row.Value))
		}
		shown = append(shown, series...)
		a := answer{name: c.Of, workers: c.Workers}
		label := cmp.Or(c.Label, defaultLabel(a, c.Series, series))
		header, cells := a.column(label, series)
		if i := slices.IndexFunc(series, func(s analysis.Series) bool { return s.Unsolved }); i >= 0 {
			header += unsolvedMark(series[i])
		}
		t.addColumn(header, cells)
		if strings.Join(cells, "") == "" {
			warnings = append(warnings, "the table "+spec.Name+" has no value in its column "+header)
		}
		if c.Published != nil {
			t.addColumn(cmp.Or(label, titleOf(a, series))+" ("+spec.Source+")", published)
		}
	}
	t.Notes = caveats(shown, slices.ContainsFunc(spec.Columns, func(c figure.Column) bool {
		return c.Of == figure.Boundary
	}))
	return t, warnings, nil
}

// titleOf names an answer as the first series that has it does.
func titleOf(a answer, series []analysis.Series) string {
	if i := slices.IndexFunc(series, func(s analysis.Series) bool { return a.cell(s) != "" }); i >= 0 {
		return a.title(series[i])
	}
	return a.name
}

// defaultLabel tells a column that has series of its own from the others. It is empty for any other column.
func defaultLabel(a answer, own figure.Selection, series []analysis.Series) string {
	if own == nil {
		return ""
	}
	var words []string
	for _, c := range own {
		words = append(words, strings.Join(c.Values, " or "))
	}
	return strings.Join(words, ", ") + ": " + titleOf(a, series)
}

// tableFormats are the files of an ordered table.
var tableFormats = []struct {
	ending string
	write  func(*strings.Builder, table)
}{
	{ending: ".csv", write: func(w *strings.Builder, t table) {
		var rows [][]string
		for _, row := range append([][]string{t.Header}, t.Rows...) {
			rows = append(rows, escaped(row, escapeValue))
		}
		_ = csv.NewWriter(w).WriteAll(rows) // a Builder never fails
	}},
	{ending: ".md", write: func(w *strings.Builder, t table) { writeMarkdownTable(w, t) }},
	{ending: ".tex", write: func(w *strings.Builder, t table) {
		w.WriteString(latexHead)
		writeParagraph(w, t.Title)
		// Parts of equal length, each of which fits on a page.
		const fit = 48
		parts := (len(t.Rows) + fit - 1) / fit
		for from, length := 0, (len(t.Rows)+parts-1)/max(parts, 1); from < len(t.Rows); from += length {
			rows := t.Rows[from:min(from+length, len(t.Rows))]
			writeTabular(w, `\footnotesize\setlength{\tabcolsep}{3pt}`, t.Header, rows, len(t.Rows)-t.Footers-from)
		}
		for _, note := range t.Notes {
			writeParagraph(w, note)
		}
		w.WriteString("\n\\lpscaleend\n")
	}},
}

// writeOrderedTables writes each table in every format, and removes those of an earlier report that this one lacks.
func writeOrderedTables(dir string, names []string, tables []table) error {
	folder := outputFolder{dir: dir, list: ".tables", isReserved: func(string) bool { return false }}
	for _, format := range tableFormats {
		folder.endings = append(folder.endings, format.ending)
		for i, t := range tables {
			var content strings.Builder
			format.write(&content, t)
			if err := os.MkdirAll(dir, 0o777); err != nil {
				return atomicfile.Explain(dir, err)
			}
			data := []byte(strings.TrimPrefix(content.String(), "\n"))
			if err := atomicfile.Write(filepath.Join(dir, names[i]+format.ending), data); err != nil {
				return err
			}
		}
	}
	return folder.keepOnly(names)
}
