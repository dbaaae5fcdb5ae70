package solvertest

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

// Dual returns the dual of a problem that minimises. It has a variable for each finite limit of p.
func Dual(p *lp.Problem) *lp.Problem {
	d := &lp.Problem{Maximize: true, Offset: p.Offset, RowLo: p.C, RowHi: p.C}
	a := lp.NewSparse(len(p.C), 0)
	add := func(column lp.Column, lo, hi float64) {
		variables := [][3]float64{{lo, 0, math.Inf(1)}, {hi, math.Inf(-1), 0}}
		if lo == hi {
			variables = [][3]float64{{lo, math.Inf(-1), math.Inf(1)}}
		}
		for _, v := range variables {
			if !math.IsInf(v[0], 0) {
				a.Append(column)
				d.C = append(d.C, v[0])
				d.Lo = append(d.Lo, v[1])
				d.Hi = append(d.Hi, v[2])
			}
		}
	}
	for i, row := range lp.Columns(lp.Transpose(p.A)) {
		add(row, p.RowLo[i], p.RowHi[i])
	}
	for j := range p.C {
		add(lp.Column{Rows: []int32{int32(j)}, Values: []float64{1}}, p.Lo[j], p.Hi[j])
	}
	d.A = a
	return d
}

// InOtherUnits scales each row and column by up to some powers of ten, either way. The optimum stays.
func InOtherUnits(p *lp.Problem, seed uint64, decades float64) *lp.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	factors := func(n int) []float64 {
		f := make([]float64, n)
		for i := range f {
			f[i] = math.Pow(10, decades*(2*random.Float64()-1))
		}
		return f
	}
	rows := factors(len(p.RowLo))
	cols := factors(len(p.C))
	var entries []lp.Entry
	for j, col := range lp.Columns(p.A) {
		for k, i := range col.Rows {
			entries = append(entries, lp.Entry{Row: int(i), Col: j, Value: col.Values[k] * rows[i] * cols[j]})
		}
	}
	times := func(v, f []float64) []float64 { return floats.MulTo(make([]float64, len(v)), v, f) }
	over := func(v, f []float64) []float64 { return floats.DivTo(make([]float64, len(v)), v, f) }
	return &lp.Problem{
		Maximize: p.Maximize,
		C:        times(p.C, cols),
		Offset:   p.Offset,
		A:        lp.FromEntries(len(rows), len(cols), entries),
		RowLo:    times(p.RowLo, rows),
		RowHi:    times(p.RowHi, rows),
		Lo:       over(p.Lo, cols),
		Hi:       over(p.Hi, cols),
	}
}

// Uneven multiplies each cost, coefficient and pair of limits by a power of ten of its own. No scaling of rows and
// columns undoes that, and the answer changes.
func Uneven(p *lp.Problem, seed uint64, decades int) *lp.Problem {
	random := rand.New(rand.NewPCG(seed, 3))
	factor := func() float64 { return math.Pow10(random.IntN(2*decades+1) - decades) }
	q := &lp.Problem{Maximize: p.Maximize, Offset: p.Offset}
	var entries []lp.Entry
	for j, col := range lp.Columns(p.A) {
		for k, i := range col.Rows {
			entries = append(entries, lp.Entry{Row: int(i), Col: j, Value: col.Values[k] * factor()})
		}
		q.C = append(q.C, p.C[j]*factor())
		f := factor()
		q.Lo = append(q.Lo, p.Lo[j]*f)
		q.Hi = append(q.Hi, p.Hi[j]*f)
	}
	for i := range p.RowLo {
		f := factor()
		q.RowLo = append(q.RowLo, p.RowLo[i]*f)
		q.RowHi = append(q.RowHi, p.RowHi[i]*f)
	}
	q.A = lp.FromEntries(len(q.RowLo), len(q.C), entries)
	return q
}
