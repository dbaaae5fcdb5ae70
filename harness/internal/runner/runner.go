// Package runner turns one planned run into a record.
//
// Executor.Attempt starts the record, makes the warm-ups, and hands the record to one of four runners. For a Go
// solver, inProcess uses goroutines or the simulator, and ranks launches copies of this binary under MPI. For a
// user's program, program starts it, and simulated runs it under SimGrid.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"syscall"
	"time"

	"lpscale/harness/internal/build"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/mpicheck"
	"lpscale/harness/internal/verdict"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/proc"
	"lpscale/internal/text"
	"lpscale/solver"
)

// runner is one way of running.
type runner interface {
	// ready says what this binary or machine lacks for the run.
	ready(ctx context.Context) error
	// command returns the process that the run starts. Its Argv is nil if there is none.
	command(ctx context.Context) (proc.Command, error)
	// warmup describes the calls of run that come before the first measured one at a worker count.
	warmup() measure.Warmup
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
	Builds *build.Tracker
	Host   invoke.Host

	// The rest is what need not be done for each run again.
	warm     map[string]bool
	problems problemCache
	checker  mpicheck.Checker
	// written has the files of each problem by the path that commands are told.
	written map[string][]writtenFile
	// answers has the most accurate verified answer to each problem, by its data.
	answers map[string]*verdict.Reference
}

// job is what every runner starts from: the executor, and the planned run on this machine.
type job struct {
	*Executor
	invoke.Run
	// log is where the attempt's output goes, within the folder.
	log string
	// Timeout is that of the run's own entry, or else the executor's.
	Timeout time.Duration
}

// start runs a command to its end with its output in the run's log.
func (j job) start(ctx context.Context, command proc.Command, record *store.Record) (proc.Usage, error) {
	record.Log = j.log
	return invoke.Logged(ctx, command, j.Folder.Path(j.log))
}

func (e *Executor) runner(r plan.Run) runner {
	j := job{Executor: e, Run: invoke.Run{Run: r, Host: &e.Host}, log: e.Folder.NewLog(r.ID()), Timeout: e.timeout(r)}
	j.Results = e.Folder
	switch {
	case r.Series.IsProgram() && r.Series.Predicted:
		return simulated{program{j}}
	case r.Series.IsProgram():
		return program{j}
	case r.Launches():
		return ranks{j}
	case r.Series.Predicted || e.warm[store.RunID(r.Key, r.Workers, 0)] || e.Builds == nil:
		return inProcess{job: j}
	default:
		return inProcess{job: j, peakMemory: new(float64)}
	}
}

func (e *Executor) timeout(r plan.Run) time.Duration { return cmp.Or(r.Series.On.Timeout, e.Timeout) }

// Learn keeps the verified answer of a run, against which those of outside programs can be held.
func (e *Executor) Learn(r plan.Run, record *store.Record) {
	if e.answers == nil {
		e.answers = map[string]*verdict.Reference{}
	}
	if r.Problem != nil {
		e.answers[r.Problem.Data()] = verdict.Better(e.answers[r.Problem.Data()], record)
	}
}

// Ready says what this binary or machine lacks for a run.
func (e *Executor) Ready(ctx context.Context, r plan.Run) error { return e.runner(r).ready(ctx) }

// CommandLine returns the process that a run starts. Its Argv is nil if there is none. Where the launcher
// is not installed, it is the command that is expected.
func (e *Executor) CommandLine(ctx context.Context, r plan.Run) (proc.Command, error) {
	c, err := e.runner(r).command(ctx)
	if fault.IsRequest(err) {
		return c, nil // Ready says so
	}
	return c, err
}

// Attempt makes a run, after its warm-ups if it is the first at its worker count. How the run ended is in the
// record; an error means that the sweep cannot go on.
func (e *Executor) Attempt(ctx context.Context, r plan.Run) (record *store.Record, result solver.Result, err error) {
	if e.warm == nil {
		e.warm = map[string]bool{}
		e.checker = mpicheck.Checker{Folder: e.Folder, Timeout: e.Timeout}
	}
	if err := e.WriteProblem(r); err != nil {
		return nil, result, err
	}
	if err := e.Builds.Prepare(ctx, r); err != nil {
		return nil, result, err
	}
	files := e.Builds.Watch(r)
	runner := e.runner(r)
	point := store.RunID(r.Key, r.Workers, 0)
	var warmup measure.Warmup
	if !e.warm[point] && !r.Series.Deterministic {
		warmup = runner.warmup()
	}
	err = warmup.Run(func(bool) (isGood bool, err error) {
		record = e.newRecord(r)
		if err := files.Begin(record); err != nil {
			return false, err
		}
		result, err = runner.run(ctx, record)
		err = e.conclude(ctx, r, record, err)
		files.End(record)
		record.Wall = time.Since(record.Provenance.Started).Seconds()
		return record.Status == store.OK, err
	})
	e.warm[point] = true
	if err != nil {
		return nil, result, err
	}
	if record.Status == store.OK && r.Series.IsProgram() {
		e.Builds.Expect(r, record)
	}
	e.Learn(r, record)
	return record, result, nil
}

