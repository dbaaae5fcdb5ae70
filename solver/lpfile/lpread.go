package lpfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// lpSection is a part of a file in the CPLEX LP format.
type lpSection int

const (
	noSection lpSection = iota
	minimizeSection
	maximizeSection
	rowsSection
	boundsSection
	integerSection
	binarySection
	semicontinuousSection
	// foreignSection is a section that is not linear programming.
	foreignSection
	endSection
)

// lpKeywords lists the words that start a section. Those of two words come first.
var lpKeywords = []struct {
	first, second []string
	section       lpSection
}{
	{first: []string{"subject"}, second: []string{"to"}, section: rowsSection},
	{first: []string{"such"}, second: []string{"that"}, section: rowsSection},
	{first: []string{"lazy"}, second: []string{"constraints"}, section: rowsSection},
	{first: []string{"user"}, second: []string{"cuts"}, section: foreignSection},
	{first: []string{"general", "gen"}, second: []string{"constraints", "constraint", "cons"},
		section: foreignSection},
	{first: []string{"minimize", "minimise", "minimum", "min"}, section: minimizeSection},
	{first: []string{"maximize", "maximise", "maximum", "max"}, section: maximizeSection},
	{first: []string{"st", "s.t.", "st."}, section: rowsSection},
	{first: []string{"bounds", "bound"}, section: boundsSection},
	{first: []string{"generals", "general", "gen", "integers", "integer", "int"}, section: integerSection},
	{first: []string{"binaries", "binary", "bin"}, section: binarySection},
	{first: []string{"semis", "semi"}, section: semicontinuousSection},
	{first: []string{"sos", "pwl", "pwlobj", "gencons"}, section: foreignSection},
	{first: []string{"end"}, section: endSection},
}

// lpParser reads a file in the CPLEX LP format.
type lpParser struct {
	Options
	scanner lpScanner
	// token is the next one to parse, and last is the one before it.
	token, last lpToken
	section     lpSection
	isFromGLPK  bool
	// margin is the indent of the keyword that started the section.
	margin int
	// sums counts the linear expressions so far.
	sums int
	// constants lists the numbers in those expressions that have no variable.
	constants []lpToken

	out    lp.Problem
	names  names
	labels names
	// repeat is the warning of the first name that may stand for two things.
	repeat  lineError
	columns []lpColumn
	entries []lp.Entry
}

type lpColumn struct {
	lo, hi float64
	// line is where the variable first appears.
	line int
	// entry is the index of its latest entry plus 1, by which a second term in one row is found.
	entry int
	// lastSum is the number of the latest expression with a term of it, or 0.
	lastSum                    int
	hasLo                      bool
	isBinary, isSemicontinuous bool
}

// droppedConstant matches the comment in which glpsol records the constant that it leaves out of an objective.
var droppedConstant = lazy.Compile(`^\\\* constant term = (\S+)`)

func (o Options) parseLP(name, content string) (*lp.Problem, []string, error) {
	p := &lpParser{Options: o, scanner: lpScanner{rest: content, line: 1}}
	p.isFromGLPK = strings.HasPrefix(content, `\* Problem: `)
	p.advance()
	if err := p.parse(); err != nil {
		earlier, _ := errors.AsType[lineError](err)
		return nil, nil, fault.At(name, cmp.Or(earlier.line, p.token.line), "%w", err)
	}
	if len(p.columns) == 0 {
		return nil, nil, fault.At(name, 0, "has no variables; a problem needs at least one")
	}
	warnings := append(p.finishBounds(name), p.warnOfExponent(name)...)
	if p.repeat.error != nil {
		warnings = append(warnings, fault.At(name, p.repeat.line, "%w", p.repeat.error).Error())
	}
	if at := strings.Index(content, `\* constant term = `); at >= 0 {
		if m := droppedConstant().FindStringSubmatch(content[at:]); m != nil {
			warnings = append(warnings, fault.At(name, 1+strings.Count(content[:at], "\n"),
				"a comment gives the objective the constant %s, but comments do not count; "+
					"add the constant to the objective if it is meant", text.Quote(m[1])).Error())
		}
	}
	p.out.A = lp.FromEntries(len(p.out.RowLo), len(p.columns), p.entries)
	out := p.out
	return &out, warnings, nil
}

// lineError is an error that lies on an earlier line than the token at which the parser noticed it.
type lineError struct {
	error
	line int
}

// behindf returns an error at the token that was parsed last.
func (p *lpParser) behindf(format string, args ...any) error {
	return lineError{error: fmt.Errorf(format, args...), line: p.last.line}
}

// noteRepeat records a sign that the file's writer gave several things one name.
func (p *lpParser) noteRepeat(name, what string) {
	if p.repeat.error == nil {
		p.repeat.line = p.last.line
		p.repeat.error = fmt.Errorf("%s %s; variables of one name are read as one, "+
			"so give each its own name if they are not", text.Quote(name), what)
	}
}

func (p *lpParser) advance() {
	p.last = p.token
	p.token = p.scanner.next()
}

// peek returns the token after the next.
func (p *lpParser) peek() lpToken {
	s := p.scanner
	return s.next()
}

