package runner

import (
	"context"
	"errors"
	"syscall"

	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/lazy"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

var (
	// endedBySlurm matches what srun prints when its job or a node is taken away.
	endedBySlurm = lazy.Compile(`CANCELLED AT \S+ DUE TO (PREEMPTION|NODE FAIL|TIME LIMIT|JOB REQUEUE)|` +
		`srun: error: Node failure on`)
	// firstExit matches how the first ranks ended. srun itself ends the others.
	firstExit = lazy.Compile(`srun: error: \S+: tasks? [\d,-]+: (.*)`)
)

// wasCutShort reports whether a run that failed with err had been ended by the cluster or the user.
// Their signal can reach the ranks before it reaches this process.
func (e *Executor) wasCutShort(ctx context.Context, record *store.Record, err error) bool {
	exit, _ := errors.AsType[proc.ExitError](err)
	if signal := exit.Signal(); signal == syscall.SIGTERM || signal == syscall.SIGINT {
		return true
	}
	if allocation.Job() == "" || record.Log == "" {
		return false
	}
	log := text.Tail(e.Folder.Path(record.Log), 64<<10)
	if m := firstExit().FindStringSubmatch(log); m != nil && m[1] == "Terminated" {
		return true
	}
	return endedBySlurm().MatchString(log) || allocation.IsEnding(context.WithoutCancel(ctx))
}
