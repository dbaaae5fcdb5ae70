package alfamove

import "lpscale/solver/bsf"

// segmentWidth gives a segment 32,768 slots.
const segmentWidth = 15

// segmentIterator is the schedule of the program behind the paper's figures. A list of slots is cut into
// segments. Each segment has an equal, contiguous range of the patterns, at random slots; its other slots
// are empty. Workers take equal, contiguous ranges of slots. High patterns have more bits, and so cost more.
//
// No list is stored: a keyed bijection takes a pattern's offset in its segment to its slot, and back.
type segmentIterator struct {
	// There are 2^segments segments of 2^slots slots, and 2^width patterns.
	segments, slots, width int
	// first is the lowest pattern, and seed that of this iteration.
	first, seed uint64
	// The worker's slots are [from, to).
	from, to uint64
	// [pos, end) is what is left of them if bySlot is set, and else of the patterns of their segments.
	pos, end uint64
	bySlot   bool
}

// newSegmentIterator is for patterns of a width. That is below the number of active inequalities where a
// pattern stands for a chunk of subsets, and a slot then stands for as many.
func (s share) newSegmentIterator(width, first int) segmentIterator {
	it := segmentIterator{
		segments: max(s.listWidth-segmentWidth, 0),
		width:    width,
		first:    uint64(first),
		seed:     uint64(s.iteration),
	}
	it.slots = width + s.spare - it.segments
	from, to := bsf.Share(1<<(width+s.spare), s.worker, s.workers)
	it.from = uint64(from)
	it.to = uint64(to)
	if from == to {
		return it
	}
	it.pos = it.lowest(it.from >> it.slots)
	it.end = it.lowest((it.to-1)>>it.slots + 1)
	if it.to-it.from < it.end-it.pos {
		it.pos, it.end, it.bySlot = it.from, it.to, true
	}
	return it
}

// lowest returns the first pattern of a segment: segment·patterns/segments, rounded down.
func (it *segmentIterator) lowest(segment uint64) uint64 {
	if it.width >= it.segments {
		return segment << (it.width - it.segments)
	}
	return segment >> (it.segments - it.width)
}

// segmentOf returns the segment that holds a pattern.
func (it *segmentIterator) segmentOf(pattern uint64) uint64 {
	if it.width >= it.segments {
		return pattern >> (it.width - it.segments)
	}
	return (pattern+1)<<(it.segments-it.width) - 1
}

func (it *segmentIterator) next() (pattern uint64, ok bool) {
	for !ok && it.pos < it.end {
		if it.bySlot {
			segment := it.pos >> it.slots
			pattern = it.lowest(segment) + it.scramble(segment, it.pos, true)
			ok = pattern < it.lowest(segment+1)
		} else {
			pattern = it.pos
			segment := it.segmentOf(pattern)
			slot := segment<<it.slots + it.scramble(segment, pattern-it.lowest(segment), false)
			ok = it.from <= slot && slot < it.to
		}
		ok = ok && pattern >= it.first
		it.pos++
	}
	return pattern, ok
}

// scramble is a Feistel network on the slots of a segment, or its inverse.
func (it *segmentIterator) scramble(segment, x uint64, inverse bool) uint64 {
	const rounds = 4
	lowBits := it.slots / 2
	masks := [2]uint64{1<<lowBits - 1, 1<<(it.slots-lowBits) - 1}
	halves := [2]uint64{x & masks[0], x >> lowBits & masks[1]}
	for i := range uint64(rounds) {
		round := i
		if inverse {
			round = rounds - 1 - i
		}
		side := round % 2
		halves[side] ^= mix(halves[1-side]|round<<8|segment<<10+it.seed<<44) & masks[side]
	}
	return halves[0] | halves[1]<<lowBits
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
