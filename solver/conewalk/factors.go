package conewalk

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// independent is the least length that a vector must keep outside the span of Q to extend it.
const independent = 1e-13

// factors is a thin QR factorisation of the matrix with a column for each working row and a row for
// each free variable. Q is held by columns and R by rows, so that every rotation runs over
// contiguous memory.
type factors struct {
	q, r [][]float64
}

// split subtracts from v its projection on Q, and returns the coordinates of that projection.
func (f *factors) split(v, along []float64) []float64 {
	along = along[:0]
	for _, q := range f.q {
		c := floats.Dot(q, v)
		along = append(along, c)
		if c != 0 {
			floats.AddScaled(v, -c, q)
		}
	}
	return along
}

// complement turns v into a unit vector orthogonal to Q, and returns the coordinates that v had in
// Q and that vector; or nil if v lies in the span of Q.
func (f *factors) complement(v []float64) []float64 {
	if len(f.q) == len(v) {
		return nil
	}
	before := math.Sqrt(floats.Dot(v, v))
	coordinates := f.split(v, make([]float64, 0, len(f.q)+1))
	length := math.Sqrt(floats.Dot(v, v))
	if length < before/4 { // cancellation has cost orthogonality, and a second pass restores it
		floats.Add(coordinates, f.split(v, make([]float64, 0, len(f.q))))
		length = math.Sqrt(floats.Dot(v, v))
	}
	if length <= independent*before {
		return nil
	}
	floats.Scale(1/length, v)
	return append(coordinates, length)
}

// addColumn appends v, which it keeps, unless that depends on the other columns.
func (f *factors) addColumn(v []float64) bool {
	coordinates := f.complement(v)
	if coordinates == nil {
		return false
	}
	f.q = append(f.q, v)
	f.r = append(f.r, make([]float64, len(f.r), 2*len(f.r)+1))
	for i := range f.r {
		f.r[i] = append(f.r[i], coordinates[i])
	}
	return true
}

func (f *factors) dropColumn(place int) {
	for i := range f.r {
		f.r[i] = slices.Delete(f.r[i], place, place+1)
	}
	last := len(f.r) - 1
	for i := place; i < last; i++ {
		c, s := givens(f.r[i][i], f.r[i+1][i])
		rotate(f.r[i][i:], f.r[i+1][i:], c, s)
		rotate(f.q[i], f.q[i+1], c, s)
		f.r[i+1][i] = 0
	}
	f.q, f.r = f.q[:last], f.r[:last]
}

// addRow appends a row, which it overwrites, to a matrix of the given height.
func (f *factors) addRow(row []float64, height int) {
	extra := make([]float64, height+1)
	extra[height] = 1
	for i := range f.q {
		f.q[i] = append(f.q[i], 0)
		c, s := givens(f.r[i][i], row[i])
		rotate(f.r[i][i:], row[i:], c, s)
		rotate(f.q[i], extra, c, s)
	}
}

// dropRow removes a row and moves the last into its place, unless the columns would then be dependent.
func (f *factors) dropRow(place, height int) bool {
	extra := make([]float64, height)
	row := make([]float64, len(f.q))
	extra[place] = 1
	if f.complement(extra) == nil {
		return false
	}
	for i, q := range slices.Backward(f.q) {
		c, s := givens(extra[place], q[place])
		rotate(extra, q, c, s)
		rotate(row[i:], f.r[i][i:], c, s)
		q[place] = q[height-1]
		f.q[i] = q[:height-1]
	}
	return true
}

// solve overwrites v with R⁻¹v.
func (f *factors) solve(v []float64) {
	for i, row := range slices.Backward(f.r) {
		v[i] = (v[i] - floats.Dot(row[i+1:], v[i+1:])) / row[i]
	}
}

// addMinNorm adds to dst the minimum-norm vector whose products with the columns are v.
// It overwrites v.
func (f *factors) addMinNorm(dst, v []float64) {
	for i, row := range f.r {
		if c := v[i] / row[i]; c != 0 {
			floats.AddScaled(v[i+1:], -c, row[i+1:])
			floats.AddScaled(dst, c, f.q[i])
		}
	}
}

// givens returns the rotation that turns (a, b) onto the first axis.
func givens(a, b float64) (c, s float64) {
	c, s, _, _ = blas64.Rotg(a, b)
	return c, s
}

// rotate applies a Givens rotation to x and y, which have the same length.
func rotate(x, y []float64, c, s float64) {
	if s == 0 {
		return
	}
	blas64.Rot(blas64.Vector{N: len(x), Inc: 1, Data: x}, blas64.Vector{N: len(y), Inc: 1, Data: y}, c, s)
}
