package wire

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/comm"
)

// ErrDeadlock is returned when all remaining ranks wait for a call that will never be made.
var ErrDeadlock = errors.New("deadlock: the ranks did not make the same collective calls")

// Deliver carries out a collective among ranks that share memory, given the call of each.
func Deliver(calls []Call) error {
	root := calls[0]
	for rank, c := range calls {
		if c.Kind != root.Kind || c.Op != root.Op || len(c.Part) != len(root.Part) {
			return fmt.Errorf("rank 0 calls %s with %d values, but rank %d calls %s with %d",
				root.Kind, len(root.Part), rank, c.Kind, len(c.Part))
		}
	}
	switch root.Kind {
	case Gather, AllGather, Collect:
		for rank, c := range calls {
			copy(root.All[rank*len(c.Part):], c.Part)
		}
	case AllReduce:
		CombineAll(root.Op, len(calls), func(rank int) []float64 { return calls[rank].Part })
	case ReduceScatter:
		CombineAll(root.Op, len(calls), func(rank int) []float64 { return calls[rank].All })
		for rank, c := range calls {
			copy(c.Part, root.All[rank*len(c.Part):])
		}
	}
	for _, c := range calls[1:] {
		switch root.Kind {
		case Bcast, AllReduce:
			copy(c.Part, root.Part)
		case AllGather, Collect:
			copy(c.All, root.All)
		}
	}
	return nil
}

// CombineAll folds some terms into the first, in the order of a binomial tree. It overwrites others too.
func CombineAll(op comm.Op, terms int, term func(int) []float64) {
	for stride := 1; stride < terms; stride *= 2 {
		for i := 0; i+stride < terms; i += 2 * stride {
			Combine(op, term(i), term(i+stride))
		}
	}
}

// Combine folds src into dst.
func Combine(op comm.Op, dst, src []float64) {
	if op == comm.Sum {
		floats.Add(dst, src)
		return
	}
	for i, v := range src {
		dst[i] = max(dst[i], v)
	}
}

// Meeting collects the calls of one group of ranks that share memory.
type Meeting struct {
	// Members are the group's ranks in the world.
	Members []int
	Calls   []Call
	arrived int
}

// Arrive records a call, and reports whether it was the last that the collective needs.
func (m *Meeting) Arrive(place int, call Call) bool {
	m.Calls[place] = call
	m.arrived = (m.arrived + 1) % len(m.Members)
	return m.arrived == 0
}

// Meetings lets the members of a new group find the same Meeting. The caller must lock it.
type Meetings map[meetingKey]*Meeting

type meetingKey struct{ split, leader int }

// Join returns the meeting of members for the given split. Splits are counted from 1, and 0 is the group of all ranks.
func (ms Meetings) Join(split int, members []int) *Meeting {
	key := meetingKey{split: split, leader: members[0]}
	if ms[key] == nil {
		ms[key] = &Meeting{Members: members, Calls: make([]Call, len(members))}
	}
	return ms[key]
}

// Everyone returns the members of the group of all ranks.
func Everyone(size int) []int {
	members := make([]int, size)
	for i := range members {
		members[i] = i
	}
	return members
}
