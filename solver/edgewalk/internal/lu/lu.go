// Package lu keeps the sparse LU factors of a simplex basis, and updates them by the method of Forrest and Tomlin.
//
// Rows and columns are numbered by their pivots, which are called slots. An update retires the slot of the
// column that leaves, and gives the new column a slot after all others. So U stays triangular by its indices.
package lu

import "slices"

// MaxUpdates is the largest number of updates between two factorizations.
const MaxUpdates = 150

// Factors holds the LU factors of a square matrix. No method depends on anything but earlier calls, so equal calls
// give equal bits.
type Factors struct {
	// SlotOf is the slot of each row, and RowOf the row of each of the first slots.
	SlotOf, RowOf []int32
	// Negligible is the size up to which an element of a solution is taken for 0, and SmallestPivot that
	// below which a column counts as dependent on the others.
	Negligible, SmallestPivot float64
	// Operations counts the arithmetic so far.
	Operations int

	size int
	// lColumns and lRows hold L without its unit diagonal, and uColumns and uRows likewise U.
	lColumns, lRows, uColumns, uRows [][]Entry
	// ones is the diagonal of L, and inverses that of U inverted. It is 0 for a retired slot, which is
	// all that removes it.
	ones, inverses []float64
	etas           []eta
	// spike and row are the halfway results of the solves that an update needs.
	spike, row []Entry

	active active
	// cost is the cost of the last factorization. growth is the entries that updates have added since, and
	// waste what those have cost in solves.
	cost, growth, waste int
}

// eta moves a retired slot's element, less a combination of others, to a new slot.
type eta struct {
	from, to int32
	entries  []Entry
}

// New returns room for the factors of a matrix of a size.
func New(size int) *Factors {
	return &Factors{
		Negligible:    1e-14,
		SmallestPivot: 1e-11,
		size:          size,
		SlotOf:        make([]int32, size),
		RowOf:         make([]int32, size),
		lColumns:      make([][]Entry, size),
		lRows:         make([][]Entry, size),
		uColumns:      make([][]Entry, size, size+MaxUpdates),
		uRows:         make([][]Entry, size, size+MaxUpdates),
		ones:          slices.Repeat([]float64{1}, size),
		inverses:      make([]float64, size, size+MaxUpdates),
		etas:          make([]eta, 0, MaxUpdates),
		active:        newActive(size),
	}
}

// NewVector returns a vector of zeros, for any number of updates.
func (f *Factors) NewVector() *Vector {
	slots := f.size + MaxUpdates
	return &Vector{Values: make([]float64, slots), mask: make([]uint64, slots/64+1)}
}

// Updates returns the number of updates since the last factorization.
func (f *Factors) Updates() int { return len(f.etas) }

// ShouldRefactorize reports whether a new factorization would cost less than the updates have added to the solves.
func (f *Factors) ShouldRefactorize() bool {
	return len(f.etas) == MaxUpdates || len(f.etas) >= 20 && f.waste > f.cost
}

// Solve takes a right-hand side by the slots of rows to a solution by the slots of columns. If isEntering
// is set, it is the column of the next Update.
func (f *Factors) Solve(v *Vector, isEntering bool) {
	v.negligible = f.Negligible
	f.Operations += v.forward(f.lColumns, f.ones)
	values := v.Values
	for _, eta := range f.etas {
		x := values[eta.from]
		for _, e := range eta.entries {
			x -= e.Value * values[e.Index]
		}
		values[eta.from] = 0
		if x != 0 {
			v.Add(eta.to, x)
		}
		f.Operations += 2*len(eta.entries) + 1
	}
	if isEntering {
		f.spike = v.gather(f.spike[:0])
	}
	f.Operations += v.backward(f.uColumns, f.inverses)
}

// SolveTransposed is the reverse of Solve. If isLeaving is set, v is the unit vector of the slot that the next
// Update retires.
func (f *Factors) SolveTransposed(v *Vector, isLeaving bool) {
	v.negligible = f.Negligible
	f.Operations += v.forward(f.uRows, f.inverses)
	if isLeaving {
		f.row = v.gather(f.row[:0])
	}
	for _, eta := range slices.Backward(f.etas) {
		x := v.Values[eta.to]
		if x == 0 {
			continue
		}
		v.Values[eta.to] = 0
		v.Add(eta.from, x)
		for _, e := range eta.entries {
			v.Add(e.Index, -x*e.Value)
		}
		f.Operations += 2*len(eta.entries) + 1
	}
	f.Operations += v.backward(f.lRows, f.ones)
}

// Update replaces the column in a slot by the entering one, whose solution has the pivot there. It returns the
// new column's slot.
func (f *Factors) Update(slot int32, pivot float64) int32 {
	next := int32(len(f.inverses))
	diagonal := 1 / f.inverses[slot]
	f.etas = f.etas[:len(f.etas)+1]
	eta := &f.etas[len(f.etas)-1]
	eta.from, eta.to, eta.entries = slot, next, eta.entries[:0]
	for _, e := range f.row {
		if e.Index != slot {
			eta.entries = append(eta.entries, Entry{Index: e.Index, Value: -e.Value * diagonal})
		}
	}
	f.uColumns = f.uColumns[:next+1]
	f.uRows = f.uRows[:next+1]
	column := f.uColumns[next][:0]
	for _, e := range f.spike {
		if e.Index != slot {
			column = append(column, e)
			f.uRows[e.Index] = append(f.uRows[e.Index], Entry{Index: next, Value: e.Value})
		}
	}
	f.uColumns[next] = column
	f.uRows[next] = f.uRows[next][:0]
	f.inverses[slot] = 0
	f.inverses = append(f.inverses, 1/(diagonal*pivot))
	f.growth += len(column) + len(eta.entries)
	f.waste += f.growth
	f.Operations += len(column) + len(eta.entries)
	return next
}
