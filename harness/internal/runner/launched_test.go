package runner

import (
	"os/exec"
	"strings"
	"testing"

	"lpscale/harness/internal/measure"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func TestALaunchedRunHasItsCommandLineBeforeAnythingIsInstalled(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for source, words := range map[string][]string{
		cube + "backend: mpi": {"mpirun", " 3 ", measure.RankCommand, "-L2-r1.task"},
		"solvers: {name: command, argv: [./app, '{workers}']}\nworkers: 4\nbackend: sim": {"smpirun", "app 4"},
	} {
		b := newBench(t, source, "app", "#!/bin/sh")
		r := b.plan.Series[0].Largest()
		c, err := b.CommandLine(t.Context(), r)
		testenv.Must(t, err)
		for _, word := range words {
			if !strings.Contains(strings.Join(c.Argv, " "), word) {
				t.Errorf("no %q in %q", word, c.Argv)
			}
		}
		if b.Ready(t.Context(), r) == nil {
			t.Errorf("%q is ready without a launcher", c.Argv)
		}
	}
}

func TestASimulatedProgramsTimeMustLieWithinTheSimulation(t *testing.T) {
	const log = "[smpi_utils/INFO] Simulated time: 2 seconds.\n"
	for printed, want := range map[string]string{"1.5": "", "7": "its whole simulated run took 2 s"} {
		b := newBench(t, "solvers: {name: command, argv: [./app], seconds: 't (.+)'}\nworkers: 2\nbackend: sim",
			"app", "#!/bin/sh", "results/log", "t "+printed)
		record := &store.Record{Status: store.OK, Log: "log"}
		err := b.runner(b.plan.Series[0].Largest()).(simulated).readTime(record, log)
		if want == "" && (err != nil || record.Seconds != 1.5) ||
			want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: %v s, %v", printed, record.Seconds, err)
		}
	}
}

func TestSimGridPredictsAProgram(t *testing.T) {
	testenv.Long(t)
	b := newBench(t, "solvers: {name: command, argv: [./app], seconds: 't (.+)'}\nworkers: 2\nwarmup: 0\nbackend: sim",
		"app.c", `#include <mpi.h>
#include <stdio.h>
#include <unistd.h>
int main(int n, char **v) { MPI_Init(&n, &v); sleep(100); printf("t %f\n", MPI_Wtime()); return MPI_Finalize(); }`)
	if _, err := exec.LookPath("smpicc"); err != nil {
		testenv.Lack(t, "SimGrid is not installed")
	}
	compile := exec.Command("smpicc", "-o", "app", "app.c")
	compile.Dir = b.dir
	testenv.Must(t, compile.Run())
	r := b.attempt()
	b.ends(r, store.OK, "")
	if r.Seconds < 100 || r.Seconds > 101 || !r.Predicted {
		t.Errorf("%+v", r)
	}
}
