package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/text"
)

// submitter queues the jobs of a sweep.
type submitter struct {
	harness.Sweep
	*jobSet
	settings config.SlurmSettings
	// tried are the tasks that have had a job during this command. None gets a second, so that a run
	// which always fails cannot use up an allocation.
	tried map[task]bool
	// retries counts the further jobs that a task has had under slurm.time: auto.
	retries map[task]int
	// unpaid are the jobs that the budget has left out.
	unpaid []request
	// shared is the spending of the other folders that the budget covers.
	shared spending
	// minNodes has the MinNodes of each of the sweep's partitions. It is nil until Slurm has told them.
	minNodes         []int
	hasAskedMinNodes bool
	// noRoom says why the last tasks were left for later.
	noRoom string
}

// Wanted reports whether a sweep has runs for Slurm.
func Wanted(sweep harness.Sweep) bool { return len(slurmBackends(sweep.Plan.Config)) > 0 }

func newSubmitter(sweep harness.Sweep) (*submitter, error) {
	jobs, err := openJobSet(sweep.Folder, sweep.Log, submitPatience)
	settings := slurmBackends(sweep.Plan.Config)[0].Slurm
	s := &submitter{Sweep: sweep, jobSet: jobs, settings: settings, tried: map[task]bool{}, retries: map[task]int{}}
	return s, err
}

// commandLine returns the shell line that runs an experiment subcommand on the results folder.
func (s *submitter) commandLine(command string) string {
	return text.Shell("experiment", command, text.PathArgument(string(s.Folder)))
}

// Submit queues a job for each worker count that has runs missing and no job, and returns.
func Submit(ctx context.Context, sweep harness.Sweep) error {
	sweep.Detached = true
	if sweep.Plan.Config.Refine > 0 {
		sweep.Warnf("submit does not wait for results, so it cannot refine; use run --backend slurm for that")
	}
	s, unlock, err := begin(ctx, sweep)
	if err != nil {
		return err
	}
	defer unlock()
	s.warnOfTimeout()
	live, deferred, err := s.submitMissing(ctx)
	if err != nil {
		return err
	}
	if s.unpaid != nil && len(live) == 0 {
		return fmt.Errorf("no job was queued, as %s", s.shortfall(live, 0))
	}
	if s.unpaid != nil {
		s.Warnf("%s", s.shortfall(live, 0))
	}
	if deferred > 0 && len(live) == 0 {
		return fmt.Errorf("no job was queued, as %s; submit again when some jobs have ended", s.noRoom)
	}
	if deferred > 0 {
		unit := "worker count"
		if slices.ContainsFunc(live, func(j queued) bool { return j.Variant != "" }) {
			unit = "job"
		}
		s.Warnf("%s did not fit, as %s; submit again when some jobs have ended",
			text.Count(deferred, unit), s.noRoom)
	}
	if len(live) == 0 {
		fmt.Fprintln(s.Log, "Nothing to submit: every run is stored.")
		s.account(ctx)
		return s.Report()
	}
	for _, j := range live {
		if j.isStuck() {
			s.warnOfObstacle(j)
		}
	}
	fmt.Fprintf(s.Out, "%s in the queue. Follow with: %s\n", text.Count(len(live), "job"), s.commandLine("status"))
	return nil
}

