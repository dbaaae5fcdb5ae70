// Package measure times a Go solver. It holds what each rank of a run does, whether that rank is a goroutine, a rank
// of the simulator or an MPI process.
package measure

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"time"

	"lpscale/harness/internal/observe"
	"lpscale/internal/claim"
	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// Outcome is what rank 0 knows at the end of a solve.
type Outcome struct {
	Result solver.Result
	claim.Deferral
	Seconds       float64
	Compute, Wait []float64
	// Ranks has an entry for each rank that is a process of its own.
	Ranks []observe.Rank
	// PeakMemory is the peak memory of the largest process, or 0 if it is not known.
	PeakMemory float64
}

// loaded is a solve that is ready to be timed.
type loaded struct {
	run solver.Run
	claim.Deferral
}

func load(ctx context.Context, c comm.Comm, s solver.Solver, p *lp.Problem) (loaded, error) {
	// As under MPI, no rank sees what another, or an earlier run, has stored in the solver. The harness checks the
	// answer once the clock has stopped.
	unchecked, deferral := claim.Defer(ctx, s, p)
	run, err := option.Copy(s).Load(unchecked, c, p)
	return loaded{run: run, Deferral: *deferral}, err
}

// time is one rank's part in a run, on every backend. The clock runs from a barrier after the problem is loaded until
// the result is on rank 0. Only that rank's outcome is filled.
func (l loaded) time(ctx context.Context, c comm.Comm, s solver.Solver) (out Outcome, err error) {
	out.Deferral = l.Deferral
	if err := c.Barrier(); err != nil {
		return out, err
	}
	start := c.Clock()
	if out.Result, err = l.run(ctx); err != nil {
		return out, err
	}
	spent := c.Clock().Since(start)
	out.Seconds = spent.Now
	if out.Result.Critical == 0 && spent.Idle > 0 && s.Traits().Layout == solver.Peers {
		out.Result.Critical = spent.Compute() + spent.Idle
	}
	var times []float64
	if c.Rank() == 0 {
		times = make([]float64, 2*c.Size())
	}
	if err := c.Gather(times, []float64{spent.Compute(), spent.Wait}); err != nil {
		return out, err
	}
	for ; len(times) > 0; times = times[2:] {
		out.Compute = append(out.Compute, times[0])
		out.Wait = append(out.Wait, times[1])
	}
	return out, nil
}

// World calls body on each of some ranks that share this process.
type World func(ctx context.Context, ranks int, body func(context.Context, comm.Comm) error) error

// SolveAll measures a solve on all the ranks of a world, and returns the outcome of rank 0.
func SolveAll(ctx context.Context, run World, ranks int, s solver.Solver, p *lp.Problem) (Outcome, error) {
	var out Outcome
	err := run(ctx, ranks, func(ctx context.Context, c comm.Comm) error {
		ready, err := load(ctx, c, s, p)
		if err != nil {
			return err
		}
		own, err := ready.time(ctx, c, s)
		if c.Rank() == 0 {
			out = own
		}
		return err
	})
	return out, err
}

// SolverWarmup is how long a solver's warm-ups go on at least. A new process takes about that long to
// grow its heap, and the system to move ranks that spin to cores of their own.
const SolverWarmup = 50 * time.Millisecond

// Warmup describes the unrecorded runs that come before a measured one.
type Warmup struct {
	// Count is the least number of them. Unless it is 0, they also go on for AtLeast.
	Count   int
	AtLeast time.Duration
	// Agree returns rank 0's decision on every rank. It is nil where one process decides alone.
	Agree func(decision bool) (bool, error)
}

// Run calls attempt for each warm-up, and then for the measured run. A warm-up that is not good is the last
// attempt: it stands for the run, as a fault must not go unseen.
func (w Warmup) Run(attempt func(isMeasured bool) (isGood bool, err error)) error {
	agree := w.Agree
	if agree == nil {
		agree = func(decision bool) (bool, error) { return decision, nil }
	}
	start := time.Now()
	for done, isWarm := 1, w.Count == 0; !isWarm; done++ {
		isGood, err := attempt(false)
		if err == nil {
			isGood, err = agree(isGood)
		}
		if err != nil || !isGood {
			return err
		}
		if isWarm, err = agree(done >= w.Count && time.Since(start) >= w.AtLeast); err != nil {
			return err
		}
	}
	_, err := attempt(true)
	return err
}

// ErrChanged says that a problem no longer has its Checksum after a solve.
var ErrChanged = errors.New("the solver changed the problem, against which its answer is verified; " +
	"have it work on a copy")

// Checksum covers the numbers that a problem stores. Unlike its Digest, it is quick enough for every run.
func Checksum(p *lp.Problem) uint64 {
	var sum uint64
	add := func(values ...float64) {
		for _, v := range values {
			// The rotation lets a change of sign reach the other bits.
			sum = bits.RotateLeft64(sum^math.Float64bits(v), 29) * 0x9e3779b97f4a7c15
		}
	}
	add(p.Sign(), p.Offset)
	if p.Known != nil {
		add(*p.Known)
	}
	for _, v := range [][]float64{p.C, p.RowLo, p.RowHi, p.Lo, p.Hi, p.Start} {
		add(float64(len(v)))
		add(v...)
	}
	if a, isStored := p.A.(*lp.Sparse); isStored {
		for _, column := range lp.Columns(a) {
			add(column.Values...)
			for _, i := range column.Rows {
				add(float64(i))
			}
		}
	}
	return sum
}
