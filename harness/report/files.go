package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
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

	// doc is what the files hold, and ordered is the tables of it that the user has ordered.
	doc     document.Document
	ordered []document.Table
	// sheets names the CSV files besides summary.csv.
	sheets []string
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
	f := Files{Dir: dir}
	b := newBuilder(s)
	planned, err := b.plots(o.Figures, plots)
	if err != nil {
		return f, err
	}
	for _, spec := range o.Tables {
		t, warnings, err := b.orderedTable(spec)
		if err != nil {
			return f, err
		}
		f.ordered = append(f.ordered, t)
		f.Warnings = append(f.Warnings, warnings...)
	}
	if err := writeFile(dir, "summary.json", writeJSON, b.Summary); err != nil {
		return f, err
	}
	// The text files are written even if a plot cannot be, so that they agree with summary.json.
	figures, plotErr := f.writePlots(planned)
	f.doc = b.document(f.ordered, figures)
	err = cmp.Or(plotErr, f.writeSheets(), f.writeTables())
	f.doc.Warn(slices.Concat(f.Warnings, b.AllWarnings())...)
	return f, cmp.Or(err,
		writeFile(dir, "summary.md", document.Markdown, f.doc.UpTo(document.Appendix)),
		writeFile(dir, "summary.tex", document.LaTeX, f.doc.UpTo(document.Appendix)),
		writeFile(dir, "report.html", document.HTML, f.doc),
	)
}

// writeFile writes some content in one format, and makes the folder if need be.
func writeFile[T any](dir, name string, format func(io.Writer, T) error, content T) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return atomicfile.Explain(dir, err)
	}
	return atomicfile.Stream(filepath.Join(dir, name), 0o666, func(w io.Writer) error { return format(w, content) })
}

func writeJSON(w io.Writer, s analysis.Summary) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(s)
}

// writeTables gives each named table files of its own, to be pasted into a paper. The first table of a name wins, so
// an ordered table replaces a default one. It removes the tables of an earlier report that this one lacks.
func (f *Files) writeTables() error {
	dir := filepath.Join(f.Dir, "tables")
	for _, t := range f.doc.Tables(document.Answer, document.Appendix) {
		isSame := func(name string) bool { return strings.EqualFold(name, t.Name) }
		if t.Name == "" || slices.ContainsFunc(f.Tables, isSame) {
			continue
		}
		f.Tables = append(f.Tables, t.Name)
		if err := cmp.Or(
			writeFile(dir, t.Name+".csv", document.CSV, t),
			writeFile(dir, t.Name+".md", document.Markdown, document.Of(t)),
			writeFile(dir, t.Name+".tex", document.LaTeXTable, t),
		); err != nil {
			return err
		}
	}
	folder := outputFolder{dir: dir, list: ".tables", endings: []string{".csv", ".md", ".tex"}}
	folder.isReserved = func(string) bool { return false }
	return folder.keepOnly(f.Tables)
}

// writeSheets writes each table of data as a CSV file.
func (f *Files) writeSheets() (err error) {
	for _, t := range f.doc.Tables(document.Data, document.Data) {
		if t.Name == "summary" {
			err = cmp.Or(err, writeFile(f.Dir, "summary.csv", document.CSV, t))
		} else {
			err = cmp.Or(err, f.writeOptionalSheet(t))
		}
	}
	return err
}

// writeOptionalSheet writes a CSV file that not every report has. A table without rows removes the file of an earlier
// report. A file with another header is the user's own, perhaps the very input, and is left as it is.
func (f *Files) writeOptionalSheet(t document.Table) error {
	name := t.Name + ".csv"
	path := filepath.Join(f.Dir, name)
	earlier, err := os.ReadFile(path)
	isOurs := bytes.HasPrefix(earlier, []byte(strings.Join(t.Header[:4], ",")+","))
	switch {
	case len(t.Rows) == 0 && isOurs:
		return os.Remove(path)
	case len(t.Rows) == 0:
		return nil
	case err == nil && !isOurs:
		f.Warnings = append(f.Warnings, path+" is not a report's, so it is not replaced; "+
			"choose another folder with --out")
		return nil
	}
	f.sheets = append(f.sheets, name)
	return writeFile(f.Dir, name, document.CSV, t)
}

// outputFolder is a folder of plots or of tables, in which the user may keep files too.
type outputFolder struct {
	dir     string
	endings []string
	// isReserved says which names always belong to a report. The file list has the last report's other names.
	isReserved func(name string) bool
	list       string
}

// keepOnly removes the files of an earlier report whose names this one lacks, as they would pass for current ones.
func (f outputFolder) keepOnly(current []string) error {
	listed := slices.DeleteFunc(slices.Clone(current), f.isReserved)
	list := filepath.Join(f.dir, f.list)
	earlier, _ := os.ReadFile(list) // without it, there were no other names
	entries, _ := os.ReadDir(f.dir) // without the folder nothing is stale
	for _, entry := range entries {
		ending := filepath.Ext(entry.Name())
		name := strings.TrimSuffix(entry.Name(), ending)
		isOurs := f.isReserved(name) || slices.Contains(strings.Fields(string(earlier)), name)
		isStale := isOurs && slices.Contains(f.endings, ending) && !slices.Contains(current, name)
		if isStale || entry.Name() == f.list && len(listed) == 0 {
			if err := os.Remove(filepath.Join(f.dir, entry.Name())); err != nil {
				return err
			}
		}
	}
	if len(listed) == 0 {
		return nil
	}
	return atomicfile.Write(list, []byte(strings.Join(listed, "\n")+"\n"))
}
