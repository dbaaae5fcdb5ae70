package report

import (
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
	// Plots are the names of the figures in Dir/plots, without their extensions.
	Plots []string
	// Warnings say how figures fall short.
	Warnings []string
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
	return WriteWith(dir, s, plots, nil)
}

// WriteWith is Write with the figures that a configuration orders. It writes nothing if one does not fit
// the summary.
func WriteWith(dir string, s analysis.Summary, plots bool, ordered []figure.Spec) (Files, error) {
	files := Files{Dir: dir}
	s = s.Upgraded()
	var figures []plot
	for _, spec := range ordered {
		p, err := orderedPlot(spec, s)
		if err != nil {
			return files, err
		}
		if plots {
			figures = append(figures, p)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return files, atomicfile.Explain(dir, err)
	}
	for _, format := range summaryFormats {
		write := func(w io.Writer) error { return format.write(w, s) }
		if err := atomicfile.Stream(filepath.Join(dir, format.name), 0o666, write); err != nil {
			return files, err
		}
	}
	if plots {
		for _, p := range defaultPlots(s) {
			if !slices.ContainsFunc(figures, func(other plot) bool { return strings.EqualFold(other.name, p.name) }) {
				figures = append(figures, p)
			}
		}
	}
	files.Warnings = plotWarnings(figures)
	figures = slices.DeleteFunc(figures, func(p plot) bool { return len(p.Panels) == 0 })
	drawn, err := writePlots(filepath.Join(dir, "plots"), figures)
	if err != nil {
		return files, err
	}
	for _, d := range drawn {
		files.Plots = append(files.Plots, d.name)
	}
	writePage := func(w io.Writer) error { return writeHTML(w, s, drawn) }
	return files, atomicfile.Stream(filepath.Join(dir, "report.html"), 0o666, writePage)
}

func writeJSON(w io.Writer, s analysis.Summary) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(s)
}
