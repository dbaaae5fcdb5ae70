package lpfile

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"
)

// fixedColumns are the fields of fixed form, counted from 0. A sequence number may follow from column 72.
var fixedColumns = [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}}

var errNotFixedForm = errors.New("the line does not fit the columns of fixed form, " +
	"which earlier names with spaces require; start its fields in columns 2, 5, 15, 25, 40 and 50")

// card is a line whose columns count characters.
type card struct {
	text string
	// starts has the first byte of each character, and is nil where every character is one byte.
	starts []int
}

func newCard(line string) card {
	c := card{text: line}
	if !isASCII(line) {
		for at := range line {
			c.starts = append(c.starts, at)
		}
	}
	return c
}

func isASCII(s string) bool {
	var all byte
	for i := range len(s) {
		all |= s[i]
	}
	return all < utf8.RuneSelf
}

// offset returns the byte at which a column starts, or the length of the text.
func (c *card) offset(column int) int {
	switch {
	case c.starts == nil:
		return min(column, len(c.text))
	case column < len(c.starts):
		return min(c.starts[column], len(c.text))
	default:
		return len(c.text)
	}
}

func (c *card) columns(from, to int) string { return c.text[c.offset(from):c.offset(to)] }

// fixedFields returns the fields that are not blank, which are valid until the next call. A comment may start
// at the third or fifth, and a blank column name repeats the name on the previous line.
func (p *mpsParser) fixedFields(line string) ([]string, error) {
	c := newCard(line)
	for _, column := range [2][2]int{fixedColumns[2], fixedColumns[4]} {
		field := c.columns(column[0], column[1])
		if startsWithMark(field) && p.startsComment(strings.TrimRight(field, " ")) {
			c.text = c.columns(0, column[0])
		}
	}
	if c.offset(80) < len(c.text) || strings.Contains(c.text, "\t") {
		return nil, errNotFixedForm
	}
	p.fields = p.fields[:0]
	end := 0
	for _, column := range fixedColumns {
		if strings.TrimSpace(c.columns(end, column[0])) != "" {
			return nil, errNotFixedForm
		}
		if field := strings.TrimSpace(c.columns(column[0], column[1])); field != "" {
			p.fields = append(p.fields, field)
		}
		end = column[1]
	}
	isNameless := len(p.fields) > 0 && strings.TrimSpace(c.columns(0, fixedColumns[1][1])) == ""
	if p.section == "COLUMNS" && isNameless && p.lastColumn != "" {
		p.fields = slices.Insert(p.fields, 0, p.lastColumn)
	}
	return p.fields, nil
}

// freeFields returns the words before any comment, which are valid until the next call.
func (p *mpsParser) freeFields(line string) ([]string, error) {
	p.fields = slices.AppendSeq(p.fields[:0], strings.FieldsSeq(line))
	fields := p.fields
	if startsWithMark(fields[0]) && isMark(fields[0]) && !slices.ContainsFunc(fields[1:min(2, len(fields))], p.isName) {
		return nil, nil
	}
	for i := 2; i < len(fields); i++ {
		if p.startsComment(fields[i]) {
			return fields[:i], nil
		}
	}
	return fields, nil
}

// isMark reports whether a word has nothing but the marks of a comment.
func isMark(word string) bool { return strings.Trim(word, "*$") == "" }

// startsComment reports whether a word begins with the mark of a comment, and is not a name.
func (p *mpsParser) startsComment(word string) bool {
	return startsWithMark(word) && !p.isName(word)
}

func startsWithMark(word string) bool { return word != "" && (word[0] == '*' || word[0] == '$') }

func (p *mpsParser) isName(word string) bool {
	return p.rowNames.has(word) || p.isColumn(word)
}
