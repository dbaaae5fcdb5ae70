package document

import (
	"fmt"
	"slices"

	"lpscale/internal/text"
)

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
