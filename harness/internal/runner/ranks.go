package runner

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/observe"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver"
	"lpscale/solver/comm/mpi"
)

// ranks runs a solver on copies of this binary under an MPI launcher. Each copy calls measure.Serve.
type ranks struct{ job }

// The ranks warm themselves up, as a launch of its own would warm nothing in the processes that are measured.
func (ranks) warmup() measure.Warmup { return measure.Warmup{} }

func (j ranks) ready(ctx context.Context) error {
	if err := mpi.Require(); err != nil {
		return err
	}
	return j.LauncherReady(ctx, invoke.OwnLibrary())
}

func (j ranks) command(ctx context.Context) (proc.Command, error) {
	self, err := os.Executable()
	if err != nil {
		return proc.Command{}, err
	}
	taskFile, err := j.taskFile()
	if err != nil {
		return proc.Command{}, err
	}
	l, err := j.Launcher(ctx, invoke.OwnLibrary())
	return l.Command(j.Placement(), []string{self, measure.RankCommand, taskFile}), err
}

// taskFile returns an absolute path among the logs, where every node can see it.
func (j ranks) taskFile() (string, error) {
	return filepath.Abs(j.Folder.Path("logs", j.ID()+".task"))
}

func (j ranks) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	if err := j.FitsNode(); err != nil {
		return solver.Result{}, err
	}
	if _, err := j.problems.get(j.Problem); err != nil {
		return solver.Result{}, err
	}
	limited, cancel := j.withTimeout(ctx, 1+j.Warmups)
	defer cancel()

	start := time.Now()
	out, err := j.launch(limited, record)
	wall := time.Since(start)
	if err != nil {
		return solver.Result{}, err
	}
	l, _ := j.Launcher(ctx, invoke.OwnLibrary()) // it has just started the ranks
	observe.Record(record, out.Ranks, j.Expectation(ctx, l.Name))
	record.Provenance.Binding += fmt.Sprintf("; rank 0 could use %d cores", len(out.Ranks[0].Cores))
	log := j.Folder.Path(j.log)
	if info, err := os.Stat(log); err == nil && info.Size() == 0 && os.Remove(log) == nil {
		record.Log = ""
	}
	return j.finish(ctx, record, *out, wall)
}

// launch gives the ranks their task and returns what they found. It trusts a run only if the
// launcher exits 0 and rank 0 has left a result: either can be there without the other.
func (j ranks) launch(ctx context.Context, record *store.Record) (*measure.Outcome, error) {
	command, err := j.command(ctx)
	if err != nil {
		return nil, err
	}
	taskFile, _ := j.taskFile() // command has reported any error
	task := measure.Task{
		Problem:  j.Problem.Source,
		Content:  j.Problem.Content,
		Solver:   j.Series.Load.Solver.Source,
		Ranks:    j.Ranks(),
		Warmups:  j.Warmups,
		Build:    host.Build(),
		MPI:      mpi.Options{NativeAllReduce: j.Series.On.NativeAllReduce()},
		Checksum: j.problems.sum,
	}
	record.Provenance.MPI = mpi.Version()
	log := j.Folder.Path(j.log)
	out, err := task.Assign(ctx, taskFile, func() error {
		_, err := j.start(ctx, command, record)
		if err != nil && ctx.Err() == nil && invoke.CrashedInInit(log) {
			record.Warnings = append(record.Warnings,
				"the MPI library crashed while starting, before the solver ran, and the ranks were launched again")
			_, err = j.start(ctx, command, record)
		}
		return err
	})
	if err == nil && out == nil {
		err = fmt.Errorf("the launcher exited 0 but the ranks left no result%s", invoke.CauseInLog(log))
	}
	return out, err
}
