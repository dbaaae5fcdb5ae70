//go:build mpi

package mpi

import (
	"context"
	"runtime"
	"time"

	empi "github.com/emer/empi/mpi"

	"lpscale/internal/connection"
	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/wire"
)

// Available reports whether MPI is built in.
const Available = true

// Run starts MPI, connects the ranks, calls body as this process's rank, and ends MPI.
// A process can do so once.
//
// After an error the caller must exit with a non-zero status, which makes the launcher end the
// other ranks. MPI_Finalize would wait for them, and empi's Abort makes mpirun exit 0.
func (o Options) Run(ctx context.Context, body func(context.Context, comm.Comm) error) error {
	runtime.LockOSThread() // empi asks for no thread support, so one thread makes every call
	empi.Init()
	world, err := empi.NewComm(nil)
	if err != nil {
		return err
	}
	self := newRank(o, wire.NewStopwatch(), world)
	self.members = wire.Everyone(self.size)
	if err := self.timeOpenings(connection.LogOf(ctx)); err != nil {
		return err
	}
	if err := self.connect(); err != nil {
		return err
	}
	c := wire.World(self)
	if err := wire.Guard(c, func(c comm.Comm) error { return body(ctx, c) }); err != nil {
		return err
	}
	empi.Finalize()
	return nil
}

type rank struct {
	Options
	*wire.Stopwatch
	group       *empi.Comm
	place, size int
	scatterState
}

func newRank(o Options, watch *wire.Stopwatch, group *empi.Comm) *rank {
	return &rank{Options: o, Stopwatch: watch, group: group, place: group.Rank(), size: group.Size()}
}

func (r *rank) Rank() int { return r.place }
func (r *rank) Size() int { return r.size }

func (r *rank) Exchange(call wire.Call) error {
	defer r.Waited(time.Now())
	switch call.Kind {
	case wire.Bcast:
		if r.place == 0 {
			return r.group.BcastF64(0, own.hold(call.Part))
		}
		part := own.reserve(len(call.Part))
		defer copy(call.Part, part)
		return r.group.BcastF64(0, part)
	case wire.Gather, wire.AllGather:
		if call.Kind == wire.Gather && r.place != 0 {
			return r.group.GatherF64(0, nil, own.hold(call.Part))
		}
		all := incoming.reserve(len(call.All))
		defer copy(call.All, all)
		if call.Kind == wire.Gather {
			return r.group.GatherF64(0, all, own.hold(call.Part))
		}
		return r.group.AllGatherF64(all, own.hold(call.Part))
	case wire.AllReduce:
		return r.allReduce(call.Op, call.Part)
	case wire.ReduceScatter:
		return r.reduceScatter(call.Op, call.Part, call.All)
	case wire.Collect:
		return r.collect(call.All, call.Part)
	default:
		return r.group.Barrier()
	}
}

func (r *rank) allReduce(op comm.Op, numbers []float64) error {
	part := own.hold(numbers)
	if r.NativeAllReduce {
		native := empi.OpSum
		if op == comm.Max {
			native = empi.OpMax
		}
		result := incoming.reserve(len(part))
		defer copy(numbers, result)
		return r.group.AllReduceF64(native, result, part)
	}
	if err := r.reduce(op, part); err != nil {
		return err
	}
	defer copy(numbers, part)
	return r.group.BcastF64(0, part)
}

// reduce combines on rank 0 in the order that comm.Comm promises; MPI_Reduce promises none.
func (r *rank) reduce(op comm.Op, buf []float64) error {
	const tag = 1
	for stride := 1; stride < r.size; stride *= 2 {
		if r.place&stride != 0 {
			return r.group.SendF64(r.place-stride, tag, buf)
		}
		if r.place+stride < r.size {
			other := incoming.reserve(len(buf))
			if err := r.group.RecvF64(r.place+stride, tag, other); err != nil {
				return err
			}
			wire.Combine(op, buf, other)
		}
	}
	return nil
}

func (r *rank) Subgroup(members []int, _ int) (wire.Transport, error) {
	group, err := empi.NewComm(members)
	if err != nil {
		return nil, err
	}
	sub := newRank(r.Options, r.Stopwatch, group)
	sub.members = members
	if r.size > maxFullMesh {
		return sub, sub.connect()
	}
	return sub, nil
}
