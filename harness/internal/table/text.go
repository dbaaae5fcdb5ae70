package table

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
)

const (
	// maxTitleLines is how many of the first lines may each be the header.
	maxTitleLines = 100
	// maxLaterHeaders is how many further lines are tried, of those that stand above a rule or the start of numbers.
	maxLaterHeaders = 1000
)

// A dialect is a way to cut a line into cells.
type dialect struct {
	// separator is a space for any run of blanks.
	separator rune
	// isWide has the cells of a header stand two blanks apart, so that a name may hold one.
	isWide bool
	// isFramed is set where every row starts with a bar, as in Markdown.
	isFramed bool
	// ends are the places at which the columns end, where a rule under the header fixes them.
	ends []int
}

var dialects = []dialect{
	{separator: ','}, {separator: ';'}, {separator: '\t'}, {separator: '|'},
	{separator: ' '}, {separator: ' ', isWide: true},
}

var (
	rule      = lazy.Compile(`^[\s|+:#]*[-=─━_]{2}[-=─━_\s|+:┼]*$|^\|[-:| ]*-[-:| ]*$`)
	sacctRule = lazy.Compile(`^(-+ )+-+ ?$`)
	// field is a quoted name, or a word with the unit in brackets that follows it.
	field       = lazy.Compile(`"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?`)
	gap         = lazy.Compile(`\s{2,}|\t`)
	hasSentence = lazy.Compile(`( \pL+){4}.*[.:]$`)
	// enumerated matches a header that numbers its columns, as "(1) ranks (2) mean time" does.
	enumerated = lazy.Compile(`^\s*[(\[]1[)\]].* [(\[]2[)\]]`)
	enumerator = lazy.Compile(`\s+([(\[]\d+[)\]])`)
	// number also matches a time on the clock, or with its unit.
	number = lazy.Compile(`^[-+]?[.,]?\d[\d.,:'’ eE+±\-]*(?:[a-zµμ]{1,3}[\d. ]*){0,3}(?:[%×]|/\pL+)?$`)
)

// countedNoun matches a name such as "2 threads", whose word is too long for a unit of time.
var countedNoun = lazy.Compile(`^\d+ ?(?i:threads?|nodes?|cores?|ranks?|procs?|process(es)?|[cg]pus?|tasks?|workers?)$`)

func isNumber(cell string) bool {
	return number().MatchString(cell) && !countedNoun().MatchString(cell)
}

func (d dialect) reader(content string) *csv.Reader {
	r := csv.NewReader(strings.NewReader(content))
	r.Comma = d.separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = d.separator != '\t'
	return r
}

// needsReader reports whether a character may be more than itself in a line of CSV.
func needsReader(r rune) bool { return r == '"' || unicode.IsSpace(r) }

// split cuts one line, leniently.
func (d dialect) split(line string, isHeader bool) []string {
	var cells []string
	switch {
	case d.ends != nil:
		runes := []rune(line)
		from := 0
		for _, end := range d.ends {
			cells = append(cells, string(runes[min(from, len(runes)):min(end, len(runes))]))
			from = end
		}
	case d.separator == '|':
		if d.isFramed {
			line = strings.TrimPrefix(strings.TrimSpace(line), "|")
		}
		cells = strings.Split(line, "|")
	case d.separator != ' ' && line != "" && !strings.ContainsFunc(line, needsReader):
		cells = strings.Split(line, string(d.separator))
	case d.separator != ' ':
		reader := d.reader(line)
		reader.LazyQuotes = true
		cells, _ = reader.Read() // a line that cannot be read has none
	case isHeader && d.isWide && enumerated().MatchString(line):
		cells = strings.Split(enumerator().ReplaceAllString(strings.TrimSpace(line), "\n$1"), "\n")
	case d.isWide && (isHeader || gap().MatchString(strings.TrimSpace(line))):
		cells = gap().Split(strings.TrimSpace(line), -1)
	default:
		cells = field().FindAllString(strings.ReplaceAll(line, " ± ", " "), -1) // JMH gives the error a column
	}
	if d.separator == ' ' || d.separator == '|' {
		for i, cell := range cells {
			cells[i] = strings.Trim(cell, " *`\"")
		}
	}
	return trimmed(cells)
}

// trimmed drops the space around cells, and the empty cells at the end.
func trimmed(cells []string) []string {
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//")
}

func uncommented(line string) string {
	if rest := strings.TrimLeft(line, "#%/ \t"); isComment(line) && strings.IndexAny(rest, ",;|") != 0 {
		return rest
	}
	return line
}

// candidate is a line that may be the header.
type candidate struct {
	dialect
	index  int
	header []string
	// fits is set if the first row under it has as many cells, and a number.
	fits bool
	// isRow is set if it has its numbers just where that row has.
	isRow bool
	// isRuled is set for the header of a Markdown table.
	isRuled bool
}

// mayBeHeader is a quick test of a line that is far down a page.
func mayBeHeader(line, next string) bool {
	startsWithDigit := func(s string) bool {
		s = strings.TrimLeft(s, " \t|")
		return s != "" && s[0] >= '0' && s[0] <= '9'
	}
	return !startsWithDigit(line) && (startsWithDigit(next) || strings.Contains(next, "-") && rule().MatchString(next))
}

