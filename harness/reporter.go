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
		s, err := r.summarize(input)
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
	isInput := slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, dir) })
	if store.Folder(dir).HasRuns() && !isInput {
		return summary, fault.Requestf("%s holds another sweep, whose report this one would replace; "+
			"choose another folder with --out", dir)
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

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// folderName keeps what is safe in a path of a name that may come from any file.
func folderName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	runes := []rune(cmp.Or(strings.Join(words, "-"), "results"))
	return string(runes[:min(len(runes), 60)])
}
