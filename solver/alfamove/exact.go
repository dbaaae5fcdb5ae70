package alfamove

import (
	"context"
	"math/bits"

	"lpscale/solver/alfamove/internal/kernel"
)

// maxLowBits limits the bits in which the subsets of a chunk differ.
const maxLowBits = 10

// exact projects by modified Gram-Schmidt, taking a subset's rows from its highest bit down.
//
// A chunk is the subsets that share their high bits. Each lane takes one chunk, and the lanes walk
// the low bits together, depth first, so that a subset costs one update of its parent. A subset
// goes through the same operations, and so gives the same bits, wherever the chunks are cut.
type exact struct {
	kernel kernel.Kernel

	n int
	// whole holds the active rows from the last to the first, then g, the same in all lanes.
	// work and the levels of stack hold tails of that list, with a subset's rows projected out.
	whole, work []kernel.Vec
	stack       [maxLowBits][]kernel.Vec
	blocks      []kernel.Vec // the active rows as Screen takes them

	chunks [kernel.Lanes]uint64
	live   kernel.Mask
	length kernel.Vec
	found  search
}

func (e *exact) search(ctx context.Context, at *activeSet, part share) (search, error) {
	// Chunks are as large as possible while each worker gets over a hundred, so that shares are even.
	active := len(at.active)
	low := min(max(active-bits.Len(uint(128*part.workers)), 3), maxLowBits, active)
	chunks := part.patterns(active-low, 0)
	e.found = search{}
	for first := true; e.take(&chunks, low); first = false {
		if ctx.Err() != nil {
			return search{}, context.Cause(ctx)
		}
		if first {
			e.prepare(at, low)
		}
		rows := e.whole
		for bit := active - 1; bit >= low; bit-- {
			var include kernel.Mask
			for l, chunk := range e.chunks {
				include |= chunk >> bit & 1 << l
			}
			rest := e.work[len(e.work)-len(rows)+e.n:]
			e.eliminate(rest, rows, include)
			rows = rest
		}
		e.walk(rows, low, 0, 0)
	}
	return e.found, nil
}

// take fills the lanes with the next chunks, and reports whether there were any.
func (e *exact) take(chunks *patternIterator, low int) bool {
	e.live = 0
	for l := range e.chunks {
		if high, ok := chunks.next(); ok {
			e.chunks[l] = high << low
			e.live |= 1 << l
			e.found.visited += 1 << low
			if high == 0 {
				e.found.visited-- // the empty subset is the master's
			}
		}
	}
	return e.live != 0
}

func (e *exact) prepare(at *activeSet, low int) {
	active, n := len(at.active), len(at.g)
	e.n = n
	e.whole = zeroed(e.whole, (active+1)*n)
	e.work = zeroed(e.work, (active+1)*n)
	e.blocks = zeroed(e.blocks, (active+kernel.Lanes-1)/kernel.Lanes*n)
	equalities := span(at.equalities)
	spread := func(place int, v []float64) {
		if len(equalities) > 0 {
			v = equalities.reject(v)
		}
		for j, x := range v {
			e.whole[place*n+j] = kernel.Vec{x, x, x, x, x, x, x, x}
		}
	}
	spread(active, at.g)
	for i, a := range at.active {
		spread(active-1-i, a)
		for j, x := range a {
			e.blocks[i/kernel.Lanes*n+j][i%kernel.Lanes] = x
		}
	}
	for depth := range low {
		e.stack[depth] = zeroed(e.stack[depth], (low-depth)*n)
	}
	e.found.scalar += float64(8 * len(at.equalities) * (len(at.equalities) + active) * n)
}

func (e *exact) eliminate(dst, src []kernel.Vec, include kernel.Mask) {
	e.kernel.Eliminate(dst, src, e.n, include, dependent*dependent)
	e.found.vector += float64(kernel.Lanes * (4*len(src) - 2*e.n))
}

// walk offers the subset with the given low bits, then all that add bits below free to it.
// rows holds the rows of those bits and the direction.
func (e *exact) walk(rows []kernel.Vec, free, depth int, subset uint64) {
	feasible := e.kernel.Screen(rows[free*e.n:], e.blocks, &e.length, exactSlack) & e.live
	e.found.vector += float64(2 * kernel.Lanes * (kernel.Lanes*len(e.blocks) + e.n))
	for ; feasible != 0; feasible &= feasible - 1 {
		l := bits.TrailingZeros64(feasible)
		e.found.best.offer(e.chunks[l]|subset, e.length[l])
	}
	for bit := free - 1; bit >= 0; bit-- {
		child := e.stack[depth][:len(rows)-e.n]
		e.eliminate(child, rows, kernel.AllLanes)
		e.walk(child, bit, depth+1, subset|1<<bit)
		rows = rows[e.n:]
	}
}
