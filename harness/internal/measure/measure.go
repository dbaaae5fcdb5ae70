// Package measure times a Go solver. It holds what each rank of a run does, whether that rank is a goroutine, a rank
// of the simulator or an MPI process.
package measure

import (
	"context"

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
