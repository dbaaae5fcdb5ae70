package alfamove

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/alfamove/internal/kernel"
)

// foldEvery is the number of a subset's own steps after which its running sums are folded into
// totals. Sums of billions of tiny terms would lose them otherwise. It is counted per lane, so
// that a subset's result is bit-identical whatever its neighbours are.
const foldEvery = 1024

// iterative runs the paper's iteration on the residuals r = A_J·w. With the Gram matrix G_J a step
// is r −= G_J·r/|J|, whatever the number of variables, and w = g − A_Jᵀ·(Σr)/|J| at the end.
// Each lane takes the worker's next subset as soon as its own has converged.
type iterative struct {
	kernel kernel.Kernel

	at      *activeSet
	rows    [][]float64 // the equalities, then the active rows
	gram    []float64
	initial []float64 // the residuals of g
	w       []float64

	m, r, y []kernel.Vec
	lanes   [kernel.Lanes]lane
	live    kernel.Mask
	subsets patternIterator
	found   search
}

type lane struct {
	subset    uint64
	rows      []int
	totals    []float64
	untilFold int // steps left until the next fold
	progress  progress
	filled    int // the side of the block of m that is not zero
}

func (it *iterative) search(ctx context.Context, at *activeSet, part share) (search, error) {
	it.subsets = part.patterns(len(at.active), 1)
	it.found = search{}
	it.live = 0
	if it.subsets.isEmpty() {
		return search{}, nil
	}
	it.prepare(at)
	for l := range it.lanes {
		it.refill(l)
	}
	for it.live != 0 && it.found.best.length != endless {
		if ctx.Err() != nil {
			return search{}, context.Cause(ctx)
		}
		k, limit := 0, foldEvery
		for live := it.live; live != 0; live &= live - 1 {
			ln := &it.lanes[bits.TrailingZeros64(live)]
			k, limit = max(k, len(ln.rows)), min(limit, ln.untilFold)
		}
		steps, done := it.kernel.Iterate(it.m, it.r, it.y, k, limit, it.live, convergenceTol)
		it.found.vector += float64(steps * kernel.Lanes * (2*k*k + 2*k))
		for live := it.live; live != 0; live &= live - 1 {
			l := bits.TrailingZeros64(live)
			it.lanes[l].untilFold -= steps
			if done>>l&1 != 0 {
				it.fold(l)
				it.finish(&it.lanes[l])
				it.refill(l)
			} else if it.lanes[l].untilFold == 0 {
				it.fold(l)
				it.watch(l)
			}
		}
	}
	return it.found, nil
}

// zeroed returns n zeros, in the memory of s if that is large enough.
func zeroed[T float64 | kernel.Vec](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func (it *iterative) prepare(at *activeSet) {
	it.at = at
	it.rows = at.face(it.rows[:0], math.MaxUint64)
	k := len(it.rows)
	it.gram = zeroed(it.gram, k*k)
	it.initial = zeroed(it.initial, k)
	it.w = zeroed(it.w, len(at.g))
	for i, a := range it.rows {
		it.initial[i] = floats.Dot(a, at.g)
		for j, b := range it.rows[:i+1] {
			it.gram[i*k+j] = floats.Dot(a, b)
			it.gram[j*k+i] = it.gram[i*k+j]
		}
	}
	it.m = zeroed(it.m, k*k)
	it.r = zeroed(it.r, 2*k)
	it.y = zeroed(it.y, k)
	for l := range it.lanes {
		it.lanes[l].filled = 0
	}
	it.found.scalar += float64(k * (k + 3) * len(at.g))
}

// refill gives lane l the next subset that needs any steps, or leaves it empty.
func (it *iterative) refill(l int) {
	ln := &it.lanes[l]
	for i := range ln.filled {
		it.r[i][l] = 0
	}
	it.live &^= 1 << l
	for subset, ok := it.subsets.next(); ok; subset, ok = it.subsets.next() {
		ln.subset, ln.rows, ln.untilFold = subset, ln.rows[:0], foldEvery
		ln.progress = progress{}
		for i := range it.at.equalities {
			ln.rows = append(ln.rows, i)
		}
		for rest := subset; rest != 0; rest &= rest - 1 {
			ln.rows = append(ln.rows, len(it.at.equalities)+bits.TrailingZeros64(rest))
		}
		ln.totals = zeroed(ln.totals, len(ln.rows))
		if slices.ContainsFunc(ln.rows, func(i int) bool { return math.Abs(it.initial[i]) >= convergenceTol }) {
			it.load(l)
			return
		}
		it.finish(ln)
	}
}

// load writes −G_J/|J| and the first residuals into lane l. The rest of the lane is zero, so that
// the rows of a larger neighbour change nothing in it.
func (it *iterative) load(l int) {
	ln, stride := &it.lanes[l], len(it.rows)
	if ln.filled > len(ln.rows) {
		for j := range ln.filled {
			for i := range ln.filled {
				it.m[j*stride+i][l] = 0
			}
		}
	}
	scale := -1 / float64(len(ln.rows))
	for j, row := range ln.rows {
		column, products := it.m[j*stride:][:len(ln.rows)], it.gram[row*stride:][:stride]
		for i, other := range ln.rows {
			column[i][l] = scale * products[other]
		}
		it.r[j][l] = it.initial[row]
	}
	ln.filled = len(ln.rows)
	it.live |= 1 << l
}

func (it *iterative) fold(l int) {
	ln := &it.lanes[l]
	for i := range ln.totals {
		ln.totals[i] += it.y[i][l]
		it.y[i][l] = 0
		// A residual that decays on its own would end as a denormal, which is slow.
		if math.Abs(it.r[i][l]) < 1e-100 {
			it.r[i][l] = 0
		}
	}
	ln.untilFold = foldEvery
}

// watch gives up on a lane's subset if its residuals have stopped falling.
func (it *iterative) watch(l int) {
	ln := &it.lanes[l]
	if !ln.progress.isDue(foldEvery) {
		return
	}
	norm := 0.0
	for i := range ln.rows {
		norm = math.Hypot(norm, it.r[i][l])
	}
	if ln.progress.hasStalled(norm) {
		it.found.best.offer(ln.subset, endless)
	}
}

// finish offers a converged subset if it is feasible. Most are not, which the Gram matrix shows
// without forming the direction.
func (it *iterative) finish(ln *lane) {
	it.found.visited++
	it.found.scalar += float64(2 * len(ln.rows) * len(it.rows))
	size, first := float64(len(ln.rows)), len(it.at.equalities)
	for outside := ^ln.subset & (1<<len(it.at.active) - 1); outside != 0; outside &= outside - 1 {
		row := first + bits.TrailingZeros64(outside)
		products, correction := it.gram[row*len(it.rows):], 0.0
		for i, other := range ln.rows {
			correction += products[other] * ln.totals[i]
		}
		if it.initial[row]-correction/size > iterativeSlack {
			return
		}
	}
	copy(it.w, it.at.g)
	for i, row := range ln.rows {
		floats.AddScaled(it.w, -ln.totals[i]/size, it.rows[row])
	}
	it.found.best.offer(ln.subset, floats.Dot(it.w, it.w))
}
