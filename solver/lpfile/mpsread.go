package lpfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// mpsInfinity is the size from which a bound in an MPS file is infinite.
const mpsInfinity = 1e20

// mpsParser holds the parsed sections of an MPS file.
type mpsParser struct {
	Options
	file, section  string
	line           int
	warnings       []string
	hasSecondBound bool

	name, objectiveName   string
	maximize              bool
	rows                  []mpsRow
	columns               []mpsColumn
	rowNames, columnNames names
	entries               []mpsEntry
	// room is about the number of lines, and sets the capacity that the lists start with. That saves copying them,
	// and the system gives a page no memory until it is used.
	room int
	// lastColumn is the name on the latest line of COLUMNS, and lastNumber is its number.
	lastColumn string
	lastNumber int
	// sets is for RHS, RANGES and BOUNDS, in that order.
	sets [3]mpsSets
	// isInteger is set between the markers of integer columns.
	isInteger bool
	// hasSpaces is set once a column's name has had one. fields is scratch.
	hasSpaces bool
	fields    []string
}

// mpsSets holds the names of the first and the latest set in a section.
type mpsSets struct {
	first, last       string
	hasAny, hasWarned bool
}

type mpsRow struct {
	rhs, span       float64
	kind            byte
	hasRHS, hasSpan bool
}

type mpsColumn struct {
	lo, hi float64
	// upLine is the line of its last UP bound. bareLine is the line of its first bound, while it has no entries.
	upLine, bareLine int32
	hasLo, hasHi     bool
	// isMarked is set for a column between integer markers.
	isMarked         bool
	isSemicontinuous bool
}

type mpsEntry struct {
	row, col, line int32
	value          float64
}

// dropText lets go of all that refers to the file's text. The memory of a large file is then freed at once, for the
// problem that is about to be built.
func (p *mpsParser) dropText() {
	*p = mpsParser{file: p.file, warnings: p.warnings, rows: p.rows, columns: p.columns, entries: p.entries}
	if len(p.entries) > 500_000 {
		runtime.GC()
	}
}

func (p *mpsParser) warnf(format string, args ...any) {
	p.warnings = append(p.warnings, fault.At(p.file, p.line, format, args...).Error())
}

func (p *mpsParser) sense(word string) error {
	i := slices.Index([]string{"MAX", "MIN", "MAXIMIZE", "MINIMIZE", "MAXIMISE", "MINIMISE"}, strings.ToUpper(word))
	if i < 0 {
		return fmt.Errorf("OBJSENSE cannot be %s; write MAX or MIN", text.Quote(word))
	}
	p.maximize = i%2 == 0
	return nil
}

func (p *mpsParser) data(fields []string) error {
	if len(fields) == 0 {
		return nil
	}
	if err := checkNames(max(len(p.rows), len(p.columns))); err != nil {
		return err
	}
	switch p.section {
	case "ROWS":
		return p.row(fields)
	case "COLUMNS":
		return p.column(fields)
	case "RHS", "RANGES":
		return p.rowValues(fields)
	case "BOUNDS":
		return p.bound(fields)
	default:
		return errors.New("this line is in no section; " +
			"an MPS file starts with NAME and ROWS, and a comment starts with * in column 1")
	}
}

func (p *mpsParser) row(fields []string) error {
	kind := strings.ToUpper(fields[0])
	if len(fields) != 2 || !slices.Contains([]string{"N", "L", "G", "E"}, kind) {
		return errors.New("cannot read this row; write its type, which is N, L, G or E, and its name")
	}
	if p.rows == nil {
		p.rows = make([]mpsRow, 0, p.room/2)
		p.rowNames.list = make([]string, 0, p.room/2)
	}
	if _, isNew := p.rowNames.add(fields[1]); !isNew {
		return fmt.Errorf("row %s is declared twice; give one another name", text.Quote(fields[1]))
	}
	p.rows = push(p.rows, mpsRow{kind: kind[0]})
	return nil
}

