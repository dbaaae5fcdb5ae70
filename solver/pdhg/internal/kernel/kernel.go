// Package kernel holds the inner loops of pdhg. All kernels do the same operations in the same order, and none fuses
// a product with a sum, so they give the same bits on every processor.
package kernel

import "math/bits"

// Primal holds what a step needs of some variables. All its vectors have one length.
type Primal struct {
	X, Anchor, Cost, Lo, Hi []float64
}

// Dual holds what a step needs of some rows. All its vectors have one length.
type Dual struct {
	Y, Anchor, Lo, Hi []float64
}

// Mask has one bit for each column, and is padded to whole words.
type Mask []uint64

// NewMask returns a mask for some columns.
func NewMask(cols int) Mask { return make(Mask, (cols+63)/64) }

// Mark sets the bits of the entries of x that are not 0, and clears the others.
func (m Mask) Mark(x []float64) {
	for word := range m {
		var set uint64
		for k, v := range x[min(64*word, len(x)):min(64*word+64, len(x))] {
			if v != 0 {
				set |= 1 << k
			}
		}
		m[word] = set
	}
}

// Kernel is one implementation of the loops. The caller vouches for the lengths of the vectors.
type Kernel struct {
	Name string
	// Dot stores the product of each column with y in g.
	Dot func(m *Matrix, g, y []float64)
	// Add adds x[j] times column j to ax, for each column in the mask. It returns the number of entries that it took.
	Add func(m *Matrix, ax, x []float64, mask Mask) (entries int)
	// StepX takes the products g of the columns with y. It replaces them with the reflected point x̄, marks where that
	// is not 0, and moves X to w·x̄ + (1−w)·Anchor.
	StepX func(p *Primal, g []float64, mask Mask, tau, w float64)
	// StepY takes the product ax of the rows with x̄, and clears it. It moves Y to w·ȳ + (1−w)·Anchor.
	StepY func(d *Dual, ax []float64, sigma, inverse, w float64)
}

// Available returns the kernels that this processor can run, the fastest first.
func Available() []Kernel {
	return append(vectorKernels(), Kernel{Name: "portable", Dot: dot, Add: add, StepX: stepX, StepY: stepY})
}

// Clip returns the point of [lo, hi] that is nearest to v.
func Clip(v, lo, hi float64) float64 {
	if lo > v {
		v = lo
	}
	if hi < v {
		v = hi
	}
	return v
}

func dot(m *Matrix, g, y []float64) {
	clear(g[:m.Cols()])
	for first, level := range m.Levels() {
		sums := (*[Lanes]float64)(g[first:])
		for lane, row := range level.Rows {
			sums[lane] += float64(level.Values[lane] * y[row])
		}
	}
}

func add(m *Matrix, ax, x []float64, mask Mask) (entries int) {
	for word, set := range mask {
		for ; set != 0; set &= set - 1 {
			j := 64*word + bits.TrailingZeros64(set)
			from, to := int(m.starts[j/Lanes]), int(m.starts[j/Lanes+1])
			for at := Lanes*from + j%Lanes; at < Lanes*to; at += Lanes {
				ax[m.rows[at]] += float64(m.values[at] * x[j])
			}
			entries += to - from
		}
	}
	return entries
}

func stepX(p *Primal, g []float64, mask Mask, tau, w float64) {
	for j, x := range p.X {
		next := Clip(x-float64(tau*(p.Cost[j]-g[j])), p.Lo[j], p.Hi[j])
		g[j] = (next + next) - x
		p.X[j] = float64(w*g[j]) + float64((1-w)*p.Anchor[j])
	}
	mask.Mark(g[:len(p.X)])
}

func stepY(d *Dual, ax []float64, sigma, inverse, w float64) {
	for i, y := range d.Y {
		s := ax[i] - float64(y*inverse)
		next := float64(sigma * (Clip(s, d.Lo[i], d.Hi[i]) - s))
		d.Y[i] = float64(w*((next+next)-y)) + float64((1-w)*d.Anchor[i])
		ax[i] = 0
	}
}
