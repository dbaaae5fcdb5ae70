// Package bsf is the master-worker skeleton of the bulk synchronous farm model.
//
// Rank 0 of a [Farm] is the master, and the other L ranks are the workers. Each step has three parts:
//
//  1. The master broadcasts an order.
//  2. Each worker maps its share of a list, and reduces the results to one reply. [Share] gives it its share.
//  3. The master gathers the replies.
//
// Orders and replies are vectors whose lengths are fixed when [New] is called. A solver that uses a Farm has the layout
// solver.MasterWorker.
package bsf

import (
	"errors"

	"lpscale/solver/comm"
)

// Farm is one rank's part in the skeleton. Rank 0 is the master and calls Step and Dismiss; the
// other ranks call Serve.
type Farm struct {
	c        comm.Comm
	order    []float64 // ends with a flag that tells workers to continue
	reply    []float64 // ends with the worker's compute time
	gathered []float64
	replies  [][]float64
	critical float64
	overlap  float64
}

// New returns a farm whose orders and replies have the given lengths.
func New(c comm.Comm, orderLen, replyLen int) (*Farm, error) {
	if c.Size() < 2 {
		return nil, errors.New("a master-worker solver needs at least two ranks")
	}
	f := &Farm{c: c, order: make([]float64, orderLen+1), reply: make([]float64, replyLen+1)}
	if f.IsMaster() {
		f.gathered = make([]float64, c.Size()*len(f.reply))
		for rank := 1; rank < c.Size(); rank++ {
			f.replies = append(f.replies, f.gathered[rank*len(f.reply):][:replyLen])
		}
	}
	return f, nil
}

// IsMaster reports whether this rank is the master.
func (f *Farm) IsMaster() bool { return f.c.Rank() == 0 }

// Worker returns this worker's number, from 0.
func (f *Farm) Worker() int { return f.c.Rank() - 1 }

// Workers returns the number of workers, L.
func (f *Farm) Workers() int { return f.c.Size() - 1 }

// Step sends an order and returns the replies by worker. They are valid until the next step.
func (f *Farm) Step(order []float64) ([][]float64, error) { return f.StepWhile(order, nil) }

// StepWhile is Step for a master that has work of its own while the workers do theirs. work may be nil.
func (f *Farm) StepWhile(order []float64, work func()) ([][]float64, error) {
	copy(f.order, order)
	f.order[len(f.order)-1] = 1
	if err := f.c.Bcast(f.order); err != nil {
		return nil, err
	}
	own := 0.0
	if work != nil {
		start := f.c.Clock()
		work()
		own = f.c.Clock().Since(start).Now
	}
	if err := f.c.Gather(f.gathered, f.reply); err != nil {
		return nil, err
	}
	slowest := 0.0
	for end := len(f.reply); end <= len(f.gathered); end += len(f.reply) {
		slowest = max(slowest, f.gathered[end-1])
	}
	f.critical += slowest
	f.overlap += min(own, slowest)
	return f.replies, nil
}

// Critical returns the compute time of each step's slowest worker, summed over the steps so far.
func (f *Farm) Critical() float64 { return f.critical }

// Overlap returns the part of Critical in which the master has worked too.
func (f *Farm) Overlap() float64 { return f.overlap }

// Dismiss makes the workers return from Serve.
func (f *Farm) Dismiss() error {
	f.order[len(f.order)-1] = 0
	return f.c.Bcast(f.order)
}

// Serve answers orders until the master dismisses the workers.
func (f *Farm) Serve(work func(order, reply []float64) error) error {
	flag, spent := len(f.order)-1, len(f.reply)-1
	for {
		if err := f.c.Bcast(f.order); err != nil || f.order[flag] == 0 {
			return err
		}
		start := f.c.Clock()
		if err := work(f.order[:flag], f.reply[:spent]); err != nil {
			return err
		}
		f.reply[spent] = f.c.Clock().Since(start).Now
		if err := f.c.Gather(nil, f.reply); err != nil {
			return err
		}
	}
}

// Share returns the range [from, to) of n items that is assigned to one of several workers, when
// the items are cut into contiguous parts whose sizes differ by at most one.
func Share(n, worker, workers int) (from, to int) {
	edge := func(k int) int { return n/workers*k + n%workers*k/workers }
	return edge(worker), edge(worker + 1)
}
