// Package document holds what a command has to say, apart from how it looks.
//
// A [Document] is a list of blocks: headings, paragraphs, tables, figures and warnings. [Terminal], [Markdown], [LaTeX]
// and [HTML] each write a whole document, and [CSV] writes one of its tables. Blocks hold plain text and typed cells,
// and each writer escapes those for its own format. The model is the standard library's go/doc/comment.
package document

import (
	"strings"

	"lpscale/internal/list"
)

// Block is a Heading, a Paragraph, a Table, a Figure or a Warning.
type Block interface {
	// lines returns how many lines the block takes in a terminal.
	lines() int
}

// Heading starts a part of the page, such as its plots. In the other formats, the tables' own titles suffice.
type Heading string

// Paragraph is a few sentences.
type Paragraph struct {
	// Subject, if it is set, names what the sentences are about, such as a series.
	Subject string
	// Verdict, if it is set, is a word such as Passed, which the first sentence continues after a colon.
	Verdict   string
	Sentences []string
	// IsNotice makes the paragraph stand out on the page.
	IsNotice bool
}

// String returns the paragraph as one line.
func (p Paragraph) String() string {
	if start := p.Subject + p.Verdict; start != "" {
		return start + ": " + strings.Join(p.Sentences, " ")
	}
	return strings.Join(p.Sentences, " ")
}

// Figure is a picture. Only the page shows it.
type Figure struct {
	Title  string
	SVG    []byte
	IsWide bool
}

// Warning is one warning, into which like ones have already been merged.
type Warning string

// Level says how much a reader needs some blocks, and so which outputs show them.
type Level int

// The levels. A terminal shows Answer, and then Finding, Digest and Detail for as long as each fits whole.
const (
	Answer     Level = iota // every output shows it
	Finding                 // further sentences
	Digest                  // tables that sum up several series
	Detail                  // tables of one series
	Appendix                // a terminal shows it only on request
	Provenance              // like Appendix, but it names machines, so the files that get pasted elsewhere lack it
	Data                    // a table with every digit, for a CSV file alone
)

// Document is a title and some blocks. The title may be empty.
type Document struct {
	Title   string
	entries []entry
}

type entry struct {
	Block
	level Level
}

// Add appends blocks to a document. It leaves out a table that has neither rows nor a lead, unless its level is Data.
func Add[B Block](d *Document, level Level, blocks ...B) {
	for _, b := range blocks {
		if t, isTable := Block(b).(Table); !isTable || len(t.Rows) > 0 || t.Lead != "" || level == Data {
			d.entries = append(d.entries, entry{Block: b, level: level})
		}
	}
}

// Of returns a document of one block.
func Of(b Block) (d Document) {
	Add(&d, Answer, b)
	return d
}

// Warn appends warnings, which belong at the end of a document.
func (d *Document) Warn(warnings ...string) {
	for _, w := range warnings {
		Add(d, Answer, Warning(w))
	}
}

// UpTo returns the document without the blocks of any later level.
func (d Document) UpTo(level Level) Document {
	d.entries = list.Filter(d.entries, func(e entry) bool { return e.level <= level })
	return d
}

// Tables returns the tables of the levels from first to last.
func (d Document) Tables(first, last Level) (tables []Table) {
	for _, e := range d.entries {
		if t, ok := e.Block.(Table); ok && e.level >= first && e.level <= last {
			tables = append(tables, t)
		}
	}
	return tables
}

// blocks returns the blocks that are meant for a reader.
func (d Document) blocks() []Block {
	return list.Map(d.UpTo(Provenance).entries, func(e entry) Block { return e.Block })
}

// is reports whether the i-th block exists and is a B.
func is[B Block](blocks []Block, i int) bool {
	if i < 0 || i >= len(blocks) {
		return false
	}
	_, ok := blocks[i].(B)
	return ok
}
