package report

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/figure"
	"lpscale/internal/atomicfile"
)

// Files says where a report is.
type Files struct {
	Dir string
	// Plots are the names of the figures in Dir/plots, and Tables those of the tables in Dir/tables, without their
	// extensions.
	Plots, Tables []string
	// Warnings say how figures and tables fall short.
	Warnings []string

	// ordered holds the Tables for the terminal, and sheets names the further CSV files.
	ordered []table
	sheets  []string
}

// summaryFormats are the text files of a report.
var summaryFormats = []struct {
	name  string
	write func(io.Writer, analysis.Summary) error
}{
	{name: "summary.json", write: writeJSON},
	{name: "summary.csv", write: writeCSV},
	{name: "summary.md", write: writeMarkdown},
	{name: "summary.tex", write: writeLaTeX},
}

// Write writes every file of a report into dir, and the plots too if asked.
func Write(dir string, s analysis.Summary, plots bool) (Files, error) {
	return Orders{}.Write(dir, s, plots)
}

// WriteWith is Write with the figures that a configuration orders.
func WriteWith(dir string, s analysis.Summary, plots bool, ordered []figure.Spec) (Files, error) {
	return Orders{Figures: ordered}.Write(dir, s, plots)
}

// Orders are the figures and the tables that a configuration orders.
type Orders struct {
	Figures []figure.Spec
	Tables  []figure.TableSpec
}

// Write is the function Write with these orders. It writes nothing if one of them does not fit the summary.
func (o Orders) Write(dir string, s analysis.Summary, plots bool) (Files, error) {
	files := Files{Dir: dir}
	s = s.Upgraded()
	figures, err := o.plots(s, plots)
	if err != nil {
		return files, err
	}
	for _, spec := range o.Tables {
		t, warnings, err := orderedTable(spec, s)
		if err != nil {
			return files, err
		}
		files.ordered = append(files.ordered, t)
		files.Tables = append(files.Tables, spec.Name)
		files.Warnings = append(files.Warnings, warnings...)
	}
	if err := files.writeText(s); err != nil {
		return files, err
	}
	files.Warnings = append(files.Warnings, plotWarnings(figures)...)
	figures = slices.DeleteFunc(figures, func(p plot) bool { return len(p.Panels) == 0 })
	drawn, err := writePlots(filepath.Join(dir, "plots"), figures)
	if err != nil {
		return files, err
	}
	for _, d := range drawn {
		files.Plots = append(files.Plots, d.name)
	}
	writePage := func(w io.Writer) error { return writeHTML(w, s, drawn, files.ordered...) }
	return files, atomicfile.Stream(filepath.Join(dir, "report.html"), 0o666, writePage)
}

// plots returns the ordered plots and the default ones. Unless they are wanted, it only checks the orders.
func (o Orders) plots(s analysis.Summary, areWanted bool) (figures []plot, err error) {
	for _, spec := range o.Figures {
		p, err := orderedPlot(spec, s)
		if err != nil {
			return nil, err
		}
		figures = append(figures, p)
	}
	if !areWanted {
		return nil, nil
	}
	for _, p := range defaultPlots(s) {
		if !slices.ContainsFunc(figures, func(other plot) bool { return strings.EqualFold(other.name, p.name) }) {
			figures = append(figures, p)
		}
	}
	return figures, nil
}

// writeText writes all but the plots and the page.
func (f *Files) writeText(s analysis.Summary) error {
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return atomicfile.Explain(f.Dir, err)
	}
	for _, format := range summaryFormats {
		write := func(w io.Writer) error { return format.write(w, s) }
		if err := atomicfile.Stream(filepath.Join(f.Dir, format.name), 0o666, write); err != nil {
			return err
		}
	}
	return cmp.Or(
		f.writeSheet("sizes.csv", sizeRows(s)),
		f.writeSheet("predictions.csv", predictionRows(s)),
		f.writeSheet("benchmark.csv", outcomeRows(s)),
		f.writeTables(s),
	)
}

// writeTables writes the ordered tables, and those of any benchmark, each to be pasted into a paper.
func (f *Files) writeTables(s analysis.Summary) error {
	tables := slices.Clone(f.ordered)
	for i, t := range tablesOf(s, figure.OutcomeTable) {
		name := numberedName("benchmark", i)
		if !slices.ContainsFunc(f.Tables, func(ordered string) bool { return strings.EqualFold(ordered, name) }) {
			f.Tables = append(f.Tables, name)
			tables = append(tables, t)
		}
	}
	return writeOrderedTables(filepath.Join(f.Dir, "tables"), f.Tables, tables)
}

// writeSheet writes a CSV file that not every report has. With only a header, it removes that of an earlier report.
// A file with another header is the user's own, perhaps the very input, and is left as it is.
func (f *Files) writeSheet(name string, rows [][]string) error {
	path := filepath.Join(f.Dir, name)
	earlier, err := os.ReadFile(path)
	isOurs := bytes.HasPrefix(earlier, []byte(strings.Join(rows[0][:4], ",")+","))
	switch {
	case len(rows) == 1 && isOurs:
		return os.Remove(path)
	case len(rows) == 1:
		return nil
	case err == nil && !isOurs:
		f.Warnings = append(f.Warnings, path+" is not a report's, so it is not replaced; "+
			"choose another folder with --out")
		return nil
	}
	f.sheets = append(f.sheets, name)
	return atomicfile.Stream(path, 0o666, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

func writeJSON(w io.Writer, s analysis.Summary) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(struct {
		analysis.Summary
		SizeStudies []studyRecord `json:"size_studies,omitempty"`
	}{Summary: s, SizeStudies: studyRecords(s)})
}