// submitMissing queues a job for each worker count that needs one, as far as the limits allow. It
// returns the live jobs, and the number of worker counts that did not fit.
func (s *submitter) submitMissing(ctx context.Context) (live []queued, deferred int, err error) {
	if err := s.askMinNodes(ctx); err != nil {
		return nil, 0, err
	}
	// The queue is read before the runs: a job that ends in between then shows in one or the other.
	if live, err = s.liveAfterCompleting(ctx); err != nil {
		return nil, 0, err
	}
	stored, err := s.folder.Load()
	if err != nil {
		return nil, 0, err
	}
	measuring := slices.DeleteFunc(slices.Clone(live), queued.isReport)
	wanted := slices.DeleteFunc(s.missingJobs(stored), func(q request) bool {
		_, isLive := jobFor(measuring, q.task)
		s.tried[q.task] = s.tried[q.task] || isLive
		return isLive || s.tried[q.task] && !s.mayRetry(q.task)
	})
	if len(wanted) > 0 && s.settings.Budget > 0 {
		if err := s.reckon(ctx); err != nil {
			return nil, 0, err
		}
	}
	// A report job that waits is replaced if any job is added, so the budget need not allow for it.
	isReplaced := func(j queued) bool { return j.isReport() && j.state == "PENDING" }
	if wanted, s.unpaid, err = s.afford(wanted, slices.DeleteFunc(slices.Clone(live), isReplaced)); err != nil {
		return nil, 0, err
	}
	added := false
	for i, q := range wanted {
		if len(measuring) >= s.settings.MaxJobs {
			s.noRoom = "the sweep has max_jobs in the queue"
			deferred = len(wanted) - i
			break
		}
		j, err := s.sbatch(ctx, q, s.follow(measuring, q.task)...)
		if reason := fullQueue(err); reason != "" {
			s.noRoom = reason
			deferred = len(wanted) - i
			break
		}
		if err != nil && added {
			// The jobs that were queued should still be followed by a report.
			_, reportErr := s.withReport(ctx, measuring, live, added)
			return nil, 0, errors.Join(err, reportErr)
		}
		if err != nil {
			return nil, 0, err
		}
		measuring = append(measuring, j)
		added = true
		if s.tried[q.task] {
			s.retries[q.task]++
		}
		s.tried[q.task] = true
	}
	live, err = s.withReport(ctx, measuring, live, added)
	return live, deferred, err
}

// follow returns the options that put a task's job on the cluster of the earlier jobs, and after them.
// The script's singleton is not enough, as it goes by a name that the site may change.
func (s *submitter) follow(earlier []queued, t task) []string {
	if len(earlier) == 0 {
		return nil
	}
	args := withCluster(earlier[0].Cluster)
	after := "afterany" // afterok would pend for ever behind a job that fails
	for _, j := range earlier {
		after += ":" + j.ID
	}
	switch {
	case t == reportTask:
		return append(args, "--dependency="+after)
	case s.settings.Concurrent:
		return args
	default:
		return append(args, "--dependency=singleton,"+after)
	}
}

// withReport ensures that a report job follows the measuring jobs, and returns them all.
func (s *submitter) withReport(ctx context.Context, measuring, before []queued, added bool) ([]queued, error) {
	report, ok := jobFor(before, reportTask)
	switch {
	case ok && !added:
		return append(measuring, report), nil
	case len(measuring) == 0 || !added && s.tried[reportTask]:
		return measuring, nil
	case ok && report.state == "PENDING":
		if err := s.cancel(ctx, report); err != nil {
			return nil, err
		}
	}
	s.tried[reportTask] = true
	q := s.reportRequest()
	if s.minNodes == nil {
		q.nodes, q.perNode = 0, 0 // exactly one node may be too few, and Slurm can add nodes itself
	}
	err := s.affordReport(q, measuring)
	if err != nil && !s.Detached {
		return measuring, nil // the command that waits writes the report
	}
	if err == nil {
		report, err = s.sbatch(ctx, q, s.follow(measuring, reportTask)...)
	}
	if err != nil && ctx.Err() == nil {
		s.Warnf("the report job was not queued (%s); when the jobs have ended, run: %s",
			cmp.Or(fullQueue(err), err.Error()), s.commandLine("report"))
		return measuring, nil
	}
	return append(measuring, report), err
}

// askMinNodes finds out how small a job may be in the sweep's partitions, once. Some sites do not say.
func (s *submitter) askMinNodes(ctx context.Context) error {
	if s.hasAskedMinNodes {
		return nil
	}
	s.hasAskedMinNodes = true
	chosen := s.chosenOptions()
	args := withCluster(strings.Join(chosen.Clusters(), ","), "--noheader", "--all", "--format=%P|%s")
	partitions, _ := chosen.Get("partition")
	return s.retry(ctx, isTransient, func() error {
		out, err := s.run(ctx, "sinfo", args...)
		if isTransient(err) {
			return err
		}
		s.minNodes = minNodes(out, cmp.Or(partitions, os.Getenv("SBATCH_PARTITION")))
		return ctx.Err()
	})
}

func (s *submitter) warnOfObstacle(j queued) {
	s.Warnf("job %s (%s) cannot start: %s; %s. It stays queued; end it with: %s",
		j.ID, j.name(), cmp.Or(j.reason, j.state), j.obstacle(), s.commandLine("cancel"))
}
