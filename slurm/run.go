package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// stuckPolls is how many polls in a row must find the jobs unable to start before waiting ends.
const stuckPolls = 3

// Run runs a sweep that has Slurm among its backends: the other backends here, then the jobs. It
// waits for those and reports. An interruption leaves them queued.
func Run(ctx context.Context, sweep harness.Sweep) error {
	s, unlock, err := begin(ctx, sweep)
	if err != nil {
		return err
	}
	defer unlock()
	if slices.ContainsFunc(s.Plan.Config.Backends, func(b config.Backend) bool { return !isSlurm(b) }) {
		if err := s.Execute(ctx, func(r plan.Run) bool { return !isSlurm(r.Series.On) }); err != nil {
			return err
		}
	}
	s.tries = 0
	err = s.wait(ctx)
	if ctx.Err() != nil {
		return fmt.Errorf("%w; the jobs stay queued, and the last of them writes the report\n"+
			"  follow them with: %s\n"+
			"  end them with:    %s",
			fault.ErrInterrupted, s.commandLine("status"), s.commandLine("cancel"))
	}
	if err != nil {
		return err
	}
	err = s.Report()
	if errors.Is(err, harness.ErrIncomplete) {
		if status, statusErr := ReadStatus(ctx, s.Folder, s.Log); statusErr == nil {
			return errors.Join(err, status.Print(s.Log))
		}
	}
	return err
}

// wait keeps the queue filled until every worker count has had its job, and those have ended or
// can never start.
func (s *submitter) wait(ctx context.Context) error {
	lastProgress, stuckFor := "", 0
	for interval := baseDelay / 2; ; interval = min(interval*5/4, 30*baseDelay) {
		live, deferred, err := s.submitMissing(ctx)
		if err != nil {
			return err
		}
		report, _ := jobFor(live, reportJob)
		live = slices.DeleteFunc(live, func(j queued) bool { return j.Workers == reportJob })
		if len(live)+deferred == 0 && report.state != "RUNNING" {
			if more, err := s.refine(); err != nil || !more {
				return errors.Join(err, s.cancelReport(ctx, report))
			}
			continue
		}
		if now := s.describe(live, deferred); now != lastProgress {
			lastProgress, interval = now, baseDelay/2
			fmt.Fprintln(s.Log, now)
		}
		// Jobs run in turn, so those behind one that cannot start never will either.
		stuck := slices.IndexFunc(live, queued.isStuck)
		mayRun := func(j queued) bool { return !j.isStuck() && j.reason != "Dependency" }
		if stuck < 0 || slices.ContainsFunc(live, mayRun) {
			stuckFor = 0
		} else {
			stuckFor++
		}
		if stuckFor == stuckPolls {
			j := live[stuck]
			s.Warnf("job %s (%s) cannot start: %s. "+
				"It stays queued; end it with %q, and correct workers or the slurm section.",
				j.ID, baseName(j.Workers), j.reason, s.commandLine("cancel"))
			return nil
		}
		if err := sleep(ctx, interval); err != nil {
			return err
		}
	}
}

// refine adds the next worker counts to the plan, and reports whether there were any.
func (s *submitter) refine() (bool, error) {
	stored, err := s.folder.Load()
	if err != nil {
		return false, err
	}
	pending := s.Refine(stored)
	for _, workers := range pending {
		delete(s.tried, workers)
	}
	return len(pending) > 0, s.Plan.Save(s.folder)
}

// cancelReport cancels a report job that has not started, since this process is about to write the report.
func (s *submitter) cancelReport(ctx context.Context, report queued) error {
	if report.ID == "" {
		return nil
	}
	return s.cancel(ctx, report)
}

// describe returns a line that shows the progress of the sweep.
func (s *submitter) describe(live []queued, deferred int) string {
	var parts []string
	waiting := deferred
	for _, j := range live {
		switch j.reason {
		case "Dependency":
			waiting++
		case "":
			parts = append(parts, fmt.Sprintf("%s is %s", baseName(j.Workers), j.state))
		default:
			parts = append(parts, fmt.Sprintf("%s is %s (%s)", baseName(j.Workers), j.state, j.reason))
		}
	}
	if waiting > 0 || len(parts) == 0 {
		parts = append(parts, text.Count(waiting, "job")+" to follow")
	}
	stored, _ := s.folder.Load() // the next submitMissing reports any error
	total := len(s.Plan.Runs())
	return fmt.Sprintf("[%d/%d] %s", total-len(s.Plan.Missing(stored)), total, strings.Join(parts, "; "))
}
