package lp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/nnls"
)

// rounding is the error of a sum, relative to its terms, that is attributed to floating-point rounding.
const rounding = 1e-12

// Residuals say how far an answer is from optimal. Each is relative.
type Residuals struct {
	// Primal is the worst violation of a row or bound.
	Primal float64 `json:"primal"`
	// Dual is the worst multiplier or reduced cost whose sign requires a bound that does not exist.
	Dual float64 `json:"dual"`
	// Gap is the distance of the objective from the known optimum or the dual bound.
	Gap float64 `json:"gap"`
}

// VerifyOptimal checks that x is feasible and optimal within tol. The objective is compared with
// the known optimum where there is one, and with the dual bound of the row multipliers y where
// they are given. With neither, multipliers are derived from the constraints that are tight at x.
//
// Multipliers follow the problem's own sense: C − Aᵀy are the reduced costs.
func (p *Problem) VerifyOptimal(x, y []float64, tol float64) (Residuals, error) {
	var r Residuals
	var err error
	if r.Primal, err = p.VerifyFeasible(x, tol); err != nil {
		return r, err
	}
	value := p.Objective(x)
	if p.Known != nil {
		r.Gap = p.gap(value, *p.Known)
		if !(r.Gap <= tol) {
			return r, fmt.Errorf("the objective is %.15g, but the optimum is %.15g", value, *p.Known)
		}
		if y == nil {
			return r, nil
		}
	}
	if y != nil {
		return p.certify(r, value, y, tol)
	}
	halfspaces := p.Inequalities()
	var certified Residuals
	for _, tight := range []float64{tol / 1e3, tol, tol * 1e2} {
		if certified, err = p.certify(r, value, p.deriveDual(halfspaces, x, tight), tol); err == nil {
			break
		}
	}
	return certified, err
}

func (p *Problem) certify(r Residuals, value float64, y []float64, tol float64) (Residuals, error) {
	if err := checkVector("the dual solution", y, len(p.RowLo)); err != nil {
		return r, err
	}
	// A column's violation is relative to its own terms, because a small cost on a long range may decide
	// the optimum. The floor is for columns whose terms are all noise.
	floor := max(1e-3*p.CostUnit(), rounding/100/tol*floats.Norm(p.C, math.Inf(1)))
	dual := p.dualBound(p.C, y, p.Sign(), floor)
	r.Dual = dual.violation
	r.Gap = max(r.Gap, p.gap(value, dual.bound+p.Offset))
	switch {
	case !(r.Dual <= tol):
		return r, fmt.Errorf("the point is not shown to be optimal: "+
			"the dual constraints are violated by %.2g (tolerance %g)", r.Dual, tol)
	case !(r.Gap <= tol):
		return r, fmt.Errorf("the objective is %.15g, but the dual bound is %.15g", value, dual.bound+p.Offset)
	}
	return r, nil
}

// CostUnit returns the size below which costs count as noise. It scales down with a tiny objective,
// for which any feasible point would otherwise pass as optimal.
func (p *Problem) CostUnit() float64 {
	if size := floats.Norm(p.C, math.Inf(1)); size > 0 {
		return min(1, size)
	}
	return 1
}

func (p *Problem) gap(value, bound float64) float64 {
	return math.Abs(value-bound) / (p.CostUnit() + math.Abs(bound-p.Offset) + 1e-6*math.Abs(p.Offset))
}

// VerifyFeasible returns the worst relative violation at x, and an error if that exceeds tol.
func (p *Problem) VerifyFeasible(x []float64, tol float64) (float64, error) {
	if err := checkVector("the point", x, len(p.C)); err != nil {
		return 0, err
	}
	worst, where := 0.0, ""
	// Large terms are allowed only their rounding error: at the full tolerance they could hide a violated row.
	allowance := min(1, rounding/tol)
	check := func(kind string, index int, value, size, lo, hi float64) {
		nearest := max(min(value, hi), lo)
		if v := max(lo-value, value-hi) / (size + math.Abs(nearest)); !(v <= worst) {
			worst = v
			where = fmt.Sprintf("%s %d is %.15g, outside [%.15g, %.15g]", kind, index+1, value, lo, hi)
		}
	}
	sums, sizes := p.rowSums(x)
	movable, _ := p.rowSums(p.offBounds(x))
	// The suspects are the rows that hold only by that allowance, or within their own rounding, or by a tolerance
	// that is relative to the terms of variables which sit at their bounds, and so are exact.
	var suspects []int32
	isTight := make([]bool, len(sums))
	for i, scale := range p.rowScales() {
		if math.IsInf(sizes[i], 0) {
			return math.Inf(1), fmt.Errorf("row %d overflows at the point", i+1)
		}
		check("row", i, sums[i], min(1, scale)+allowance*sizes[i], p.RowLo[i], p.RowHi[i])
		excess := max(p.RowLo[i]-sums[i], sums[i]-p.RowHi[i])
		isTight[i] = excess > -10*rounding*sizes[i]
		if excess+1e-15*sizes[i] > tol*(min(1, scale)+math.Abs(sums[i])) ||
			excess > max(tol, leastMiss)*(1+math.Abs(movable[i]))+rounding*sizes[i] {
			suspects = append(suspects, int32(i))
		}
	}
	for j := range x {
		check("variable", j, x[j], 1, p.Lo[j], p.Hi[j])
	}
	if !(worst <= tol) {
		return worst, errors.New("the point is infeasible: " + where)
	}
	if len(suspects) > 0 && p.isContradicted(x, suspects, isTight, tol) {
		return worst, fmt.Errorf("the point is infeasible: its terms are so large that they hide a contradiction "+
			"around row %d", suspects[0]+1)
	}
	return worst, nil
}

