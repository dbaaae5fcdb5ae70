package sim

import (
	"math/bits"
	"slices"

	"lpscale/solver/comm/internal/wire"
)

// This file is the Simple model. Its times must stay the same to the bit.

// send charges a rank for a message, and returns when its first byte reaches the other end. The
// rank continues while the link transmits.
func (w *world) send(from *process, bytes float64) (arrival float64) {
	from.Now += w.Overhead
	start := max(from.Now, from.sendFree)
	from.sendFree = start + bytes/w.Bandwidth
	return start + w.Latency
}

// receive blocks a rank until a message has arrived, and charges it the receive overhead.
func (w *world) receive(to *process, arrival, bytes float64) {
	to.receiveFree = max(arrival, to.receiveFree) + bytes/w.Bandwidth
	to.Now = max(to.Now, to.receiveFree) + w.Overhead
}

// simpleCollective advances the clocks of w.group through one call, given the bytes of each rank's part.
func (w *world) simpleCollective(kind wire.Kind, bytes float64) {
	switch kind {
	case wire.Bcast:
		w.broadcast(bytes)
	case wire.Gather:
		w.gather(bytes)
	case wire.AllGather:
		w.allGather(bytes)
	case wire.AllReduce:
		w.reduce(bytes)
		w.broadcast(bytes)
	case wire.Barrier:
		w.barrier()
	}
}

func (w *world) levels() int { return bits.Len(uint(len(w.group) - 1)) }

// broadcast is a binomial tree, the largest subtree first.
func (w *world) broadcast(bytes float64) {
	for stride := 1 << w.levels() / 2; stride > 0; stride /= 2 {
		for from := 0; from+stride < len(w.group); from += 2 * stride {
			w.receive(w.group[from+stride], w.send(w.group[from], bytes), bytes)
		}
	}
}

// reduce is the same tree upwards, with an addition for each number at each level.
func (w *world) reduce(bytes float64) {
	for stride := 1; stride < len(w.group); stride *= 2 {
		for to := 0; to+stride < len(w.group); to += 2 * stride {
			w.receive(w.group[to], w.send(w.group[to+stride], bytes), bytes)
			w.group[to].Now += bytes / 8 / w.ScalarRate
		}
	}
}

// gather is linear: the root takes a message from each rank, in the order in which they arrive.
func (w *world) gather(bytes float64) {
	w.arrivals = w.arrivals[:0]
	for _, from := range w.group[1:] {
		w.arrivals = append(w.arrivals, w.send(from, bytes))
	}
	slices.Sort(w.arrivals)
	for _, arrival := range w.arrivals {
		w.receive(w.group[0], arrival, bytes)
	}
}

// allGather is Bruck's algorithm: in each round a rank passes on all that it has so far.
func (w *world) allGather(bytes float64) {
	size := len(w.group)
	for have := 1; have < size; have *= 2 {
		load := bytes * float64(min(have, size-have))
		w.arrivals = w.arrivals[:0]
		for _, from := range w.group {
			w.arrivals = append(w.arrivals, w.send(from, load))
		}
		for to, n := range w.group {
			w.receive(n, w.arrivals[(to+have)%size], load)
		}
	}
}

// barrier releases all ranks together, one message for each level of a tree after the last arrives.
func (w *world) barrier() {
	last := 0.0
	for _, n := range w.group {
		last = max(last, n.Now)
	}
	for _, n := range w.group {
		n.Now = last + float64(w.levels())*(w.Latency+2*w.Overhead)
	}
}
