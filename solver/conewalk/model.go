package conewalk

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

// system is to maximise gᵀx over rowLo ≤ rows·x ≤ rowHi and lo ≤ x ≤ hi. g and the rows are of
// about unit length. A row lists variables where an lp.Column lists rows.
type system struct {
	g            []float64
	rows         []lp.Column
	rowLo, rowHi []float64
	lo, hi       []float64
}

// origin ties a constraint of the system to a row of the problem: it is that row times scale.
// Scale 0 marks a variable's own bound.
type origin struct {
	row   int
	scale float64
}

// model is a problem as a system. A row with one entry has become a bound.
type model struct {
	system
	problem *lp.Problem
	// The problem's x is colScale times the system's, and its costs are costScale times g.
	colScale          []float64
	costScale         float64
	rowFrom           []origin
	lowFrom, highFrom []origin
}

func newModel(p *lp.Problem, scaled bool) *model {
	n := len(p.C)
	byRow := lp.Transpose(p.A)
	m := &model{problem: p, colScale: lp.Filled(n, 1), lowFrom: make([]origin, n), highFrom: make([]origin, n)}
	if scaled {
		m.balance(byRow)
	}
	m.lo = floats.DivTo(make([]float64, n), p.Lo, m.colScale)
	m.hi = floats.DivTo(make([]float64, n), p.Hi, m.colScale)
	m.g = floats.MulTo(make([]float64, n), p.C, m.colScale)
	m.costScale = -p.Sign() * floats.Norm(m.g, 2)
	if m.costScale != 0 {
		floats.Scale(1/m.costScale, m.g)
	}
	for i, row := range lp.Columns(byRow) {
		row.Values = slices.Clone(row.Values)
		for k, j := range row.Rows {
			row.Values[k] *= m.colScale[j]
		}
		if len(row.Rows) == 1 && m.tighten(int(row.Rows[0]), i, row.Values[0]) {
			continue
		}
		scale := 1.0
		if len(row.Rows) > 0 {
			scale /= floats.Norm(row.Values, 2)
		}
		floats.Scale(scale, row.Values)
		m.rows = append(m.rows, row)
		m.rowFrom = append(m.rowFrom, origin{row: i, scale: scale})
		m.rowLo = append(m.rowLo, scale*p.RowLo[i])
		m.rowHi = append(m.rowHi, scale*p.RowHi[i])
	}
	return m
}

// balance scales columns by powers of two so that, with rows scaled alike, the geometric mean of
// each one's entries is near 1.
func (m *model) balance(byRow lp.Matrix) {
	mean := func(line lp.Column, shifts []float64) float64 {
		sum := 0.0
		for k, i := range line.Rows {
			sum += math.Log2(math.Abs(line.Values[k])) + shifts[i]
		}
		return sum / float64(max(1, len(line.Rows)))
	}
	rowShift := make([]float64, len(m.problem.RowLo))
	colShift := make([]float64, len(m.colScale))
	for range 8 {
		for i, row := range lp.Columns(byRow) {
			rowShift[i] = -mean(row, colShift)
		}
		for j, col := range lp.Columns(m.problem.A) {
			colShift[j] = -mean(col, rowShift)
		}
	}
	for j, shift := range colShift {
		m.colScale[j] = math.Exp2(math.Round(shift))
	}
}

// tighten turns row i, which is a·x_j, into bounds. It returns false if those would cross:
// phase one then finds the certificate of infeasibility.
func (m *model) tighten(j, i int, a float64) bool {
	lo, hi := m.problem.RowLo[i]/a, m.problem.RowHi[i]/a
	if a < 0 {
		lo, hi = hi, lo
	}
	if max(lo, m.lo[j]) > min(hi, m.hi[j]) {
		return false
	}
	if lo > m.lo[j] {
		m.lo[j] = lo
		m.lowFrom[j] = origin{row: i, scale: 1 / a}
	}
	if hi < m.hi[j] {
		m.hi[j] = hi
		m.highFrom[j] = origin{row: i, scale: 1 / a}
	}
	return true
}

// phaseOne returns nil if x is feasible. Otherwise it adds a variable t whose column cancels
// each row's violation at x, and returns the system that drives t to 0, with its start.
func (m *model) phaseOne(x []float64) (*system, []float64) {
	violation := make([]float64, len(m.rows))
	for i, row := range m.rows {
		value, size := measure(row, x)
		if nearest := max(min(value, m.rowHi[i]), m.rowLo[i]); math.Abs(nearest-value) > activeSlack*size {
			violation[i] = nearest - value
		}
	}
	t := floats.Norm(violation, math.Inf(1))
	if t == 0 {
		return nil, nil
	}
	s := &system{
		g:     append(make([]float64, len(x)), -1),
		rows:  slices.Clone(m.rows),
		rowLo: m.rowLo,
		rowHi: m.rowHi,
		lo:    append(slices.Clone(m.lo), 0),
		hi:    append(slices.Clone(m.hi), math.Inf(1)),
	}
	for i, row := range s.rows {
		if violation[i] != 0 {
			s.rows[i] = lp.Column{
				Rows:   append(slices.Clip(row.Rows), int32(len(x))),
				Values: append(slices.Clip(row.Values), violation[i]/t),
			}
		}
	}
	return s, append(slices.Clone(x), t)
}

// toSystem converts a point of the problem to one of the system, clamped to its bounds.
func (m *model) toSystem(x []float64) []float64 {
	v := floats.DivTo(make([]float64, len(x)), x, m.colScale)
	for j := range v {
		v[j] = max(min(v[j], m.hi[j]), m.lo[j])
	}
	return v
}

func (m *model) ray(d []float64) []float64 {
	return floats.MulTo(make([]float64, len(d)), d, m.colScale)
}

// toProblem converts a point of the system to one of the problem, clamped to its bounds.
func (m *model) toProblem(v []float64) []float64 {
	x := m.ray(v)
	m.problem.Clamp(x)
	return x
}

func (m *model) objective(v []float64) float64 {
	return m.costScale*floats.Dot(m.g, v) + m.problem.Offset
}

// multipliers returns the walk's multipliers for the problem's rows, times factor.
func (m *model) multipliers(w *walk, factor float64) []float64 {
	y := make([]float64, len(m.problem.RowLo))
	add := func(from origin, weight float64) {
		if from.scale != 0 && math.Abs(weight) > w.noise/100 {
			y[from.row] += factor * from.scale * weight
		}
	}
	for place, i := range w.working {
		add(m.rowFrom[i], w.y[place])
	}
	for j := range m.colScale {
		if w.z[j] > 0 {
			add(m.highFrom[j], w.z[j])
		} else {
			add(m.lowFrom[j], w.z[j])
		}
	}
	return y
}