// keyword returns the section that starts at the next token, if any, and the number of its tokens. A keyword starts
// its line. It is a name instead where the line goes on as a row or a bound would, as in "bin <= 4" or "end: x >= 1".
// So is a variable's name that is indented further than the section's keyword.
func (p *lpParser) keyword() (lpSection, int) {
	if p.token.kind != nameToken || !p.token.startsLine {
		return noSection, 0
	}
	after := p.peek()
	if p.token.indent > p.margin && after.kind != endOfFile && (p.isFromGLPK || p.names.has(p.token.text)) {
		return noSection, 0
	}
	if after.startsLine {
		after = lpToken{}
	}
	for _, k := range lpKeywords {
		isObjective := k.section == minimizeSection || k.section == maximizeSection
		switch {
		case !p.token.is(k.first...), k.second != nil && !after.is(k.second...):
		case k.second != nil:
			return k.section, 2
		case k.section == semicontinuousSection && strings.HasPrefix(strings.ToLower(p.scanner.rest), "-continuous"):
			return k.section, 3
		case isObjective && p.section == noSection:
			return k.section, 1
		case after.kind == relationToken, after.kind == colonToken, after.is("free"):
		case after.kind == signToken && k.section != rowsSection && k.section != boundsSection:
		default:
			return k.section, 1
		}
	}
	return noSection, 0
}

// atSectionEnd reports whether the file or its current section ends before the next token.
func (p *lpParser) atSectionEnd() bool {
	section, _ := p.keyword()
	return section != noSection || p.token.kind == endOfFile
}

const marksLPSolve = "marks lp_solve's format, whose rules differ from CPLEX's; " +
	"write the file in the CPLEX format or as MPS"

func (p *lpParser) parse() error {
	if section, _ := p.keyword(); section != minimizeSection && section != maximizeSection {
		if p.token.is("NAME", "ROWS") || p.token.text == "*" {
			return errors.New("this is MPS, not the LP format; give the file the extension .mps")
		}
		if strings.HasPrefix(p.token.text, "/") {
			return errors.New("a comment in /* */ or after // " + marksLPSolve)
		}
		return errors.New("the file does not start with its objective; start it with Minimize or Maximize")
	}
	for p.section != endSection {
		if p.token.kind == endOfFile {
			return errors.New("the file ends before End, so it is cut short; fetch it again, or end it with that line")
		}
		if err := p.enterSection(); err != nil {
			return err
		}
		if err := p.readSection(); err != nil {
			return err
		}
	}
	return nil
}

// enterSection passes the keyword that starts a section.
func (p *lpParser) enterSection() error {
	section, length := p.keyword()
	isObjective := section == minimizeSection || section == maximizeSection
	switch {
	case section == foreignSection:
		return fmt.Errorf("the section %s is not linear programming, and this is an LP tool; "+
			"remove it to solve the linear part", text.Quote(p.token.text))
	case isObjective && p.section != noSection:
		return errors.New("this starts a second objective; keep one, or rename the variable if it is one")
	case p.couldBeDeclared():
		return fmt.Errorf("%s could be the variable or the start of a section; indent it further than the "+
			"section's keyword if it is the variable, and otherwise change its letter case", text.Quote(p.token.text))
	}
	p.section = section
	p.margin = p.token.indent
	for range length {
		p.advance()
	}
	if p.token.kind == colonToken && isObjective {
		return errors.New("a colon after the sense " + marksLPSolve)
	}
	return nil
}

// couldBeDeclared reports whether a keyword is also a variable's name, in a list of names that are not indented.
func (p *lpParser) couldBeDeclared() bool {
	isList := slices.Contains([]lpSection{integerSection, binarySection, semicontinuousSection}, p.section)
	after := p.peek()
	return isList && p.names.has(p.token.text) && after.kind != endOfFile &&
		max(p.last.indent, after.indent) <= p.token.indent
}

func (p *lpParser) readSection() error {
	item := p.declaration
	switch p.section {
	case minimizeSection, maximizeSection:
		return p.objective()
	case endSection:
		if p.token.kind != endOfFile {
			return fmt.Errorf("%s follows End; remove it, or move End to the last line", text.Quote(p.token.text))
		}
	case rowsSection:
		item = p.row
	case boundsSection:
		item = p.bound
	default:
	}
	for !p.atSectionEnd() {
		if err := item(); err != nil {
			return err
		}
		if err := checkNames(max(len(p.out.RowLo), len(p.columns))); err != nil {
			return err
		}
	}
	return nil
}

// unexpected returns the error for a token that does not belong where it stands.
func (p *lpParser) unexpected(wanted string) error {
	switch {
	case p.token.kind == endOfFile:
		return fmt.Errorf("the file ends where %s should follow, so it is cut short; fetch it again", wanted)
	case slices.Contains([]string{"[", "]", "^", "*"}, p.token.text):
		return fmt.Errorf("%s marks a quadratic term or a product, and this is an LP tool; "+
			"write each term as a number and a name, as in 3 x", text.Quote(p.token.text))
	case falseOperator(p.token.text) != 0:
		return fmt.Errorf("%#U is no operator of the format; write +, -, <=, >= or =, and a space for a product",
			falseOperator(p.token.text))
	case p.token.text == "->":
		return errors.New("an indicator constraint is not linear programming, and this is an LP tool; remove it")
	case p.token.startsLine && p.token.kind == nameToken:
		return p.behindf("%s should follow %s, but the next line starts with %s; add what is missing",
			wanted, text.Quote(p.last.text), text.Quote(p.token.text))
	default:
		return fmt.Errorf("%s stands where %s should; correct the line", text.Quote(p.token.text), wanted)
	}
}

// variable passes the name of a variable, and returns its column.
func (p *lpParser) variable() (int, error) {
	if p.token.kind != nameToken || p.token.is("inf", "infinity") {
		return 0, p.unexpected("a variable's name")
	}
	if strings.HasSuffix(p.token.text, ";") {
		return 0, fmt.Errorf("%s ends with a semicolon, which the CPLEX format would take as part of the name; "+
			"remove it", text.Quote(p.token.text))
	}
	col, isNew := p.names.add(p.token.text)
	if isNew {
		p.columns = push(p.columns, lpColumn{hi: math.Inf(1), line: p.token.line})
		p.out.C = push(p.out.C, 0)
	}
	p.advance()
	return col, nil
}
