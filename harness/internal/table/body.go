package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"lpscale/internal/fault"
)

// body reads the lines under a header.
type body struct {
	*Table
	dialect
	path string
	// heading is the last line of text before the rows of a section. hasEnded is set once those seem to be over.
	heading  string
	hasEnded bool
	// section numbers the present section, and name is its heading if it has one.
	section    int
	name       string
	hasHeading bool
}

func (b *body) readCSV(content string, before int) error {
	reader := b.reader(content)
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			return fault.At(b.path, before+parseErr.StartLine,
				"%w; quote the whole cell, and double the quotes inside it", parseErr.Err)
		}
		line, _ := reader.FieldPos(0)
		cells = trimmed(cells)
		if len(cells) > 0 && strings.HasPrefix(cells[0], "#") && !wholeNumber().MatchString(cells[0][1:]) {
			b.note(strings.Join(cells, " "))
		} else if err := b.take(before+line, cells); err != nil {
			return err
		}
	}
}

func (b *body) readLines(content string, line int, isHeader func([]string) bool) error {
	for content != "" {
		var text string
		text, content, _ = strings.Cut(content, "\n")
		next, _, _ := strings.Cut(content, "\n")
		line++
		cells := b.split(text, false)
		header := b.split(uncommented(text), true)
		// Where only blanks divide the cells, it cannot be told which of them is missing.
		isRagged := b.separator == ' ' && b.ends == nil && len(cells) != len(b.Header)
		switch {
		case rule().MatchString(text):
		case b.repeatsHeader(header), len(cells) == 0:
			b.hasEnded = true
		case isComment(text), b.isFramed && !strings.HasPrefix(strings.TrimSpace(text), "|"):
			b.note(text)
		case len(b.Rows) > 0 && b.hasEnded && (!slices.ContainsFunc(header, isNumber) || isMarkdownRule(next)) &&
			isHeader(header):
			b.Warnings = append(b.Warnings, fmt.Sprintf("line %d starts another table, which is not read", line))
			return nil
		case len(b.Rows) > 0 && b.hasEnded && b.separator == '|' && !b.IsHeadless && isMarkdownRule(next) &&
			!slices.ContainsFunc(header, isNumber):
			return nil // another table, which is of something else
		case isRagged && !slices.ContainsFunc(cells, isNumber):
			b.note(text)
		case isRagged:
			cells = cells[:1]
			fallthrough
		default:
			if err := b.take(line, cells); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *body) repeatsHeader(cells []string) bool {
	return !b.IsHeadless && slices.Equal(cells, b.Header)
}

// note takes in a line that is no row, and may be the heading of the next ones.
func (b *body) note(text string) {
	b.heading = lastLine(text)
	b.hasEnded = true
}

func (b *body) take(line int, cells []string) error {
	switch {
	case len(cells) == 0:
		return nil
	case b.repeatsHeader(cells):
		b.hasEnded = true
		return nil
	case len(cells) == 1 && !isNumber(cells[0]):
		b.note(cells[0])
		return nil
	case len(cells) > len(b.Header):
		return fault.At(b.path, line,
			"has %d cells under a header of %d; quote cells that hold %q, such as numbers with a decimal comma",
			len(cells), len(b.Header), b.separator)
	}
	if b.hasEnded && len(b.Rows) > 0 {
		b.section++
	}
	if b.hasEnded || len(b.Rows) == 0 {
		b.name = cmp.Or(b.heading, fmt.Sprint("part ", b.section))
		b.hasHeading = b.heading != ""
		b.heading, b.hasEnded = "", false
	}
	return b.add(b.path, Row{Line: line, Cells: cells, Section: b.name, HasHeading: b.hasHeading})
}
