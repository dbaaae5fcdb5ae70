package main

import (
	"fmt"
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
	parallel(t)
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
	parallel(t)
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

// pingPong has each rank of the first half exchange messages with one of the second, and prints the time of one.
const pingPong = `#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
	int rank, size, bytes = atoi(argv[1]);
	char *buffer = malloc(bytes);
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &size);
	double start = MPI_Wtime();
	for (int i = 0; i < 100; i++)
		if (i % 2 == (rank >= size / 2)) MPI_Send(buffer, bytes, MPI_CHAR, (rank + size / 2) % size, 0, MPI_COMM_WORLD);
		else MPI_Recv(buffer, bytes, MPI_CHAR, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	if (rank == 0) printf("time %g\n", (MPI_Wtime() - start) / 100);
	return MPI_Finalize();
}
`

func TestSimGridsMessagesCostWhatTheProfileSays(t *testing.T) {
	u := newUser(t)
	u.compile("smpicc", "libsimgrid-dev", "ping", pingPong)
	u.write("m.yaml", "latency: 2e-3\noverhead: 5e-3\nbandwidth: 1e6\nrate: 1e9\n"+
		"node_latency: 1e-3\nnode_bandwidth: 1e6\nmemory_bandwidth: 4e6")
	u.write("s.yaml", once+`solvers: {name: command, argv: [./ping, "{b}"], params: {b: 8}, seconds: 'time (.+)'}
backend: sim
sim: {machine: m.yaml}`)
	for _, test := range []struct {
		perNode, ranks, bytes int
		want                  float64
	}{
		{32, 2, 8, 1e-3}, {1, 2, 8, 12e-3}, {2, 4, 8, 12e-3}, {32, 2, 100_000, 0.101}, {32, 32, 100_000, 0.401},
	} {
		u.run(0, "run", "s.yaml", "--no-plots", "--set", fmt.Sprint("sim.tasks_per_node=", test.perNode),
			"--set", fmt.Sprint("workers=", test.ranks), "--set", fmt.Sprint("solvers.params.b=", test.bytes))
		if got := u.summary("results/s").Series[0].Points[0].Seconds; math.Abs(got/test.want-1) > 0.1 {
			t.Errorf("%+v: %g", test, got)
		}
	}
}

func TestEachSimulatedRankHasItsOwnCopyOfALibrary(t *testing.T) {
	parallel(t)
	u := newUser(t)
	smpicc := testenv.Program(t, "smpicc", "libsimgrid-dev")
	u.write("keep.c", "int kept; void keep(int v) { kept = v; } int recall(void) { return kept; }")
	u.write("outer.c", "int recall(void); int outer(void) { return recall(); }")
	u.write("app.c", `#include <mpi.h>
void keep(int); int recall(void);
int main(int argc, char **argv) {
	int rank;
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	keep(rank);
	MPI_Barrier(MPI_COMM_WORLD);
	MPI_Finalize();
	return argc == 1 && recall() != rank;
}`)
	u.shell("cc -shared -fPIC -o libkeep.so keep.c && cc -shared -fPIC -o libouter.so outer.c -L. -lkeep && " +
		smpicc + " -o app app.c -L. -lkeep -Wl,-rpath,'$ORIGIN' && " +
		smpicc + " -o deep app.c -L. -Wl,--no-as-needed -louter -lkeep -Wl,-rpath,\"$PWD\"")
	u.write("s.yaml", once+"solvers: {name: command, argv: [./app]}\nworkers: 12\nbackend: sim")
	u.run(0, "run", "s.yaml", "--no-plots")
	u.run(0, "run", "s.yaml", "--no-plots", "--set", "solvers.argv=[./deep, unchecked]").
		logs(`share the global variables of "libkeep.so"`)
}
