package slurm

import (
	"fmt"
	"slices"

	"lpscale/harness"
	"lpscale/internal/text"
)

// DryRun prints the plan, the job scripts and their maximum cost. It runs no Slurm command.
func DryRun(sweep harness.Sweep) error {
	s, err := newSubmitter(sweep)
	if err != nil {
		return err
	}
	if err := sweep.DryRun(); err != nil {
		return err
	}
	s.warnOfTimeout()
	stored, err := sweep.Stored()
	if err != nil {
		return err
	}
	s.ledger.Site = slurmBackends(s.Plan.Config)[0].Site
	if err := s.reckonShared(nil); err != nil {
		return err
	}
	jobs, unpaid, err := s.afford(s.missingJobs(stored), nil)
	if err != nil {
		return err
	}
	s.unpaid = unpaid
	withReport := append(slices.Clone(jobs), s.reportRequest())
	if _, left, _ := s.afford(withReport, nil); len(jobs) > 0 && left == nil { // the error would be the same
		jobs = withReport
	} else if len(jobs) > 0 {
		s.Warnf("the budget has no room for the job that writes the report")
	}
	var cost float64
	for _, q := range jobs {
		fmt.Fprintf(s.Out, "\n==> %s <==\n%s", s.Folder.Path(q.scriptPath()), s.script(q))
		cost += q.nodeHours()
	}
	verb := "cost"
	if len(jobs) == 1 {
		verb = "costs"
	}
	fmt.Fprintf(s.Out, "\n%s, which %s at most %.2f node-hours.\n", text.Count(len(jobs), "job"), verb, cost)
	if unpaid != nil {
		s.Warnf("%s", s.shortfall(nil, cost))
	}
	if s.settings.TasksPerNode == 0 && len(jobs) > 0 {
		fmt.Fprintln(s.Out, "That allows a node for each rank; set slurm.tasks_per_node for a closer bound. "+
			"A partition's MinNodes may add nodes, which a dry run does not ask Slurm about.")
	}
	return nil
}
