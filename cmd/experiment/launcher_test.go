package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/testenv"
)

// buildHybrid builds an MPI program with OpenMP inside as ./openmpi and as ./mpich.
func (u user) buildHybrid() {
	u.Helper()
	for name, debian := range map[string]string{"openmpi": "libopenmpi-dev", "mpich": "libmpich-dev"} {
		compiler := testenv.Program(u, "mpicc."+name, debian)
		u.startProgram(compiler, "-fopenmp", "-o", name, repoFile(u.T, "cmd/experiment/testdata/hybrid.c")).exits(0)
	}
}

// hybridRuns demands that a folder has some runs of that program, and that each printed what want returns.
func (u user) hybridRuns(dir string, count int, want func(*store.Record) string) {
	u.Helper()
	records := u.records(dir)
	if len(records) != count {
		u.Errorf("%d runs, want %d", len(records), count)
	}
	for _, r := range records {
		if r.Status != store.OK || r.Placement == nil {
			u.Fatalf("%+v", r)
		}
		u.contains(u.read(dir+"/"+r.Log), want(r))
	}
}

func (u user) needsTwoCores() {
	if host.Cores() < 2 {
		testenv.Skip(u, "binding shows only with two cores")
	}
}

const once = "repeats: 1\nwarmup: 0\ntimeout: 1m\n"

func TestEachLibrarysProgramGetsItsWorldThreadsAndBinding(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.needsTwoCores()
	u.buildHybrid()
	u.env = append(u.env, "OMP_NUM_THREADS=7")
	u.write("wrapper.sh", "#!/bin/sh\nexec ./mpich")
	u.write("s.yaml", once+`
solvers:
  - {name: command, argv: [./openmpi], env: {WORD: "{nodes}x{threads}"}, threads: [1, 2]}
  - {name: command, argv: [./mpich], env: {WORD: "{nodes}x{threads}"}, threads: [1, 2]}
  - {name: command, argv: [./wrapper.sh], env: {WORD: 1x1}}
workers: [1, 2]
backend: mpi
mpi: {bind: core}
`)
	u.run(0, "run", "s.yaml", "--no-plots", "--verbose").
		prints("mpich, command [threads=2]", "1×2 with 2 threads bound to core")
	u.hybridRuns("results/s", 10, func(r *store.Record) string {
		threads := r.Placement.Threads
		launcher := map[bool]string{true: "Open MPI 4", false: "Hydra"}[r.Problem == "openmpi"]
		if !strings.HasPrefix(r.Provenance.Launcher, launcher) ||
			r.Oversubscribed != (r.Workers*threads > host.Cores()) ||
			(threads == 2) != (r.Options == "threads=2") {
			t.Errorf("%+v", r)
		}
		cpus := threads * len(host.Here().CPUs) / len(host.Here().Cores)
		return fmt.Sprintf("world %d threads %d cpus %d says 1x%d", r.Workers, r.Workers*threads, cpus, threads)
	})
}

func TestAUsersOwnLauncherIsHeldToTheRequest(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.needsTwoCores()
	u.buildHybrid()
	u.write("s.yaml", once+"solvers: {name: command, argv: [./mpich], env: {WORD: hello}}\nworkers: 2\nbackend: mpi")
	with := func(status int, out, launcher string) *process {
		t.Helper()
		return u.run(status, "run",
			"s.yaml", "--no-plots", "--out", out, "--set", "mpi={bind: core, launcher: "+launcher+"}")
	}
	with(0, "hydra", `[mpirun.mpich, -n, "{ranks}"]`).prints("1×2 bound to core")
	u.hybridRuns("hydra", 1, func(*store.Record) string { return "world 2 threads 2" })
	with(0, "unbound", `[mpirun.mpich, -bind-to, none, -n, "{ranks}"]`).logs("the binding was none, where core")
	with(1, "other", `[mpirun, -np, "{ranks}"]`).prints("built with MPICH", "a world of its own")
	with(1, "bare", `[mpirun.mpich, -n, "{ranks}", env, -u, WORD]`).prints("WORD did not reach the rank")
}

