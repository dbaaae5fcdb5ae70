// Package runner turns one planned run into a record.
//
// Executor.Attempt starts the record and hands it to one of three runners: inProcess, ranks or
// program. The first two time a solver with measure, and end in verify. The last two start
// processes, with a command line from the package launch.
package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver"
)

// runner is one way of running.
type runner interface {
	// ready says what this binary or machine lacks for the run.
	ready() error
	// command returns the process that the run starts. Its Argv is nil if there is none.
	command() (proc.Command, error)
	// run fills in the record's measurements and verdict. An error fails the run.
	run(ctx context.Context, record *store.Record) (solver.Result, error)
}

// Executor makes runs, one at a time.
type Executor struct {
	// Folder takes the logs.
	Folder  store.Folder
	Timeout time.Duration
	// Builds is nil where the records are not stored.
	Builds Builds

	problems problemCache
}

// job is what every runner starts from: the folder and timeout of the executor, and the series,
// problem or command, worker count and repeat of the run.
type job struct {
	*Executor
	plan.Run
}

func (e *Executor) runner(r plan.Run) runner {
	j := job{Executor: e, Run: r}
	switch {
	case r.Command != nil:
		return program{j}
	case r.Launches():
		return ranks{j}
	default:
		return inProcess{j}
	}
}

// Ready says what this binary or machine lacks for a run.
func (e *Executor) Ready(r plan.Run) error { return e.runner(r).ready() }

// Command returns the process that a run starts. Its Argv is nil if there is none.
func (e *Executor) Command(r plan.Run) (proc.Command, error) { return e.runner(r).command() }

// WarmAttempt runs a number of times unrecorded, and then once more. A warm-up that fails stands for
// its run: a fault must not go unseen.
func (e *Executor) WarmAttempt(ctx context.Context, r plan.Run, warmups int) (*store.Record, error) {
	for ; ; warmups-- {
		record, _, err := e.Attempt(ctx, r)
		if err != nil || record.Status != store.OK || warmups == 0 {
			return record, err
		}
	}
}

// Attempt runs once. How the run ended is in the record; an error means that the sweep cannot go on.
func (e *Executor) Attempt(ctx context.Context, r plan.Run) (*store.Record, solver.Result, error) {
	record := e.newRecord(r)
	result, err := e.runner(r).run(ctx, record)
	switch {
	case ctx.Err() != nil, errors.As(err, new(fatal)):
		return nil, result, errors.Join(ctx.Err(), err)
	case errors.Is(err, errTimeout):
		record.Status = store.Timeout
		record.Cause = fmt.Sprintf("no result within the timeout of %s; raise timeout if the run needs longer",
			e.Timeout)
	case err != nil:
		record.Status = store.Failed
		record.Cause = err.Error()
	}
	return record, result, nil
}

func (e *Executor) newRecord(r plan.Run) *store.Record {
	record := &store.Record{
		Format:   store.Format,
		Key:      r.Key,
		Workers:  r.Workers,
		Repeat:   r.Repeat,
		Identity: r.Identity(),
		Status:   store.OK,
		Ranks:    r.Ranks(),
		Provenance: store.Provenance{
			Revision: host.Revision(),
			Build:    e.Builds.Of(r),
			Go:       runtime.Version(),
			CPU:      host.Here().CPU,
			Hosts:    []string{host.Here().Name},
			Job:      os.Getenv("SLURM_JOB_ID"),
			Started:  time.Now().UTC(),
		},
	}
	if r.Series.On.Queued() {
		record.Provenance.JobSetup = r.Series.On.Slurm.Extras()
	}
	return record
}

// errTimeout is the cause with which a run's context ends at its deadline.
var errTimeout = errors.New("timeout")

func (e *Executor) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, e.Timeout, errTimeout)
}

// fatal marks an error that would spoil every further run too, such as a full disk.
type fatal struct{ error }

func (f fatal) Unwrap() error { return f.error }
