// Package sim runs the real code of many ranks on one thread, each on a virtual clock that a
// model of a cluster advances. The answers are real; the times are predicted.
package sim

import (
	"context"
	"iter"
	"runtime"

	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/wire"
)

// Machine is a cluster with one rank on each node, behind a switch that never congests.
type Machine struct {
	Latency    float64 `yaml:"latency" min:"0" max:"1000" required:"true" doc:"Seconds from one node to another"`
	Bandwidth  float64 `yaml:"bandwidth" min:"1" required:"true" doc:"Bytes a second into or out of a node"`
	Overhead   float64 `yaml:"overhead" min:"0" max:"1000" required:"true" doc:"Seconds of CPU time to send a message, and again to receive it"`
	Rate       float64 `yaml:"rate" min:"1" required:"true" doc:"Operations a second in tuned vector kernels"`
	ScalarRate float64 `yaml:"scalar_rate" min:"1" doc:"Operations a second in other code; by default the same"`
}

// Cluster is a machine and a way to charge for computing.
type Cluster struct {
	Machine
	// CountWork charges the operations that a rank counts, at the machine's rates. Otherwise a rank
	// is charged the CPU time that it takes here.
	CountWork bool
}

// Run calls body on size virtual ranks, which take turns between collectives. It returns the first
// error or panic.
func (c Cluster) Run(ctx context.Context, size int, body func(context.Context, comm.Comm) error) error {
	// The ranks are coroutines of this thread, so that its CPU clock is theirs in turn.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if c.ScalarRate == 0 {
		c.ScalarRate = c.Rate
	}
	w := &world{Cluster: c, nodes: make([]node, size)}
	if !c.CountWork {
		w.readingCost = cpuReadingCost()
	}
	everyone := w.meetings.Everyone(size)
	resume := make([]func() (struct{}, bool), size)
	for place := range size {
		var stop func()
		resume[place], stop = iter.Pull(func(yield func(struct{}) bool) {
			w.nodes[place].yield = yield
			self := wire.World(&rank{world: w, node: &w.nodes[place], meeting: everyone, place: place})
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
	nodes    []node
	meetings wire.Meetings
	ready    []int
	err      error

	// charged is the reading of the CPU clock up to which the running rank has been charged.
	charged, readingCost int64
	// group and arrivals are scratch for collectives.
	group    []*node
	arrivals []float64
}

// node is a rank's virtual state.
type node struct {
	comm.Clock
	// sendFree and receiveFree are when its link is next idle in each direction.
	sendFree, receiveFree float64
	yield                 func(struct{}) bool
}

func (w *world) startCharging() {
	if !w.CountWork {
		w.charged = cpuTime()
	}
}

// charge moves the running rank's clock on by the CPU time that it has used.
func (w *world) charge(n *node) {
	if !w.CountWork {
		now := cpuTime()
		n.Now += float64(max(1, now-w.charged-w.readingCost)) / 1e9
		w.charged = now
	}
}

type rank struct {
	world         *world
	node          *node
	meeting       *wire.Meeting
	place, splits int
}

func (r *rank) Rank() int { return r.place }
func (r *rank) Size() int { return len(r.meeting.Members) }

func (r *rank) Work(kind comm.Code, operations float64) {
	if w := r.world; w.CountWork && kind == comm.Vector {
		r.node.Now += operations / w.Rate
	} else if w.CountWork {
		r.node.Now += operations / w.ScalarRate
	}
}

func (r *rank) Clock() comm.Clock {
	r.world.charge(r.node)
	return r.node.Clock
}

// Exchange blocks every rank until the last has arrived, and only then computes when each would have
// left. A rank that would not have waited, such as the root of a broadcast, is charged no wait.
func (r *rank) Exchange(call wire.Call) error {
	w := r.world
	entered := r.Clock().Now
	if r.meeting.Arrive(r.place, call) {
		if err := wire.Deliver(r.meeting.Calls); err != nil {
			return err
		}
		w.group = w.group[:0]
		for place, member := range r.meeting.Members {
			w.group = append(w.group, &w.nodes[member])
			if place != r.place {
				w.ready = append(w.ready, member)
			}
		}
		w.collective(call.Kind, 8*float64(len(call.Part)))
	} else if !r.node.yield(struct{}{}) {
		return context.Canceled
	}
	r.node.Wait += r.node.Now - entered
	w.startCharging()
	return nil
}

func (r *rank) Subgroup(members []int, place int) (wire.Transport, error) {
	r.splits++
	return &rank{world: r.world, node: r.node, meeting: r.world.meetings.Join(r.splits, members), place: place}, nil
}
