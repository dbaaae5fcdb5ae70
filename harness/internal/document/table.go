package document

import (
	"slices"

	"lpscale/internal/list"
)

// Table is rows of cells under a header.
type Table struct {
	// Name, if it is set, is the name of the files that the table also gets for itself.
	Name  string
	Title string
	// Lead stands above the rows, and Notes below them.
	Lead   string
	Header []string
	Rows   [][]Cell
	Notes  []string
	// Footers counts the last rows, which sum up the others.
	Footers int
	Layout  Layout
	// IsPart marks a table that adds to the one before it.
	IsPart bool
	// IsFolded hides the table and its parts on the page, until the reader opens it.
	IsFolded bool
	// BriefRows, unless it is 0, is the most rows that a brief document keeps.
	BriefRows int
}

// Layout says how a table's cells are arranged.
type Layout int

// The layouts.
const (
	Numbers  Layout = iota // aligned right
	Words                  // aligned left
	Overview               // aligned left, in a box of the page that scrolls under its header
	// Grouped is like Words. A terminal shows no header, and each value of the first column once, above its rows.
	Grouped
)

// AddRow adds a row at the bottom.
func (t *Table) AddRow(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// AddColumn adds a column at the right of a table that has its rows.
func (t *Table) AddColumn(header string, cells []Cell) {
	t.Header = append(t.Header, header)
	for i, cell := range cells {
		t.Rows[i] = append(t.Rows[i], cell)
	}
}

// DropEmptyColumns removes the columns that no row has anything in.
func (t Table) DropEmptyColumns() Table {
	for c := len(t.Header) - 1; c >= 0; c-- {
		if !slices.ContainsFunc(t.Rows, func(row []Cell) bool { return !row[c].IsEmpty() }) {
			t.Header = slices.Delete(t.Header, c, c+1)
			for r := range t.Rows {
				t.Rows[r] = slices.Delete(t.Rows[r], c, c+1)
			}
		}
	}
	return t
}

// words returns the rows as plain text.
func (t Table) words() [][]string {
	return list.Map(t.Rows, func(row []Cell) []string { return list.Map(row, Cell.String) })
}

// notes returns the notes of the cells' marks, and then the table's own.
func (t Table) notes() (all []string) {
	for _, row := range t.Rows {
		for _, cell := range row {
			for _, m := range cell.marks {
				if !slices.Contains(all, m.Note) {
					all = append(all, m.Note)
				}
			}
		}
	}
	return append(all, t.Notes...)
}
