// Package nnls solves small dense non-negative least-squares problems.
package nnls

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Solve returns the y ≥ 0 that minimises ‖b − Σ y[i]·columns[i]‖, by the active-set method of
// Lawson and Hanson. Columns should be of about unit length. Each step computes a new QR factorisation.
func Solve(columns [][]float64, b []float64) []float64 {
	y := make([]float64, len(columns))
	var passive []int
	residual := slices.Clone(b)
	tol := 1e-14 * floats.Norm(b, 2)
	for range 10 * (len(columns) + 1) {
		best, slope := -1, 0.0
		for i, col := range columns {
			if s := floats.Dot(col, residual); y[i] == 0 && s > slope {
				best, slope = i, s
			}
		}
		length := floats.Norm(residual, 2)
		if length <= tol || slope <= 1e-12*length || len(passive) == len(b) {
			break
		}
		passive = solvePassive(columns, b, y, append(passive, best))
		if y[best] == 0 {
			break // the slope was rounding noise
		}
		copy(residual, b)
		for _, i := range passive {
			floats.AddScaled(residual, -y[i], columns[i])
		}
	}
	return y
}

// solvePassive moves y towards the least-squares solution on the passive columns, dropping each
// column whose coefficient reaches zero on the way. It returns the columns that remain passive.
func solvePassive(columns [][]float64, b, y []float64, passive []int) []int {
	isZero := func(i int) bool { return y[i] == 0 }
	for len(passive) > 0 {
		a := mat.NewDense(len(b), len(passive), nil)
		for k, i := range passive {
			a.SetCol(k, columns[i])
		}
		var qr mat.QR
		qr.Factorize(a)
		var z mat.VecDense
		if qr.SolveVecTo(&z, false, mat.NewVecDense(len(b), b)) != nil {
			break
		}
		step, blocking := 1.0, -1
		for k, i := range passive {
			if target := z.AtVec(k); target < 0 && y[i]/(y[i]-target) <= step {
				step, blocking = y[i]/(y[i]-target), i
			}
		}
		for k, i := range passive {
			y[i] = max(0, y[i]+step*(z.AtVec(k)-y[i]))
		}
		if blocking < 0 {
			break
		}
		y[blocking] = 0
		passive = slices.DeleteFunc(passive, isZero)
	}
	return slices.DeleteFunc(passive, isZero)
}
