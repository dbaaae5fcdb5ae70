package sim

import (
	"math/bits"
	"slices"

	"lpscale/solver/comm/internal/wire"
)

// simple times the collectives of a group by the Simple model. Its times must stay the same to the bit.
type simple struct{ *network }

// send charges a rank for a message, and returns when its first byte reaches the other end. The
// rank continues while the link transmits.
func (s simple) send(from *process, bytes float64) (arrival float64) {
	from.Now += s.Overhead
	start := max(from.Now, from.sendFree)
	from.sendFree = start + bytes/s.Bandwidth
	return start + s.Latency
}

// receive blocks a rank until a message has arrived, and charges it the receive overhead.
func (s simple) receive(to *process, arrival, bytes float64) {
	to.receiveFree = max(arrival, to.receiveFree) + bytes/s.Bandwidth
	to.Now = max(to.Now, to.receiveFree) + s.Overhead
}

// collective advances the clocks of the group through one call, given the bytes of each rank's part.
func (s simple) collective(kind wire.Kind, bytes float64) {
	switch kind {
	case wire.Bcast:
		s.broadcast(bytes)
	case wire.Gather:
		s.gather(bytes)
	case wire.AllGather:
		s.allGather(bytes)
	case wire.AllReduce:
		s.reduce(bytes)
		s.broadcast(bytes)
	case wire.Barrier:
		// All ranks leave together, one message for each level of a tree after the last arrives.
		s.setAll(s.latest() + float64(s.levels())*(s.Latency+2*s.Overhead))
	}
}

func (s simple) levels() int { return bits.Len(uint(len(s.group) - 1)) }

// broadcast is a binomial tree, the largest subtree first.
func (s simple) broadcast(bytes float64) {
	for stride := 1 << s.levels() / 2; stride > 0; stride /= 2 {
		for from := 0; from+stride < len(s.group); from += 2 * stride {
			s.receive(s.group[from+stride], s.send(s.group[from], bytes), bytes)
		}
	}
}

// reduce is the same tree upwards, with an addition for each number at each level.
func (s simple) reduce(bytes float64) {
	for stride := 1; stride < len(s.group); stride *= 2 {
		for to := 0; to+stride < len(s.group); to += 2 * stride {
			s.receive(s.group[to], s.send(s.group[to+stride], bytes), bytes)
			s.group[to].Now += bytes / 8 / s.ScalarRate
		}
	}
}

// gather is linear: the root takes a message from each rank, in the order in which they arrive.
func (s simple) gather(bytes float64) {
	s.arrivals = s.arrivals[:0]
	for _, from := range s.group[1:] {
		s.arrivals = append(s.arrivals, s.send(from, bytes))
	}
	slices.Sort(s.arrivals)
	for _, arrival := range s.arrivals {
		s.receive(s.group[0], arrival, bytes)
	}
}

// allGather is Bruck's algorithm: in each round a rank passes on all that it has so far.
func (s simple) allGather(bytes float64) {
	size := len(s.group)
	for have := 1; have < size; have *= 2 {
		load := bytes * float64(min(have, size-have))
		s.arrivals = s.arrivals[:0]
		for _, from := range s.group {
			s.arrivals = append(s.arrivals, s.send(from, load))
		}
		for to, n := range s.group {
			s.receive(n, s.arrivals[(to+have)%size], load)
		}
	}
}
