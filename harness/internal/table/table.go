// Package table turns the text of a table, in any of the forms that people and benchmarks write, into rows.
// It does not know what the columns mean.
package table

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// The limits of a table.
const (
	MaxRows    = 100_000
	MaxColumns = 1000
)

// Table is a header and the rows under it.
type Table struct {
	// Title is the text above the header, which is on Line.
	Title  string
	Line   int
	Header []string
	// IsHeadless is set where the file has no header, so that the columns are called 1, 2 and so on.
	IsHeadless bool
	// Separator is the character between the cells, which hints at the decimal mark. It is a comma for a program's
	// output.
	Separator rune
	Rows      []Row
	// Warnings say what was left out.
	Warnings []string
	// isFixed is set where the columns have fixed widths, as sacct's do.
	isFixed bool
}

// Row is the cells of one line. It may have fewer than the header.
type Row struct {
	Line  int
	Cells []string
	// Section names the part of the file that it is in, where blank lines or repeated headers divide that.
	Section string
	// HasHeading is set if that name comes from the file.
	HasHeading bool
}

// Cell returns the row's i-th cell, or nothing if it has none.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// otherFormats are the formats that are told by their start, and not read.
var otherFormats = []struct {
	start     lazy.Regexp
	name, fix string
}{
	{start: lazy.Compile(`(?i)^<(!doctype html|html|table)`), name: "HTML", fix: "paste its table into a CSV"},
	{start: lazy.Compile(`^<[?!\w]`), name: "XML", fix: "export a CSV from the program that wrote it"},
	{start: lazy.Compile(`(?m)^\s*\\begin\{(tabular|table|document)`), name: "LaTeX",
		fix: "write its rows as a CSV"},
	{start: lazy.Compile(`^%PDF`), name: "a PDF", fix: "paste its table into a CSV"},
	{start: lazy.Compile(`^(---\n|%YAML.*\n)?([\w-]+:( .*)?\n(\s+.*\n|#.*\n|- .*\n)*){3}`), name: "YAML",
		fix: "name a CSV or a results folder"},
	{start: lazy.Compile(`(?m)^# OSU `), name: "the output of an OSU benchmark",
		fix: "give it to calibrate --from"},
}

// Parse reads a table. isHeader says whether some cells name the columns that the caller needs; without such a
// line, the header is the one above the first row of numbers.
func Parse(path, content string, isHeader func([]string) bool) (Table, error) {
	start := strings.TrimSpace(content[:min(len(content), 1<<14)])
	switch {
	case jsonStart().MatchString(start):
		return parseHyperfine(path, content)
	case goBenchmark().MatchString(content):
		return parseGoBench(path, content)
	}
	t, found, err := parseText(path, content, isHeader)
	for _, f := range otherFormats {
		if !found && f.start().MatchString(start) {
			return t, fault.At(path, 0, "is %s, which is not read; %s", f.name, f.fix)
		}
	}
	if err != nil {
		return t, err
	}
	if len(t.Header) > 1 && t.Header[0] == "Command" && strings.HasPrefix(t.Header[1], "Mean [") {
		return t, fault.At(path, t.Line, "is hyperfine's Markdown, which lacks the parameters; use --export-json")
	}
	t.mergeUnits()
	t.dropJobSteps()
	t.warnOfCutNames()
	t.tidyHyperfine()
	return t, nil
}

func (t *Table) add(path string, r Row) error {
	if len(t.Rows) == MaxRows {
		return fault.At(path, r.Line, "is above the limit of %d runs; split the file", MaxRows)
	}
	t.Rows = append(t.Rows, r)
	return nil
}

func (t *Table) column(names ...string) int {
	return slices.IndexFunc(t.Header, func(name string) bool { return slices.Contains(names, strings.ToLower(name)) })
}

var wholeNumber = lazy.Compile(`^\d+$`)

// mergeUnits moves a row of units, right under the header, into the columns' names.
func (t *Table) mergeUnits() {
	if len(t.Rows) < 2 || t.IsHeadless || slices.ContainsFunc(t.Rows[0].Cells, isNumber) {
		return
	}
	unit := func(cell string) string { return strings.Trim(cell, "()[]") }
	if !slices.ContainsFunc(t.Rows[0].Cells, func(cell string) bool { return text.TimeUnit(unit(cell)) > 0 }) {
		return
	}
	for c, cell := range t.Rows[0].Cells {
		if text.TimeUnit(unit(cell)) > 0 || strings.Contains(cell, "/") {
			t.Header[c] += " (" + unit(cell) + ")"
		}
	}
	t.Rows = t.Rows[1:]
}

// dropJobSteps leaves out sacct's rows for the steps of a job that has a row of its own.
func (t *Table) dropJobSteps() {
	id := t.column("jobid", "jobidraw")
	if id < 0 {
		return
	}
	jobs := map[string]bool{}
	for _, r := range t.Rows {
		jobs[r.Cell(id)] = true
	}
	numbered := 0
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool {
		job, step, isStep := strings.Cut(r.Cell(id), ".")
		if isStep && jobs[job] && wholeNumber().MatchString(step) && step != "0" {
			numbered++
		}
		return isStep && (jobs[job] || !wholeNumber().MatchString(step))
	})
	if numbered > 0 {
		t.Warnings = append(t.Warnings, "a job's time is that of all its steps, and "+text.Count(numbered, "step")+
			" came after a first; to take the steps for the runs, remove the jobs' own rows")
	}
}

// warnOfCutNames says where sacct has ended a name with a plus sign, as it was too long for its column.
func (t *Table) warnOfCutNames() {
	for c, name := range t.Header {
		isCut := func(r Row) bool { return strings.HasSuffix(r.Cell(c), "+") }
		if i := slices.IndexFunc(t.Rows, isCut); t.isFixed && i >= 0 && c != t.column("state") {
			t.Warnings = append(t.Warnings, fmt.Sprintf("the names in the column %s are cut, as %s is, so unlike runs "+
				"may be pooled; print the table with sacct -P", text.Quote(name), text.Quote(t.Rows[i].Cell(c))))
		}
	}
}
