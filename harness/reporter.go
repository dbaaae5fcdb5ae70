package harness

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/report"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// Reporter takes stored results through analysis to a report.
type Reporter struct {
	Out, Log io.Writer
	// All takes every stored run, not only those of a folder's present plan.
	All     bool
	NoPlots bool
}

// Report overlays the inputs, writes the report into dir and prints its tables.
// Without a dir, a single results folder takes its own report.
func (r Reporter) Report(inputs []string, dir string) (analysis.Summary, error) {
	var summaries []analysis.Summary
	for _, input := range inputs {
		s, err := r.Summarize(input)
		if err != nil {
			return s, err
		}
		summaries = append(summaries, s)
	}
	summary := analysis.Overlay(summaries)
	if dir == "" && len(inputs) == 1 && store.Folder(inputs[0]).HasRuns() {
		dir = inputs[0]
	} else if dir == "" {
		dir = filepath.Join("results", strings.ReplaceAll(summary.Name, " ", "")+"-report")
	}
	files, err := report.Write(dir, summary, !r.NoPlots)
	if err != nil {
		return summary, err
	}
	for _, warning := range summary.AllWarnings() {
		fmt.Fprintln(r.Log, "warning:", text.OneLine(warning))
	}
	return summary, report.Print(r.Out, summary, files)
}

// Summarize analyses one input.
func (r Reporter) Summarize(input string) (analysis.Summary, error) {
	folder := store.Folder(input)
	if !folder.HasRuns() {
		return analysis.Summary{}, fault.At(input, 0, "is not a results folder; name the folder that run or submit wrote")
	}
	runs, err := folder.Load()
	if err != nil {
		return analysis.Summary{}, err
	}
	manifest, err := folder.Manifest()
	if r.All || errors.Is(err, fs.ErrNotExist) {
		manifest = runs.Everything(baseName(input))
	} else if err != nil {
		return analysis.Summary{}, err
	}
	return analysis.Summarize(manifest, runs), nil
}

func baseName(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return filepath.Base(path)
}
