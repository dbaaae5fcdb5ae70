package lp

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Form is a problem restated over variables that are only bounded by x ≥ 0, with the mapping back
// to the original problem.
type Form struct {
	*Problem
	original *Problem
	// shift is the original point at which all new variables are 0. It is nil where nothing changed.
	shift []float64
	// variables and rows map each new variable and row to the original one. Slack variables and
	// the rows for bounds come last and are not listed.
	variables, rows []signedIndex
	// slackRowNorms holds the Euclidean norm of each slack variable's row.
	slackRowNorms []float64
}

// signedIndex is an original variable or row, and the sign with which it enters a Form.
type signedIndex struct {
	index int
	sign  float64
}

// Canonical returns p as max cᵀx over Ax ≤ b and x ≥ 0.
func (p *Problem) Canonical() Form { return p.restate(false) }

// Standard returns p as min cᵀx over Ax = b and x ≥ 0. A problem in that form is not copied.
func (p *Problem) Standard() Form {
	nonzero := func(v float64) bool { return v != 0 }
	bounded := func(v float64) bool { return !math.IsInf(v, 1) }
	if !p.Maximize && slices.Equal(p.RowLo, p.RowHi) &&
		!slices.ContainsFunc(p.Lo, nonzero) && !slices.ContainsFunc(p.Hi, bounded) {
		return Form{Problem: p, original: p}
	}
	return p.restate(true)
}

// restate shifts each variable to a bound, or splits it if it has none, and gives each finite side
// of a row, and each remaining bound, a row of its own.
func (p *Problem) restate(standard bool) Form {
	q := &Problem{Name: p.Name, Maximize: !standard}
	f := Form{Problem: q, original: p, shift: make([]float64, len(p.C))}
	for j := range p.C {
		switch {
		case !math.IsInf(p.Lo[j], 0):
			f.shift[j] = p.Lo[j]
			f.variables = append(f.variables, signedIndex{index: j, sign: 1})
		case !math.IsInf(p.Hi[j], 0):
			f.shift[j] = p.Hi[j]
			f.variables = append(f.variables, signedIndex{index: j, sign: -1})
		default:
			f.variables = append(f.variables, signedIndex{index: j, sign: 1}, signedIndex{index: j, sign: -1})
		}
	}
	shifted, _ := p.rowSums(f.shift)
	sides := make([][]int, len(p.RowLo))
	var slack []int
	for i := range sides {
		equality := standard && p.RowLo[i] == p.RowHi[i]
		for _, side := range [][2]float64{{1, p.RowHi[i]}, {-1, p.RowLo[i]}} {
			sign, bound := side[0], side[1]
			if math.IsInf(bound, 0) || equality && sign < 0 {
				continue
			}
			if !equality {
				slack = append(slack, len(q.RowHi))
			}
			sides[i] = append(sides[i], len(q.RowHi))
			f.rows = append(f.rows, signedIndex{index: i, sign: sign})
			q.RowHi = append(q.RowHi, sign*(bound-shifted[i]))
		}
	}
	var entries []Entry
	var scratch Column
	for k, v := range f.variables {
		q.C = append(q.C, f.sense()*v.sign*p.C[v.index])
		col := p.A.Column(v.index, &scratch)
		for e, i := range col.Rows {
			for _, row := range sides[i] {
				entries = append(entries, Entry{Row: row, Col: k, Value: v.sign * f.rows[row].sign * col.Values[e]})
			}
		}
		if width := p.Hi[v.index] - p.Lo[v.index]; !math.IsInf(width, 0) {
			entries = append(entries, Entry{Row: len(q.RowHi), Col: k, Value: 1})
			slack = append(slack, len(q.RowHi))
			q.RowHi = append(q.RowHi, width)
		}
	}
	q.RowLo = Filled(len(q.RowHi), math.Inf(-1))
	if standard {
		q.RowLo = q.RowHi
		norms := make([]float64, len(q.RowHi))
		for _, e := range entries {
			norms[e.Row] = math.Hypot(norms[e.Row], e.Value)
		}
		for _, row := range slack {
			f.slackRowNorms = append(f.slackRowNorms, cmp.Or(norms[row], 1))
			entries = append(entries, Entry{Row: row, Col: len(q.C), Value: 1})
			q.C = append(q.C, 0)
		}
	}
	q.A = FromEntries(len(q.RowHi), len(q.C), entries)
	q.Offset = f.sense() * p.Objective(f.shift)
	q.Lo = make([]float64, len(q.C))
	q.Hi = Filled(len(q.C), math.Inf(1))
	return f
}

// sense returns −1 if the objective was negated, and 1 otherwise.
func (f Form) sense() float64 { return f.Sign() * f.original.Sign() }

// IsRestated reports whether the form differs from the original.
func (f Form) IsRestated() bool { return f.shift != nil }

// ShiftCost returns the part of Offset that comes from shifting the variables.
func (f Form) ShiftCost() float64 { return f.Offset - f.sense()*f.original.Offset }

// Confirms reports whether an original point and its multipliers prove each other optimal.
func (f Form) Confirms(x, y []float64, tol float64) bool {
	_, err := f.original.Unaided().VerifyOptimal(x, y, tol)
	return err == nil
}

// Role is what a variable of a Form stands for.
type Role int

// The roles.
const (
	Plain Role = iota // a variable, shifted or mirrored
	Half              // the positive or the negative part of a free variable
	Slack
)

// Image is a variable of a Form, with its value at a point of the original problem.
type Image struct {
	Role Role
	// Value is the point's coordinate, shifted and signed but not clipped; 0 for a slack.
	Value float64
	// RowLength is the Euclidean norm of a slack variable's row.
	RowLength float64
}

// Image describes variable k. A nil point is the origin.
func (f Form) Image(k int, point []float64) Image {
	var image Image
	v := signedIndex{index: k, sign: 1}
	shift := 0.0
	if f.IsRestated() {
		if k >= len(f.variables) {
			return Image{Role: Slack, RowLength: f.slackRowNorms[k-len(f.variables)]}
		}
		v = f.variables[k]
		shift = f.shift[v.index]
		if math.IsInf(f.original.Lo[v.index], 0) && math.IsInf(f.original.Hi[v.index], 0) {
			image.Role = Half
		}
	}
	image.Value = -v.sign * shift
	if point != nil {
		image.Value += v.sign * point[v.index]
	}
	return image
}

// Direction returns the original direction for one in this form.
func (f Form) Direction(d []float64) []float64 {
	if !f.IsRestated() {
		return d
	}
	original := make([]float64, len(f.shift))
	for k, v := range f.variables {
		original[v.index] += v.sign * d[k]
	}
	return original
}

// Point returns the original point, within its bounds, for one in this form.
func (f Form) Point(x []float64) []float64 {
	if !f.IsRestated() {
		return x
	}
	original := f.Direction(x)
	floats.Add(original, f.shift)
	f.original.Clamp(original)
	return original
}

// Dual returns the original row multipliers for the multipliers y of this form.
func (f Form) Dual(y []float64) []float64 {
	if !f.IsRestated() {
		return y
	}
	original := make([]float64, len(f.original.RowLo))
	for k, r := range f.rows {
		original[r.index] += f.sense() * r.sign * y[k]
	}
	return original
}
