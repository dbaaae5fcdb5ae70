package runner

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

// script returns a bench that runs a shell script at L=2, with further keys of the command and further files.
func script(t *testing.T, lines, keys string, files ...string) bench {
	t.Helper()
	source := "solvers: {name: command, argv: [./app, '{workers}'], " + keys + "}\nworkers: 2\nwarmup: 0"
	return newBench(t, source, append(files, "app", "#!/bin/sh\n"+lines)...)
}

func TestAProgramsResultIsRead(t *testing.T) {
	const two = "echo t 3; echo t 5; echo t 4"
	for _, test := range []struct {
		lines, keys string
		want        float64
	}{
		{lines: "echo t $1.5", keys: `seconds: 't (\S+)'`, want: 2.5},
		{lines: "echo t $OMP_NUM_THREADS", keys: `seconds: 't (\S+)', unit: ms`, want: 0.002},
		{lines: "echo t 0:01:10", keys: `seconds: 't (\S+)'`, want: 70},
		{lines: two, keys: `seconds: 't (\S+)'`, want: 5},
		{lines: two, keys: `seconds: 't (\S+)', match: first`, want: 3},
		{lines: two, keys: `seconds: 't (\S+)', match: last`, want: 4},
		{lines: two, keys: `seconds: 't (\S+)', match: sum`, want: 12},
		{lines: "echo t 8; echo t 4", keys: `rate: 't (\S+)'`, want: 0.25},
		{lines: "echo t $X", keys: `seconds: 't (\S+)', env: {X: '{workers}0'}`, want: 20},
		{lines: "cat", keys: `seconds: 't (\S+)', stdin: data`, want: 9},
		{lines: "echo t 1 >> data", keys: `seconds: 't (\S+)', output: data`, want: 1},
		{lines: "cat in data", keys: `seconds: 't (\S+)', match: sum, templates: {in: tpl}, inputs: [data]`, want: 11},
		{lines: "cat made", keys: `seconds: 't (\S+)', prepare: [cp, data, made]`, want: 9},
	} {
		b := script(t, test.lines, test.keys, "data", "t 9\n", "tpl", "t {workers}\n")
		if r := b.attempt(); r.Status != store.OK || r.Seconds != test.want {
			t.Errorf("%s with %s: %s, %v (%s), want %v", test.lines, test.keys, r.Status, r.Seconds, r.Cause, test.want)
		}
	}
}

func TestHowAProgramsRunEnds(t *testing.T) {
	for _, test := range []struct {
		lines, keys, cause string
		status             store.Status
	}{
		{lines: "echo no licence; exit 3", status: store.Failed, cause: "exit status 3: no licence"},
		{lines: "kill -SEGV $$", status: store.Failed, cause: "segmentation fault"},
		{lines: "echo bad", keys: "expect: good", status: store.Wrong, cause: "does not match expect"},
		{lines: "true", keys: `seconds: 't (\S+)'`, status: store.Failed, cause: "printed no time"},
		{lines: "echo t 0", keys: `seconds: 't (\S+)'`, status: store.Failed, cause: "a time of 0"},
		{lines: "echo t soon", keys: `seconds: 't (\S+)'`, status: store.Failed, cause: "no usable time"},
		{lines: "true", keys: "output: out", status: store.Failed, cause: "cannot read the output"},
	} {
		b := script(t, test.lines, test.keys)
		r := b.attempt()
		b.ends(r, test.status, test.cause)
		if _, err := os.Stat(b.Folder.Path(r.Log)); err != nil || r.CutShort {
			t.Errorf("%s: the log is %v, and the run was cut short: %v", test.lines, err, r.CutShort)
		}
	}
}

func TestAProgramThatHangsTimesOut(t *testing.T) {
	b := script(t, "sleep 600", "")
	b.Timeout /= 36000
	b.ends(b.attempt(), store.Timeout, "100ms")
}

func TestAProgramThatIsTerminatedIsNotAtFault(t *testing.T) {
	if r := script(t, "kill -TERM $$", "").attempt(); r.Status != store.Failed || !r.CutShort {
		t.Errorf("%+v", r)
	}
}

func TestWithoutAPatternTheTimeIsWallTime(t *testing.T) {
	if r := script(t, "sleep 0.05", "").attempt(); r.Seconds < 0.05 || r.Placement.Threads != 2 {
		t.Errorf("%+v", r)
	}
}

func TestAFreshFolderStaysOnlyAfterAFailure(t *testing.T) {
	for lines, want := range map[string]int{"true": 0, "false": 1} {
		b := script(t, lines, "templates: {in: tpl}", "tpl", "{workers}")
		b.attempt()
		if kept, _ := filepath.Glob(b.Folder.Path("logs", "*.work", "in")); len(kept) != want {
			t.Errorf("after %s the folders %v are kept", lines, kept)
		}
	}
}

func TestAChangedInputEndsTheSweep(t *testing.T) {
	b := script(t, "true", "inputs: [data]", "data", "1")
	testenv.WriteFile(t, b.dir, "data", "22")
	if _, _, err := b.Attempt(t.Context(), b.plan.Series[0].Largest()); err == nil ||
		!strings.Contains(err.Error(), "changed during the sweep") {
		t.Errorf("got %v", err)
	}
}

func TestAMissingProgramIsRefusedBeforeAnyRun(t *testing.T) {
	b := newBench(t, "solvers: {name: command, argv: [./absent, '{workers}']}\nworkers: 2")
	r := b.plan.Series[0].Largest()
	if err := b.Ready(t.Context(), r); !fault.IsRequest(err) {
		t.Errorf("got %v", err)
	}
	c, err := b.CommandLine(t.Context(), r)
	if err != nil || !slices.Equal(c.Argv, []string{"./absent", "2"}) || c.Dir != b.dir {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestAProgramIsLaunchedOnItsRanks(t *testing.T) {
	testenv.MPI(t)
	for _, assignment := range testenv.MPIEnv() {
		name, value, _ := strings.Cut(assignment, "=")
		t.Setenv(name, value)
	}
	b := newBench(t, "solvers: {name: command, argv: [printenv, OMPI_COMM_WORLD_SIZE], seconds: '^(\\d+)$'}\n"+
		"workers: 2\nbackend: mpi\nwarmup: 0")
	if r := b.attempt(); r.Status != store.OK || r.Seconds != 2 || r.Placement.Nodes[0].Ranks != 2 {
		t.Errorf("%+v", r)
	}
}

func TestAProgramIsPredictedBySimGrid(t *testing.T) {
	smpicc := testenv.Program(t, "smpicc", "libsimgrid-dev")
	b := newBench(t, "solvers: {name: command, argv: [./app]}\nworkers: 4\nbackend: sim\nwarmup: 0",
		"app.c", "#include <mpi.h>\n#include <unistd.h>\n"+
			"int main(int c, char **v) { MPI_Init(&c, &v); sleep(100); return MPI_Finalize(); }")
	compile := exec.Command(smpicc, "-o", "app", "app.c")
	compile.Dir = b.dir
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if r := b.attempt(); r.Status != store.OK || !r.Predicted || r.Seconds < 100 || r.Seconds > 101 {
		t.Errorf("%+v", r)
	}
}
