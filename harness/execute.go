package harness

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"lpscale/harness/internal/build"
	"lpscale/harness/internal/progress"
	"lpscale/harness/internal/runner"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/text"
)

// Execute runs the missing runs that selected accepts, one at a time, and stores each as it ends. It
// goes on with the worker counts that refining adds, and tries no run twice. In a Slurm job it stops
// shortly before the time limit, and records the run that it has to end.
func (s Sweep) Execute(ctx context.Context, selected func(plan.Run) bool) error {
	ctx, stop := allocation.WithDeadline(ctx, s.Plan.JobTime())
	defer stop()
	executor := s.executor()
	stored, err := s.settleBuilds(ctx, executor.Builds, isPreparedHere)
	if err == nil && slices.ContainsFunc(s.Plan.Series, isPreparedHere) {
		err = s.Plan.Save(s.Folder)
	}
	if err != nil {
		return err
	}
	hasReused := s.expectStored(executor.Builds, stored)
	err = s.runMissing(ctx, executor, stored, selected)
	if executor.Builds.MayHaveMixed && !hasReused {
		// A file that seemed to be an output may have turned out to be an input that was edited.
		_, settleErr := s.settleBuilds(context.WithoutCancel(ctx), executor.Builds, (*plan.Series).IsProgram)
		err = errors.Join(err, settleErr)
	}
	return err
}

func (s Sweep) runMissing(
	ctx context.Context, executor *runner.Executor, stored store.Runs, selected func(plan.Run) bool,
) (err error) {
	for _, r := range s.Plan.Runs() {
		if record := stored.Records[r.ID()]; record != nil {
			executor.Learn(r, record)
		}
	}
	tried := map[string]bool{}
	for {
		s.Refine(stored)
		skipped := func(r plan.Run) bool { return !selected(r) || tried[r.ID()] }
		todo := slices.DeleteFunc(s.Plan.Missing(stored), skipped)
		if len(todo) == 0 {
			if len(tried) == 0 {
				runs := text.Count(len(stored.Records), "run")
				fmt.Fprintf(s.Log, "Nothing to run: %s stored in %s.\n", runs, s.Folder)
			}
			return nil
		}
		for _, r := range todo {
			tried[r.ID()] = true
		}
		if err := s.runEach(ctx, executor, todo, stored); err != nil || s.Plan.Config.Refine == 0 {
			return err
		}
		if stored, err = s.Folder.Load(); err != nil {
			return err
		}
	}
}

func (s Sweep) runEach(ctx context.Context, executor *runner.Executor, todo []plan.Run, stored store.Runs) error {
	timeouts := lastTimeouts{}
	for _, record := range stored.Records {
		timeouts.note(record)
	}
	// Outside solvers come last, so that their answers can be held against the verified ones of the others.
	isOutside := func(r plan.Run) bool { return r.Series.IsSolvingProgram() }
	todo = slices.Concat(slices.DeleteFunc(slices.Clone(todo), isOutside),
		slices.DeleteFunc(todo, func(r plan.Run) bool { return !isOutside(r) }))
	timeouts.postpone(todo)
	meter := progress.New(s.Log, todo, s.Verbose)
	defer meter.Close()
	for done := range todo {
		if ctx.Err() != nil {
			return stopped(ctx, done, len(todo))
		}
		record, _, err := executor.Attempt(ctx, todo[done])
		if err != nil && ctx.Err() != nil {
			return stopped(ctx, done, len(todo))
		}
		if err != nil {
			return err
		}
		if err := s.Folder.Save(record); err != nil {
			return err
		}
		meter.Step(record)
		if record.CutShort && ctx.Err() != nil {
			return stopped(ctx, done, len(todo))
		}
		if timeouts.note(record) {
			timeouts.postpone(todo[done+1:])
		}
	}
	return nil
}

// stopped is the error of a sweep whose context has ended.
func stopped(ctx context.Context, done, all int) error {
	cause := context.Cause(ctx)
	if !errors.Is(cause, allocation.ErrDeadline) {
		cause = ErrInterrupted
	}
	return fmt.Errorf("%w after %d of %d runs, which are kept; repeat the command to go on", cause, done, all)
}

// lastTimeouts holds, for each series and worker count, when a run there last ran out of time.
type lastTimeouts map[string]time.Time

// note reports whether a record is of such a run.
func (t lastTimeouts) note(r *store.Record) bool {
	if r.Status != store.Timeout {
		return false
	}
	if point := store.RunID(r.Key, r.Workers, 0); r.Provenance.Started.After(t[point]) {
		t[point] = r.Provenance.Started
	}
	return true
}

// postpone moves the runs that are likely to run out of time to the end, so that a program which
// hangs cannot use up every job before the others have run.
func (t lastTimeouts) postpone(runs []plan.Run) {
	if len(t) == 0 {
		return
	}
	slices.SortStableFunc(runs, func(a, b plan.Run) int {
		return t[store.RunID(a.Key, a.Workers, 0)].Compare(t[store.RunID(b.Key, b.Workers, 0)])
	})
}

func (s Sweep) executor() *runner.Executor {
	c := s.Plan.Config
	e := &runner.Executor{Folder: s.Folder, Timeout: c.Timeout, Warmups: c.Warmup, Builds: build.NewTracker(s.Folder)}
	e.Builds.OnPrepare = e.Host.ForgetLibraries
	e.Builds.WriteProblem = e.WriteProblem
	isSaid := map[string]bool{}
	e.Builds.Warn = func(warning string) {
		if !isSaid[warning] {
			s.Warnf("%s", warning)
		}
		isSaid[warning] = true
	}
	return e
}
