package document

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"lpscale/internal/list"
	"lpscale/internal/text"
)

// Terminal writes a document as plain text, and then its warnings to log. A verdict comes last, where the screen stops
// scrolling.
func Terminal(out, log io.Writer, d Document) error {
	w := bufio.NewWriter(out) // keeps the first error for Flush
	var warnings, verdicts []string
	var last Block
	for _, block := range d.blocks() {
		_, followsTable := last.(Table)
		switch b := block.(type) {
		case Paragraph:
			if b.Verdict != "" {
				verdicts = append(verdicts, b.String())
				continue
			}
			if followsTable {
				fmt.Fprintln(w)
			}
			printParagraph(w, b)
			last = b
		case Table:
			if last != nil {
				fmt.Fprintln(w)
			}
			printTable(w, b)
			last = b
		case Warning:
			warnings = append(warnings, string(b))
		}
	}
	printLines(w, "", verdicts...)
	err := w.Flush()
	text.Warn(log, warnings...)
	return err
}

func printLines(w io.Writer, indent string, lines ...string) {
	for _, line := range lines {
		if line != "" {
			fmt.Fprint(w, indent, text.OneLine(line), "\n")
		}
	}
}

func printParagraph(w io.Writer, p Paragraph) {
	if p.Subject == "" {
		printLines(w, "", p.String())
		return
	}
	printLines(w, "", p.Subject)
	printLines(w, "  ", p.Sentences...)
}

func printTable(w io.Writer, t Table) {
	printLines(w, "", t.Title, t.Lead)
	rows := t.words()
	switch {
	case t.Layout == Grouped:
		indent := strings.Repeat("  ", min(len(t.Title), 1))
		for i, row := range rows {
			if i == 0 || row[0] != rows[i-1][0] {
				printLines(w, indent, row[0])
			}
			printLines(w, indent+"  ", fmt.Sprintf("%-10s  %s", row[1], strings.Join(row[2:], "  ")))
		}
	case len(rows) > 0:
		var aligned strings.Builder
		flags := map[Layout]uint{Numbers: tabwriter.AlignRight}[t.Layout]
		columns := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', flags)
		for _, row := range append([][]string{t.Header}, rows...) {
			fmt.Fprintln(columns, strings.Join(list.Map(row, text.OneLine), "\t")+"\t")
		}
		_ = columns.Flush() // a Builder never fails
		for line := range strings.Lines(aligned.String()) {
			fmt.Fprintln(w, strings.TrimRight(line, " \n"))
		}
	}
	printLines(w, "", t.notes()...)
}

// briefWarnings is the most warnings that a brief document keeps.
const briefWarnings = 8

// Brief returns the answers of a document, and as many further levels as let it stay within some lines of a terminal.
// It reports whether it has left out a row, a warning, or a block that comes before the appendix.
func (d Document) Brief(lines int) (brief Document, isCut bool) {
	warnings := 0
	var needed [Appendix]int
	for _, e := range d.UpTo(Detail).entries {
		if t, ok := e.Block.(Table); ok && t.BriefRows > 0 && len(t.Rows) > t.BriefRows+1 {
			t.Notes = slices.Concat([]string{fmt.Sprintf("… and %d more rows.", len(t.Rows)-t.BriefRows)}, t.Notes)
			t.Rows = t.Rows[:t.BriefRows]
			e.Block, isCut = t, true
		}
		if _, ok := e.Block.(Warning); ok {
			warnings++
			if warnings > briefWarnings {
				continue
			}
		}
		brief.entries = append(brief.entries, e)
		needed[e.level] += e.lines()
	}
	if warnings > briefWarnings {
		brief.Warn("the page has " + text.Count(warnings-briefWarnings, "more warning"))
		lines, isCut = lines-1, true
	}
	for level, n := range needed {
		lines -= n
		if lines < 0 && n > 0 && Level(level) > Answer {
			return brief.UpTo(Level(level) - 1), true
		}
	}
	return brief, isCut
}

func (Heading) lines() int     { return 0 }
func (Figure) lines() int      { return 0 }
func (Warning) lines() int     { return 1 }
func (p Paragraph) lines() int { return 1 + len(p.Sentences) }

// lines counts an empty line, the title, the lead and the header too.
func (t Table) lines() int { return 3 + min(len(t.Lead), 1) + len(t.Rows) + len(t.notes()) }
