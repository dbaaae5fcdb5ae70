package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/text"
)

// submitter queues the jobs of a sweep.
type submitter struct {
	harness.Sweep
	*jobSet
	settings config.SlurmSettings
	// tried are the worker counts that have had a job during this command. None gets a second, so
	// that a run which always fails cannot use up an allocation.
	tried map[int]bool
}

// Wanted reports whether a sweep has runs for Slurm.
func Wanted(sweep harness.Sweep) bool {
	return slices.ContainsFunc(sweep.Plan.Config.Backends, isSlurm)
}

func isSlurm(b config.Backend) bool { return b.Name == config.Slurm }

func newSubmitter(sweep harness.Sweep) (*submitter, error) {
	backends := sweep.Plan.Config.Backends
	s := &submitter{
		Sweep:    sweep,
		settings: backends[slices.IndexFunc(backends, isSlurm)].Slurm,
		tried:    map[int]bool{},
	}
	var err error
	s.jobSet, err = openJobSet(sweep.Folder, sweep.Log, 5)
	return s, err
}

// commandLine returns the shell line that runs an experiment subcommand on the results folder.
func (s *submitter) commandLine(command string) string {
	return text.Shell("experiment", command, string(s.Folder))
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
	live, deferred, err := s.submitMissing(ctx)
	if err != nil {
		return err
	}
	if deferred > 0 && len(live) == 0 {
		return errors.New("no job was queued, as you have as many as the site allows; " +
			"submit again when some have ended")
	}
	if deferred > 0 {
		s.Warnf("%s did not fit under max_jobs or the site's limit; submit again when some jobs have ended",
			text.Count(deferred, "worker count"))
	}
	if len(live) == 0 {
		fmt.Fprintln(s.Log, "Nothing to submit: every run is stored.")
		return s.Report()
	}
	for _, j := range live {
		if j.isStuck() {
			s.Warnf("job %s (%s) cannot start: %s", j.ID, baseName(j.Workers), j.reason)
		}
	}
	fmt.Fprintf(s.Out, "%s in the queue. Follow with: %s\n", text.Count(len(live), "job"), s.commandLine("status"))
	return nil
}

// submitMissing queues a job for each worker count that needs one, as far as the limits allow. It
// returns the live jobs, and the number of worker counts that did not fit.
func (s *submitter) submitMissing(ctx context.Context) (live []queued, deferred int, err error) {
	// The queue is read before the runs: a job that ends in between then shows in one or the other.
	if live, err = s.liveAfterCompleting(ctx); err != nil {
		return nil, 0, err
	}
	stored, err := s.folder.Load()
	if err != nil {
		return nil, 0, err
	}
	measuring := slices.DeleteFunc(slices.Clone(live), func(j queued) bool { return j.Workers == reportJob })
	added := false
	for _, q := range requests(s.Plan, stored) {
		if _, ok := jobFor(measuring, q.workers); ok || s.tried[q.workers] {
			s.tried[q.workers] = true
			continue
		}
		if deferred > 0 || len(measuring) >= s.settings.MaxJobs {
			deferred++
			continue
		}
		j, err := s.sbatch(ctx, q)
		switch {
		case isSubmitLimit(err):
			deferred++
			continue
		case err != nil && added:
			// The jobs that were queued should still be followed by a report.
			_, reportErr := s.withReport(ctx, measuring, live, added)
			return nil, 0, errors.Join(err, reportErr)
		case err != nil:
			return nil, 0, err
		}
		measuring = append(measuring, j)
		added = true
		s.tried[q.workers] = true
	}
	live, err = s.withReport(ctx, measuring, live, added)
	return live, deferred, err
}

// withReport ensures that a report job follows the measuring jobs, and returns them all.
func (s *submitter) withReport(ctx context.Context, measuring, before []queued, added bool) ([]queued, error) {
	report, ok := jobFor(before, reportJob)
	switch {
	case ok && !added:
		return append(measuring, report), nil
	case len(measuring) == 0 || !added && s.tried[reportJob]:
		return measuring, nil
	case ok && report.state == "PENDING":
		if err := s.cancel(ctx, report); err != nil {
			return nil, err
		}
	}
	s.tried[reportJob] = true
	after := "--dependency=afterany" // afterok would pend for ever behind a job that fails
	for _, j := range measuring {
		after += ":" + j.ID
	}
	report, err := s.sbatch(ctx, reportRequest, after)
	if err != nil && ctx.Err() == nil {
		s.Warnf("the report job was not queued (%v); when the jobs have ended, run: %s", err, s.commandLine("report"))
		return measuring, nil
	}
	return append(measuring, report), err
}
