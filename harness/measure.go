package harness

import (
	"context"

	"lpscale/internal/host"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// outcome is what rank 0 knows at the end of a solve.
type outcome struct {
	Result        solver.Result
	Seconds       float64
	Compute, Wait []float64
	// Hosts has an entry for each rank that is a process of its own.
	Hosts []host.Info
}

// measure is one rank's part in a run, on every backend. The clock runs from a barrier after the
// problem is loaded until the result is on rank 0. Only that rank's outcome is filled.
func measure(ctx context.Context, c comm.Comm, s solver.Solver, p *lp.Problem) (outcome, error) {
	var out outcome
	run, err := s.Load(ctx, c, p)
	if err != nil {
		return out, err
	}
	if err := c.Barrier(); err != nil {
		return out, err
	}
	start := c.Clock()
	if out.Result, err = run(ctx); err != nil {
		return out, err
	}
	spent := c.Clock().Since(start)
	out.Seconds = spent.Now
	var times []float64
	if c.Rank() == 0 {
		times = make([]float64, 2*c.Size())
	}
	if err := c.Gather(times, []float64{spent.Compute(), spent.Wait}); err != nil {
		return out, err
	}
	for ; len(times) > 0; times = times[2:] {
		out.Compute, out.Wait = append(out.Compute, times[0]), append(out.Wait, times[1])
	}
	return out, nil
}

// runRanks is a backend whose ranks share this process.
type runRanks func(ctx context.Context, ranks int, body func(context.Context, comm.Comm) error) error

func measureInProcess(ctx context.Context, run runRanks, ranks int, s solver.Solver, p *lp.Problem) (out outcome, err error) {
	err = run(ctx, ranks, func(ctx context.Context, c comm.Comm) error {
		mine, err := measure(ctx, c, s, p)
		if c.Rank() == 0 {
			out = mine
		}
		return err
	})
	return out, err
}
