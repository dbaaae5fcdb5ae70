package slurm

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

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

// ServeJob does the work of one job. It runs what is missing at a worker count, so that a requeued
// job resumes; given "report" instead of a count, it writes the report.
func ServeJob(ctx context.Context, folder store.Folder, task string, log io.Writer) error {
	fmt.Fprintln(log, startMark)
	workers, err := strconv.Atoi(task)
	if err == nil {
		err = runMissing(ctx, folder, workers, log)
	} else {
		_, err = harness.Reporter{Out: log, Log: log}.Report([]string{string(folder)}, "")
	}
	if err == nil {
		fmt.Fprintln(log, doneMark)
	}
	return err
}

func runMissing(ctx context.Context, folder store.Folder, workers int, log io.Writer) error {
	c, err := config.Read(folder.Path(snapshotPath), config.Overrides{Backend: config.Slurm})
	if err != nil {
		return err
	}
	p, err := plan.New(ctx, c)
	if err != nil {
		return err
	}
	selected := func(r plan.Run) bool { return r.Workers == workers }
	sweep := harness.Sweep{Plan: p, Folder: folder, Out: log, Log: log}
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
