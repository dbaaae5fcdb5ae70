package report

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/internal/text"
)

// Print shows the sentences and the tables of a summary's report, and says where its files are.
func Print(out io.Writer, s analysis.Summary, files Files) error {
	files.doc = newBuilder(s).document(files.ordered, nil).UpTo(document.Appendix)
	return files.Print(out, io.Discard, true)
}

// screenLines is the most lines that a brief report takes, unless its answers and warnings alone take more.
const screenLines = 38

// Print shows the report that the files hold: first its answers, then its warnings in log, and then where the files
// are. It adds as many details as fit on a screen, or all of them if it is verbose.
func (f Files) Print(out, log io.Writer, verbose bool) error {
	places := []string{
		"Report: " + filepath.Join(f.Dir, "report.html"),
		"Tables: " + filepath.Join(f.Dir, "summary.{json,csv,md,tex}"),
	}
	for _, name := range f.sheets {
		places = append(places, "        "+filepath.Join(f.Dir, name))
	}
	for _, name := range f.Tables {
		places = append(places, "        "+filepath.Join(f.Dir, "tables", name)+".{csv,md,tex}")
	}
	if len(f.Plots) > 0 {
		places = append(places, fmt.Sprintf("Plots:  %s (%s)", filepath.Join(f.Dir, "plots"), text.Some(f.Plots, 12)))
	}
	doc := f.doc
	if !verbose {
		var isCut bool
		doc, isCut = doc.Brief(screenLines - len(places) - 2)
		if isCut {
			places = slices.Insert(places, 0, "The page has more, and --verbose prints all of it.")
		}
	}
	if err := document.Terminal(out, log, doc); err != nil {
		return err
	}
	_, err := fmt.Fprintf(out, "\n%s\n", strings.Join(places, "\n"))
	return err
}
