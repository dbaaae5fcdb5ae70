package slurm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/internal/usage"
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
	s.warnOfTimeout()
	if err := usage.SaveShortfall(s.dir, ""); err != nil {
		return err
	}
	if slices.ContainsFunc(s.Plan.Config.AllBackends(), func(b config.Backend) bool { return !b.Queued() }) {
		if err := s.Execute(ctx, func(r plan.Run) bool { return !r.Series.On.Queued() }); err != nil {
			return err
		}
	}
	s.patience = waitPatience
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
	s.account(ctx)
	if s.unpaid != nil {
		if err := usage.SaveShortfall(s.dir, s.shortfall(nil, 0)); err != nil {
			return err
		}
	}
	err = s.Report()
	if !errors.Is(err, harness.ErrIncomplete) {
		return err
	}
	if s.unpaid != nil {
		err = fmt.Errorf("%w: %s", harness.ErrIncomplete, s.shortfall(nil, 0))
	}
	if status, statusErr := ReadStatus(ctx, s.Folder, s.Log); statusErr == nil {
		return errors.Join(err, status.Print(s.Log))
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
		report, _ := jobFor(live, reportTask)
		live = slices.DeleteFunc(live, queued.isReport)
		if len(live)+deferred == 0 && report.state != "RUNNING" {
			if more, err := s.refine(); err != nil || !more || s.unpaid != nil {
				return errors.Join(err, s.cancelReport(ctx, report))
			}
			continue
		}
		for i, j := range live {
			live[i] = s.checkReservation(ctx, j)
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
			s.warnOfObstacle(live[stuck])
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
	maps.DeleteFunc(s.tried, func(t task, _ bool) bool { return slices.Contains(pending, t.Workers) })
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
		if j.reason == "Dependency" {
			waiting++
		} else {
			parts = append(parts, j.describe())
		}
	}
	if waiting > 0 || len(parts) == 0 {
		parts = append(parts, text.Count(waiting, "job")+" to follow")
	}
	if deferred > 0 {
		parts = append(parts, s.noRoom)
	}
	stored, _ := s.folder.Load() // the next submitMissing reports any error
	total := len(s.Plan.Runs())
	return fmt.Sprintf("[%d/%d] %s", total-len(s.Plan.Missing(stored)), total, strings.Join(parts, "; "))
}
