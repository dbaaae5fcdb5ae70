package sim

import "math/bits"

// An algorithm times a collective, given the bytes of one rank's part. Its root is member 0.
type algorithm func(n *network, bytes float64)

// shape is a tree, as the levels of its edges from the root down. No message is cut into segments.
type shape struct {
	// radix is the radix of a k-nomial tree, and fanout that of a regular one. With neither, the tree is flat.
	radix, fanout int
}

var (
	flat     = shape{}
	chain    = shape{fanout: 1}
	binary   = shape{fanout: 2}
	binomial = shape{radix: 2}
	knomial  = shape{radix: 4}
)

// levels returns the number of the tree's levels over some ranks.
func (s shape) levels(size int) int {
	switch {
	case s.radix > 0:
		levels := 0
		for span := 1; span < size; span *= s.radix {
			levels++
		}
		return levels
	case s.fanout == 1:
		return size - 1
	case s.fanout == 2:
		return bits.Len(uint(size)) - 1
	default:
		return 1
	}
}

// edges calls visit for those of one level, with the number of ranks under the child if the tree is k-nomial.
func (s shape) edges(size, level int, visit func(parent, child, under int)) {
	switch {
	case s.radix > 0:
		stride := 1
		for range s.levels(size) - 1 - level {
			stride *= s.radix
		}
		for parent := 0; parent < size; parent += s.radix * stride {
			for child := parent + stride; child < min(size, parent+s.radix*stride); child += stride {
				visit(parent, child, min(stride, size-child))
			}
		}
	case s.fanout == 1:
		visit(level, level+1, 1)
	case s.fanout == 2:
		// As in Open MPI, a rank's children are one and two widths of its level further on.
		width := 1 << level
		for parent := width - 1; parent < 2*width-1; parent++ {
			for child := parent + width; child < min(size, parent+3*width); child += width {
				visit(parent, child, 1)
			}
		}
	default:
		for child := 1; child < size; child++ {
			visit(0, child, 1)
		}
	}
}

func (s shape) down(n *network, bytes func(under int) float64) {
	for level := range s.levels(len(n.group)) {
		s.edges(len(n.group), level, func(parent, child, under int) { n.post(parent, child, bytes(under), false) })
		n.deliver()
	}
}

func (s shape) up(n *network, bytes func(under int) float64, isSum bool) {
	for level := s.levels(len(n.group)) - 1; level >= 0; level-- {
		s.edges(len(n.group), level, func(parent, child, under int) { n.post(child, parent, bytes(under), isSum) })
		n.deliver()
	}
}

func (s shape) broadcast(n *network, bytes float64) { s.down(n, func(int) float64 { return bytes }) }

func (s shape) reduce(n *network, bytes float64) { s.up(n, func(int) float64 { return bytes }, true) }

func (s shape) gather(n *network, bytes float64) {
	s.up(n, func(under int) float64 { return bytes * float64(under) }, false)
}

// allReduce is a fan in and a fan out. Without bytes it is a barrier.
func (s shape) allReduce(n *network, bytes float64) {
	s.reduce(n, bytes)
	s.broadcast(n, bytes)
}

// scatterAllGather is van de Geijn's broadcast.
func scatterAllGather(n *network, bytes float64) {
	block := bytes / float64(len(n.group))
	binomial.down(n, func(under int) float64 { return block * float64(under) })
	doublingAllGather(n, block)
}

// bruck is an all-gather in which a rank passes on all that it has so far. Without bytes it is a barrier.
func bruck(n *network, bytes float64) {
	size := len(n.group)
	for have := 1; have < size; have *= 2 {
		for from := range size {
			n.post(from, (from+size-have)%size, bytes*float64(min(have, size-have)), false)
		}
		n.deliver()
	}
}

// doublingAllGather is recursive doubling, which Open MPI has only for a power of two.
func doublingAllGather(n *network, bytes float64) {
	size := len(n.group)
	if size&(size-1) != 0 {
		bruck(n, bytes)
		return
	}
	for stride := 1; stride < size; stride *= 2 {
		for from := range size {
			n.post(from, from^stride, bytes*float64(stride), false)
		}
		n.deliver()
	}
}

// ring makes rounds in each of which every rank sends a block to the next.
func (n *network) ring(rounds int, block float64, isSum bool) {
	n.repeat(rounds, func() {
		for from := range n.group {
			n.post(from, (from+1)%len(n.group), block, isSum)
		}
	})
}

func ringAllGather(n *network, bytes float64) { n.ring(len(n.group)-1, bytes, false) }

// neighborAllGather costs as much as a ring of half the rounds, with two blocks in each but the first.
// Open MPI has it only for an even number of ranks.
func neighborAllGather(n *network, bytes float64) {
	if len(n.group)%2 == 1 {
		ringAllGather(n, bytes)
		return
	}
	n.ring(1, bytes, false)
	n.ring(len(n.group)/2-1, 2*bytes, false)
}

// ringAllReduce needs a number for each rank.
func ringAllReduce(n *network, bytes float64) {
	size := len(n.group)
	if bytes < 8*float64(size) {
		doublingAllReduce(n, bytes)
		return
	}
	n.ring(size-1, bytes/float64(size), true)
	n.ring(size-1, bytes/float64(size), false)
}

// amongPowerOfTwo has the first ranks pair up, so that a power of two is left for some exchanges.
// exchange is a round between those of them that are a stride apart.
func (n *network) amongPowerOfTwo(bytes float64, body func(size int, exchange func(int, float64, bool))) {
	size := 1 << (bits.Len(uint(len(n.group))) - 1)
	extra := len(n.group) - size
	member := func(i int) int { return i + min(i+1, extra) }
	for i := range extra {
		n.post(2*i, 2*i+1, bytes, true)
	}
	n.deliver()
	body(size, func(stride int, bytes float64, isSum bool) {
		for i := range size {
			n.post(member(i), member(i^stride), bytes, isSum)
		}
		n.deliver()
	})
	for i := range extra {
		n.post(2*i+1, 2*i, bytes, false)
	}
	n.deliver()
}

// doublingAllReduce is recursive doubling. Without bytes it is a barrier.
func doublingAllReduce(n *network, bytes float64) {
	n.amongPowerOfTwo(bytes, func(size int, exchange func(int, float64, bool)) {
		for stride := 1; stride < size; stride *= 2 {
			exchange(stride, bytes, true)
		}
	})
}

// rabenseifner is a reduce-scatter by recursive halving, and then an all-gather. With fewer numbers than
// ranks to scatter them to, Open MPI sends everything through the root.
func rabenseifner(n *network, bytes float64) {
	if bits.Len(uint(bytes/8)) < bits.Len(uint(len(n.group))) {
		flat.allReduce(n, bytes)
		return
	}
	n.amongPowerOfTwo(bytes, func(size int, exchange func(int, float64, bool)) {
		for stride := 1; stride < size; stride *= 2 {
			exchange(stride, bytes/float64(2*stride), true)
		}
		for stride := size / 2; stride > 0; stride /= 2 {
			exchange(stride, bytes/float64(2*stride), false)
		}
	})
}

func reduceThenBroadcast(n *network, bytes float64) {
	choose(reduceRules, len(n.group), bytes)(n, bytes)
	choose(bcastRules, len(n.group), bytes)(n, bytes)
}
