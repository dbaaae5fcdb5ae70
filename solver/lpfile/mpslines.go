package lpfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// parseMPS reads a file in fixed form if every line fits the fixed columns and parses that way, and
// otherwise in free form. If both fail, the error of the attempt that got further is the real one.
func (o Options) parseMPS(name, content string) (*lp.Problem, []string, error) {
	fixed := &mpsParser{Options: o, file: name}
	free := &mpsParser{Options: o, file: name}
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

var (
	sections  = []string{"NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
	nonlinear = []string{
		"QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "PWLOBJ", "GENCONS",
	}
)

// lpFormat matches the first word of a file in CPLEX's other format.
var lpFormat = lazy.Compile(`(?i)^(\\|(min|max)(imi[sz]e)?:?$)`)

func (p *mpsParser) parse(content string, split func(string) ([]string, error)) error {
	p.room = min(strings.Count(content, "\n"), len(content)/32)
	for line := range strings.Lines(content) {
		p.line++
		line = trimEnd(line)
		if line == "" || line[0] == '*' {
			p.comment(line)
			continue
		}
		isHeader, err := p.header(line)
		if !isHeader && err == nil && p.section != "ENDATA" {
			err = p.body(line, split)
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

// trimEnd returns line without the white space at its end.
func trimEnd(line string) string {
	line = strings.TrimRight(strings.TrimSuffix(line, "\n"), " ")
	if last := len(line) - 1; last >= 0 && line[last] > ' ' && line[last] < utf8.RuneSelf {
		return line
	}
	return strings.TrimRightFunc(line, unicode.IsSpace)
}

// body parses a line within a section.
func (p *mpsParser) body(line string, split func(string) ([]string, error)) error {
	if p.isSetting() {
		return p.setting(strings.Join(p.words(line), " "))
	}
	fields, err := split(line)
	if err != nil {
		return err
	}
	return p.data(fields)
}

// words returns the words of a header or a setting, before any comment.
func (p *mpsParser) words(line string) []string {
	words := strings.Fields(line)
	if at := slices.IndexFunc(words[1:], p.startsComment); at >= 0 {
		return words[:1+at]
	}
	return words
}

// isSetting reports whether the section holds one value, on its own line or the next.
func (p *mpsParser) isSetting() bool { return p.section == "OBJSENSE" || p.section == "OBJNAME" }

func (p *mpsParser) setting(value string) error {
	if p.section == "OBJNAME" {
		p.objectiveName = value
		return nil
	}
	return p.sense(value)
}

// header parses line if it starts a section, and reports whether it does. A keyword is treated as a name
// if the line can be data.
func (p *mpsParser) header(line string) (bool, error) {
	trimmed := strings.TrimSpace(line)
	atMargin := len(trimmed) == len(line)
	if !atMargin && len(p.rows) > 0 && strings.Contains(trimmed, " ") {
		return false, nil
	}
	words := p.words(line)
	keyword := strings.ToUpper(words[0])
	bare := len(words) == 1 || len(words) == 2 && atMargin
	switch {
	case slices.Contains(nonlinear, keyword) && (bare || atMargin && keyword == "CSECTION"):
		return true, fmt.Errorf("the section %s is not linear programming, and this is an LP tool; "+
			"remove it to solve the linear part", keyword)
	case p.section == "ENDATA":
		return false, nil
	case keyword == "NAME" && (p.section == "" || p.isSetting() && len(p.rows) == 0):
		p.name = strings.Clone(strings.Join(strings.Fields(line)[1:], " "))
	case (keyword == "OBJSENSE" || keyword == "OBJNAME") && bare && len(words) == 2:
		p.section = keyword
		return true, p.setting(words[1])
	case slices.Contains(sections, keyword) && len(words) == 1:
	case keyword == "LAZYCONS" && len(words) == 1: // rows that a solver may bring in late
		keyword = "ROWS"
	default:
		err := p.foreignHeader(words, atMargin)
		return err != nil, err
	}
	p.section = keyword
	return true, nil
}

// foreignHeader returns an error if some words are no data, and start no section of MPS.
func (p *mpsParser) foreignHeader(words []string, atMargin bool) error {
	switch {
	case p.section == "" && lpFormat().MatchString(words[0]):
		return errors.New("this is the LP format, not MPS; give the file the extension .lp")
	case len(words) == 1 && !p.isSetting() && atMargin:
		return fmt.Errorf("unknown section %s; the sections are %s", text.Quote(words[0]), strings.Join(sections, ", "))
	}
	return nil
}

// comment warns about a *SENSE:MAX comment, in which some writers record a sense that readers ignore.
func (p *mpsParser) comment(line string) {
	if strings.HasPrefix(strings.ToUpper(line), "*SENSE:MAX") {
		p.warnf("a comment says to maximise, but comments do not count; add the line OBJSENSE MAX if that is meant")
	}
}
