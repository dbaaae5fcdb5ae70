package slurm

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// JobCommand is the hidden command that a job script runs. Its arguments are for ServeJob.
const JobCommand = "job"

// A job's log marks where each attempt starts and where one succeeds, so that its final state can
// be determined after Slurm has purged the job.
const (
	startMark = "lpscale job started"
	doneMark  = "lpscale job completed"
)

// siteVariable tells a job the site that it was submitted at.
const siteVariable = "LPSCALE_SITE"

// ServeJob does the work of one job. It runs what is missing at a worker count, so that a requeued
// job resumes; given "report" instead of a count, it writes the report.
func ServeJob(ctx context.Context, folder store.Folder, task string, log io.Writer) error {
	fmt.Fprintln(log, startMark)
	defer recordOwnAllocation(ctx, folder, log)()
	var err error
	switch t := parseTask(task); t {
	case reportTask:
		_, err = harness.Reporter{Out: log, Log: log}.Report([]string{string(folder)}, "")
	case doctorTask:
		err = serveTrial(ctx, folder, log)
	default:
		err = runMissing(ctx, folder, t, log)
	}
	if err == nil {
		fmt.Fprintln(log, doneMark)
	}
	return err
}

// readSnapshot returns the configuration that the folder's jobs were submitted with.
func readSnapshot(folder store.Folder) (*config.Config, error) {
	return config.Read(folder.Path(snapshotPath), config.Overrides{Only: config.Slurm})
}

func runMissing(ctx context.Context, folder store.Folder, t task, log io.Writer) error {
	c, err := readSnapshot(folder)
	if err != nil {
		return err
	}
	if site := slurmBackends(c)[0].Site; site != os.Getenv(siteVariable) {
		return fmt.Errorf("the folder has been submitted at another site since this job was queued, so its runs would "+
			"pass for those of %s; give each site its own folder with --out", text.Quote(site))
	}
	p, err := plan.NewInJob(c, t.Workers)
	if err != nil {
		return err
	}
	selected := func(r plan.Run) bool { return taskOf(p, r) == t }
	sweep := harness.Sweep{Plan: p, Folder: folder, Out: log, Log: log, Verbose: true}
	if err := sweep.Execute(ctx, selected); err != nil {
		return err
	}
	stored, err := folder.Load()
	if err != nil {
		return err
	}
	failed := slices.DeleteFunc(p.Missing(stored), func(r plan.Run) bool { return !selected(r) })
	if len(failed) > 0 {
		return fmt.Errorf("%s failed", text.Count(len(failed), "run"))
	}
	return nil
}
