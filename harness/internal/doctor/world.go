package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/mpicheck"
	"lpscale/harness/internal/observe"
	"lpscale/harness/internal/runner"
	"lpscale/harness/store"
	"lpscale/solver"
)

const worldAdvice = "set slurm.mpi (pmi2 for MPICH's family, pmix for Open MPI), or set slurm.launcher to mpirun"

// untried returns the note for a world whose size could not be measured.
func untried(format string, args ...any) Finding {
	return Finding{Topic: string(observe.Ranks), Text: fmt.Sprintf(format, args...), Note: true}
}

// worldSize finds out whether the ranks make one MPI world.
func (t trial) worldSize(ctx context.Context, seen mpicheck.Probed) Finding {
	how := fmt.Sprintf("%d ranks of %s under %s", t.want.Ranks, t.library.Family, t.launcher.Name)
	var err error
	switch {
	case !t.Series.IsProgram():
		err = t.solve(ctx)
	case t.Resources().Threaded:
		return fine(observe.Ranks, "the program is threaded, and needs none")
	case !t.Launches():
		return untried("not tried, as the command starts a launcher of its own; the lines below are "+
			"those of %s", t.launcher.Name)
	case t.Series.IsPrepared():
		return untried("not tried, as prepare is yet to build the program; a sweep tries it after that")
	case t.library.Family == "":
		return untried("not tried under %s, as the command names no program that links MPI; "+
			"a sweep watches for one, but have yours print its world size, and check that with expect", t.launcher.Name)
	case seen.World == t.want.Ranks:
	case seen.World > 0:
		err = fmt.Errorf("a rank found itself in a world of %d", seen.World)
	case !errors.As(seen.NoWorld, new(mpicheck.Unbuilt)):
		err = cmp.Or(seen.NoWorld, mpicheck.ErrNoAnswer)
	case t.launcher.CannotJoin(t.library, seen.Ranks[0].Interfaces):
		err = fmt.Errorf("the launcher offers no interface that %s speaks", t.library.Family)
	default:
		return untried("%s should make one world, judging by their variables; no test program "+
			"could be built (%v)", how, seen.NoWorld)
	}
	if err != nil {
		return problem(observe.Ranks, "%s did not make one world: %v; %s", how, err, worldAdvice)
	}
	return fine(observe.Ranks, "%s made one world", how)
}

// solve has the trial's ranks solve a tiny problem, which they refuse in a world of another size.
func (t trial) solve(ctx context.Context) error {
	series := *t.Series
	series.Layout = solver.MasterWorker
	series.On.Slurm.TasksPerNode = t.want.RanksPerNode
	r := t.Run.Run
	r.Series, r.Workers = &series, t.want.Ranks-1
	var err error
	if series.Load.Solver, err = catalog.ParseSolver("name: alfamove"); err != nil {
		return err
	}
	if r.Problem, err = catalog.ParseProblem("{generator: hypercube, n: 4}"); err != nil {
		return err
	}
	executor := runner.Executor{Folder: t.checker.Folder, Timeout: mpicheck.ProbeTimeout}
	record, _, err := executor.Attempt(ctx, r)
	if err == nil && record.Status != store.OK {
		err = errors.New(record.Cause)
	}
	return err
}
