package runner

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"

	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/metric"
	"lpscale/harness/internal/mpicheck"
	"lpscale/harness/internal/printed"
	"lpscale/harness/internal/simgrid"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/proc"
	"lpscale/solver"
)

// program times a user's program, under an MPI launcher or alone. Its output is kept whatever happens.
type program struct{ job }

func (j program) warmup() measure.Warmup { return measure.Warmup{Count: j.Warmups} }

func (j program) ready(ctx context.Context) error {
	path, err := j.Find()
	switch {
	case err != nil && !j.Series.On.Queued() && !j.ComesLater(): // a job's setup lines may yet bring the program
		return err
	case simgrid.IsBuiltFor(path) && !j.ComesLater():
		return fault.Requestf("%s is built for SimGrid, and runs only on the backend sim; build it with mpicc for %s",
			filepath.Base(path), j.Series.On.Name)
	case !j.Launches():
		return nil
	case j.ComesLater():
		return j.LauncherReady(ctx, launch.Library{}) // a program that is there now may be of another build
	default:
		return j.LauncherReady(ctx, j.Library(ctx))
	}
}

func (j program) command(ctx context.Context) (proc.Command, error) {
	l, err := j.OwnLauncher(ctx)
	argv, env := j.Fill(j.PlannedNodes())
	return j.Under(l, argv, env), err
}

func (j program) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	err := j.runOnce(ctx, record)
	for errors.Is(err, mpicheck.ErrOtherLauncher) {
		err = j.runOnce(ctx, record)
	}
	return solver.Result{}, err
}

func (j program) runOnce(ctx context.Context, record *store.Record) error {
	l, err := j.OwnLauncher(ctx)
	if err != nil {
		return err
	}
	check, err := j.checker.Begin(ctx, j.Run, l)
	if err != nil {
		return err
	}
	if j.Series.Layout != solver.Threads || j.Resources().Processes > 1 {
		record.Provenance.MPI = j.Library(ctx).String()
	}
	argv, env := j.Fill(check.Nodes())
	var usage proc.Usage
	var reading float64
	err = j.inWorkspace(record, j.Under(l, argv, env), check.Nodes(), func(c proc.Command) (err error) {
		if reading, err = j.timeReading(ctx, c, check.Nodes()); err != nil {
			return err
		}
		limited, cancel := j.withTimeout(ctx, 1)
		defer cancel()
		watched, c, done := check.Watch(limited, c)
		defer done()
		usage, err = j.start(watched, c, record)
		return err
	})
	if errors.As(err, new(fault.Fatal)) {
		return err
	}
	if errors.As(err, new(proc.ExitError)) && !errors.Is(err, errTimeout) && record.Log != "" {
		err = j.explain(record, err)
	}
	if err := cmp.Or(check.End(ctx, record), err); err != nil {
		return err
	}
	if check.IsAllHere() {
		record.Measure(metric.PeakMemory, usage.PeakMemory)
	}
	err = printed.Result(j.Folder, record, j.Command, usage.Wall.Seconds())
	if reading > 0 && record.Status == store.OK {
		subtractReading(record, reading)
	}
	if err == nil {
		err = j.judge(ctx, record, check.Nodes())
	}
	if j.Launches() && j.Command.Seconds+j.Command.Rate == "" && reading == 0 {
		record.Warnings = append(record.Warnings,
			"wall time includes the launcher's own; set seconds to use the time that the program prints")
	}
	j.tidy(record, err)
	return err
}
