package runner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/verdict"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
	"lpscale/solver/lp"
)

// inProcess runs a solver on ranks that share this process: goroutines, or the simulator's.
type inProcess struct {
	job
	// peakMemory is nil where the attempt does not measure it, and points to 0 until its first solve has.
	peakMemory *float64
}

func (j inProcess) warmup() measure.Warmup {
	return measure.Warmup{Count: j.Warmups, AtLeast: measure.SolverWarmup}
}

func (inProcess) ready(context.Context) error { return nil }

func (inProcess) command(context.Context) (proc.Command, error) { return proc.Command{}, nil }

func (j inProcess) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	p, err := j.problems.get(j.Problem)
	if err != nil {
		return solver.Result{}, err
	}
	limited, cancel := j.withTimeout(ctx, 1)
	defer cancel()

	solve := j.simulate
	if !j.Series.Predicted {
		solve = func(ctx context.Context, p *lp.Problem) (measure.Outcome, error) {
			return measure.SolveAll(ctx, local.Run, j.Ranks(), j.Series.Load.Solver.Solver, p)
		}
		// A master that is a goroutine sleeps while it waits, so only workers are busy.
		record.Oversubscribed = min(j.Workers, j.Ranks()) > host.Cores()
	}
	if settings := j.Series.On.Sim; settings.LazyConnections && settings.Connection == 0 {
		record.Warnings = append(record.Warnings, "the machine "+settings.Name+" has no value for connection, so lazy "+
			"connections cost nothing; add one to its profile, or measure it with: experiment calibrate --backend mpi")
	}
	// Measuring memory needs an empty heap, which would slow a timed solve. So only the first solve at a worker count
	// does so, which is most often a warm-up.
	var peak func() float64
	if j.peakMemory != nil && *j.peakMemory == 0 {
		peak = host.WatchMemory()
	}
	start := time.Now()
	out, err := solve(limited, p)
	wall := time.Since(start)
	if peak != nil {
		*j.peakMemory = peak()
	}
	if j.peakMemory != nil {
		out.PeakMemory = *j.peakMemory
	}
	if err := cmp.Or(j.problems.checkUnchanged(), err); err != nil {
		return solver.Result{}, err
	}
	// Bounds that cross are the one answer that takes no work.
	if j.Series.Deterministic && slices.Max(out.Compute) == 0 && !p.BoundsCross() {
		return solver.Result{}, errors.New("the solver counted no work, so the work clock has no time for it; " +
			"have it call Comm.Work, or set sim.clock to measured")
	}
	return j.finish(ctx, record, out, wall)
}

const (
	// maxPasses is the most solves that one run on the measured clock takes.
	maxPasses = 4
	// A further pass is made while the ranks' waiting for each other is this share of their time, and the
	// last pass has lowered the time by as much.
	significantShare = 0.03
)

// simulate predicts a solve. On the measured clock it solves again while that removes disturbances.
func (j inProcess) simulate(ctx context.Context, p *lp.Problem) (measure.Outcome, error) {
	cluster := j.Series.On.Sim.Cluster
	s := j.Series.Load.Solver.Solver
	if cluster.CountWork {
		return measure.SolveAll(j.problems.memo.Offer(ctx), cluster.Run, j.Ranks(), s, p)
	}
	cluster.Readings = new(sim.Readings)
	start := time.Now()
	before := math.Inf(1)
	for pass := 1; ; pass++ {
		out, err := measure.SolveAll(ctx, cluster.Run, j.Ranks(), s, p)
		isSettled := cluster.Readings.IdleShare() < significantShare || out.Seconds > (1-significantShare)*before
		// A wrong answer must stand, and further passes must not use up the timeout.
		if err != nil || isSettled || j.Workers == 1 || pass == maxPasses || time.Since(start) > j.Timeout/3 ||
			!verdict.Passes(out.Result, p, s.Traits()) {
			return out, err
		}
		before = out.Seconds
	}
}
