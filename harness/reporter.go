package harness

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"lpscale/harness/analysis"
	"lpscale/harness/report"
	"lpscale/harness/store"
	"lpscale/harness/timings"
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
		dir = filepath.Join("results", folderName(summary.Name)+"-report")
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

// Check holds results against a baseline. Each is any input that Summarize takes.
func Check(current, baseline string, tolerance float64) (analysis.Comparison, error) {
	now, err := Reporter{}.Summarize(current)
	if err != nil {
		return analysis.Comparison{}, err
	}
	old, err := Reporter{}.Summarize(baseline)
	if err != nil {
		return analysis.Comparison{}, err
	}
	return analysis.Compare(now, old, tolerance)
}

// maxSummaryBytes limits a summary.json.
const maxSummaryBytes = 256 << 20

// Summarize analyses a results folder or a CSV of timings, or reads a summary.json or a folder with one.
func (r Reporter) Summarize(input string) (analysis.Summary, error) {
	if store.Folder(input).HasRuns() {
		return r.summarizeRuns(store.Folder(input))
	}
	if info, err := os.Stat(input); err == nil && info.IsDir() {
		if _, err := os.Stat(filepath.Join(input, "summary.json")); err != nil {
			return analysis.Summary{}, fault.At(input, 0, "holds neither runs nor a summary.json; name a folder that run, submit or report wrote")
		}
		input = filepath.Join(input, "summary.json")
	}
	if strings.EqualFold(filepath.Ext(input), ".json") {
		content, err := text.Read(input, maxSummaryBytes)
		if err != nil {
			return analysis.Summary{}, err
		}
		return analysis.ParseSummary(input, content)
	}
	manifest, runs, err := timings.Read(input)
	if err != nil {
		return analysis.Summary{}, err
	}
	return analysis.Summarize(manifest, runs), nil
}

func (r Reporter) summarizeRuns(folder store.Folder) (analysis.Summary, error) {
	runs, err := folder.Load()
	if err != nil {
		return analysis.Summary{}, err
	}
	manifest, err := folder.Manifest()
	if r.All || errors.Is(err, fs.ErrNotExist) {
		manifest = runs.Everything(baseName(string(folder)))
	} else if err != nil {
		return analysis.Summary{}, err
	}
	return analysis.Summarize(manifest, runs), nil
}

// folderName keeps what is safe in a path of a name that may come from any file.
func folderName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	runes := []rune(cmp.Or(strings.Join(words, "-"), "results"))
	return string(runes[:min(len(runes), 60)])
}

func baseName(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return filepath.Base(path)
}