// pairs calls use for each row and value in the fields.
func (p *mpsParser) pairs(fields []string, use func(row int, value float64) error) error {
	if len(fields) != 2 && len(fields) != 4 {
		return errors.New("cannot read this line; after the name write one or two pairs of a row and a number")
	}
	for pair := range slices.Chunk(fields, 2) {
		row, ok := p.rowNames.find(pair[0])
		if !ok {
			return fmt.Errorf("row %s is not in ROWS; declare it there, in the same letter case", text.Quote(pair[0]))
		}
		value, err := text.Number(pair[1])
		if err != nil {
			return err
		}
		if err := use(row, value); err != nil {
			return err
		}
	}
	return nil
}

func (p *mpsParser) column(fields []string) error {
	if slices.ContainsFunc(fields, func(f string) bool { return f[0] == '\'' && strings.EqualFold(f, "'MARKER'") }) {
		return p.marker(fields[len(fields)-1])
	}
	if fields[0] != p.lastColumn {
		p.lastColumn = fields[0]
		p.lastNumber = p.addColumn(fields[0])
	}
	col := p.lastNumber
	p.columns[col].bareLine = 0
	p.columns[col].isMarked = p.columns[col].isMarked || p.isInteger
	return p.pairs(fields[1:], func(row int, value float64) error {
		if math.IsInf(value, 0) {
			return errors.New("a coefficient is infinite; write a finite number")
		}
		p.entries = append(p.entries, mpsEntry{row: int32(row), col: int32(col), line: int32(p.line), value: value})
		return nil
	})
}

// marker reads a line that starts or ends a block of integer columns.
func (p *mpsParser) marker(kind string) error {
	kind = strings.ToUpper(kind)
	switch {
	case !p.Relax:
		return errors.New("a MARKER declares integer variables, " + relaxAdvice)
	case kind != "'INTORG'" && kind != "'INTEND'":
		return fmt.Errorf("the marker %s cannot be relaxed; only 'INTORG' and 'INTEND' can, so remove it",
			text.Quote(kind))
	}
	p.isInteger = kind == "'INTORG'"
	return nil
}

// addColumn returns the number of a column, and makes the column if it is new.
func (p *mpsParser) addColumn(name string) int {
	if p.columns == nil {
		p.columns = make([]mpsColumn, 0, p.room)
		p.columnNames.list = make([]string, 0, p.room)
		p.entries = make([]mpsEntry, 0, 2*p.room)
	}
	col, isNew := p.columnNames.add(name)
	if isNew {
		p.columns = push(p.columns, mpsColumn{hi: math.Inf(1)})
		p.hasSpaces = p.hasSpaces || strings.Contains(name, " ")
	}
	return col
}

// currentSets returns the sets of the section that is being read.
func (p *mpsParser) currentSets() *mpsSets {
	return &p.sets[slices.Index([]string{"RHS", "RANGES", "BOUNDS"}, p.section)]
}

// inFirstSet reports whether a line belongs to its section's first set. A blank name continues the set of
// the line before.
func (p *mpsParser) inFirstSet(set string) bool {
	s := p.currentSets()
	s.last = cmp.Or(set, s.last)
	if !s.hasAny {
		s.first, s.hasAny = s.last, true
	}
	if s.last != s.first && !s.hasWarned {
		s.hasWarned = true
		p.warnf("%s has several sets; the first, %s, counts, and %s is left out",
			p.section, text.Quote(s.first), text.Quote(s.last))
	}
	return s.last == s.first
}

func (p *mpsParser) rowValues(fields []string) error {
	set := ""
	if len(fields)%2 == 1 {
		set, fields = fields[0], fields[1:]
	}
	inFirstSet := p.inFirstSet(set)
	return p.pairs(fields, func(row int, value float64) error {
		r := &p.rows[row]
		into, given := &r.rhs, &r.hasRHS
		if p.section == "RANGES" {
			into, given = &r.span, &r.hasSpan
		}
		value = roundToInf(value, mpsInfinity)
		// An infinite right-hand side is allowed only where it leaves the row free.
		freesRow := r.kind == 'L' && value > 0 || r.kind == 'G' && value < 0
		switch {
		case !inFirstSet:
		case *given:
			return fmt.Errorf("a row gets a second value in %s; keep one", p.section)
		case p.section == "RHS" && math.IsInf(value, 0) && !freesRow:
			return fmt.Errorf("a row of type %c cannot have this infinite right-hand side; "+
				"write a number below 1e20", r.kind)
		default:
			*into, *given = value, true
		}
		return nil
	})
}
