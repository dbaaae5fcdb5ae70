// Package local runs the ranks of a solver as goroutines of this process.
//
// [Run] starts one goroutine for each rank, and gives each a comm.Comm. A collective copies between the ranks' own
// buffers, and a rank sleeps while it waits. The package needs no C compiler and no MPI library, which makes it the
// simplest way to test a solver.
package local

import (
	"context"
	"sync"
	"time"

	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/wire"
)

// Run calls body on size ranks and waits for all of them. The first error or panic cancels the
// context that the others were given, fails their collectives, and is returned.
func Run(ctx context.Context, size int, body func(context.Context, comm.Comm) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	w := &world{ctx: ctx, cancel: cancel, alive: size, wake: make([]chan struct{}, size), meetings: wire.Meetings{}}
	everyone := w.meetings.Join(0, wire.Everyone(size))
	for i := range w.wake {
		w.wake[i] = make(chan struct{}, 1)
	}
	var wg sync.WaitGroup
	for place := range size {
		wg.Go(func() {
			c := wire.World(&rank{Stopwatch: wire.NewStopwatch(), world: w, meeting: everyone, place: place})
			if err := wire.Guard(c, func(c comm.Comm) error { return body(ctx, c) }); err != nil {
				cancel(err)
			}
			w.mu.Lock()
			defer w.mu.Unlock()
			w.alive--
			w.checkDeadlock()
		})
	}
	wg.Wait()
	return context.Cause(ctx)
}

type world struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	wake   []chan struct{}

	mu             sync.Mutex
	meetings       wire.Meetings
	alive, waiting int
}

func (w *world) checkDeadlock() {
	if w.waiting > 0 && w.waiting >= w.alive {
		w.cancel(wire.ErrDeadlock)
	}
}

type rank struct {
	*wire.Stopwatch
	world         *world
	meeting       *wire.Meeting
	place, splits int
}

func (r *rank) Rank() int { return r.place }
func (r *rank) Size() int { return len(r.meeting.Members) }

func (r *rank) Exchange(call wire.Call) error {
	defer r.Waited(time.Now())
	w := r.world
	if done, err := r.arrive(call); done {
		return err
	}
	select {
	case <-w.wake[r.meeting.Members[r.place]]:
		return nil
	case <-w.ctx.Done():
		// Taking the lock waits for a delivery that may still be writing to this rank's buffers.
		w.mu.Lock()
		defer w.mu.Unlock()
		return context.Cause(w.ctx)
	}
}

// arrive joins the collective. The last rank to arrive delivers it and wakes the others.
func (r *rank) arrive(call wire.Call) (done bool, err error) {
	w := r.world
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.ctx.Err() != nil {
		return true, context.Cause(w.ctx)
	}
	if !r.meeting.Arrive(r.place, call) {
		w.waiting++
		w.checkDeadlock()
		return false, nil
	}
	if err := wire.Deliver(r.meeting.Calls); err != nil {
		w.cancel(err)
		return true, err
	}
	for place, member := range r.meeting.Members {
		if place != r.place {
			w.waiting--
			w.wake[member] <- struct{}{}
		}
	}
	return true, nil
}

func (r *rank) Subgroup(members []int, place int) (wire.Transport, error) {
	r.world.mu.Lock()
	defer r.world.mu.Unlock()
	r.splits++
	meeting := r.world.meetings.Join(r.splits, members)
	return &rank{Stopwatch: r.Stopwatch, world: r.world, meeting: meeting, place: place}, nil
}
