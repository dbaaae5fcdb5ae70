package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// sparseColumn has a large element in a row, and a few others.
func sparseColumn(random *rand.Rand, size, row, others int) []Entry {
	column := []Entry{{Index: int32(row), Value: 3 + random.Float64()}}
	for _, i := range random.Perm(size)[:random.IntN(others+1)] {
		if i != row {
			column = append(column, Entry{Index: int32(i), Value: random.NormFloat64()})
		}
	}
	return column
}

func solve(f *Factors, v *Vector, column []Entry, isEntering bool) {
	v.Clear()
	for _, e := range column {
		v.Add(f.SlotOf[e.Index], e.Value)
	}
	f.Solve(v, isEntering)
}

// residual returns the largest element of Bx − b, where basis has the column of each slot.
func residual(size int, basis [][]Entry, x *Vector, b []Entry) float64 {
	r := make([]float64, size)
	for _, e := range b {
		r[e.Index] = -e.Value
	}
	for _, slot := range x.Index {
		for _, e := range basis[slot] {
			r[e.Index] += e.Value * x.Values[slot]
		}
	}
	return floats.Norm(r, math.Inf(1))
}

func TestSolvesThroughUpdates(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		size := 8 + random.IntN(200)
		others := 1 + random.IntN(6)
		var columns, basis [][]Entry
		for _, row := range random.Perm(size) {
			columns = append(columns, sparseColumn(random, size, row, others))
		}
		f := New(size)
		columnOf := make([]int32, size)
		f.Factorize(columns, 0.1, columnOf)
		for _, j := range columnOf {
			basis = append(basis, columns[j])
		}
		x := f.NewVector()
		y := f.NewVector()
		for range MaxUpdates {
			entering := sparseColumn(random, size, random.IntN(size), others)
			solve(f, x, entering, true)
			if r := residual(size, basis, x, entering); !(r < 1e-8) {
				t.Fatalf("seed %d, update %d: Bx − b is %g", seed, f.Updates(), r)
			}
			leaving := slices.MaxFunc(x.Index, func(a, b int32) int {
				return int(math.Copysign(1, math.Abs(x.Values[a])-math.Abs(x.Values[b])))
			})
			y.Clear()
			y.Add(leaving, 1)
			f.SolveTransposed(y, true)
			for slot, column := range basis {
				product := 0.0
				for _, e := range column {
					product += e.Value * y.Values[f.SlotOf[e.Index]]
				}
				if slot == int(leaving) {
					product--
				}
				if !(math.Abs(product) < 1e-8) {
					t.Fatalf("seed %d, update %d: element %d of yB − e is %g", seed, f.Updates(), slot, product)
				}
			}
			f.Update(leaving, x.Values[leaving])
			basis[leaving] = nil
			basis = append(basis, entering)
		}
		if !f.ShouldRefactorize() {
			t.Errorf("seed %d: there is no room for another update, but the factors are not worn", seed)
		}
	}
}

func TestSingularColumnsGiveWayToUnitVectors(t *testing.T) {
	columns := [][]Entry{
		{{Index: 0, Value: 1}, {Index: 1, Value: 2}},
		{{Index: 0, Value: 0.1}, {Index: 1, Value: 0.2}},
		{},
		{{Index: 3, Value: 5}},
	}
	f := New(4)
	columnOf := make([]int32, 4)
	f.Factorize(columns, 0.1, columnOf)
	var basis [][]Entry
	replaced := 0
	for slot, j := range columnOf {
		if j < 0 {
			replaced++
			basis = append(basis, []Entry{{Index: f.RowOf[slot], Value: -1}})
		} else {
			basis = append(basis, columns[j])
		}
	}
	b := []Entry{{Index: 0, Value: 1}, {Index: 1, Value: 7}, {Index: 2, Value: 3}, {Index: 3, Value: 4}}
	x := f.NewVector()
	solve(f, x, b, false)
	if r := residual(4, basis, x, b); replaced != 2 || !(r < 1e-14) {
		t.Errorf("%d columns were replaced, want 2; Bx − b is %g", replaced, r)
	}
}

func TestALongColumnLeavesNoMemoryInTheSlotsThatItPassed(t *testing.T) {
	const size = 2000
	long := make([]Entry, size)
	columns := make([][]Entry, size)
	for i := range long {
		long[i] = Entry{Index: int32(i), Value: 1}
		columns[i] = long[i : i+1]
	}
	f := New(size)
	columnOf := make([]int32, size)
	for j := range 500 {
		columns[j] = long
		f.Factorize(columns, 0.1, columnOf)
		columns[j] = long[j : j+1]
	}
	held := 0
	for _, list := range slices.Concat(f.lColumns, f.lRows, f.uColumns, f.uRows, f.active.upper, f.active.columns) {
		held += cap(list)
	}
	if held > 100*size {
		t.Errorf("the factors of %d entries hold room for %d", 2*size, held)
	}
}