func candidates(lines []string) []candidate {
	var all []candidate
	later := 0
	for i, line := range lines {
		if i >= maxTitleLines {
			if i+1 == len(lines) || later == maxLaterHeaders || !mayBeHeader(line, lines[i+1]) {
				continue
			}
			later++
		}
		under := slices.IndexFunc(lines[i+1:min(len(lines), i+2*maxTitleLines)], func(l string) bool {
			return strings.Trim(l, " \t,;") != "" && !isComment(l) && !rule().MatchString(l)
		})
		own := dialects
		isRuled := i+1 < len(lines) && sacctRule().MatchString(lines[i+1])
		if isRuled && len(lines[i+1]) >= len(strings.TrimRight(line, " ")) {
			fixed := dialect{separator: ' '}
			for _, m := range field().FindAllStringIndex(lines[i+1], -1) {
				fixed.ends = append(fixed.ends, m[1])
			}
			own = append([]dialect{fixed}, own...)
		}
		for _, d := range own {
			d.isFramed = d.separator == '|' && strings.HasPrefix(strings.TrimSpace(line), "|")
			c := candidate{dialect: d, index: i, header: d.split(line, true)}
			if d.ends == nil {
				c.header = d.split(uncommented(line), true)
			}
			c.isRuled = d.separator == '|' && i+1 < len(lines) && isMarkdownRule(lines[i+1])
			if under >= 0 {
				row := d.split(lines[i+1+under], false)
				c.fits = len(row) == len(c.header) && slices.ContainsFunc(row, isNumber)
				c.isRow = slices.EqualFunc(row, c.header, func(a, b string) bool { return isNumber(a) == isNumber(b) })
			}
			// Any line of prose has words between blanks.
			if len(c.header) >= 2 && !rule().MatchString(line) && (c.fits || d.separator != ' ' || d.ends != nil) {
				all = append(all, c)
			}
		}
	}
	return all
}

func isMarkdownRule(line string) bool { return strings.Contains(line, "|") && rule().MatchString(line) }

// chooseHeader prefers a line that isHeader takes, and a Markdown table to the prose above it. found reports whether
// isHeader took the line.
func chooseHeader(lines []string, isHeader func([]string) bool) (header *candidate, found bool) {
	all := candidates(lines)
	isNamed := func(c candidate) bool { return (c.fits || !isComment(lines[c.index])) && isHeader(c.header) }
	namesCount := func(cell string) bool { return isHeader([]string{cell, "seconds"}) }
	for _, test := range []func(candidate) bool{
		func(c candidate) bool { return c.isRuled && isNamed(c) },
		func(c candidate) bool { return isNamed(c) && (c.fits || !hasSentence().MatchString(lines[c.index])) },
		func(c candidate) bool { return c.fits && c.isRuled && slices.ContainsFunc(c.header, namesCount) },
		isNamed,
		func(c candidate) bool { return c.fits && c.isRuled },
		func(c candidate) bool { return c.fits },
	} {
		if i := slices.IndexFunc(all, test); i >= 0 {
			return &all[i], isNamed(all[i])
		}
	}
	return nil, false
}

// parseText reads a table of lines. found reports whether isHeader took one of them.
func parseText(path, content string, isHeader func([]string) bool) (t Table, found bool, err error) {
	lines := strings.SplitN(content, "\n", 2*MaxRows)
	lines[len(lines)-1], _, _ = strings.Cut(lines[len(lines)-1], "\n")
	c, found := chooseHeader(lines, isHeader)
	if c == nil {
		return t, false, fault.At(path, 1,
			`has no header that names a worker count and a time; start it with the line "workers,seconds"`)
	}
	if len(c.header) > MaxColumns {
		return t, found, fault.At(path, c.index+1, "is above the limit of %d columns; remove some", MaxColumns)
	}
	t = Table{Line: c.index + 1, Header: c.header, Separator: c.separator, isFixed: c.ends != nil}
	t.Title = titleOf(lines[:c.index], c.isRuled)
	skipped := c.index + 1
	isOnlyWords := found && !slices.ContainsFunc(c.header, isNumber)
	if c.isRow && !isOnlyWords && !isHeader([]string{c.header[0], "seconds"}) {
		t.IsHeadless = true
		skipped--
		for k := range t.Header {
			t.Header[k] = strconv.Itoa(k + 1)
		}
	}
	for range skipped {
		_, content, _ = strings.Cut(content, "\n")
	}
	b := body{Table: &t, dialect: c.dialect, path: path, heading: lastLine(t.Title), section: 1}
	if c.separator == ' ' || c.separator == '|' {
		return t, found, b.readLines(content, skipped, isHeader)
	}
	return t, found, b.readCSV(content, skipped)
}

// titleOf returns the text above a header. On a page, that is the nearest heading and what follows it, with the
// headings that it stands under.
func titleOf(above []string, isPage bool) string {
	var title []string
	depth := math.MaxInt
	for _, line := range slices.Backward(above) {
		level := len(line) - len(strings.TrimLeft(line, "#"))
		if isPage && level > 0 && level < depth {
			depth = level
		} else if depth < math.MaxInt || len(title) >= maxTitleLines {
			continue
		}
		title = append(title, line)
	}
	slices.Reverse(title)
	return strings.Join(title, "\n")
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return strings.Trim(text[strings.LastIndexByte(text, '\n')+1:], "#%/*:=- \t,;")
}