// conclude turns a runner's error into the record's status, unless it ends the sweep.
func (e *Executor) conclude(ctx context.Context, r plan.Run, record *store.Record, err error) error {
	atDeadline := errors.Is(context.Cause(ctx), allocation.ErrDeadline)
	switch {
	case ctx.Err() != nil && !atDeadline, errors.As(err, new(fault.Fatal)):
		return errors.Join(ctx.Err(), err)
	case errors.Is(err, errTimeout):
		record.Status = store.Timeout
		record.Cause = fmt.Sprintf("no result within the timeout of %s; raise timeout if the run needs longer",
			e.timeout(r))
	case err != nil && atDeadline:
		record.Status = store.Timeout
		record.CutShort = true
		record.Cause = fmt.Sprintf("ended after %s, as its job reached its time limit; submit again, "+
			"or raise slurm.time", time.Since(record.Provenance.Started).Round(time.Second))
	case err != nil:
		record.Status = store.Failed
		record.Cause = err.Error()
	case record.Status == store.OK && endedBySlurm().MatchString(e.jobLog(record)):
		// srun can exit with status 0 if it is ended before it has heard from its ranks.
		record.Status, record.Cause = store.Failed, "Slurm ended the run before it was complete; submit again"
	}
	if record.Status == store.Failed || record.Status == store.Wrong {
		record.CutShort = e.wasCutShort(ctx, record, err)
	}
	return nil
}

func (e *Executor) newRecord(r plan.Run) *store.Record {
	record := &store.Record{
		Format:     store.Format,
		Key:        r.Key,
		Workers:    r.Workers,
		Repeat:     r.Repeat,
		Identity:   r.Identity(),
		Dimensions: r.Dimensions(),
		Status:     store.OK,
		Ranks:      r.Ranks(),
		Limit:      e.timeout(r).Seconds(),
		Provenance: store.Provenance{
			CPU:     host.Here().CPU,
			Hosts:   []string{host.Here().Name},
			Job:     allocation.Job(),
			Started: time.Now().UTC(),
		},
	}
	if !r.Series.IsProgram() {
		record.Provenance.Revision = host.Revision()
		record.Provenance.Go = runtime.Version()
	}
	if r.Series.On.Queued() {
		record.Provenance.JobSetup = r.Series.On.Slurm.Extras()
	}
	return record
}

// errTimeout is the cause with which a run's context ends at its deadline.
var errTimeout = errors.New("timeout")

// withTimeout allows the timeout for each of some solves.
func (j job) withTimeout(ctx context.Context, solves int) (context.Context, context.CancelFunc) {
	limit := min(j.Timeout, math.MaxInt64/time.Duration(solves)) * time.Duration(solves)
	return context.WithTimeoutCause(ctx, limit, errTimeout)
}

var (
	// endedBySlurm matches what srun prints when its job or a node is taken away.
	endedBySlurm = lazy.Compile(`CANCELLED AT \S+ DUE TO (PREEMPTION|NODE FAIL|TIME LIMIT|JOB REQUEUE)|` +
		`srun: error: Node failure on|srun: forcing job termination`)
	// firstExit matches how the first ranks ended. srun itself ends the others.
	firstExit = lazy.Compile(`srun: error: \S+: tasks? [\d,-]+: (.*)`)
)

// jobLog returns the end of the output of a run within a Slurm job, and nothing for any other run.
func (e *Executor) jobLog(record *store.Record) string {
	if allocation.Job() == "" || record.Log == "" {
		return ""
	}
	return text.Tail(e.Folder.Path(record.Log), 64<<10)
}

// wasCutShort reports whether a run that failed with err had been ended by the cluster or the user.
// Their signal can reach the ranks before it reaches this process.
func (e *Executor) wasCutShort(ctx context.Context, record *store.Record, err error) bool {
	exit, _ := errors.AsType[proc.ExitError](err)
	if signal := exit.Signal(); signal == syscall.SIGTERM || signal == syscall.SIGINT {
		return true
	}
	if allocation.Job() == "" || record.Log == "" {
		return false
	}
	log := e.jobLog(record)
	if m := firstExit().FindStringSubmatch(log); m != nil && m[1] == "Terminated" {
		return true
	}
	return endedBySlurm().MatchString(log) || allocation.IsEnding(context.WithoutCancel(ctx))
}
