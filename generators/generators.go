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

// packing returns the problem to maximise cᵀx over Ax ≤ b and x ≥ 0.
func packing(name string, c []float64, a []lp.Entry, b []float64) *lp.Problem {
	return &lp.Problem{
		Name:     name,
		Maximize: true,
		C:        c,
		A:        lp.FromEntries(len(b), len(c), a),
		RowLo:    lp.Filled(len(b), math.Inf(-1)),
		RowHi:    b,
		Lo:       make([]float64, len(c)),
		Hi:       lp.Filled(len(c), math.Inf(1)),
	}
}

// box returns the rows x_j ≤ edge.
func box(n int) (a []lp.Entry, b []float64) {
	for j := range n {
		a = append(a, lp.Entry{Row: j, Col: j, Value: 1})
	}
	return a, lp.Filled(n, edge)
}
