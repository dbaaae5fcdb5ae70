package lp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// VerifyInfeasible checks a Farkas certificate: row multipliers y under which the constraints add
// up to 0 ≥ a positive number. A positive multiplier applies to its row's lower bound. Bounds that cross
// need no multipliers.
func (p *Problem) VerifyInfeasible(y []float64, tol float64) error {
	if p.BoundsCross() {
		return nil
	}
	if err := checkVector("the certificate of infeasibility", y, len(p.RowLo)); err != nil {
		return err
	}
	// Weight each multiplier by the size of its row, so that what is negligible does not depend on row scaling.
	weights := p.rowScales()
	floats.Mul(weights, y)
	return verifyDenoised(y, weights, func(y []float64) error {
		d := p.dualBound(make([]float64, len(p.C)), y, 1, 0)
		if !(d.violation <= tol) || !(d.bound > tol*d.size+doubt(p.columnSums(y), tol)) {
			return fmt.Errorf("the certificate does not prove infeasibility: it sums to %.3g and is violated by %.2g",
				d.bound, d.violation)
		}
		return nil
	})
}

// verifyDenoised calls verify on v, then on v with more and more of the entries of least weight set
// to 0, until one call succeeds. Each attempt is checked on its own, so any that passes is a proof.
func verifyDenoised(v, weights []float64, verify func([]float64) error) (err error) {
	clean := slices.Clone(v)
	largest := floats.Norm(weights, math.Inf(1))
	for _, noise := range []float64{0, 1e-14, 1e-11, 1e-8} {
		for i, weight := range weights {
			if math.Abs(weight) < noise*largest {
				clean[i] = 0
			}
		}
		if err = verify(clean); err == nil {
			break
		}
	}
	return err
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
// no constraint blocks it.
func (p *Problem) VerifyUnbounded(x, ray []float64, tol float64) error {
	if _, err := p.VerifyFeasible(x, tol); err != nil {
		return err
	}
	if err := checkVector("the ray", ray, len(p.C)); err != nil {
		return err
	}
	return verifyDenoised(ray, ray, func(ray []float64) error { return p.verifyRay(ray, tol) })
}

func (p *Problem) verifyRay(ray []float64, tol float64) error {
	improvement, size := 0.0, 0.0
	for j, c := range p.C {
		improvement -= p.Sign() * c * ray[j]
		size += math.Abs(c * ray[j])
	}
	rates := p.rowRates(ray)
	if !(improvement > tol*size+doubt(rates, tol)) {
		return errors.New("the objective does not improve along the ray")
	}
	blocked := func(rate, size, lo, hi float64) bool {
		return rate > tol*size && !math.IsInf(hi, 1) || rate < -tol*size && !math.IsInf(lo, -1)
	}
	for j, rate := range ray {
		if blocked(rate, 0, p.Lo[j], p.Hi[j]) {
			return fmt.Errorf("a bound of variable %d blocks the ray", j+1)
		}
	}
	for i, rate := range rates {
		if blocked(rate.sum, rate.size, p.RowLo[i], p.RowHi[i]) {
			return fmt.Errorf("row %d blocks the ray", i+1)
		}
	}
	return nil
}
