package lp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// VerifyInfeasible checks a Farkas certificate: row multipliers y under which the constraints add
// up to 0 ≥ a positive number. A positive multiplier takes its row's lower side. Bounds that cross
// need no multipliers.
func (p *Problem) VerifyInfeasible(y []float64, tol float64) error {
	if p.BoundsCross() {
		return nil
	}
	if err := checkVector("the certificate of infeasibility", y, len(p.RowLo)); err != nil {
		return err
	}
	// Columns are judged against the certificate's largest term, whatever the scale of its row.
	largest := 0.0
	for _, col := range Columns(p.A) {
		for k, i := range col.Rows {
			largest = max(largest, math.Abs(col.Values[k]*y[i]))
		}
	}
	d := p.dualBound(make([]float64, len(p.C)), y, 1, 1e-4*largest)
	if !(d.violation <= tol) || !(d.bound > tol*d.size) {
		return fmt.Errorf("the certificate does not prove infeasibility: it sums to %.3g and is violated by %.2g", d.bound, d.violation)
	}
	return nil
}

// BoundsCross reports whether a row or variable has its lower bound above its upper bound.
func (p *Problem) BoundsCross() bool {
	cross := func(lo, hi []float64) bool {
		for i := range lo {
			if lo[i] > hi[i] {
				return true
			}
		}
		return false
	}
	return cross(p.Lo, p.Hi) || cross(p.RowLo, p.RowHi)
}

// VerifyUnbounded checks that x is feasible, and that the objective improves along the ray while
// no constraint comes nearer.
func (p *Problem) VerifyUnbounded(x, ray []float64, tol float64) error {
	if _, err := p.VerifyFeasible(x, tol); err != nil {
		return err
	}
	if err := checkVector("the ray", ray, len(p.C)); err != nil {
		return err
	}
	gain, size := 0.0, 0.0
	for j, c := range p.C {
		gain -= p.Sign() * c * ray[j]
		size += math.Abs(c * ray[j])
	}
	if !(gain > tol*size) {
		return errors.New("the objective does not improve along the ray")
	}
	noise := 1e-4 * floats.Norm(ray, math.Inf(1))
	blocked := func(rate, size, lo, hi float64) bool {
		return rate > tol*size && !math.IsInf(hi, 1) || rate < -tol*size && !math.IsInf(lo, -1)
	}
	for j, rate := range ray {
		if blocked(rate, noise, p.Lo[j], p.Hi[j]) {
			return fmt.Errorf("a bound of variable %d blocks the ray", j+1)
		}
	}
	rates, sizes := p.rowSums(ray)
	_, norms := p.rowSums(Filled(len(ray), 1))
	for i, rate := range rates {
		if blocked(rate, sizes[i]+noise*norms[i], p.RowLo[i], p.RowHi[i]) {
			return fmt.Errorf("row %d blocks the ray", i+1)
		}
	}
	return nil
}
