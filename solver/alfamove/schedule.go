package alfamove

import "lpscale/solver/bsf"

// share is one worker's part of the schedule.
type share struct {
	worker, workers int
	block           bool
}

// hand yields the bit patterns that a worker is dealt, out of all patterns of some width.
type hand struct {
	share
	width    int
	next, to int // block: the range that is left; shuffled: the round, and the number of patterns
}

// deal returns the worker's hand of the patterns from first to 2^width − 1, where first is 0 or 1.
func (s share) deal(width, first int) hand {
	total := 1<<width - first
	if !s.block {
		return hand{share: s, width: width, to: total}
	}
	from, to := bsf.Share(total, s.worker, s.workers)
	return hand{share: s, width: width, next: first + from, to: first + to}
}

func (h *hand) isEmpty() bool {
	probe := *h
	_, ok := probe.draw()
	return !ok
}

func (h *hand) draw() (pattern uint64, ok bool) {
	if h.block {
		h.next++
		return uint64(h.next - 1), h.next <= h.to
	}
	// Rounds run to and fro, so that no worker always gets the dearest pattern of a round.
	seat := h.worker
	if h.next%2 == 1 {
		seat = h.workers - 1 - seat
	}
	place := h.next*h.workers + seat
	if place >= h.to {
		return 0, false
	}
	h.next++
	return shuffle(h.width, place), true
}

// shuffle is a fixed bijection on the patterns of a width: those with the most bits set come
// first, and the empty one last. The cost of a projection grows with the size of its subset, so
// dealing in this order gives every worker the same mix, puts subsets of one size in the lanes of
// a vector, and leaves the cheapest for the end, when lanes run empty.
func shuffle(width, place int) (pattern uint64) {
	size := width
	for ; place >= binomial[width][size]; size-- {
		place -= binomial[width][size]
	}
	place = binomial[width][size] - 1 - place
	for bit := width - 1; size > 0; bit-- {
		if below := binomial[bit][size]; place >= below {
			pattern |= 1 << bit
			place -= below
			size--
		}
	}
	return pattern
}

// binomial is Pascal's triangle up to the largest max_active.
var binomial = func() (c [49][49]int) {
	for n := range c {
		c[n][0] = 1
		for k := 1; k <= n; k++ {
			c[n][k] = c[n-1][k-1] + c[n-1][k]
		}
	}
	return c
}()
