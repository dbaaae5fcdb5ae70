package harness

import (
	"fmt"
	"slices"

	"lpscale/harness/plan"
	"lpscale/internal/text"
)

// DryRun prints the plan and the exact command of each missing run, and writes nothing.
func (s Sweep) DryRun() error {
	stored, err := s.Folder.Load()
	if err != nil {
		return err
	}
	s.Refine(stored)
	missing := s.Plan.Missing(stored)
	fmt.Fprintf(s.Out, "Plan %s: %s, %d still to do, into %s\n", s.Plan.Config.Name, text.Count(len(s.Plan.Runs()), "run"), len(missing), s.Folder)
	fmt.Fprintf(s.Out, "Each worker count has %s first. A run is ended after %s.\n", text.Count(s.Plan.Config.Warmup, "warm-up"), s.Plan.Config.Timeout)
	if n := s.Plan.Config.Refine; n > 0 && !s.Detached {
		fmt.Fprintf(s.Out, "Refining may add up to %s to each series, beyond what is shown here.\n", text.Count(n, "worker count"))
	}
	bySeries := map[*plan.Series][]plan.Run{}
	for _, r := range missing {
		bySeries[r.Series] = append(bySeries[r.Series], r)
	}
	e := executor{folder: s.Folder}
	for _, series := range s.Plan.Series {
		fmt.Fprintf(s.Out, "\n%s\n  L = %v, %s each\n", text.OneLine(series.Label()), series.Workers, text.Count(series.Repeats, "repeat"))
		if !series.On.Launches() && series.Largest().Command == nil {
			fmt.Fprintln(s.Out, "  Runs in this process; nothing is launched.")
			continue
		}
		for _, r := range bySeries[series] {
			command, err := e.command(r)
			if err != nil {
				return err
			}
			fmt.Fprintln(s.Out, " ", text.Shell(slices.Concat(command.Env, command.Argv)...))
		}
	}
	if err := s.Ready(); err != nil {
		s.Warnf("the sweep cannot run as things are: %v", err)
	}
	return nil
}