func TestACommandThatStartsItsOwnRanksGivesEachOneThread(t *testing.T) {
	u := newMPIUser(t)
	u.buildHybrid()
	u.write("run.sh", "#!/bin/sh\nmpirun --oversubscribe -np $1 ./openmpi")
	u.write("s.yaml", once+`
solvers:
  - {name: command, label: direct, argv: [mpirun, --oversubscribe, -np, "{workers}", ./openmpi]}
  - {name: command, label: script, argv: [./run.sh, "{workers}"]}
  - {name: command, label: hybrid, argv: [mpiexec.hydra, -n, "{workers}", ./mpich], env: {OMP_NUM_THREADS: 2}}
  - {name: command, label: threaded, argv: [mpirun, -np, 1, --bind-to, none, ./openmpi, "{workers}"]}
workers: 2
`)
	u.run(0, "run", "s.yaml", "--no-plots").logs("script, command, local: the placement was not observed")
	want := map[string][2]int{"direct": {2, 2}, "script": {2, 2}, "hybrid": {2, 4}, "threaded": {1, 2}}
	for _, r := range u.records("results/s") {
		ranks, threads := want[r.Problem][0], want[r.Problem][1]
		u.contains(u.read("results/s/"+r.Log), fmt.Sprintf("world %d threads %d", ranks, threads))
		if r.Oversubscribed != (threads > host.Cores()) ||
			r.Problem != "script" && r.Placement.Nodes[0].Ranks != ranks {
			t.Errorf("%+v", r)
		}
	}
}

func TestAScriptThatHidesItsRanksIsNotTakenForThreaded(t *testing.T) {
	u := newMPIUser(t)
	u.buildHybrid()
	u.env = append(u.env, "START=mpiexec.hydra")
	u.write("run", "#!/bin/sh\n$START -n $1 ./mpich")
	u.write("s.yaml", once+`solvers: {name: command, argv: [./run, "{workers}"]}`+"\nworkers: 2")
	u.run(1, "run", "s.yaml", "--no-plots").prints("started 2 MPI ranks itself, and each got 2 threads")
	u.run(1, "run", "s.yaml", "--no-plots", "--backend", "mpi").prints("each rank starts an MPI launcher")
	repaired := []string{"run", "s.yaml", "--no-plots", "--set", "solvers.threads=1"}
	u.run(0, repaired...).logs("the placement was not observed")
	u.write("mpich", u.read("mpich")+"rebuilt")
	u.run(0, repaired...).logs("another build")
}

func TestWarmUpsAreInsideTheMeasuredLaunch(t *testing.T) {
	u := newMPIUser(t)
	u.write("launch", "#!/bin/sh\necho >>launches\nexec mpirun \"$@\"")
	u.write("s.yaml", `
problems: hypercube:14
solvers: alfamove
workers: 1
repeats: 2
warmup: 30
backend: mpi
mpi: {launcher: [./launch, -np, "{ranks}"]}
`)
	u.run(0, "run", "s.yaml", "--no-plots")
	for _, r := range u.records("results/s") {
		// The warm-ups are the only thing that can make the launch take that many solves.
		if u.read("launches") != "\n\n" || r.LaunchSeconds < 10*r.Seconds {
			t.Errorf("%q, %+v", u.read("launches"), r)
		}
	}
}

// NFS cannot be had here, so a launcher hides the result for a moment.
func TestAResultThatAppearsLateIsRead(t *testing.T) {
	u := newMPIUser(t)
	u.write("launch", `#!/bin/sh
mpirun "$@" || exit
for task; do :; done
mv "$task.result" hidden`)
	u.write("s.yaml", once+`
problems: hypercube:4
solvers: alfamove
workers: 1
backend: mpi
mpi: {launcher: [./launch, -np, "{ranks}"]}
`)
	p := u.start("run", "s.yaml", "--no-plots")
	u.await("the launcher to end", func() bool { return u.exists("hidden")() && len(u.processes()) == 1 })
	u.startProgram("sh", "-c", `sleep 0.3; mv hidden "$(echo results/s/logs/*.task).result"`).exits(0)
	p.exits(0)
}

func TestRunsOfTheReleasedMethodAreNotPooledWithNewOnes(t *testing.T) {
	parallel(t)
	u := withRelease(newMPIUser(t), "release1")
	before := u.records("mpi")
	u.run(0, "report", "mpi", "--no-plots").logs("an earlier release made these runs")
	log := u.run(0, "run", "mpi.yaml", "--out", "mpi", "--no-plots").stderr.String()
	u.contains(log, "not reusing 4 runs of an earlier release", "[4/4]")
	u.keeps("mpi", before)
	u.run(0, "report", "mpi", "--all", "--no-plots")
	series := u.summary("mpi").Series
	if len(series) != 4 || slices.ContainsFunc(series, func(s analysis.Series) bool { return s.Points[0].Runs != 1 }) {
		t.Errorf("%+v", series)
	}
}

func TestNoMessageUsesPagesThatGoHasReleased(t *testing.T) {
	u := newMPIUser(t)
	u.env = append(u.env, "GOGC=100") // the script depends on when Go releases pages
	u.startProgram("bash", testenv.PublicFile(t, "cases/registered-pages.sh"), u.binary).exits(0).
		prints("were registered")
}
