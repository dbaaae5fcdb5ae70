package harness

import (
	"context"
	"fmt"
	"slices"

	"lpscale/harness/internal/build"
	"lpscale/harness/internal/runner"
	"lpscale/harness/plan"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// DryRun prints the plan and the exact command of each missing run, and writes nothing.
func (s Sweep) DryRun() error {
	stored, stale, err := s.foreseeBuilds()
	if err != nil {
		return err
	}
	s.Refine(stored)
	missing := s.Plan.Missing(stored)
	c := s.Plan.Config
	fmt.Fprintf(s.Out, "Plan %s: %s, %d still to do, into %s\n",
		c.Name, text.Count(len(s.Plan.Runs()), "run"), len(missing), s.Folder)
	fmt.Fprintf(s.Out, "Each worker count has %s first. A run is ended after %s.\n",
		text.Count(c.Warmup, "warm-up"), c.Timeout)
	if stale.attempts != nil {
		fmt.Fprintf(s.Out, "%s, so %s of another build would be measured anew.\n",
			text.OneLine(stale.describe()), text.Count(len(stale.attempts), "stored run"))
	}
	if c.Refine > 0 && !s.Detached {
		fmt.Fprintf(s.Out, "Refining may add up to %s to each series, beyond what is shown here.\n",
			text.Count(c.Refine, "worker count"))
	}
	bySeries := map[*plan.Series][]plan.Run{}
	for _, r := range missing {
		bySeries[r.Series] = append(bySeries[r.Series], r)
	}
	executor := s.executor()
	executor.Host.Offline = true
	for _, series := range s.Plan.Series {
		if err := s.printSeries(executor, series, bySeries[series]); err != nil {
			return err
		}
	}
	if err := s.ready(executor); err != nil {
		s.Warnf("the sweep cannot run as things are: %v", err)
	}
	return nil
}

func (s Sweep) printSeries(executor *runner.Executor, series *plan.Series, missing []plan.Run) error {
	counts := list.Map(series.Workers, series.Count)
	fmt.Fprintf(s.Out, "\n%s\n  %s; %s each\n", text.OneLine(series.Label()),
		text.NounOf(series.RanksPerNode).Count(counts...), text.Count(series.Repeats, "repeat"))
	if series.On.Timeout != 0 {
		fmt.Fprintf(s.Out, "  A run is ended after %s.\n", series.On.Timeout)
	}
	ctx := context.Background()
	if command, err := executor.CommandLine(ctx, series.Largest()); err == nil && command.Argv == nil {
		fmt.Fprintln(s.Out, "  Runs in this process; nothing is launched.")
		return nil
	}
	if series.IsPrepared() {
		fmt.Fprintln(s.Out, "  Prepared by:", text.Shell(build.Preparation(s.Folder, series.Largest())...))
	}
	for _, r := range missing {
		command, err := executor.CommandLine(ctx, r)
		if err != nil {
			return err
		}
		fmt.Fprintln(s.Out, " ", text.Shell(slices.Concat(command.Env, command.Argv)...))
	}
	return nil
}
