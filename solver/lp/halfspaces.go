package lp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Halfspace is the constraint Aᵀx ≤ B, or Aᵀx = B, with A of unit length.
type Halfspace struct {
	A        []float64
	B        float64
	Equality bool
	// Row is the problem's row that this came from, or −1 for a bound on a variable.
	Row int
	// Scale is what that row was multiplied by; it is negative for a lower side.
	Scale float64
}

// Slack returns B − Aᵀx relative to the size of its terms.
func (h Halfspace) Slack(x []float64) float64 {
	slack := h.B
	size := 1 + math.Abs(h.B)
	for j, a := range h.A {
		slack -= a * x[j]
		size += math.Abs(a * x[j])
	}
	return slack / size
}

// Inequalities is Halfspaces with the other side of each equality added at the end.
func (p *Problem) Inequalities() []Halfspace {
	all := p.Halfspaces()
	for _, h := range all {
		if h.Equality {
			h.A = floats.ScaleTo(make([]float64, len(h.A)), -1, h.A)
			h.B = -h.B
			h.Scale = -h.Scale
			all = append(all, h)
		}
	}
	return all
}

// Halfspaces returns the feasible set in dense form: the rows, then the bounds. Empty rows are
// left out. It takes HalfspaceBytes of memory.
func (p *Problem) Halfspaces() []Halfspace {
	n := len(p.C)
	var all []Halfspace
	add := func(row int, a Column, lo, hi float64) {
		norm := floats.Norm(a.Values, 2)
		side := func(sign, bound float64) {
			if norm == 0 || math.IsInf(bound, 0) {
				return
			}
			h := Halfspace{
				A:        make([]float64, n),
				B:        sign * bound / norm,
				Equality: lo == hi,
				Row:      row,
				Scale:    sign / norm,
			}
			a.AddTo(h.A, h.Scale)
			all = append(all, h)
		}
		side(1, hi)
		if lo != hi {
			side(-1, lo)
		}
	}
	for i, row := range Columns(Transpose(p.A)) {
		add(i, row, p.RowLo[i], p.RowHi[i])
	}
	for j := range n {
		add(-1, Column{Rows: []int32{int32(j)}, Values: []float64{1}}, p.Lo[j], p.Hi[j])
	}
	return all
}

// CountTight counts the inequalities of Halfspaces whose Slack at x is at most slack, without
// the memory that building them takes.
func (p *Problem) CountTight(x []float64, slack float64) (count int) {
	add := func(value, size, norm, lo, hi float64) {
		for _, side := range [][2]float64{{hi - value, hi}, {value - lo, lo}} {
			if lo != hi && norm > 0 && side[0]/(norm+math.Abs(side[1])+size) <= slack { // NaN for an infinite side
				count++
			}
		}
	}
	sums, sizes := p.rowSums(x)
	for i, row := range Columns(Transpose(p.A)) {
		add(sums[i], sizes[i], floats.Norm(row.Values, 2), p.RowLo[i], p.RowHi[i])
	}
	for j, v := range x {
		add(v, math.Abs(v), 1, p.Lo[j], p.Hi[j])
	}
	return count
}

// HalfspaceBytes bounds the memory that Halfspaces takes.
func (s Shape) HalfspaceBytes() float64 {
	return 16 * float64(s.Rows+s.Cols) * float64(s.Cols+8)
}

// Ascent returns the unit direction in which the objective improves fastest, or zeros.
func (p *Problem) Ascent() []float64 {
	g := make([]float64, len(p.C))
	if norm := floats.Norm(p.C, 2); norm > 0 {
		floats.ScaleTo(g, -p.Sign()/norm, p.C)
	}
	return g
}

// Outline returns the corners, in order, of the feasible set of a problem with two variables,
// clipped to the square [−reach, reach]².
func (p *Problem) Outline(reach float64) [][2]float64 {
	corners := [][2]float64{{-reach, -reach}, {reach, -reach}, {reach, reach}, {-reach, reach}}
	for _, h := range p.Inequalities() {
		violation := func(v [2]float64) float64 { return h.A[0]*v[0] + h.A[1]*v[1] - h.B - 1e-12*reach }
		var kept [][2]float64
		for i, from := range corners {
			to := corners[(i+1)%len(corners)]
			if violation(from) <= 0 {
				kept = append(kept, from)
			}
			if (violation(from) <= 0) != (violation(to) <= 0) {
				t := violation(from) / (violation(from) - violation(to))
				kept = append(kept, [2]float64{from[0] + t*(to[0]-from[0]), from[1] + t*(to[1]-from[1])})
			}
		}
		corners = kept
	}
	return corners
}
