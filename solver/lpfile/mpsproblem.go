package lpfile

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// problem returns the parsed problem and the warnings.
func (p *mpsParser) problem() (*lp.Problem, []string, error) {
	if len(p.columns) == 0 {
		return nil, nil, fault.At(p.file, 0, "has no columns; a problem needs at least one variable under COLUMNS")
	}
	out := &lp.Problem{Name: p.name, Maximize: p.maximize}
	objective := slices.IndexFunc(p.rows, func(r mpsRow) bool { return r.kind == 'N' })
	if p.objectiveName != "" {
		named, ok := p.rowNames.find(p.objectiveName)
		if !ok || p.rows[named].kind != 'N' {
			return nil, nil, fault.At(p.file, 0, "OBJNAME is %s, which is no row of type N; name one that is",
				text.Quote(p.objectiveName))
		}
		objective = named
	}
	p.warnOfBareColumns()
	p.dropText()
	out.C = make([]float64, len(p.columns))
	if objective >= 0 {
		out.Offset = 0 - p.rows[objective].rhs
	} else {
		p.warnf("there is no N row, so the objective is 0")
	}
	out.Lo, out.Hi = p.bounds()
	number := make([]int32, len(p.rows))
	out.RowLo = make([]float64, 0, len(p.rows))
	out.RowHi = make([]float64, 0, len(p.rows))
	for i, r := range p.rows {
		number[i] = int32(len(out.RowLo))
		if r.kind != 'N' {
			lo, hi := r.limits()
			out.RowLo = append(out.RowLo, lo)
			out.RowHi = append(out.RowHi, hi)
		}
	}
	a := lp.NewSparse(len(out.RowLo), len(p.entries))
	var column lp.Column
	for j, entries := range p.entriesByColumn() {
		column.Rows, column.Values = column.Rows[:0], column.Values[:0]
		for k, e := range entries {
			switch {
			case k > 0 && e.row == entries[k-1].row:
				return nil, nil, fault.At(p.file, int(e.line),
					"this column already has an entry in that row, on line %d; keep one", entries[k-1].line)
			case int(e.row) == objective:
				out.C[j] = e.value
			case p.rows[e.row].kind != 'N' && e.value != 0:
				column.Rows = append(column.Rows, number[e.row])
				column.Values = append(column.Values, e.value)
			}
		}
		a.Append(column)
	}
	out.A = a
	return out, p.warnings, nil
}

// entriesByColumn yields every column's entries, in the order of their rows and then of their lines.
func (p *mpsParser) entriesByColumn() iter.Seq2[int, []mpsEntry] {
	rest := p.entries
	if byColumn := func(a, b mpsEntry) int { return int(a.col - b.col) }; !slices.IsSortedFunc(rest, byColumn) {
		slices.SortFunc(rest, byColumn)
	}
	return func(yield func(int, []mpsEntry) bool) {
		for j := range p.columns {
			n := 0
			for n < len(rest) && int(rest[n].col) == j {
				n++
			}
			slices.SortFunc(rest[:n], func(a, b mpsEntry) int { return int(cmp.Or(a.row-b.row, a.line-b.line)) })
			if !yield(j, rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func (r mpsRow) limits() (lo, hi float64) {
	width := math.Inf(1)
	if r.hasSpan {
		width = math.Abs(r.span)
	}
	switch {
	case math.IsInf(r.rhs, 0):
		return math.Inf(-1), math.Inf(1)
	case r.kind == 'G' || r.kind == 'E' && r.span > 0:
		return r.rhs, r.rhs + width
	case r.kind == 'L' || r.span < 0:
		return r.rhs - width, r.rhs
	default:
		return r.rhs, r.rhs
	}
}
