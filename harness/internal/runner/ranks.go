package runner

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver"
	"lpscale/solver/comm/mpi"
)

// ranks runs a solver on copies of this binary under an MPI launcher. Each copy calls ServeRank.
type ranks struct{ job }

// ownLibrary returns the MPI library of this binary, or the one that it would be built with.
var ownLibrary = sync.OnceValue(func() launch.Library {
	var library launch.Library
	if self, err := os.Executable(); err == nil && mpi.Require() == nil {
		library = launch.LibraryOf(context.Background(), proc.Command{Argv: []string{self}})
	}
	library.Family = cmp.Or(library.Family, launch.OpenMPI)
	return library
})

// A launch of its own would warm nothing in the processes that are measured.
func (ranks) warmsItself() bool { return true }

func (j ranks) ready(ctx context.Context) error {
	if err := mpi.Require(); err != nil {
		return err
	}
	return j.launcherReady(ctx, ownLibrary())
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
	l, err := j.launcher(ctx, ownLibrary())
	return l.Command(j.placement(), []string{self, RankCommand, taskFile}), err
}

// taskFile returns an absolute path among the logs, where every node can see it.
func (j ranks) taskFile() (string, error) {
	return filepath.Abs(j.Folder.Path("logs", j.ID()+".task"))
}

func (j ranks) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	if err := j.FitsNode(); err != nil {
		return solver.Result{}, err
	}
	p, err := j.problems.get(j.Problem)
	if err != nil {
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
	l, _ := j.launcher(ctx, ownLibrary()) // it has just started the ranks
	observe.Record(record, out.Ranks, j.expectation(ctx, l.Name))
	record.Provenance.Binding += fmt.Sprintf("; rank 0 could use %d cores", len(out.Ranks[0].Cores))
	j.removeEmptyLog(record)
	return out.Result, j.finish(ctx, record, p, out, wall)
}

// launch gives the ranks their task and returns what they found. It trusts a run only if the
// launcher exits 0 and rank 0 has left a result: either can be there without the other.
func (j ranks) launch(ctx context.Context, record *store.Record) (outcome, error) {
	command, err := j.command(ctx)
	if err != nil {
		return outcome{}, err
	}
	taskFile, err := j.taskFile()
	if err != nil {
		return outcome{}, err
	}
	discard := func() { // leftovers are harmless, and there may be none
		_ = os.Remove(taskFile)
		_ = os.Remove(resultFile(taskFile))
	}
	discard()
	defer discard()
	err = writeGob(taskFile, task{
		Problem:  j.Problem.Source,
		Content:  j.Problem.Content,
		Solver:   j.Series.Load.Solver.Source,
		Ranks:    j.Ranks(),
		Warmups:  j.Warmups,
		Build:    host.Build(),
		MPI:      mpi.Options{NativeAllReduce: j.Series.On.NativeAllReduce()},
		Checksum: j.problems.sum,
	})
	if err != nil {
		return outcome{}, fatal{err}
	}

	record.Provenance.MPI = mpi.Version()
	_, err = j.start(ctx, command, record)
	log := j.Folder.Path(record.Log)
	if err != nil && ctx.Err() == nil && crashedInInit(log) {
		record.Warnings = append(record.Warnings,
			"the MPI library crashed while starting, before the solver ran, and the ranks were launched again")
		_, err = j.start(ctx, command, record)
	}
	if err != nil {
		return outcome{}, err
	}
	out, err := awaitGob[outcome](ctx, resultFile(taskFile))
	if err != nil {
		return outcome{}, fmt.Errorf("the launcher exited 0 but the ranks left no result%s", causeInLog(log))
	}
	return out, nil
}
