package alfamove

import "lpscale/solver/bsf"

// share is one worker's part of the schedule.
type share struct {
	worker, workers int
	block           bool

	// listWidth is 0 except in a schedule of segments, whose list has 2^listWidth slots. Of those bits,
	// spare are beyond the active inequalities of the present iteration.
	listWidth, spare, iteration int
}

func (s *share) beginIteration(active int) {
	s.iteration++
	if s.listWidth > 0 {
		s.listWidth = max(s.listWidth, active)
		s.spare = s.listWidth - active
	}
}

// patternIterator yields the bit patterns assigned to a worker, out of all patterns of some width.
type patternIterator struct {
	share
	width int
	// In a block schedule, [pos, end) is the remaining range. In a shuffled one, pos is the round
	// and end is the number of patterns.
	pos, end int
	segments segmentIterator
}

// patterns returns an iterator over the worker's part of the patterns from first to 2^width − 1,
// where first is 0 or 1.
func (s share) patterns(width, first int) patternIterator {
	if s.listWidth > 0 {
		return patternIterator{share: s, segments: s.newSegmentIterator(width, first)}
	}
	total := 1<<width - first
	if !s.block {
		return patternIterator{share: s, width: width, end: total}
	}
	from, to := bsf.Share(total, s.worker, s.workers)
	return patternIterator{share: s, width: width, pos: first + from, end: first + to}
}

func (it *patternIterator) isEmpty() bool {
	probe := *it
	_, ok := probe.next()
	return !ok
}

// next returns the worker's next pattern, or false if none is left.
func (it *patternIterator) next() (pattern uint64, ok bool) {
	if it.listWidth > 0 {
		return it.segments.next()
	}
	if it.block {
		it.pos++
		return uint64(it.pos - 1), it.pos <= it.end
	}
	// Rounds run alternately forwards and backwards, so that no worker always gets the most
	// expensive pattern of a round.
	slot := it.worker
	if it.pos%2 == 1 {
		slot = it.workers - 1 - slot
	}
	place := it.pos*it.workers + slot
	if place >= it.end {
		return 0, false
	}
	it.pos++
	return shuffle(it.width, place), true
}

// shuffle is a fixed bijection on the patterns of a width: those with the most bits set come
// first, and the empty one last. The cost of a projection grows with the size of its subset, so
// assigning in this order gives every worker the same mix, puts subsets of one size in the lanes
// of a vector, and leaves the cheapest for the end, when lanes run empty.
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
