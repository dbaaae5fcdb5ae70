package lu

import (
	"math"
	"slices"
)

// active is the part of the matrix that has not been eliminated.
type active struct {
	// columns has its elements, and rows the columns that have one in each.
	columns [][]Entry
	rows    [][]int32
	// upper has the elements of each column that are in U already.
	upper [][]Entry
	// largest is the size of each column's largest element, or −1 if that is not known.
	largest                   []float64
	pending                   []int32
	byColumnCount, byRowCount buckets
	// places has one more than the place of each row in the pivot's column, and seen marks those places.
	places        []int32
	seen          []bool
	smallestPivot float64
	operations    int
}

func newActive(size int) active {
	return active{
		columns:       make([][]Entry, size),
		rows:          make([][]int32, size),
		upper:         make([][]Entry, size),
		largest:       make([]float64, size),
		byColumnCount: newBuckets(size),
		byRowCount:    newBuckets(size),
		places:        make([]int32, size),
		seen:          make([]bool, size),
	}
}

// load takes in the pending columns, without the rows that have slots.
func (a *active) load(columns [][]Entry, slotOf []int32) {
	a.byColumnCount.reset()
	a.byRowCount.reset()
	empty(a.rows)
	empty(a.columns)
	for _, j := range a.pending {
		own := a.columns[j]
		for _, e := range columns[j] {
			if slotOf[e.Index] >= 0 {
				a.upper[j] = append(a.upper[j], e)
			} else {
				own = append(own, e)
				a.rows[e.Index] = append(a.rows[e.Index], j)
			}
		}
		a.columns[j], a.largest[j] = own, -1
		a.byColumnCount.add(j, len(own))
		a.operations += 4 * len(columns[j])
	}
	for i, slot := range slotOf {
		if slot < 0 {
			a.byRowCount.add(int32(i), len(a.rows[i]))
		}
	}
}

// least returns the size that a pivot in a column must have.
func (a *active) least(j int32, threshold float64) float64 {
	if a.largest[j] < 0 {
		a.largest[j] = 0
		for _, e := range a.columns[j] {
			if size := math.Abs(e.Value); size > a.largest[j] {
				a.largest[j] = size
			}
		}
		a.operations += len(a.columns[j])
	}
	return max(threshold*a.largest[j], a.smallestPivot)
}

// findPivot looks at a few of the shortest columns and rows for the element that can cause the least fill.
// It returns a row of −1 if no element is large enough.
func (a *active) findPivot(threshold float64) (row, column int32) {
	const enough = 4
	row = -1
	best := math.MaxInt
	searched := 0
	for count := 1; count <= len(a.rows); count++ {
		for j := a.byColumnCount.first[count]; j >= 0; j = a.byColumnCount.next[j] {
			least := a.least(j, threshold)
			for _, e := range a.columns[j] {
				if cost := (count - 1) * (len(a.rows[e.Index]) - 1); cost < best && math.Abs(e.Value) >= least {
					row, column, best = e.Index, j, cost
				}
			}
			a.operations += count
			searched++
			if row >= 0 && (searched >= enough || best <= (count-1)*(count-1)) {
				return row, column
			}
		}
		for i := a.byRowCount.first[count]; i >= 0; i = a.byRowCount.next[i] {
			for _, j := range a.rows[i] {
				cost := (count - 1) * (len(a.columns[j]) - 1)
				if cost < best && math.Abs(a.columns[j][find(a.columns[j], i)].Value) >= a.least(j, threshold) {
					row, column, best = i, j, cost
				}
			}
			a.operations += count
			searched++
			if row >= 0 && (searched >= enough || best <= count*(count-1)) {
				return row, column
			}
		}
	}
	return row, column
}

func find(column []Entry, row int32) int {
	for k, e := range column {
		if e.Index == row {
			return k
		}
	}
	panic("lu: the rows and columns disagree")
}

// extract removes an element from a column, and returns it.
func (a *active) extract(row, j int32) float64 {
	column := a.columns[j]
	k := find(column, row)
	value := column[k].Value
	column[k] = column[len(column)-1]
	a.columns[j] = column[:len(column)-1]
	a.operations += k + 1
	return value
}

// eliminate removes a pivot's row and column, and appends the multipliers to lower.
func (a *active) eliminate(row, column int32, lower []Entry) (pivot float64, multipliers []Entry) {
	a.byColumnCount.remove(column)
	a.byRowCount.remove(row)
	pivot = a.extract(row, column)
	for k, e := range a.columns[column] {
		lower = append(lower, Entry{Index: e.Index, Value: e.Value / pivot})
		a.places[e.Index] = int32(k + 1)
		pattern := a.rows[e.Index]
		at := slices.Index(pattern, column)
		pattern[at] = pattern[len(pattern)-1]
		a.rows[e.Index] = pattern[:len(pattern)-1]
		a.operations += at + 2
	}
	for _, j := range a.rows[row] {
		if j == column {
			continue
		}
		value := a.extract(row, j)
		if value != 0 {
			a.upper[j] = append(a.upper[j], Entry{Index: row, Value: value})
			a.subtract(j, value, lower)
		}
		a.largest[j] = -1
		a.byColumnCount.move(j, len(a.columns[j]))
	}
	for _, e := range lower {
		a.places[e.Index] = 0
		a.byRowCount.move(e.Index, len(a.rows[e.Index]))
	}
	return pivot, lower
}

// subtract takes a multiple of the multipliers off a column.
func (a *active) subtract(j int32, factor float64, lower []Entry) {
	if len(lower) == 0 {
		return
	}
	column := a.columns[j]
	found := 0
	for k := range column {
		if place := a.places[column[k].Index] - 1; place >= 0 {
			column[k].Value -= factor * lower[place].Value
			a.seen[place] = true
			found++
		}
	}
	for place := 0; found < len(lower); place++ {
		if !a.seen[place] {
			e := lower[place]
			column = append(column, Entry{Index: e.Index, Value: -factor * e.Value})
			a.rows[e.Index] = append(a.rows[e.Index], j)
			found++
		}
	}
	clear(a.seen[:len(lower)])
	a.columns[j] = column
	a.operations += len(column) + 2*len(lower)
}
