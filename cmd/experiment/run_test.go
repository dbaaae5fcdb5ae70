package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
)

const smallSweep = "problems: [hypercube:6, hypercube:8]\nsolvers: alfamove\nworkers: [1, 2]\nrepeats: 2\nwarmup: 0\n"

func TestQuickWorksFromAnEmptyFolderAndRunsNothingTwice(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.run(0, "run", "quick").
		prints("hypercube:", "klee-minty:", "speedup", "efficiency").
		prints("results/quick/plots", "Predicted speedup peaks at L=").
		logs("left)")
	for name, start := range map[string]string{
		"summary.csv":          "problem,",
		"summary.md":           "# quick",
		"summary.tex":          "%",
		"experiment.yaml":      "#",
		"plots/speedup.svg":    "<?xml",
		"plots/efficiency.png": "\x89PNG",
		"plots/runtime.pdf":    "%PDF",
	} {
		if !strings.HasPrefix(u.read("results/quick/"+name), start) {
			t.Errorf("%s does not start with %q", name, start)
		}
	}
	before := u.records("results/quick")
	summary := u.read("results/quick/summary.json")
	u.run(0, "run", "quick", "--no-plots").logs("Nothing to run")
	u.keeps("results/quick", before)
	testenv.Must(t, os.Remove(u.path("results/quick/summary.json")))
	u.run(0, "report", "results/quick", "--no-plots")
	if u.read("results/quick/summary.json") != summary {
		t.Error("report did not rebuild the same summary")
	}
}

func TestALongerWorkerListReusesRunsAndAChangedOneLosesNone(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", smallSweep)
	u.run(0, "run", "s.yaml", "--no-plots")
	before := u.records("results/s")
	u.run(0, "run", "s.yaml", "--no-plots", "--set", "workers=[1,2,99]").logs("[4/4]", "oversubscribed at L=")
	u.contains(u.read("results/s/summary.md"), "| oversubscribed |")
	u.run(0, "run", "s.yaml", "--no-plots", "--set", "solvers.projection=exact").
		logs("12 stored runs of other configurations")
	u.keeps("results/s", before)
	u.run(0, "report", "results/s", "--all", "--no-plots")
	if len(u.summary("results/s").Series) != 4 {
		t.Error("--all does not show every series")
	}
}

func TestABadRequestExits2BeforeAnythingRuns(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("key.yaml", smallSweep+"timeuot: 1s\n")
	u.write("file.yaml", strings.Replace(smallSweep, "hypercube:8", "absent.mtx", 1))
	u.write("large.yaml", strings.Replace(smallSweep, ":8", ":60", 1))
	u.run(2, "run", "key.yaml").logs(`key.yaml:6: unknown key "timeuot"; did you mean "timeout"?`)
	u.run(2, "run", "file.yaml").logs("file.yaml:1:", "absent.mtx: no such file")
	u.run(2, "run", "large.yaml").logs("large.yaml:1:", "conewalk")
	u.run(2, "run", "quik").logs(`did you mean "quick"?`)
	u.run(2, "run", "quick", "--backend", "mpi").logs("-tags mpi")
	u.run(2, "run", "quick", "--bakend", "mpi")
	u.run(2, "run")
	u.run(2, "rnu")
	u.run(2, "generate", "hypercube:4")
	u.run(2, "solve", "hypercube:4", "--solver", "alfamove", "--backend", "mpi").logs("-tags mpi")
	u.run(2, "solve", "hypercube:4", "--workers", "0").logs("--workers")
	u.run(2, "solve", "hypercube:4", "--set", "projection=exact").logs("choose the solver alfamove")
	u.run(2, "solve", "hypercub:4").logs(`did you mean "hypercube"?`)
	u.run(0, "run", "quick", "--backend", "mpi", "--dry-run").
		prints("mpirun -np 2 --oversubscribe --bind-to none " + u.binary + " rank ")
	if _, err := os.Stat(u.path("results")); err == nil {
		t.Error("a results folder was made")
	}
}

func TestCtrlCKeepsEveryFinishedRun(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", strings.Replace(smallSweep, "hypercube:8", "klee-minty:12", 1))
	p := u.start("run", "s.yaml")
	u.await("the quick runs", func() bool { return len(u.records("results/s")) == 4 })
	testenv.Must(t, p.Process.Signal(os.Interrupt))
	p.exits(130).logs("interrupted after 4 of 8 runs")
	if len(u.records("results/s")) != 4 {
		t.Error("the interrupted run left a record")
	}
}

func TestGeneratedFilesSolveAndAChangedFileIsRunAgain(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("sub/s.yaml", "problems: [{file: p.mtx}]\nsolvers: alfamove\nworkers: 1\nrepeats: 1")
	for i, problem := range []string{"hypercube:8", "klee-minty:4"} {
		u.run(0, "generate", problem, "-o", "sub/p.mtx").logs("negated")
		u.run(0, "run", "sub/s.yaml", "--no-plots")
		got := *u.solve("sub/p.mtx").Objective
		want := -*u.solve(problem).Objective
		if solvertest.Error(got, want) > 1e-12 || len(u.records("results/s")) != i+1 {
			t.Errorf("%s: %v, want %v", problem, got, want)
		}
	}
}

