package lp

import (
	"cmp"
	"iter"
	"slices"
)

// Matrix is a sparse matrix that is read by columns. It may compute them on demand, so that a
// rank stores only its own share of a large problem.
type Matrix interface {
	Shape() Shape
	// Column returns column j, which the caller must not change. It may use scratch as storage.
	Column(j int, scratch *Column) Column
}

// Column lists the nonzeros of one column by ascending row.
type Column struct {
	Rows   []int32
	Values []float64
}

// Dot returns the inner product of c with a dense vector.
func (c Column) Dot(v []float64) float64 {
	sum, values := 0.0, c.Values[:len(c.Rows)]
	for k, i := range c.Rows {
		sum += values[k] * v[i]
	}
	return sum
}

// AddTo adds scale·c to a dense vector.
func (c Column) AddTo(v []float64, scale float64) {
	values := c.Values[:len(c.Rows)]
	for k, i := range c.Rows {
		v[i] += scale * values[k]
	}
}

// Columns yields every column of a. A column is valid until the next one is yielded.
func Columns(a Matrix) iter.Seq2[int, Column] {
	return func(yield func(int, Column) bool) {
		var scratch Column
		for j := range a.Shape().Cols {
			if !yield(j, a.Column(j, &scratch)) {
				return
			}
		}
	}
}

// Entry is one element of a matrix.
type Entry struct {
	Row, Col int
	Value    float64
}

// Sparse is a Matrix stored in compressed columns.
type Sparse struct {
	numRows int
	starts  []int
	rows    []int32
	values  []float64
}

// NewSparse returns a matrix with the given number of rows, no columns yet, and capacity for
// that many nonzeros.
func NewSparse(rows, nonzeros int) *Sparse {
	return &Sparse{
		numRows: rows,
		starts:  []int{0},
		rows:    make([]int32, 0, nonzeros),
		values:  make([]float64, 0, nonzeros),
	}
}

// FromEntries builds a matrix from entries at distinct positions, which it sorts. Zeros are dropped.
func FromEntries(rows, cols int, entries []Entry) *Sparse {
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Or(a.Col-b.Col, a.Row-b.Row) })
	s := NewSparse(rows, len(entries))
	for j := range cols {
		for ; len(entries) > 0 && entries[0].Col == j; entries = entries[1:] {
			if e := entries[0]; e.Value != 0 {
				s.rows = append(s.rows, int32(e.Row))
				s.values = append(s.values, e.Value)
			}
		}
		s.starts = append(s.starts, len(s.rows))
	}
	return s
}

// Transpose returns a matrix whose columns are the rows of a.
func Transpose(a Matrix) *Sparse {
	shape := a.Shape()
	entries := make([]Entry, 0, int(shape.Nonzeros))
	for j, col := range Columns(a) {
		for k, i := range col.Rows {
			entries = append(entries, Entry{Row: j, Col: int(i), Value: col.Values[k]})
		}
	}
	return FromEntries(shape.Cols, shape.Rows, entries)
}

// Append adds a copy of c as the last column.
func (s *Sparse) Append(c Column) {
	s.rows = append(s.rows, c.Rows...)
	s.values = append(s.values, c.Values...)
	s.starts = append(s.starts, len(s.rows))
}

// Shape implements Matrix.
func (s *Sparse) Shape() Shape {
	return Shape{Rows: s.numRows, Cols: len(s.starts) - 1, Nonzeros: float64(len(s.rows))}
}

// Column implements Matrix. It needs no scratch.
func (s *Sparse) Column(j int, _ *Column) Column {
	from, to := s.starts[j], s.starts[j+1]
	return Column{Rows: s.rows[from:to], Values: s.values[from:to]}
}
