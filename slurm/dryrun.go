package slurm

import (
	"context"
	"fmt"
	"slices"

	"lpscale/harness"
	"lpscale/harness/store"
	"lpscale/internal/text"
	"lpscale/internal/usage"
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
	if len(jobs) > 0 {
		s.printBasis()
	}
	return nil
}

// DryRunCommits lists the commits that would be measured, and their maximum cost. It runs no Slurm command.
func DryRunCommits(ctx context.Context, commits harness.Commits, span string, every int) error {
	s, err := newSubmitter(commits.Sweep)
	if err != nil {
		return err
	}
	if err := commits.DryRun(ctx, span, every); err != nil {
		return err
	}
	missing, err := commits.Missing(ctx, span, every)
	if err != nil || len(missing) == 0 {
		return err
	}
	s.warnOfTimeout()
	jobs := append(requests(s.Plan, store.Runs{}), s.reportRequest())
	var each float64
	for _, q := range jobs {
		each += q.nodeHours()
	}
	cost := each * float64(len(missing))
	fmt.Fprintf(s.Out, "\nEach commit takes up to %s and %s, so %s may cost %s.\n",
		text.Count(len(jobs), "job"), nodeHours(each), text.Count(len(missing), "commit"), nodeHours(cost))
	s.printBasis()
	if s.Plan.Config.Refine > 0 || s.settings.Times.Auto {
		fmt.Fprintln(s.Out, "That leaves out the further jobs of refine and of time: auto.")
	}
	if s.settings.Budget == 0 {
		return nil
	}
	s.ledger.Site = slurmBackends(s.Plan.Config)[0].Site
	if err := s.reckonShared(nil); err != nil {
		return err
	}
	room, spent, err := s.room(nil)
	if err != nil {
		return err
	}
	fmt.Fprintln(s.Out, "All the commits share one budget. Their jobs", usage.Describe(spent, s.settings.Budget))
	if cost > room+rounding {
		s.Warnf("the budget may run out before the last commit; a slurm.budget of %s pays for the worst case",
			roundedUp(spent+cost))
	}
	return nil
}

// printBasis says what a dry run's cost assumes where Slurm chooses the nodes.
func (s *submitter) printBasis() {
	if s.settings.TasksPerNode == 0 {
		fmt.Fprintln(s.Out, "That allows a node for each rank; set slurm.tasks_per_node for a closer bound.")
		fmt.Fprintln(s.Out, "A partition's MinNodes may add nodes, which a dry run does not ask Slurm about.")
	}
}