func TestPublicProblemsWithAStartReachTheirMinima(t *testing.T) {
	parallel(t)
	u := newUser(t)
	minima := map[string]float64{}
	sweep := "solvers: {name: alfamove, projection: exact}\nworkers: 2\nrepeats: 1\nwarmup: 0\nproblems:\n"
	for _, p := range testenv.Problems(t) {
		_, err := os.Stat(strings.TrimSuffix(p.Path, ".mtx") + "_u0.mtx")
		if err != nil || strings.HasPrefix(p.Name, "lp_rnd100") {
			continue
		}
		minima[p.Name] = p.Minimum
		sweep += fmt.Sprintf("  - file: %q\n", p.Path)
		got := *u.solve(p.Path, "--solver", "alfamove", "--set", "projection=exact", "--workers", "2").Objective
		if solvertest.Error(got, p.Minimum) > 1e-9 {
			t.Errorf("%s: %v, want %v", p.Name, got, p.Minimum)
		}
	}
	u.write("s.yaml", sweep)
	u.run(0, "run", "s.yaml", "--no-plots")
	records := u.records("results/s")
	for _, r := range records {
		if solvertest.Error(*r.Objective, minima[r.Problem]) > 1e-9 {
			t.Errorf("%s in a sweep: %v", r.Problem, *r.Objective)
		}
	}
	if len(records) != len(minima) || len(minima) == 0 {
		t.Errorf("%d records of %d problems", len(records), len(minima))
	}
}

func TestMPIGivesTheSameBitsAsLocal(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	for i, workers := range []string{"1", "2", "3", "7", "17"} {
		for j, schedule := range []string{"shuffled", "block"} {
			projection := []string{"iterative", "exact"}[(i+j)%2]
			args := []string{"random:n=4,cuts=6,seed=2", "--solver", "alfamove", "--set", "projection=" + projection}
			want := u.solve(args...)
			got := u.solve(append(args, "--backend", "mpi", "--workers", workers, "--set", "schedule="+schedule)...)
			if !slices.Equal(got.X, want.X) || !slices.Equal(got.Path, want.Path) {
				t.Errorf("L=%s, %s: %v, want %v", workers, schedule, got.X, want.X)
			}
		}
	}
}

func TestAnMPISweepHasTheOutputsOfALocalOne(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.write("s.yaml", smallSweep)
	var outputs [2][]string
	for i, backend := range []string{"local", "mpi"} {
		u.run(0, "run", "s.yaml", "--backend", backend, "--out", backend, "--set", "repeats=1")
		top, _ := filepath.Glob(u.path(backend + "/*"))
		plots, _ := filepath.Glob(u.path(backend + "/plots/*"))
		for _, path := range append(top, plots...) {
			outputs[i] = append(outputs[i], filepath.Base(path))
		}
		for _, s := range u.summary(backend).Series {
			for _, p := range s.Points {
				outputs[i] = append(outputs[i], fmt.Sprint(s.Problem, p.Workers, p.Runs, p.Iterations))
			}
		}
	}
	if !slices.Equal(outputs[0], outputs[1]) || !slices.Contains(outputs[1], "runtime-size.svg") {
		t.Errorf("local %v\nmpi %v", outputs[0], outputs[1])
	}
	for _, r := range u.records("mpi") {
		describesMPI := strings.Contains(r.Provenance.MPI, "Open MPI") && r.Provenance.Binding != ""
		if !describesMPI || len(r.Wait) != r.Workers+1 || r.LaunchSeconds <= 0 || !r.Verification.Passed {
			t.Errorf("%+v", r)
		}
	}
}

// The real crash cannot be triggered on demand, so a fake launcher prints the output that it produced.
func TestALaunchThatCrashesInsideMPIInitIsRetriedOnce(t *testing.T) {
	parallel(t)
	for crashes, status := range map[string]int{"1": 0, "2": 1} {
		u := newMPIUser(t)
		u.write("launch", `#!/bin/sh
echo >>launches
[ "$(wc -l <launches)" -gt `+crashes+` ] && exec mpirun "$@"
printf 'SIGSEGV: segmentation violation\ngithub.com/emer/empi/mpi._Cfunc_MPI_Init(0x0, 0x0)\n'
exit 2`)
		u.write("s.yaml", `
problems: "hypercube:4"
solvers: alfamove
workers: 1
repeats: 1
warmup: 0
backend: mpi
mpi: {launcher: [./launch, -np, "{ranks}"]}
`)
		u.run(status, "run", "s.yaml", "--no-plots").logs([]string{"launched again", "SIGSEGV"}[status])
		if u.read("launches") != "\n\n" {
			t.Errorf("launches: %q", u.read("launches"))
		}
	}
}

func TestARankThatDiesOrHangsFailsOneRunAndLeavesNothingBehind(t *testing.T) {
	parallel(t)
	for signal, want := range map[syscall.Signal]store.Status{
		syscall.SIGKILL: store.Failed,
		syscall.SIGSTOP: store.Timeout,
	} {
		u := newMPIUser(t)
		u.write("s.yaml", `
problems: [klee-minty:12, hypercube:4]
solvers: alfamove
workers: 2
repeats: 1
warmup: 0
backend: mpi
timeout: 8s
`)
		p := u.start("run", "s.yaml", "--no-plots")
		u.await("three ranks", func() bool { return len(u.processes("rank")) == 3 })
		testenv.Must(t, syscall.Kill(u.processes("rank")[2], signal))
		p.exits(1).prints("Failed runs")
		s := u.summary("results/s")
		if len(s.Failed) != 1 || s.Failed[0].Status != want || s.Failed[0].Cause == "" || len(s.Series[1].Points) != 1 {
			t.Errorf("%v: %+v", signal, s)
		}
		if left := u.processes(); len(left) > 0 {
			t.Errorf("%v: processes %v are left", signal, left)
		}
	}
}
