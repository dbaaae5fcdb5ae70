//go:build mpi

package mpi

/*
#cgo pkg-config: ompi
#include <stdlib.h>
#include "mpi.h"

typedef struct { int peer, count, is_sent; } message;

// exchange moves messages at once. Those that are sent follow each other in out, and the others in in.
static int exchange(const message *messages, int n, double *out, double *in) {
	const int tag = 4;
	MPI_Request *requests = malloc((n + 1) * sizeof *requests);
	MPI_Status *statuses = malloc((n + 1) * sizeof *statuses);
	int status = requests && statuses ? MPI_SUCCESS : MPI_ERR_OTHER;
	for (int i = 0; i < n && status == MPI_SUCCESS; i++) {
		message m = messages[i];
		if (m.is_sent) {
			status = MPI_Isend(out, m.count, MPI_DOUBLE, m.peer, tag, MPI_COMM_WORLD, &requests[i]);
			out += m.count;
		} else {
			status = MPI_Irecv(in, m.count, MPI_DOUBLE, m.peer, tag, MPI_COMM_WORLD, &requests[i]);
			in += m.count;
		}
	}
	if (status == MPI_SUCCESS) {
		status = MPI_Waitall(n, requests, statuses);
	}
	free(requests);
	free(statuses);
	return status == MPI_SUCCESS;
}
*/
import "C"

import (
	"cmp"
	"errors"
	"slices"
	"unsafe"

	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/wire"
)

// round is one rank's share of a round of wire.Route. Both lists are ordered by First, and then by From.
type round struct{ sent, received []wire.Transfer }

func (r *rank) route() []round {
	if r.rounds != nil {
		return r.rounds
	}
	for _, transfers := range wire.Route(r.size) {
		slices.SortFunc(transfers, func(a, b wire.Transfer) int { return cmp.Or(a.First-b.First, a.From-b.From) })
		var own round
		for _, t := range transfers {
			switch {
			case t.From == t.To:
			case t.To == r.place:
				own.received = append(own.received, t)
			case t.From == r.place:
				own.sent = append(own.sent, t)
			}
		}
		r.rounds = append(r.rounds, own)
	}
	return r.rounds
}

// reduceScatter follows the route. MPI_Reduce_scatter promises no order of its sums.
func (r *rank) reduceScatter(op comm.Op, part, all []float64) error {
	n := len(part)
	for _, round := range r.route() {
		in, err := r.trade(round.sent, round.received, all, n)
		if err != nil {
			return err
		}
		for left := round.received; len(left) > 0; {
			sources := 1
			for sources < len(left) && left[sources].First == left[0].First {
				sources++
			}
			in = r.merge(op, left[:sources], in, all, n)
			left = left[sources:]
		}
	}
	copy(part, all[r.place*n:])
	return nil
}

// merge combines the messages for the same parts with this rank's own values in all, in the order of the ranks. It
// returns what follows those messages in in.
func (r *rank) merge(op comm.Op, sources []wire.Transfer, in, all []float64, n int) []float64 {
	t := sources[0]
	length := t.Parts(r.size) * n
	at, _ := slices.BinarySearchFunc(sources, r.place, func(t wire.Transfer, place int) int { return t.From - place })
	for k := range t.Parts(r.size) {
		mine := all[(t.First+k*t.Step)*n:][:n]
		terms := r.terms[:0]
		for i := range sources {
			terms = append(terms, in[i*length+k*n:][:n])
		}
		r.terms = slices.Insert(terms, at, mine)
		wire.CombineAll(op, len(r.terms), func(i int) []float64 { return r.terms[i] })
		copy(mine, r.terms[0])
	}
	return in[len(sources)*length:]
}

// collect follows the route backwards.
func (r *rank) collect(all, part []float64) error {
	n := len(part)
	copy(all[r.place*n:], part)
	for _, round := range slices.Backward(r.route()) {
		in, err := r.trade(round.received, round.sent, all, n)
		if err != nil {
			return err
		}
		for _, t := range round.sent {
			for k := t.First; k < r.size; k += t.Step {
				in = in[copy(all[k*n:][:n], in):]
			}
		}
	}
	return nil
}

// trade sends parts of all, of n values each, to the other ends of some transfers, and returns what arrives from the
// other ends of others.
func (r *rank) trade(outgoing, arriving []wire.Transfer, all []float64, n int) ([]float64, error) {
	messages := r.messages[:0]
	list := func(transfers []wire.Transfer, isSent C.int) (values int) {
		for _, t := range transfers {
			peer := r.members[t.From+t.To-r.place]
			count := t.Parts(r.size) * n
			messages = append(messages, C.message{peer: C.int(peer), count: C.int(count), is_sent: isSent})
			values += count
		}
		return values
	}
	in := incoming.reserve(list(arriving, 0))
	out := own.reserve(list(outgoing, 1))
	r.messages = messages
	left := out
	for _, t := range outgoing {
		for k := t.First; k < r.size; k += t.Step {
			left = left[copy(left, all[k*n:][:n]):]
		}
	}
	address := func(v []float64) *C.double { return (*C.double)(unsafe.SliceData(v)) }
	if C.exchange(unsafe.SliceData(messages), C.int(len(messages)), address(out), address(in)) == 0 {
		return nil, errors.New("the MPI library could not exchange the messages of a reduce-scatter")
	}
	return in, nil
}

// scatterState is what a rank keeps between calls, so that they allocate nothing.
type scatterState struct {
	// members are the ranks of the group in the world.
	members  []int
	rounds   []round
	messages []C.message
	terms    [][]float64
}
