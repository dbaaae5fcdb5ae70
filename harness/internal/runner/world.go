package runner

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/store"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
	"lpscale/solver"
)

const worldAdvice = "set slurm.mpi (pmi2 for MPICH's family, pmix for Open MPI), or set slurm.launcher to mpirun"

// worldSize finds out whether the ranks make one MPI world.
func (t trial) worldSize(ctx context.Context, ranks []observe.Rank) Finding {
	how := fmt.Sprintf("%d ranks of %s under %s", t.want.Ranks, t.library.Family, t.launcher.Name)
	var err error
	switch {
	case t.Run.Command == nil:
		err = t.solve(ctx)
	case t.Resources().Threaded:
		return fine(observe.Ranks, "the program is threaded, and needs none")
	case t.library.Family == "":
		return note(observe.Ranks, "not tried under %s, as the command names no program that links MPI; "+
			"a sweep watches for one, but have yours print its world size, and check that with expect", t.launcher.Name)
	default:
		hello, buildErr := t.buildHello(ctx)
		switch {
		case buildErr == nil:
			err = t.checkHello(ctx, hello)
		case t.launcher.CannotJoin(t.library, ranks[0].Interfaces):
			err = fmt.Errorf("the launcher offers no interface that %s speaks", t.library.Family)
		default:
			return note(observe.Ranks, "%s should make one world, judging by their variables; no test program "+
				"could be built (%v)", how, buildErr)
		}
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
	r := t.Run
	r.Series, r.Workers = &series, t.want.Ranks-1
	var err error
	if series.Load.Solver, err = catalog.ParseSolver("name: alfamove"); err != nil {
		return err
	}
	if r.Problem, err = catalog.ParseProblem("{generator: hypercube, n: 4}"); err != nil {
		return err
	}
	executor := Executor{Folder: t.Folder, Timeout: probeTimeout}
	record, _, err := executor.Attempt(ctx, r)
	if err == nil && record.Status != store.OK {
		err = errors.New(record.Cause)
	}
	return err
}

// helloSource prints the world's size. It declares what it needs of either family's interface, so
// that it can be linked with the very library that the user's program has, without its headers.
const helloSource = `#include <stdio.h>
#ifdef OPEN_MPI
extern struct ompi_predefined_communicator_t ompi_mpi_comm_world;
typedef void *comm;
#define WORLD (&ompi_mpi_comm_world)
#else
typedef int comm;
#define WORLD 0x44000000
#endif
int MPI_Init(int *, char ***), MPI_Comm_size(comm, int *), MPI_Barrier(comm), MPI_Finalize(void);
int main(int argc, char **argv) {
	int size;
	MPI_Init(&argc, &argv);
	MPI_Comm_size(WORLD, &size);
	MPI_Barrier(WORLD);
	printf("world size %d\n", size);
	return MPI_Finalize();
}
`

func (t trial) buildHello(ctx context.Context) (string, error) {
	if t.library.Path == "" {
		return "", fmt.Errorf("the file of the %s library is not known", t.library.Family)
	}
	hello := t.Folder.Path("logs", fmt.Sprintf("hello-%08x", crc32.ChecksumIEEE([]byte(t.library.Path))))
	if _, err := os.Stat(hello); err == nil {
		return hello, nil
	}
	if err := os.WriteFile(hello+".c", []byte(helloSource), 0o666); err != nil {
		return "", err
	}
	args := []string{"-fPIC", "-o", hello, hello + ".c", t.library.Path, "-Wl,-rpath," + filepath.Dir(t.library.Path)}
	if t.library.Family == launch.OpenMPI {
		args = append(args, "-DOPEN_MPI")
	}
	if out, err := exec.CommandContext(ctx, "cc", args...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("cc: %w %s", err, text.TellingLine(string(out), "error"))
	}
	return hello, nil
}

var worldLine = lazy.Compile(`world size (\d+)`)

func (t trial) checkHello(ctx context.Context, hello string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, probeTimeout, errNoAnswer)
	defer cancel()
	if _, err := runLogged(ctx, t.command([]string{hello}), hello+".log"); err != nil {
		return err
	}
	m := worldLine().FindStringSubmatch(text.Tail(hello+".log", searchedOutput))
	if m == nil {
		return errNoAnswer
	}
	if m[1] != strconv.Itoa(t.want.Ranks) {
		return fmt.Errorf("a rank found itself in a world of %s", m[1])
	}
	return nil
}
