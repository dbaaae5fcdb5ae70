package sim

import (
	"context"
	"iter"
	"runtime"

	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/wire"
)

// Run calls body on size virtual ranks, which take turns between collectives. It returns the first
// error or panic.
func (c Cluster) Run(ctx context.Context, size int, body func(context.Context, comm.Comm) error) error {
	// The ranks are coroutines of this thread, so that its CPU clock is theirs in turn.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	c.Machine = c.WithDefaults()
	w := &world{Cluster: c, processes: make([]process, size), networks: map[*wire.Meeting]*network{}}
	w.meetings = wire.Meetings{}
	w.opened = map[connection]bool{}
	c.Readings.begin(size)
	defer c.Readings.end(w.processes)
	if !c.CountWork {
		w.readingCost = cpuReadingCost()
	}
	everyone := w.meetings.Join(0, wire.Everyone(size))
	resume := make([]func() (struct{}, bool), size)
	for place := range size {
		var stop func()
		resume[place], stop = iter.Pull(func(yield func(struct{}) bool) {
			w.processes[place] = process{rank: place, yield: yield}
			self := wire.World(&rank{world: w, process: &w.processes[place], meeting: everyone, place: place})
			w.startCharging()
			if err := wire.Guard(self, func(c comm.Comm) error { return body(ctx, c) }); err != nil && w.err == nil {
				w.err = err
			}
		})
		defer stop()
		w.ready = append(w.ready, place)
	}
	alive := size
	for turn := []int(nil); len(w.ready) > 0; {
		turn, w.ready = w.ready, turn[:0]
		for _, place := range turn {
			if _, waiting := resume[place](); !waiting {
				alive--
			}
			if w.err == nil {
				w.err = context.Cause(ctx)
			}
			if w.err != nil {
				return w.err
			}
		}
	}
	if alive > 0 {
		return wire.ErrDeadlock
	}
	return nil
}

type world struct {
	Cluster
	processes []process
	meetings  wire.Meetings
	networks  map[*wire.Meeting]*network
	opened    map[connection]bool
	ready     []int
	err       error

	// charged is the reading of the CPU clock up to which the running rank has been charged.
	charged, readingCost int64
}

// process is a rank's virtual state.
type process struct {
	comm.Clock
	rank int
	// ideal is what Now would be on a network that costs nothing.
	ideal float64
	// sendFree and receiveFree are when its link is next idle in each direction.
	sendFree, receiveFree float64
	yield                 func(struct{}) bool

	// stretches counts the readings of its CPU time, and operations the Work since the last one.
	stretches  int
	operations float64
	// hasStrayed is set once it has done something else than in an earlier run.
	hasStrayed bool
}

func (p *process) compute(seconds float64) {
	p.Now += seconds
	p.ideal += seconds
}

func (w *world) startCharging() {
	if !w.CountWork {
		w.charged = cpuTime()
	}
}

// charge moves the running rank's clock on by the CPU time that it has used.
func (w *world) charge(n *process) {
	if !w.CountWork {
		n.compute(w.Readings.filter(n, float64(max(1, cpuTime()-w.charged-w.readingCost))) / 1e9)
	}
}

type rank struct {
	world         *world
	process       *process
	meeting       *wire.Meeting
	place, splits int
}

func (r *rank) Rank() int { return r.place }
func (r *rank) Size() int { return len(r.meeting.Members) }

func (r *rank) Work(kind comm.Code, operations float64) {
	switch w := r.world; {
	case !w.CountWork:
		r.process.operations += operations
	case kind == comm.Vector:
		r.process.compute(operations / w.Rate)
	default:
		r.process.compute(operations / w.ScalarRate)
	}
}

func (r *rank) Clock() comm.Clock {
	r.world.charge(r.process)
	r.world.startCharging()
	return r.process.Clock
}

// Exchange blocks every rank until the last has arrived, and only then computes when each would have
// left. A rank that would not have waited, such as the root of a broadcast, is charged no wait.
func (r *rank) Exchange(call wire.Call) error {
	w := r.world
	w.charge(r.process)
	entered := r.process.Now
	if r.meeting.Arrive(r.place, call) {
		if err := wire.Deliver(r.meeting.Calls); err != nil {
			return err
		}
		for place, member := range r.meeting.Members {
			if place != r.place {
				w.ready = append(w.ready, member)
			}
		}
		w.collective(r.meeting, call.Kind, 8*float64(len(call.Part)))
	} else if !r.process.yield(struct{}{}) {
		return context.Canceled
	}
	r.process.Wait += r.process.Now - entered
	w.startCharging()
	return nil
}

func (r *rank) Subgroup(members []int, place int) (wire.Transport, error) {
	r.splits++
	meeting := r.world.meetings.Join(r.splits, members)
	return &rank{world: r.world, process: r.process, meeting: meeting, place: place}, nil
}
