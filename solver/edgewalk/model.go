package edgewalk

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/edgewalk/internal/lu"
	"lpscale/solver/lp"
)

// model is a problem scaled by powers of two: to minimise cᵀz over [A −I]z = 0 and lo ≤ z ≤ hi. The variables
// after the problem's own are the logicals, which are the values of its rows.
type model struct {
	problem *lp.Problem
	// rows and structurals are the size of A.
	rows, structurals int
	columns, byRow    [][]lu.Entry
	cost, lo, hi      []float64
	// A variable of the problem is its scale times the model's, and a cost costScale times the model's.
	scales    []float64
	costScale float64
}

func newModel(p *lp.Problem) *model {
	m := &model{problem: p, rows: len(p.RowLo), structurals: len(p.C)}
	entries := make([]lu.Entry, 0, int(p.Shape().Nonzeros)+m.rows)
	for _, column := range lp.Columns(p.A) {
		from := len(entries)
		for k, i := range column.Rows {
			if column.Values[k] != 0 {
				entries = append(entries, lu.Entry{Index: i, Value: column.Values[k]})
			}
		}
		m.columns = append(m.columns, slices.Clip(entries[from:]))
	}
	m.scale()
	for i := range int32(m.rows) {
		entries = append(entries, lu.Entry{Index: i, Value: -1})
		m.columns = append(m.columns, entries[len(entries)-1:])
	}
	m.lo = slices.Concat(p.Lo, p.RowLo)
	m.hi = slices.Concat(p.Hi, p.RowHi)
	floats.Div(m.lo, m.scales)
	floats.Div(m.hi, m.scales)
	// The tolerances are absolute, so small bounds are scaled up.
	rowLimits := slices.Concat(m.lo[m.structurals:], m.hi[m.structurals:])
	if unit := min(typicalSize(slices.Concat(m.lo, m.hi)), typicalSize(rowLimits)); unit < 1 {
		floats.Scale(unit, m.scales)
		floats.Scale(1/unit, m.lo)
		floats.Scale(1/unit, m.hi)
	}
	m.cost = make([]float64, len(m.columns))
	floats.MulTo(m.cost[:m.structurals], p.C, m.scales[:m.structurals])
	m.costScale = p.Sign() * typicalSize(m.cost)
	floats.Scale(1/m.costScale, m.cost)
	m.transpose(len(entries))
	return m
}

func (m *model) transpose(nonzeros int) {
	counts := make([]int, m.rows)
	for _, column := range m.columns {
		for _, e := range column {
			counts[e.Index]++
		}
	}
	room := make([]lu.Entry, nonzeros)
	m.byRow = make([][]lu.Entry, m.rows)
	for i, count := range counts {
		m.byRow[i], room = room[:0:count], room[count:]
	}
	for j, column := range m.columns {
		for _, e := range column {
			m.byRow[e.Index] = append(m.byRow[e.Index], lu.Entry{Index: int32(j), Value: e.Value})
		}
	}
}

// crash returns a triangular basis, in which structurals with wide bounds replace the logicals of equations.
func (m *model) crash() []int32 {
	basis := make([]int32, m.rows)
	for i := range basis {
		basis[i] = int32(m.structurals + i)
	}
	var order []int32
	penalties := make([]int, m.structurals)
	for j := range int32(m.structurals) {
		for _, bound := range [2]float64{m.lo[j], m.hi[j]} {
			if !math.IsInf(bound, 0) {
				penalties[j] += m.rows
			}
		}
		penalties[j] += len(m.columns[j])
		if m.lo[j] < m.hi[j] {
			order = append(order, j)
		}
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(penalties[a]-penalties[b], cmp.Compare(m.cost[a], m.cost[b]), int(a-b))
	})
	isTouched := make([]bool, m.rows)
	for _, j := range order {
		const leastPivot = 0.3
		row := int32(-1)
		for _, e := range m.columns[j] {
			logical := m.structurals + int(e.Index)
			isOpen := !isTouched[e.Index] && m.lo[logical] == m.hi[logical] && math.Abs(e.Value) >= leastPivot
			if isOpen && (row < 0 || len(m.byRow[e.Index]) < len(m.byRow[row])) {
				row = e.Index
			}
		}
		if row < 0 {
			continue
		}
		basis[row] = j
		for _, e := range m.columns[j] {
			isTouched[e.Index] = true
		}
	}
	return basis
}

func dot(column []lu.Entry, v []float64) float64 {
	sum := 0.0
	for _, e := range column {
		sum += e.Value * v[e.Index]
	}
	return sum
}
