package lu

import "math"

// Factorize factors the matrix with the given columns, by Markowitz's method. A pivot is at least threshold
// times the largest element of its column. It fills in the column of each slot, or −1 where the matrix is
// singular; the factors then have −1 times the unit vector of the slot's row there.
func (f *Factors) Factorize(columns [][]Entry, threshold float64, columnOf []int32) {
	a := &f.active
	a.operations = 0
	a.smallestPivot = f.SmallestPivot
	f.etas = f.etas[:0]
	f.uColumns = f.uColumns[:f.size]
	f.uRows = f.uRows[:f.size]
	f.inverses = f.inverses[:f.size]
	for i := range f.SlotOf {
		f.SlotOf[i] = -1
	}
	for _, lists := range [][][]Entry{f.lColumns, f.lRows, f.uColumns, f.uRows, a.upper} {
		empty(lists)
	}
	slots := int32(0)
	take := func(row, column int32, pivot float64) {
		f.SlotOf[row], f.RowOf[slots], columnOf[slots] = slots, row, column
		f.inverses[slots] = 1 / pivot
		slots++
	}
	// Most columns of a basis have one element, and need no search.
	a.pending = a.pending[:0]
	for j, column := range columns {
		if len(column) == 1 && f.SlotOf[column[0].Index] < 0 && math.Abs(column[0].Value) > a.smallestPivot {
			take(column[0].Index, int32(j), column[0].Value)
		} else {
			a.pending = append(a.pending, int32(j))
		}
	}
	a.load(columns, f.SlotOf)
	for range a.pending {
		row, column := a.findPivot(threshold)
		if row < 0 {
			break
		}
		var pivot float64
		pivot, f.lColumns[slots] = a.eliminate(row, column, f.lColumns[slots])
		take(row, column, pivot)
	}
	for row, slot := range f.SlotOf {
		if slot < 0 {
			take(int32(row), -1, -1)
		}
	}
	f.renumber(columnOf)
	f.cost = a.operations + 40*f.size
	f.growth, f.waste = 0, 0
	f.Operations += a.operations + f.size
}

// renumber puts slots in place of rows, and makes the copies by rows.
func (f *Factors) renumber(columnOf []int32) {
	renumberColumn := func(k int32, column []Entry, rows [][]Entry) {
		for i, e := range column {
			slot := f.SlotOf[e.Index]
			column[i].Index = slot
			rows[slot] = append(rows[slot], Entry{Index: k, Value: e.Value})
		}
		f.active.operations += 2 * len(column)
	}
	for k := range int32(f.size) {
		if columnOf[k] >= 0 {
			f.uColumns[k] = append(f.uColumns[k], f.active.upper[columnOf[k]]...)
		}
		renumberColumn(k, f.uColumns[k], f.uRows)
		renumberColumn(k, f.lColumns[k], f.lRows)
	}
}

// empty empties some lists for reuse. A long row or column comes to another slot in each factorization, so they
// give up their memory when most of it is idle.
func empty[E Entry | int32](lists [][]E) {
	held, used := 0, 0
	for i, list := range lists {
		held += cap(list)
		used += len(list)
		lists[i] = list[:0]
	}
	const spare = 1 << 16
	if held > 8*(used+len(lists))+spare {
		clear(lists)
	}
}
