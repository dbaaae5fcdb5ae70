package runner

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"lpscale/harness/config"
	"lpscale/harness/internal/build"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// bench is an executor with the plan of a configuration that lies in dir.
type bench struct {
	*testing.T
	*Executor
	dir  string
	plan *plan.Plan
}

// newBench writes files, given as names and contents, beside a configuration, and plans it.
func newBench(t *testing.T, source string, files ...string) bench {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		testenv.WriteFile(t, dir, files[i], files[i+1])
	}
	c, err := config.Parse(filepath.Join(dir, "test.yaml"), source, config.Overrides{})
	testenv.Must(t, err)
	p, err := plan.New(t.Context(), c)
	testenv.Must(t, err)
	folder := store.Folder(filepath.Join(dir, "results"))
	testenv.Must(t, folder.Create())
	e := &Executor{Folder: folder, Timeout: c.Timeout, Warmups: c.Warmup, Builds: build.NewTracker(folder)}
	return bench{T: t, Executor: e, dir: dir, plan: p}
}

// attempt makes a run at the first series' highest worker count.
func (b bench) attempt() *store.Record {
	b.Helper()
	r := b.plan.Series[0].Largest()
	testenv.Must(b, b.Ready(b.Context(), r))
	record, _, err := b.Attempt(b.Context(), r)
	testenv.Must(b, err)
	return record
}

func (b bench) ends(record *store.Record, status store.Status, cause string) {
	b.Helper()
	if record.Status != status || !strings.Contains(record.Cause, cause) {
		b.Errorf("the run ended as %s (%s), want %s (%s)", record.Status, record.Cause, status, cause)
	}
}

// meddler is a real solver whose result, on rank 0, goes through a function.
type meddler struct {
	solver.Solver
	meddle func(context.Context, *lp.Problem, *solver.Result) error
}

func (m meddler) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	run, err := m.Solver.Load(ctx, c, p)
	return func(ctx context.Context) (solver.Result, error) {
		r, err := run(ctx)
		if err == nil && c.Rank() == 0 {
			err = m.meddle(ctx, p, &r)
		}
		return r, err
	}, err
}

func (b bench) meddle(f func(context.Context, *lp.Problem, *solver.Result) error) {
	s := &b.plan.Series[0].Load.Solver
	s.Solver = meddler{Solver: s.Solver, meddle: f}
}

const cube = "problems: hypercube:5\nsolvers: alfamove\nworkers: 2\n"

func TestASolversRunIsTimedAndVerified(t *testing.T) {
	for _, backend := range []string{"local", "sim", "sim\nsim: {clock: work}"} {
		b := newBench(t, cube+"backend: "+backend)
		r := b.attempt()
		b.ends(r, store.OK, "")
		if !r.Verification.Passed || r.Objective == nil || !(r.Seconds > 0) || r.Ranks != 3 || len(r.Compute) != 3 ||
			r.Iterations == 0 || r.Predicted != (backend != "local") || r.Provenance.Build == "" {
			t.Errorf("on %s: %+v", backend, r)
		}
		if c, err := b.CommandLine(t.Context(), b.plan.Series[0].Largest()); err != nil || c.Argv != nil {
			t.Errorf("on %s a run starts %v, %v", backend, c.Argv, err)
		}
	}
}

func TestHowASolversRunEnds(t *testing.T) {
	for cause, test := range map[string]struct {
		status store.Status
		meddle func(context.Context, *lp.Problem, *solver.Result) error
	}{
		"failed verification": {store.Wrong, func(_ context.Context, p *lp.Problem, r *solver.Result) error {
			r.X = p.Start
			return nil
		}},
		"at a limit: too slow": {store.Failed, func(_ context.Context, _ *lp.Problem, r *solver.Result) error {
			r.Status, r.Reason = solver.Limit, "too slow"
			return nil
		}},
		"changed the problem": {store.Failed, func(_ context.Context, p *lp.Problem, _ *solver.Result) error {
			p.C[0]++
			return nil
		}},
		"out of paper": {store.Failed, func(context.Context, *lp.Problem, *solver.Result) error {
			return errors.New("out of paper")
		}},
		"timeout of 200ms": {store.Timeout, func(ctx context.Context, _ *lp.Problem, _ *solver.Result) error {
			<-ctx.Done()
			return context.Cause(ctx)
		}},
	} {
		b := newBench(t, cube+"warmup: 0")
		if test.status == store.Timeout {
			b.Timeout = 200 * time.Millisecond
		}
		b.meddle(test.meddle)
		b.ends(b.attempt(), test.status, cause)
	}
}

func TestAWorkerCountIsWarmedUpOnce(t *testing.T) {
	b := newBench(t, cube+"warmup: 3")
	var solves atomic.Int32
	b.meddle(func(context.Context, *lp.Problem, *solver.Result) error {
		solves.Add(1)
		return nil
	})
	b.attempt()
	first := solves.Load()
	b.attempt()
	if first < 4 || solves.Load() != first+1 {
		t.Errorf("the first run took %d solves and the second %d", first, solves.Load()-first)
	}
}

func TestAWarmUpThatFailsStandsForItsRun(t *testing.T) {
	b := newBench(t, cube)
	var solves atomic.Int32
	b.meddle(func(_ context.Context, p *lp.Problem, r *solver.Result) error {
		if solves.Add(1) == 1 {
			r.X = p.Start
		}
		return nil
	})
	b.ends(b.attempt(), store.Wrong, "failed verification")
}

func TestAnInterruptionLeavesNoRecord(t *testing.T) {
	b := newBench(t, cube)
	ctx, cancel := context.WithCancel(t.Context())
	b.meddle(func(context.Context, *lp.Problem, *solver.Result) error {
		cancel()
		return nil
	})
	record, _, err := b.Attempt(ctx, b.plan.Series[0].Largest())
	if record != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("%+v, %v", record, err)
	}
}

func TestADriftingProblemIsTracked(t *testing.T) {
	b := newBench(t, "problems: {generator: hypercube, n: 2, drift: {translate: 0.1}}\n"+
		"solvers: {name: pursuit, rounds: 20}\nworkers: 1\nwarmup: 0")
	r := b.attempt()
	b.ends(r, store.OK, "")
	if k := r.Tracking; k == nil || len(k.Trail) != 20 || len(k.Outlines) != 2 || k.MaxError < k.MedianError {
		t.Errorf("%+v", k)
	}
}

// idler is a real solver whose work is not counted.
type idler struct{ solver.Solver }

type uncounted struct{ comm.Comm }

func (uncounted) Work(comm.Code, float64) {}

func (i idler) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	return i.Solver.Load(ctx, uncounted{c}, p)
}

func TestASolverThatCountsNoWorkHasNoTimeOnTheWorkClock(t *testing.T) {
	b := newBench(t, "problems: hypercube:4\nsolvers: simplex\nworkers: 1\nbackend: sim\nsim: {clock: work}")
	load := &b.plan.Series[0].Load
	load.Solver.Solver = idler{load.Solver.Solver}
	b.ends(b.attempt(), store.Failed, "counted no work")
}
