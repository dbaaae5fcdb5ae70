package harness

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/report"
	"lpscale/harness/store"
	"lpscale/harness/timings"
	"lpscale/internal/fault"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// Reporter takes stored results through analysis to a report.
type Reporter struct {
	Out, Log io.Writer
	// All takes every stored run, not only those of a folder's present plan.
	All     bool
	NoPlots bool
	// Figures names a configuration or a list of figures, to draw in place of a results folder's own.
	Figures string
	// Efficiency, unless it is 0, is the least that a recommended count must have.
	Efficiency float64
	// Columns says how to read tables of timings. It is nil to infer everything.
	Columns *timings.Columns
	// Targets, unless it is nil, asks for predictions.
	Targets *Targets
	// Base, unless it is 0, is the count that speedups are measured from.
	Base int
	// Verbose prints the whole report, and not only what fits on a screen.
	Verbose bool
}

// Targets are the problem sizes and the worker counts to predict. Either may be empty.
type Targets struct{ Sizes, Workers []int }

// Report overlays the inputs, writes the report into dir and prints its answers.
// Without a dir, a single results folder takes its own report.
func (r Reporter) Report(inputs []string, dir string) (analysis.Summary, error) {
	if !(r.Efficiency >= 0 && r.Efficiency <= 1) {
		return analysis.Summary{},
			fault.Requestf("--efficiency is %v; give a share up to 1, such as 0.75", r.Efficiency)
	}
	if err := r.checkColumns(inputs...); err != nil {
		return analysis.Summary{}, err
	}
	var summaries []analysis.Summary
	var look config.Presentation
	var shifts []float64
	for _, input := range inputs {
		s, err := r.summarize(input)
		if err == nil {
			look, err = r.presentation(input, len(inputs) == 1)
		}
		if err != nil {
			return s, err
		}
		if look.Efficiency != 0 {
			s.Recommend(look.Efficiency)
		}
		if look.Shift != nil || s.Benchmark != nil {
			shifts = append(shifts, *cmp.Or(look.Shift, new(s.Shift())))
		}
		summaries = append(summaries, s)
	}
	dir = cmp.Or(dir, defaultFolder(inputs, summaries))
	if len(inputs) > 1 {
		for i, name := range inputNames(inputs) {
			summaries[i].Name = name
		}
	}
	summary := analysis.Overlay(summaries)
	if r.Base != 0 {
		if err := summary.Rebase(r.Base); err != nil {
			return summary, err
		}
	}
	shifts = list.Ascending(shifts)
	if len(shifts) == 1 {
		summary.Rank(shifts[0])
	} else if len(shifts) > 1 && summary.Benchmark != nil {
		summary.Warnings = append(summary.Warnings, fmt.Sprintf("the inputs set different shifts, so the means "+
			"have the default of %d s; set shift in a file, and name that with --figures", analysis.DefaultShift))
	}
	if r.Targets != nil && len(r.Targets.Sizes)+len(r.Targets.Workers) > 0 {
		if err := summary.Predict(r.Targets.Sizes, r.Targets.Workers); err != nil {
			return summary, err
		}
	}
	isInput := slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, dir) })
	if store.Folder(dir).HasRuns() && !isInput {
		return summary, fault.Requestf("%s holds another sweep, whose report this one would replace; "+
			"choose another folder with --out", dir)
	}
	files, err := report.Orders{Figures: look.Figures, Tables: look.Tables}.Write(dir, summary, !r.NoPlots)
	if err != nil {
		return summary, err
	}
	return summary, files.Print(r.Out, r.Log, r.Verbose)
}

// presentation returns an input's figures and efficiency threshold, with what the Reporter changes. A folder's own
// figures are for its own series, so an overlay has none of them.
func (r Reporter) presentation(input string, isAlone bool) (p config.Presentation, err error) {
	if file := r.configOf(store.Folder(input)); file != "" {
		p, err = config.ReadPresentation(file)
	}
	if !isAlone || r.Figures != "" {
		p.Figures, p.Tables, err = nil, nil, nil
	}
	if r.Figures != "" {
		var given config.Presentation
		given, err = config.ReadPresentation(r.Figures)
		p.Figures, p.Tables = given.Figures, given.Tables
		p.Efficiency = cmp.Or(given.Efficiency, p.Efficiency)
		p.Shift = cmp.Or(given.Shift, p.Shift)
	}
	p.Efficiency = cmp.Or(r.Efficiency, p.Efficiency)
	return p, err
}

// configOf returns the configuration that a folder stores, or the file that this was made from if that
// has been edited since. It returns nothing for any other input.
func (r Reporter) configOf(folder store.Folder) string {
	m, err := folder.Manifest()
	if err != nil || !folder.HasRuns() {
		return ""
	}
	stored := folder.Path(store.ConfigFile)
	if r.Figures != "" || !isNewer(m.Source, stored) {
		return stored
	}
	c, err := config.ReadPresentation(m.Source)
	if err != nil || c.Figures != nil || c.Tables != nil || c.Efficiency > 0 || c.Shift != nil {
		fmt.Fprintf(r.Log, "Taking figures and efficiency from %s, which has changed since the sweep.\n",
			text.OneLine(m.Source))
		return m.Source
	}
	return stored
}

func isNewer(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && first.ModTime().After(second.ModTime())
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// defaultFolder returns a single results folder itself. Any other report is named after its sweeps and tables.
func defaultFolder(inputs []string, summaries []analysis.Summary) string {
	if only := store.Folder(inputs[0]); len(inputs) == 1 && (only.HasRuns() || checkout.List(only) != nil) {
		return inputs[0]
	}
	named := make([]analysis.Summary, len(summaries))
	for i, s := range summaries {
		named[i].Name = s.Name
	}
	return filepath.Join("results", folderName(analysis.Overlay(named).Name)+"-report")
}

// folderName keeps what is safe in a path of a name that may come from any file.
func folderName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	runes := []rune(cmp.Or(strings.Join(words, "-"), "results"))
	return string(runes[:min(len(runes), 60)])
}
