package main

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

// compile builds a C program in the user's folder.
func (u user) compile(compiler, debianPackage, name, source string) {
	u.Helper()
	u.write(name+".c", source)
	u.startProgram(testenv.Program(u, compiler, debianPackage), "-O2", "-o", name, name+".c").exits(0)
}

func exampleFile(t *testing.T, name string) string {
	data, err := os.ReadFile(repoFile(t, "examples/"+name))
	testenv.Must(t, err)
	return string(data)
}

func TestTheExampleIsPredictedAndLabelledSo(t *testing.T) {
	u := newUser(t)
	u.compile("smpicc", "libsimgrid-dev", "amdahl", exampleFile(t, "amdahl/amdahl.c"))
	u.write("sweep.yaml", strings.Replace(exampleFile(t, "amdahl/sweep.yaml"), "2e8", "1e7", 1))
	u.run(0, "run", "sweep.yaml", "--set", "repeats=1", "--set", "sim.tasks_per_node=[1, 16]").
		prints("Predicted speedup", "tasks_per_node=16")
	for _, r := range u.records("results/amdahl") {
		if !r.Predicted || r.Oversubscribed || !strings.HasPrefix(r.Provenance.MPI, "SimGrid") {
			t.Errorf("%+v", r)
		}
	}
	for _, name := range []string{"summary.md", "summary.tex", "report.html", "plots/speedup.svg"} {
		u.contains(u.read("results/amdahl/"+name), "predicted")
	}
	u.run(0, "doctor").prints("SimGrid")
	u.run(2, "run", "sweep.yaml", "--backend", "mpi").logs("built for SimGrid")
	u.run(2, "run", "sweep.yaml", "--set", "sim.clock=work").logs("set sim.clock to measured")
	u.run(2, "run", "sweep.yaml", "--set", "solvers.params.serial=a b").logs(`argument "a b"`)
	u.env = append(slices.Clip(u.env), "PATH="+u.path("empty"))
	u.run(2, "run", "sweep.yaml").logs("apt-get install libsimgrid-dev")
}

// moody does what its argument says. Its sleeps take only simulated time, so its times are exact.
const moody = `#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int main(int argc, char **argv) {
	int rank, size, x;
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &size);
	if (rank == 0) sleep(64);
	MPI_Barrier(MPI_COMM_WORLD);
	sleep(1216 / size);
	if (rank == 1 && !strcmp(argv[1], "abort")) MPI_Abort(MPI_COMM_WORLD, 3);
	if (rank == 1 && !strcmp(argv[1], "hang")) MPI_Recv(&x, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	if (rank == 0) printf("done %d, time: %f\n", rand() % 1, !strcmp(argv[1], "lie") ? 1e9 : MPI_Wtime());
	MPI_Finalize();
	return rank == 1 && !strcmp(argv[1], "fail");
}
`

func TestSimGridsTimesAndFailures(t *testing.T) {
	u := newUser(t)
	u.compile("smpicc", "libsimgrid-dev", "moody", moody)
	u.write("s.yaml", `solvers: {name: command, argv: [./moody, "{mood}"], params: {mood: fine}, expect: done}
workers: [1, 64]
repeats: 1
warmup: 0
backend: sim`)
	const printed = `solvers.seconds=time. (\S+)`
	for _, set := range []string{"seed=1", printed} {
		u.run(0, "run", "s.yaml", "--no-plots", "--set", set).logs("the program calls rand")
		// A twentieth of the work is serial.
		if p := u.summary("results/s").Series[0].Points[1]; math.Abs(p.Speedup*(0.05+0.95/64)-1) > 1e-3 {
			t.Errorf("%s: %+v", set, p)
		}
	}
	for mood, cause := range map[string]string{
		"abort": "MPI_Abort", "hang": "deadlocked", "lie": "MPI_Wtime", "fail": "failed",
	} {
		u.run(1, "run", "s.yaml", "--no-plots", "--set", printed, "--set", "solvers.params.mood="+mood).prints(cause)
	}
	u.compile("mpicc", "libopenmpi-dev", "moody", moody)
	u.run(2, "run", "s.yaml").logs("smpicc -O2 -o moody moody.c")
}
