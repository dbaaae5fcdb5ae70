package generators

import (
	"math"

	"lpscale/solver/lp"
)

// Generator is a family with its parameters set. Equal parameters give the same problem on every
// machine and in every release: stored runs are identified by them.
type Generator interface {
	// Shape returns the size of the problem without building it.
	Shape() lp.Shape
	Build() *lp.Problem
}

// Bytes estimates the memory that Build takes.
func Bytes(g Generator) float64 {
	shape := g.Shape()
	if _, onDemand := g.(lp.Matrix); onDemand {
		return 24 * float64(shape.Rows+shape.Cols)
	}
	return 48*float64(shape.Rows+shape.Cols) + 64*shape.Nonzeros
}

// edge is the side of the box that hypercube and random cut pieces from.
const edge = 200

// nonnegative returns the problem to minimise cᵀx over rowLo ≤ Ax ≤ rowHi and x ≥ 0.
func nonnegative(name string, c []float64, a lp.Matrix, rowLo, rowHi []float64) *lp.Problem {
	return &lp.Problem{
		Name:  name,
		C:     c,
		A:     a,
		RowLo: rowLo,
		RowHi: rowHi,
		Lo:    make([]float64, len(c)),
		Hi:    lp.Filled(len(c), math.Inf(1)),
	}
}

// packing returns the problem to maximise cᵀx over Ax ≤ b and x ≥ 0.
func packing(name string, c []float64, a []lp.Entry, b []float64) *lp.Problem {
	p := nonnegative(name, c, lp.FromEntries(len(b), len(c), a), lp.Filled(len(b), math.Inf(-1)), b)
	p.Maximize = true
	return p
}

// box returns the rows x_j ≤ edge.
func box(n int) (a []lp.Entry, b []float64) {
	for j := range n {
		a = append(a, lp.Entry{Row: j, Col: j, Value: 1})
	}
	return a, lp.Filled(n, edge)
}
