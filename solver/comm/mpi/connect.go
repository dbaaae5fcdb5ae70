//go:build mpi

package mpi

import (
	"errors"
	"time"

	"lpscale/internal/connection"
	"lpscale/solver/comm/internal/wire"
)

// maxFullMesh is the largest group in which every pair of ranks is connected. Beyond it that would
// take too many sockets, and too long.
const maxFullMesh = 128

// connect opens the connections that collectives will use. Open MPI opens each at its first message,
// which would be on a solver's clock.
func (r *rank) connect() error {
	if r.size == 1 {
		return nil
	}
	if r.size <= maxFullMesh {
		if err := r.greetAll(); err != nil {
			return err
		}
	}
	// The library sets up each collective at its first use, and chooses its tree by the message's length.
	for _, length := range []int{1, 1 << 6, 1 << 9, 1 << 12, 1 << 16} {
		part := make([]float64, length)
		calls := []wire.Call{{Kind: wire.Barrier}, {Kind: wire.Bcast, Part: part}, {Kind: wire.AllReduce, Part: part}}
		if total := length * r.size; total <= 1<<18 {
			all := make([]float64, total)
			calls = append(calls,
				wire.Call{Kind: wire.Gather, Part: part, All: all},
				wire.Call{Kind: wire.AllGather, Part: part, All: all},
				wire.Call{Kind: wire.ReduceScatter, Part: part, All: all},
			)
		}
		for _, call := range calls {
			if err := r.Exchange(call); err != nil {
				return err
			}
		}
	}
	return nil
}

// greetAll exchanges a message with every other rank. In each round the ranks form disjoint pairs.
func (r *rank) greetAll() error {
	const tag = 2
	word := own.hold([]float64{0})
	for round := 1; round < 2*r.size; round++ {
		var err error
		switch peer := r.place ^ round; {
		case peer >= r.size:
		case peer > r.place:
			err = errors.Join(r.group.SendF64(peer, tag, word), r.group.RecvF64(peer, tag, word))
		default:
			err = errors.Join(r.group.RecvF64(peer, tag, word), r.group.SendF64(peer, tag, word))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// timeOpenings has rank 0 make two round trips to each of some ranks, before any other message. What the first takes
// longer goes into the log. A nil log asks for nothing.
func (r *rank) timeOpenings(log *connection.Log) error {
	const tag, mostPeers = 3, 16
	if log == nil {
		return nil
	}
	if r.place == 0 {
		time.Sleep(200 * time.Millisecond) // the peers must be waiting, or their lateness would count
	}
	word := own.hold([]float64{0})
	for peer := r.size - 1; peer > 0; peer -= (r.size + mostPeers - 1) / mostPeers {
		var seconds [2]float64
		for trip := range seconds {
			start := time.Now()
			var err error
			switch r.place {
			case 0:
				err = errors.Join(r.group.SendF64(peer, tag, word), r.group.RecvF64(peer, tag, word))
			case peer:
				err = errors.Join(r.group.RecvF64(0, tag, word), r.group.SendF64(0, tag, word))
			}
			if err != nil {
				return err
			}
			seconds[trip] = time.Since(start).Seconds()
		}
		if r.place == 0 {
			log.Openings = append(log.Openings, connection.Opening{Peer: peer, Seconds: seconds[0] - seconds[1]})
		}
	}
	return nil
}
