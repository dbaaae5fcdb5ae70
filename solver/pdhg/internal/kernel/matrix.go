package kernel

import (
	"iter"

	"lpscale/solver/lp"
)

// Lanes is the number of columns in a slice of a Matrix. The length of every vector is a multiple of it.
const Lanes = 8

// Matrix is a sparse matrix in the sliced ELLPACK format. A slice is eight columns side by side: their first entries,
// then their second entries, and so on, with zeros after the end of a short column. Columns that are sorted by length
// need few such zeros, and let the processor foresee where each loop ends.
type Matrix struct {
	// starts has the first level of each slice, and the end of the last. A level is eight entries.
	starts []int32
	rows   []int32
	values []float64
}

// NewMatrix returns a matrix of zeros, with room for columns of the given lengths.
func NewMatrix(lengths []int32) Matrix {
	m := Matrix{starts: make([]int32, 1, len(lengths)/Lanes+2)}
	for j, length := range lengths {
		if j%Lanes == 0 {
			m.starts = append(m.starts, m.starts[j/Lanes])
		}
		m.starts[j/Lanes+1] = max(m.starts[j/Lanes+1], m.starts[j/Lanes]+length)
	}
	m.rows = make([]int32, m.Entries())
	m.values = make([]float64, m.Entries())
	return m
}

// Set fills in column j.
func (m Matrix) Set(j int, column lp.Column) {
	at := Lanes*int(m.starts[j/Lanes]) + j%Lanes
	for k, row := range column.Rows {
		m.rows[at+k*Lanes], m.values[at+k*Lanes] = row, column.Values[k]
	}
}

// Cols returns the number of columns, with those that fill the last slice.
func (m Matrix) Cols() int { return Lanes * (len(m.starts) - 1) }

// Entries returns the number of entries, with the zeros.
func (m Matrix) Entries() int { return Lanes * int(m.starts[len(m.starts)-1]-m.starts[0]) }

// Columns returns a view of the columns from one multiple of Lanes up to another.
func (m Matrix) Columns(from, to int) Matrix {
	m.starts = m.starts[from/Lanes : to/Lanes+1]
	return m
}

// Level is one entry of each column of a slice. Its values may be changed.
type Level struct {
	Rows   *[Lanes]int32
	Values *[Lanes]float64
}

// Levels yields each level, with the first column of its slice.
func (m Matrix) Levels() iter.Seq2[int, Level] {
	return func(yield func(int, Level) bool) {
		for slice := range len(m.starts) - 1 {
			for at := Lanes * int(m.starts[slice]); at < Lanes*int(m.starts[slice+1]); at += Lanes {
				level := Level{Rows: (*[Lanes]int32)(m.rows[at:]), Values: (*[Lanes]float64)(m.values[at:])}
				if !yield(Lanes*slice, level) {
					return
				}
			}
		}
	}
}
