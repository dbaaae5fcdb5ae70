package fejer

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

// scaled is a canonical problem with rows and columns of about unit length, and b and c of unit
// length. Without this scaling, the method as published solves almost no problem. A point z is x, then u.
type scaled struct {
	n, m    int
	columns []lp.Column
	// rows are negated, which makes them the columns of the dual system −Aᵀu ≤ −c.
	rows []lp.Column
	// rhs holds the right-hand sides of the dual and primal constraints: c, then b.
	rhs []float64
	// scales converts z to the units of the unscaled problem, and objectiveScale converts the objective.
	scales         []float64
	objectiveScale float64
	// costUnit is the size below which costs count as noise.
	costUnit, shiftCost float64
}

func newScaled(form lp.Form) *scaled {
	n, m := len(form.C), len(form.RowHi)
	s := &scaled{n: n, m: m, scales: lp.Filled(n+m, 1), costUnit: form.CostUnit(), shiftCost: form.ShiftCost()}
	a := lp.NewSparse(m, int(form.Shape().Nonzeros))
	for _, col := range lp.Columns(form.A) {
		a.Append(col)
	}
	for _, col := range lp.Columns(a) {
		s.columns = append(s.columns, col)
	}
	for range 10 {
		s.equilibrate()
	}
	for _, row := range lp.Columns(lp.Transpose(a)) {
		floats.Scale(-1, row.Values)
		s.rows = append(s.rows, row)
	}
	s.rhs = append(append(s.rhs, form.C...), form.RowHi...)
	floats.Mul(s.rhs, s.scales)
	cLength := cmp.Or(floats.Norm(s.rhs[:n], 2), 1)
	bLength := cmp.Or(floats.Norm(s.rhs[n:], 2), 1)
	floats.Scale(1/cLength, s.rhs[:n])
	floats.Scale(1/bLength, s.rhs[n:])
	floats.Scale(bLength, s.scales[:n])
	floats.Scale(cLength, s.scales[n:])
	s.objectiveScale = bLength * cLength
	return s
}

// equilibrate divides each row and column by the square root of its length.
func (s *scaled) equilibrate() {
	factors := make([]float64, s.n+s.m)
	for j, col := range s.columns {
		for k, i := range col.Rows {
			factors[j] += col.Values[k] * col.Values[k]
			factors[s.n+int(i)] += col.Values[k] * col.Values[k]
		}
	}
	for i, squares := range factors {
		factors[i] = 1 / math.Sqrt(math.Sqrt(cmp.Or(squares, 1)))
	}
	for j, col := range s.columns {
		for k, i := range col.Rows {
			col.Values[k] *= factors[j] * factors[s.n+int(i)]
		}
	}
	floats.Mul(s.scales, factors)
}

// residual returns how far z violates the dual constraint of a variable, or for i ≥ n a row.
func (s *scaled) residual(i int, z []float64) float64 {
	if i < s.n {
		return s.rhs[i] - s.columns[i].Dot(z[s.n:])
	}
	return -s.rows[i-s.n].Dot(z) - s.rhs[i]
}

func (s *scaled) constraint(i int) lp.Column {
	if i < s.n {
		return s.columns[i]
	}
	return s.rows[i-s.n]
}

// gap returns cᵀx − bᵀu.
func (s *scaled) gap(z []float64) float64 {
	return floats.Dot(s.rhs[:s.n], z[:s.n]) - floats.Dot(s.rhs[s.n:], z[s.n:])
}

func (s *scaled) unscale(z []float64) (x, u []float64) {
	unscaled := floats.MulTo(make([]float64, len(z)), z, s.scales)
	return unscaled[:s.n], unscaled[s.n:]
}

// distance returns the relative gap plus the relative primal and dual violations, in the units of the
// unscaled problem. The gap includes the possible effect of the violations, so that it bounds the
// objective's error.
func (s *scaled) distance(z, residuals []float64) float64 {
	var worst [2]float64
	gap := math.Abs(s.gap(z))
	for i, r := range residuals {
		if r <= 0 {
			continue
		}
		side, floor := 0, s.costUnit
		if i >= s.n {
			side, floor = 1, 1
		}
		size := floor*s.scales[i]/s.objectiveScale + math.Abs(s.rhs[i]) + s.termSum(i, z)
		worst[side] = max(worst[side], r/size)
		gap += r * z[i]
	}
	objective := s.objectiveScale*floats.Dot(s.rhs[:s.n], z[:s.n]) + s.shiftCost
	return worst[0] + worst[1] + gap*s.objectiveScale/(s.costUnit+math.Abs(objective))
}

// termSum returns the summed magnitudes of a constraint's terms at z.
func (s *scaled) termSum(i int, z []float64) float64 {
	if i < s.n {
		z = z[s.n:]
	}
	constraint := s.constraint(i)
	sum := 0.0
	for k, j := range constraint.Rows {
		sum += math.Abs(constraint.Values[k]) * z[j]
	}
	return sum
}
