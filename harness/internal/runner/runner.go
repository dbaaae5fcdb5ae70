// Package runner turns one planned run into a record.
//
// Executor.Attempt starts the record and hands it to one of four runners. inProcess and ranks time a
// solver with measure, and end in verify. ranks and program start processes, with a command line from the
// package launch. simulated runs a program under SimGrid.
package runner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"lpscale/harness/config"
	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver"
)

// runner is one way of running.
type runner interface {
	// ready says what this binary or machine lacks for the run.
	ready(ctx context.Context) error
	// command returns the process that the run starts. Its Argv is nil if there is none.
	command(ctx context.Context) (proc.Command, error)
	// warmsItself reports whether run makes the warm-ups too.
	warmsItself() bool
	// run fills in the record's measurements and verdict. An error fails the run.
	run(ctx context.Context, record *store.Record) (solver.Result, error)
}

// Executor makes runs, one at a time.
type Executor struct {
	// Folder takes the logs.
	Folder  store.Folder
	Timeout time.Duration
	Warmups int
	// Builds is nil where the records are not stored.
	Builds Builds
	// Offline keeps Slurm from being asked about the site.
	Offline bool

	// The rest is what need not be done for each run again.
	warm      map[string]bool
	problems  problemCache
	finder    launch.Finder
	libraries map[*config.Command]launch.Library
	probes    map[string]probed
	witnesses map[string]*witness
	nodeCPUs  int
	// prepared has the build that each prepare step made, and lastPrepared the step that ran last.
	prepared     map[string]store.Build
	lastPrepared string
}

// job is what every runner starts from: the folder and timeout of the executor, and the series,
// problem or command, worker count and repeat of the run.
type job struct {
	*Executor
	plan.Run
	// log is where the attempt's output goes, within the folder.
	log string
}

func (e *Executor) job(r plan.Run) job {
	if e.warm == nil {
		e.warm = map[string]bool{}
		e.libraries = map[*config.Command]launch.Library{}
		e.witnesses = map[string]*witness{}
		e.probes = map[string]probed{}
		e.prepared = map[string]store.Build{}
	}
	return job{Executor: e, Run: r, log: e.Folder.NewLog(r.ID())}
}

func (e *Executor) runner(r plan.Run) runner {
	j := e.job(r)
	switch {
	case r.Command != nil && r.Series.Predicted:
		return simulated{program{j}}
	case r.Command != nil:
		return program{j}
	case r.Launches():
		return ranks{j}
	default:
		return inProcess{j}
	}
}

// Ready says what this binary or machine lacks for a run.
func (e *Executor) Ready(ctx context.Context, r plan.Run) error { return e.runner(r).ready(ctx) }

// Command returns the process that a run starts. Its Argv is nil if there is none. Where the launcher
// is not installed, it is the command that is expected.
func (e *Executor) Command(ctx context.Context, r plan.Run) (proc.Command, error) {
	c, err := e.runner(r).command(ctx)
	if fault.IsRequest(err) {
		return c, nil // Ready says so
	}
	return c, err
}

// Attempt makes a run, after its warm-ups if it is the first at its worker count. A warm-up that
// fails stands for its run: a fault must not go unseen. How the run ended is in the record; an error
// means that the sweep cannot go on.
func (e *Executor) Attempt(ctx context.Context, r plan.Run) (*store.Record, solver.Result, error) {
	runner := e.runner(r)
	if err := e.prepare(ctx, r); err != nil {
		return nil, solver.Result{}, err
	}
	point := store.RunID(r.Key, r.Workers, 0)
	isWarm := e.warm[point] || e.Warmups == 0 || r.Series.Deterministic || runner.warmsItself()
	e.warm[point] = true
	start := time.Now()
	for done := 1; ; done++ {
		record := e.newRecord(r)
		result, err := runner.run(ctx, record)
		if err := e.conclude(ctx, record, err); err != nil {
			return nil, result, err
		}
		if record.Status != store.OK || isWarm {
			return record, result, nil
		}
		isWarm = done >= e.Warmups && (r.Command != nil || time.Since(start) >= minWarmup)
	}
}

// minWarmup is how long a solver's warm-ups go on at least. A new process takes about that long to
// grow its heap, and the system to move ranks that spin to cores of their own.
const minWarmup = 50 * time.Millisecond

// conclude turns a runner's error into the record's status, unless it ends the sweep.
func (e *Executor) conclude(ctx context.Context, record *store.Record, err error) error {
	atDeadline := errors.Is(context.Cause(ctx), allocation.ErrDeadline)
	switch {
	case ctx.Err() != nil && !atDeadline, errors.As(err, new(fatal)):
		return errors.Join(ctx.Err(), err)
	case errors.Is(err, errTimeout):
		record.Status = store.Timeout
		record.Cause = fmt.Sprintf("no result within the timeout of %s; raise timeout if the run needs longer",
			e.Timeout)
	case err != nil && atDeadline:
		record.Status = store.Timeout
		record.CutShort = true
		record.Cause = fmt.Sprintf("ended after %s, as its job reached its time limit; submit again, "+
			"or raise slurm.time", time.Since(record.Provenance.Started).Round(time.Second))
	case err != nil:
		record.Status = store.Failed
		record.Cause = err.Error()
	}
	if record.Status == store.Failed || record.Status == store.Wrong {
		record.CutShort = e.wasCutShort(ctx, record, err)
	}
	return nil
}

func (e *Executor) newRecord(r plan.Run) *store.Record {
	build := e.Builds.Of(r)
	record := &store.Record{
		Format:   store.Format,
		Key:      r.Key,
		Workers:  r.Workers,
		Repeat:   r.Repeat,
		Identity: r.Identity(),
		Status:   store.OK,
		Ranks:    r.Ranks(),
		Limit:    e.Timeout.Seconds(),
		Provenance: store.Provenance{
			Revision: host.Revision(),
			Build:    build.Build,
			Go:       runtime.Version(),
			CPU:      host.Here().CPU,
			Hosts:    []string{host.Here().Name},
			Job:      allocation.Job(),
			Started:  time.Now().UTC(),
		},
	}
	if build.Program != build.Build {
		record.Provenance.Program = build.Program
	}
	if r.Series.On.Queued() {
		record.Provenance.JobSetup = r.Series.On.Slurm.Extras()
	}
	return record
}

// errTimeout is the cause with which a run's context ends at its deadline.
var errTimeout = errors.New("timeout")

// withTimeout allows the timeout for each of some solves.
func (e *Executor) withTimeout(ctx context.Context, solves int) (context.Context, context.CancelFunc) {
	limit := min(e.Timeout, math.MaxInt64/time.Duration(solves)) * time.Duration(solves)
	return context.WithTimeoutCause(ctx, limit, errTimeout)
}

// fatal marks an error that would spoil every further run too, such as a full disk.
type fatal struct{ error }

func (f fatal) Unwrap() error { return f.error }
