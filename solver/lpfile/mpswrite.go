package lpfile

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"lpscale/solver/lp"
)

// writeMPS writes free form, laid out so that it is fixed form too wherever numbers fit twelve
// characters. Readers disagree on OBJSENSE and on the sign of an objective's constant, so a maximum
// becomes the minimum of the negated objective, and a constant becomes a variable fixed at 1.
func writeMPS(path string, p *lp.Problem) error {
	p = uncrossed(p)
	return writeText(path, func(w *bufio.Writer) {
		line := func(kind, first, second string, value float64) {
			fmt.Fprintf(w, " %-2s %-8s  %-8s  %s\n", kind, first, second, formatFloat(value))
		}
		row := func(i int) string { return fmt.Sprint("R", i+1) }
		fmt.Fprintf(w, "NAME          %s\nROWS\n N  COST\n", mpsName(p.Name))
		for i := range p.RowLo {
			kind, _ := rowType(p.RowLo[i], p.RowHi[i])
			fmt.Fprintf(w, " %s  %s\n", kind, row(i))
		}
		fmt.Fprintln(w, "COLUMNS")
		for j, col := range lp.Columns(p.A) {
			name := fmt.Sprint("X", j+1)
			line("", name, "COST", p.Sign()*p.C[j])
			for k, i := range col.Rows {
				line("", name, row(int(i)), col.Values[k])
			}
		}
		if p.Offset != 0 {
			line("", "CONSTANT", "COST", p.Sign()*p.Offset)
		}
		fmt.Fprintln(w, "RHS")
		for i := range p.RowLo {
			if _, rhs := rowType(p.RowLo[i], p.RowHi[i]); rhs != 0 {
				line("", "RHS", row(i), rhs)
			}
		}
		fmt.Fprintln(w, "RANGES")
		for i := range p.RowLo {
			if span := p.RowHi[i] - p.RowLo[i]; span != 0 && !math.IsInf(span, 0) {
				line("", "RANGE", row(i), span)
			}
		}
		fmt.Fprintln(w, "BOUNDS")
		for j, lo := range p.Lo {
			name := fmt.Sprint("X", j+1)
			hi := p.Hi[j]
			switch {
			case lo == hi:
				line("FX", "BOUND", name, lo)
			case math.IsInf(lo, -1) && math.IsInf(hi, 1):
				fmt.Fprintf(w, " FR BOUND     %s\n", name)
			case math.IsInf(lo, -1):
				fmt.Fprintf(w, " MI BOUND     %s\n", name)
			case lo != 0 || hi < 0:
				line("LO", "BOUND", name, lo)
			}
			if lo != hi && !math.IsInf(hi, 1) {
				line("UP", "BOUND", name, hi)
			}
		}
		if p.Offset != 0 {
			line("FX", "BOUND", "CONSTANT", 1)
		}
		fmt.Fprintln(w, "ENDATA")
	})
}

// uncrossed returns p with a further row for each upper limit that lies below its lower limit. Solvers refuse a
// variable with such bounds, and a range cannot express such a row.
func uncrossed(p *lp.Problem) *lp.Problem {
	if !p.BoundsCross() {
		return p
	}
	q := *p
	q.RowLo = slices.Clone(p.RowLo)
	q.RowHi = slices.Clone(p.RowHi)
	q.Hi = slices.Clone(p.Hi)
	moveToRow := func(hi *float64) int {
		q.RowLo = append(q.RowLo, math.Inf(-1))
		limit := *hi
		*hi = math.Inf(1)
		q.RowHi = append(q.RowHi, limit)
		return len(q.RowHi) - 1
	}
	twins := make([]int, len(p.RowLo))
	for i := range twins {
		if p.RowLo[i] > p.RowHi[i] {
			twins[i] = moveToRow(&q.RowHi[i])
		}
	}
	var entries []lp.Entry
	for j, col := range lp.Columns(p.A) {
		for k, i := range col.Rows {
			entries = append(entries, lp.Entry{Row: int(i), Col: j, Value: col.Values[k]})
			if twins[i] > 0 {
				entries = append(entries, lp.Entry{Row: twins[i], Col: j, Value: col.Values[k]})
			}
		}
		if p.Lo[j] > p.Hi[j] {
			entries = append(entries, lp.Entry{Row: moveToRow(&q.Hi[j]), Col: j, Value: 1})
		}
	}
	q.A = lp.FromEntries(len(q.RowLo), len(q.C), entries)
	return &q
}

func rowType(lo, hi float64) (kind string, rhs float64) {
	switch {
	case lo == hi:
		return "E", lo
	case !math.IsInf(lo, -1):
		return "G", lo
	case !math.IsInf(hi, 1):
		return "L", hi
	default:
		return "N", 0
	}
}

// mpsName returns the letters and digits of name that fit the name field.
func mpsName(name string) string {
	name = strings.Map(func(r rune) rune {
		if r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return -1
	}, name+"LP")
	return name[:min(len(name), 8)]
}
