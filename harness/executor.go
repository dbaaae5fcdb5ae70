package harness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"lpscale/harness/catalog"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/solver"
	"lpscale/solver/comm/local"
	"lpscale/solver/lp"
)

// executor turns runs into records.
type executor struct {
	folder  store.Folder
	timeout time.Duration
	builds  builds

	// built is the problem of the last run, which the next one most often shares.
	spec  *catalog.Problem
	built *lp.Problem
}

// errTimeout is the cause with which a run's context ends at its deadline.
var errTimeout = errors.New("timeout")

// fatal marks an error that would spoil every further run too, such as a full disk.
type fatal struct{ error }

func (f fatal) Unwrap() error { return f.error }

// attempt runs once. How the run ended is in the record; an error means that the sweep cannot go on.
func (e *executor) attempt(ctx context.Context, r plan.Run) (*store.Record, solver.Result, error) {
	record := &store.Record{
		Format: store.Format, Key: r.Key, Workers: r.Workers, Repeat: r.Repeat, Identity: r.Identity(), Status: store.OK, Ranks: r.Ranks(),
		Provenance: store.Provenance{
			Revision: host.Revision(), Build: e.builds.of(r), Go: runtime.Version(), CPU: host.Here().CPU,
			Hosts: []string{host.Here().Name}, Job: os.Getenv("SLURM_JOB_ID"), Started: time.Now().UTC(),
		},
	}
	if r.Series.On.Name == config.Slurm {
		record.Provenance.JobSetup = r.Series.On.Slurm.Extras()
	}
	var result solver.Result
	var err error
	if r.Command != nil {
		err = e.runCommand(ctx, r, record)
	} else {
		result, err = e.solve(ctx, r, record)
	}
	switch {
	case ctx.Err() != nil, errors.As(err, new(fatal)):
		return nil, result, errors.Join(ctx.Err(), err)
	case errors.Is(err, errTimeout):
		record.Status, record.Cause = store.Timeout, fmt.Sprintf("no result within the timeout of %s; raise timeout if the run needs longer", e.timeout)
	case err != nil:
		record.Status, record.Cause = store.Failed, err.Error()
	}
	return record, result, nil
}

func (e *executor) problem(spec *catalog.Problem) (p *lp.Problem, err error) {
	if spec != e.spec {
		e.spec, e.built = nil, nil
		if e.built, err = spec.Build(); err != nil {
			return nil, err
		}
		e.spec = spec
	}
	// The last run's share of a large problem must be gone before the next is built.
	if spec.Shape.Nonzeros > 1e6 {
		debug.FreeOSMemory()
	}
	return e.built, nil
}

// solve fills in the record's measurements and verdict.
func (e *executor) solve(ctx context.Context, r plan.Run, record *store.Record) (solver.Result, error) {
	p, err := e.problem(r.Problem)
	if err != nil {
		return solver.Result{}, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, e.timeout, errTimeout)
	defer cancel()
	var out outcome
	start := time.Now()
	if !r.Series.On.Launches() {
		out, err = inProcess(ctx, r, p, record)
	} else {
		out, err = e.launchRanks(ctx, r, record)
	}
	if err != nil {
		return solver.Result{}, err
	}
	result := out.Result
	// A clock may not tick during a tiny solve, and a time of 0 has no speedup.
	if record.Seconds = max(out.Seconds, 1e-9); !record.Predicted {
		record.LaunchSeconds = max(0, time.Since(start).Seconds()-out.Seconds)
	}
	record.Compute, record.Wait, record.Critical = out.Compute, out.Wait, result.Critical
	record.Iterations, record.Phases, record.Figures = result.Iterations, result.Phases, finite(result.Figures)
	record.Warnings, record.Provenance.Kernel = append(record.Warnings, result.Warnings...), result.Kernel
	judge(record, p, result, r.Series.Load.Solver.Traits().Tolerance)
	if record.Status == store.OK && result.Status == solver.Tracked {
		record.Tracking, err = track(context.WithoutCancel(ctx), p.Drift, result.Track, record.Seconds)
	}
	return result, err
}

func inProcess(ctx context.Context, r plan.Run, p *lp.Problem, record *store.Record) (outcome, error) {
	run := r.Series.On.Sim.Run
	if !r.Series.Predicted {
		// A master that is a goroutine sleeps while it waits, so only workers are busy.
		run, record.Oversubscribed = local.Run, min(r.Workers, r.Ranks()) > host.Cores()
	}
	return measureInProcess(ctx, run, r.Ranks(), r.Series.Load.Solver.Solver, p)
}