// leastMiss is the absolute violation of a row below which it may be owed to the rounding of the problem's data.
const leastMiss = 1e-6

// offBounds returns x with 0 for each variable that is at one of its bounds.
func (p *Problem) offBounds(x []float64) []float64 {
	off := slices.Clone(x)
	for j, v := range x {
		if v <= p.Lo[j] || v >= p.Hi[j] {
			off[j] = 0
		}
	}
	return off
}

// rowScales returns each row's largest coefficient, or 1 for an empty row.
func (p *Problem) rowScales() []float64 {
	scales := make([]float64, len(p.RowLo))
	for _, col := range Columns(p.A) {
		for k, i := range col.Rows {
			scales[i] = max(scales[i], math.Abs(col.Values[k]))
		}
	}
	for i, scale := range scales {
		scales[i] = cmp.Or(scale, 1)
	}
	return scales
}

// rowSums returns Ax and |A||x|.
func (p *Problem) rowSums(x []float64) (sums, sizes []float64) {
	sums = make([]float64, len(p.RowLo))
	sizes = make([]float64, len(p.RowLo))
	var scratch Column
	for j, v := range x {
		if v == 0 {
			continue
		}
		col := p.A.Column(j, &scratch)
		for k, i := range col.Rows {
			sums[i] += col.Values[k] * v
			sizes[i] += math.Abs(col.Values[k] * v)
		}
	}
	return sums, sizes
}

// dualResult is the bound on the objective that a set of multipliers gives, and their dual infeasibility.
type dualResult struct {
	bound     float64 // on cᵀx over the feasible set: from below where sign is 1
	size      float64 // sum of the magnitudes of the terms of bound
	violation float64
}

// dualBound applies weak duality to the costs c. A multiplier whose sign selects an infinite bound
// proves nothing: it counts as a violation, relative to scale and to the terms that it came from.
func (p *Problem) dualBound(c, y []float64, sign, scale float64) dualResult {
	var d dualResult
	addTerm := func(multiplier, lo, hi float64) (finite bool) {
		bound := selected(sign*multiplier, lo, hi)
		if math.IsInf(bound, 0) {
			return multiplier == 0
		}
		d.bound += multiplier * bound
		d.size += math.Abs(multiplier * bound)
		return true
	}
	// A row multiplier of the wrong sign is taken as zero, so that it shows in the reduced costs.
	usable := make([]float64, len(y))
	for i, v := range y {
		if addTerm(v, p.RowLo[i], p.RowHi[i]) {
			usable[i] = v
		}
	}
	for j, col := range Columns(p.A) {
		reduced := c[j]
		size := scale + math.Abs(c[j])
		for k, i := range col.Rows {
			reduced -= col.Values[k] * usable[i]
			size += math.Abs(col.Values[k] * usable[i])
		}
		// Rounding noise times a huge bound would dominate the sum.
		if math.Abs(reduced) > 1e-14*size && !addTerm(reduced, p.Lo[j], p.Hi[j]) {
			d.violation = max(d.violation, math.Abs(reduced)/size)
		}
	}
	return d
}

// deriveDual returns row multipliers that express the ascent direction as a non-negative combination
// of the constraints that are tight at x.
func (p *Problem) deriveDual(halfspaces []Halfspace, x []float64, tight float64) []float64 {
	var normals [][]float64
	var origins []Halfspace
	for _, h := range halfspaces {
		if h.Equality || h.Slack(x) <= tight {
			normals = append(normals, h.A)
			origins = append(origins, h)
		}
	}
	y := make([]float64, len(p.RowLo))
	length := -p.Sign() * floats.Norm(p.C, 2)
	for k, weight := range nnls.Solve(normals, p.Ascent()) {
		if h := origins[k]; h.Row >= 0 {
			y[h.Row] += length * weight * h.Scale
		}
	}
	return y
}

func checkVector(name string, v []float64, n int) error {
	if len(v) != n {
		return fmt.Errorf("%s has %d entries instead of %d", name, len(v), n)
	}
	for j, value := range v {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("entry %d of %s is %v", j+1, name, value)
		}
	}
	return nil
}
