package lu

import (
	"math"
	"math/bits"
)

// Entry is an element of a sparse row or column.
type Entry struct {
	Index int32
	Value float64
}

// Vector is the right-hand side of a solve, and then its solution.
type Vector struct {
	Values []float64
	// Index lists the nonzeros of the solution.
	Index []int32

	// mask has a bit for each element that may be nonzero. Its bits give those in the order of elimination,
	// so a sparse solve needs no search of the factors' graph.
	mask []uint64
	// isDense is set if the last solution had so many nonzeros that keeping the mask does not pay.
	isDense bool
	// negligible is the factors' threshold for zero, during a solve.
	negligible float64
}

// Add adds to an element of the right-hand side.
func (v *Vector) Add(slot int32, value float64) {
	v.Values[slot] += value
	v.mask[slot>>6] |= 1 << (slot & 63)
}

// Clear zeroes a solution.
func (v *Vector) Clear() {
	for _, k := range v.Index {
		v.Values[k] = 0
	}
	v.Index = v.Index[:0]
}

// eliminate scales an element, and takes its multiple of a line off the others. It returns the operations.
func (v *Vector) eliminate(k int, line []Entry, scale float64) (operations int, isZero bool) {
	values := v.Values
	x := values[k] * scale
	if math.Abs(x) <= v.negligible {
		values[k] = 0
		return 1, true
	}
	values[k] = x
	if v.isDense {
		for _, e := range line {
			values[e.Index] -= x * e.Value
		}
	} else {
		mask := v.mask
		for _, e := range line {
			values[e.Index] -= x * e.Value
			mask[e.Index>>6] |= 1 << (e.Index & 63)
		}
	}
	return 2*len(line) + 1, false
}

// forward solves with a triangular matrix whose lines point to later slots. It leaves the mask.
func (v *Vector) forward(lines [][]Entry, scales []float64) (operations int) {
	if v.isDense {
		for k, line := range lines {
			if v.Values[k] != 0 {
				n, _ := v.eliminate(k, line, scales[k])
				operations += n
				v.mask[k>>6] |= 1 << (k & 63)
			}
		}
		return operations + len(lines)
	}
	for w := range (len(lines) + 63) / 64 {
		for rest := v.mask[w]; rest != 0; {
			b := bits.TrailingZeros64(rest)
			n, _ := v.eliminate(64*w+b, lines[64*w+b], scales[64*w+b])
			operations += n
			rest = v.mask[w] &^ (2<<b - 1)
		}
	}
	return operations + len(lines)/64
}

// backward solves with a triangular matrix whose lines point to earlier slots. It turns the mask into the Index.
func (v *Vector) backward(lines [][]Entry, scales []float64) (operations int) {
	step := func(k int) {
		n, isZero := v.eliminate(k, lines[k], scales[k])
		operations += n
		if !isZero {
			v.Index = append(v.Index, int32(k))
		}
	}
	if v.isDense {
		for k := len(lines) - 1; k >= 0; k-- {
			if v.Values[k] != 0 {
				step(k)
			}
		}
		operations += len(lines)
	} else {
		for w := (len(lines)+63)/64 - 1; w >= 0; w-- {
			for v.mask[w] != 0 {
				b := bits.Len64(v.mask[w]) - 1
				v.mask[w] &^= 1 << b
				if 64*w+b < len(lines) {
					step(64*w + b)
				}
			}
		}
	}
	clear(v.mask)
	v.isDense = 6*len(v.Index) > len(lines)
	return operations + len(lines)/64
}

// gather appends the nonzeros in the mask.
func (v *Vector) gather(to []Entry) []Entry {
	for w, word := range v.mask {
		for ; word != 0; word &= word - 1 {
			if k := 64*w + bits.TrailingZeros64(word); v.Values[k] != 0 {
				to = append(to, Entry{Index: int32(k), Value: v.Values[k]})
			}
		}
	}
	return to
}
