package lpfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

func readMPS(path string) (*lp.Problem, []string, error) {
	content, err := text.Read(path, maxBytes)
	if err != nil {
		return nil, nil, err
	}
	return parseMPS(path, content)
}

// parseMPS reads a file in fixed form if every line fits the fixed columns and parses that way, and
// otherwise in free form. If both fail, the error of the attempt that got further is the real one.
func parseMPS(name, content string) (*lp.Problem, []string, error) {
	fixed := newMPSParser(name)
	free := newMPSParser(name)
	fixedErr := fixed.parse(content, fixed.fixedFields)
	if fixedErr == nil {
		return fixed.problem()
	}
	fixedLine := fixed.line
	freeErr := free.parse(content, free.freeFields)
	switch {
	case freeErr == nil:
		return free.problem()
	case fixedLine > free.line:
		return nil, nil, fault.At(name, fixedLine, "%w", fixedErr)
	default:
		return nil, nil, fault.At(name, free.line, "%w", freeErr)
	}
}

// fixedColumns are the fields of fixed form, counted from 0. A sequence number may follow from column 72.
var fixedColumns = [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}}

var errNotFixedForm = errors.New("the line does not fit the columns of fixed form, " +
	"which earlier names with spaces require; start its fields in columns 2, 5, 15, 25, 40 and 50")

// fixedFields returns the fields that are not blank. A $ that starts the third or fifth begins a
// comment, and a blank column name repeats the name on the previous line.
func (p *mpsParser) fixedFields(line string) ([]string, error) {
	runes := []rune(line)
	for _, at := range []int{fixedColumns[2][0], fixedColumns[4][0]} {
		if at >= len(runes) || runes[at] != '$' {
			continue
		}
		field := string(runes[at:min(at+8, len(runes))])
		if !p.isName(strings.TrimSpace(field)) {
			runes = runes[:at]
		}
	}
	if len(runes) > 80 || slices.Contains(runes, '\t') {
		return nil, errNotFixedForm
	}
	cut := func(from, to int) string {
		return strings.TrimSpace(string(runes[min(from, len(runes)):min(to, len(runes))]))
	}
	fields := make([]string, 0, 6)
	end := 0
	for _, column := range fixedColumns {
		if cut(end, column[0]) != "" {
			return nil, errNotFixedForm
		}
		if field := cut(column[0], column[1]); field != "" {
			fields = append(fields, field)
		}
		end = column[1]
	}
	if p.section == "COLUMNS" && len(fields) > 0 && cut(0, fixedColumns[1][1]) == "" && p.lastColumn != "" {
		fields = slices.Insert(fields, 0, p.lastColumn)
	}
	return fields, nil
}

// freeFields returns the words before any comment, which starts at a word that begins with $ and is not a name.
func (p *mpsParser) freeFields(line string) ([]string, error) {
	fields := strings.Fields(line)
	for i := 2; i < len(fields); i++ {
		if fields[i][0] == '$' && !p.isName(fields[i]) {
			return fields[:i], nil
		}
	}
	return fields, nil
}

func (p *mpsParser) isName(word string) bool {
	_, isRow := p.rowIndex[word]
	return isRow || p.isColumn(word)
}

var (
	sections  = []string{"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
	nonlinear = []string{
		"QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "PWLOBJ", "GENCONS",
	}
)

func (p *mpsParser) parse(content string, split func(string) ([]string, error)) error {
	for line := range strings.Lines(content) {
		p.line++
		line = strings.TrimRightFunc(line, unicode.IsSpace)
		if line == "" || line[0] == '*' {
			p.comment(line)
			continue
		}
		isHeader, err := p.header(line)
		if !isHeader && err == nil && p.section != "ENDATA" {
			var fields []string
			fields, err = split(line)
			if p.section == "OBJSENSE" {
				err = p.sense(strings.TrimSpace(line))
			} else if err == nil {
				err = p.data(fields)
			}
		}
		if err != nil {
			return err
		}
	}
	if p.section == "" {
		return errors.New("the file is empty or has only comments; name an MPS file, which starts with NAME and ROWS")
	}
	if p.section != "ENDATA" {
		return errors.New("the file ends before ENDATA, so it is cut short; fetch it again, or end it with that line")
	}
	return nil
}

// header parses line if it starts a section, and reports whether it does. A keyword is treated as a name
// if the line can be data.
func (p *mpsParser) header(line string) (bool, error) {
	words := strings.Fields(line)
	keyword := strings.ToUpper(words[0])
	atMargin := strings.HasPrefix(line, words[0])
	bare := len(words) == 1 || len(words) == 2 && atMargin
	switch {
	case slices.Contains(nonlinear, keyword) && (bare || atMargin && keyword == "CSECTION"):
		return true, fmt.Errorf("the section %s is not linear programming, and this is an LP tool; "+
			"remove it to solve the linear part", keyword)
	case p.section == "ENDATA":
		return false, nil
	case keyword == "NAME" && p.section == "":
		p.name = strings.Join(words[1:], " ")
	case keyword == "OBJSENSE" && bare && len(words) == 2:
		p.section = keyword
		return true, p.sense(words[1])
	case slices.Contains(sections, keyword) && len(words) == 1:
	case len(words) == 1 && p.section != "OBJSENSE" && atMargin:
		return true, fmt.Errorf("unknown section %s; the sections are %s",
			text.Quote(words[0]), strings.Join(sections, ", "))
	default:
		return false, nil
	}
	p.section = keyword
	return true, nil
}

// comment warns about a *SENSE:MAX comment, in which some writers record a sense that readers ignore.
func (p *mpsParser) comment(line string) {
	if strings.HasPrefix(strings.ToUpper(line), "*SENSE:MAX") {
		p.warnf("a comment says to maximise, but comments do not count; add the line OBJSENSE MAX if that is meant")
	}
}
