package harness

import (
	"context"
	"fmt"
	"slices"

	"lpscale/harness/internal/progress"
	"lpscale/harness/internal/runner"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// Execute runs the missing runs that selected accepts, one at a time, and stores each as it ends. It
// goes on with the worker counts that refining adds, and tries no run twice.
func (s Sweep) Execute(ctx context.Context, selected func(plan.Run) bool) error {
	tried := map[string]bool{}
	for {
		stored, err := s.Folder.Load()
		if err != nil {
			return err
		}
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
		if err := s.runEach(ctx, todo); err != nil || s.Plan.Config.Refine == 0 {
			return err
		}
	}
}

func (s Sweep) runEach(ctx context.Context, todo []plan.Run) error {
	executor := s.executor()
	meter := progress.New(s.Log, todo)
	defer meter.Close()
	warm := map[string]bool{}
	for done, r := range todo {
		warmups := 0
		if point := store.RunID(r.Key, r.Workers, 0); !warm[point] && !r.Series.Deterministic {
			warm[point] = true
			warmups = s.Plan.Config.Warmup
		}
		record, err := executor.WarmAttempt(ctx, r, warmups)
		if ctx.Err() != nil {
			return fmt.Errorf("%w after %d of %d runs, which are kept; repeat the command to go on",
				ErrInterrupted, done, len(todo))
		}
		if err != nil {
			return err
		}
		if err := s.Folder.Save(record); err != nil {
			return err
		}
		meter.Step(record)
	}
	return nil
}

func (s Sweep) executor() *runner.Executor {
	return &runner.Executor{Folder: s.Folder, Timeout: s.Plan.Config.Timeout, Builds: runner.Builds{}}
}
