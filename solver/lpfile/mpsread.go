package lpfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// mpsInfinity is the size from which a bound in an MPS file is infinite.
const mpsInfinity = 1e20

// mpsParser holds the parsed sections of an MPS file.
type mpsParser struct {
	file, section string
	line          int
	warnings      []string

	name, objectiveName   string
	maximize              bool
	rows                  []mpsRow
	columns               []mpsColumn
	rowIndex, columnIndex map[string]int
	entries               []mpsEntry
	lastColumn            string
	// sets has the first set's name for each of RHS, RANGES and BOUNDS, and lastSets the latest.
	sets, lastSets map[string]string
	warned         map[string]bool
	// hasSpaces is set once a column's name has had one. fields is scratch.
	hasSpaces bool
	fields    []string
}

type mpsRow struct {
	kind            string
	rhs, span       float64
	hasRHS, hasSpan bool
}

type mpsColumn struct {
	lo, hi float64
	hasLo  bool
	// upLine is the line of its last UP bound. bareLine is the line of its first bound, while it has no entries.
	upLine, bareLine int
}

type mpsEntry struct {
	row, col, line int32
	value          float64
}

func newMPSParser(file string) *mpsParser {
	return &mpsParser{
		file:        file,
		rowIndex:    map[string]int{},
		columnIndex: map[string]int{},
		sets:        map[string]string{},
		lastSets:    map[string]string{},
		warned:      map[string]bool{},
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
	if len(p.rows) > maxDimension || len(p.columns) > maxDimension {
		return fmt.Errorf("the problem is above the limit of %d rows or columns; use a smaller one", maxDimension)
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
	if _, ok := p.rowIndex[fields[1]]; ok {
		return fmt.Errorf("row %s is declared twice; give one another name", text.Quote(fields[1]))
	}
	p.rowIndex[strings.Clone(fields[1])] = len(p.rows)
	p.rows = append(p.rows, mpsRow{kind: kind})
	return nil
}

// pairs calls use for each row and value in the fields.
func (p *mpsParser) pairs(fields []string, use func(row int, value float64) error) error {
	if len(fields) != 2 && len(fields) != 4 {
		return errors.New("cannot read this line; after the name write one or two pairs of a row and a number")
	}
	for pair := range slices.Chunk(fields, 2) {
		row, ok := p.rowIndex[pair[0]]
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
	if slices.ContainsFunc(fields, func(f string) bool { return strings.EqualFold(f, "'MARKER'") }) {
		return errors.New("a MARKER declares integer variables, and this is an LP tool; " +
			"remove the markers to solve the relaxation")
	}
	col, ok := p.columnIndex[fields[0]]
	if !ok {
		col = p.addColumn(fields[0])
	}
	p.columns[col].bareLine = 0
	p.lastColumn = fields[0]
	return p.pairs(fields[1:], func(row int, value float64) error {
		if math.IsInf(value, 0) {
			return errors.New("a coefficient is infinite; write a finite number")
		}
		p.entries = append(p.entries, mpsEntry{row: int32(row), col: int32(col), line: int32(p.line), value: value})
		return nil
	})
}

func (p *mpsParser) addColumn(name string) int {
	p.columnIndex[strings.Clone(name)] = len(p.columns)
	p.columns = append(p.columns, mpsColumn{hi: math.Inf(1)})
	p.hasSpaces = p.hasSpaces || strings.Contains(name, " ")
	return len(p.columns) - 1
}

// inFirstSet reports whether a line belongs to its section's first set. A blank name continues the set of
// the line before.
func (p *mpsParser) inFirstSet(set string) bool {
	set = cmp.Or(set, p.lastSets[p.section])
	p.lastSets[p.section] = set
	first, ok := p.sets[p.section]
	if !ok {
		p.sets[p.section], first = set, set
	}
	if set != first && !p.warned[p.section] {
		p.warned[p.section] = true
		p.warnf("%s has several sets; the first, %s, counts, and %s is left out",
			p.section, text.Quote(first), text.Quote(set))
	}
	return set == first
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
		freesRow := r.kind == "L" && value > 0 || r.kind == "G" && value < 0
		switch {
		case !inFirstSet:
		case *given:
			return fmt.Errorf("a row gets a second value in %s; keep one", p.section)
		case p.section == "RHS" && math.IsInf(value, 0) && !freesRow:
			return fmt.Errorf("a row of type %s cannot have this infinite right-hand side; "+
				"write a number below 1e20", r.kind)
		default:
			*into, *given = value, true
		}
		return nil
	})
}

// problem returns the parsed problem and the warnings.
func (p *mpsParser) problem() (*lp.Problem, []string, error) {
	if len(p.columns) == 0 {
		return nil, nil, fault.At(p.file, 0, "has no columns; a problem needs at least one variable under COLUMNS")
	}
	out := &lp.Problem{Name: p.name, Maximize: p.maximize, C: make([]float64, len(p.columns))}
	objective := slices.IndexFunc(p.rows, func(r mpsRow) bool { return r.kind == "N" })
	if p.objectiveName != "" {
		named, ok := p.rowIndex[p.objectiveName]
		if !ok || p.rows[named].kind != "N" {
			return nil, nil, fault.At(p.file, 0, "OBJNAME is %s, which is no row of type N; name one that is",
				text.Quote(p.objectiveName))
		}
		objective = named
	}
	p.warnOfBareColumns()
	p.line = 0
	if objective >= 0 {
		out.Offset = 0 - p.rows[objective].rhs
	} else {
		p.warnf("there is no N row, so the objective is 0")
	}
	number := make([]int, len(p.rows))
	for i, r := range p.rows {
		number[i] = len(out.RowLo)
		if r.kind != "N" {
			lo, hi := r.limits()
			out.RowLo = append(out.RowLo, lo)
			out.RowHi = append(out.RowHi, hi)
		}
	}
	slices.SortFunc(p.entries, func(a, b mpsEntry) int { return int(cmp.Or(a.col-b.col, a.row-b.row, a.line-b.line)) })
	entries := make([]lp.Entry, 0, len(p.entries))
	for k, e := range p.entries {
		switch {
		case k > 0 && e.row == p.entries[k-1].row && e.col == p.entries[k-1].col:
			return nil, nil, fault.At(p.file, int(e.line),
				"this column already has an entry in that row, on line %d; keep one", p.entries[k-1].line)
		case int(e.row) == objective:
			out.C[e.col] = e.value
		case p.rows[e.row].kind != "N":
			entries = append(entries, lp.Entry{Row: number[e.row], Col: int(e.col), Value: e.value})
		}
	}
	out.A = lp.FromEntries(len(out.RowLo), len(out.C), entries)
	out.Lo, out.Hi = p.bounds()
	return out, p.warnings, nil
}

func (r mpsRow) limits() (lo, hi float64) {
	width := math.Inf(1)
	if r.hasSpan && !math.IsInf(r.rhs, 0) {
		width = math.Abs(r.span)
	}
	switch {
	case math.IsInf(r.rhs, 0):
		return math.Inf(-1), math.Inf(1)
	case r.kind == "G" || r.kind == "E" && r.span > 0:
		return r.rhs, r.rhs + width
	case r.kind == "L" || r.span < 0:
		return r.rhs - width, r.rhs
	default:
		return r.rhs, r.rhs
	}
}
