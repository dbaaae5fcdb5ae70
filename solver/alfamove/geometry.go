package alfamove

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

// dependent is the length below which what is left of a unit row, once other rows are projected
// out, is taken for zero.
const dependent = 1e-11

// polytope is the problem as AlFaMove sees it: unit rows, and the unit gradient g.
type polytope struct {
	g            []float64
	inequalities []lp.Halfspace
	equations    []lp.Halfspace
	equalities   [][]float64 // the normals of equations
}

func newPolytope(p *lp.Problem) *polytope {
	shape := &polytope{g: p.Ascent()}
	for _, h := range p.Halfspaces() {
		if h.Equality {
			shape.equations = append(shape.equations, h)
			shape.equalities = append(shape.equalities, h.A)
		} else {
			shape.inequalities = append(shape.inequalities, h)
		}
	}
	return shape
}

// activeSet is what a worker needs to know of the current point. Bit i of a subset selects
// active[i]; the equalities are part of every subset.
type activeSet struct {
	g                  []float64
	active, equalities [][]float64
}

// face appends the rows of a subset to rows.
func (at *activeSet) face(rows [][]float64, subset uint64) [][]float64 {
	rows = append(rows, at.equalities...)
	for i, a := range at.active {
		if subset>>i&1 != 0 {
			rows = append(rows, a)
		}
	}
	return rows
}

// isFeasible reports whether d violates no active inequality by more than tol.
func (at *activeSet) isFeasible(d []float64, tol float64) bool {
	for _, a := range at.active {
		if floats.Dot(a, d) > tol {
			return false
		}
	}
	return true
}

// basis is an orthonormal set.
type basis [][]float64

func span(rows [][]float64) basis {
	var b basis
	for _, a := range rows {
		b.add(a, dependent)
	}
	return b
}

// reject returns the part of v that is orthogonal to b. The second pass makes it orthogonal to
// working precision however short it is.
func (b basis) reject(v []float64) []float64 {
	v = slices.Clone(v)
	for range 2 {
		for _, q := range b {
			floats.AddScaled(v, -floats.Dot(q, v), q)
		}
	}
	return v
}

// add extends b by a, and returns the new vector, or nil if a is within floor of b's span.
func (b *basis) add(a []float64, floor float64) []float64 {
	q := b.reject(a)
	length := floats.Norm(q, 2)
	if length <= floor {
		return nil
	}
	floats.Scale(1/length, q)
	*b = append(*b, q)
	return q
}
