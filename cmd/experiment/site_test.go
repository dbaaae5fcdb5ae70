package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
	"lpscale/internal/text"
)

// These tests set up the trial cluster as university clusters are set up.

func slow(t *testing.T) {
	if !testenv.IsSlow() {
		testenv.Skip(t, "it is slow; set LPSCALE_SLOW=1")
	}
}

// sweep runs s.yaml on Slurm, and demands an exit status.
func (u clusterUser) sweep(status int, set ...string) *process {
	u.Helper()
	args := []string{"run", "s.yaml", "--backend", "slurm", "--no-plots"}
	for _, assignment := range set {
		args = append(args, "--set", assignment)
	}
	return u.run(status, args...)
}

func TestMPIProgramsOfBothLibrariesGetTheirWorldsWithNothingSet(t *testing.T) {
	u := newClusterUser(t)
	u.buildHybrid()
	u.write("s.yaml",
		once+"solvers: [{name: command, argv: [./mpich]}, {name: command, argv: [./openmpi]}]\nworkers: [1, 9]")
	u.sweep(0).prints("nodes×ranks")
	u.hybridRuns("results/s", 4, func(r *store.Record) string {
		if len(r.Placement.Nodes) != (r.Workers+3)/4 || r.Placement.Threads != 1 {
			t.Errorf("%+v", r.Placement)
		}
		return fmt.Sprintf("world %d threads %[1]d ", r.Workers)
	})
}

func TestAScriptCannotHideItsLibraryOrItsLauncher(t *testing.T) {
	u := newClusterUser(t)
	u.buildHybrid()
	u.write("hidden", "#!/bin/sh\nexport OMP_NUM_THREADS=2; exec \"$(dirname \"$0\")/mpich\"")
	u.write("nested", "#!/bin/sh\nsrun ./openmpi")
	u.write("s.yaml", once+"solvers: {name: command, argv: [./hidden]}\nworkers: 2")
	u.sweep(0).prints("1×2 with 2 threads").logs("a rank had 2 threads, where 1")
	u.hybridRuns("results/s", 1, func(*store.Record) string { return "world 2 threads 4" })
	u.sweep(1, "solvers.argv=[./nested]").prints("each rank starts an MPI launcher of its own")
}

func TestHybridLayoutsUnderEachLauncherWithoutAnExportedEnvironment(t *testing.T) {
	for _, launcher := range []string{"srun", "mpirun"} {
		t.Run(launcher, func(t *testing.T) {
			u := newClusterUser(t)
			u.buildHybrid()
			var setup []string
			for _, assignment := range append(u.env, "SET_UP=yes", "PATH="+os.Getenv("PATH")) {
				setup = append(setup, fmt.Sprintf("%q,", "export "+text.Shell(assignment)))
			}
			u.write("s.yaml", once+fmt.Sprintf(`
solvers:
  - {name: command, argv: [./mpich], env: {WORD: "{nodes}x{threads}"}, threads: 2}
  - {name: command, argv: [./openmpi], env: {WORD: "{nodes}x{threads}"}, threads: 2}
workers: 2
slurm: {tasks_per_node: [1, 2], options: [--export=NONE], launcher: %s, setup: %s}
`, launcher, setup))
			u.sweep(0)
			u.contains(u.read("results/s/summary.md"), "2×1 with 2 threads", "1×2 with 2 threads")
			u.hybridRuns("results/s", 4, func(r *store.Record) string {
				u.contains(u.read("results/s/"+r.Log), "world 2 threads 4 ")
				return map[bool]string{true: "says 2x2 yes",
					false: "says 1x2 yes"}[strings.Contains(r.Setting, "node=1")]
			})
		})
	}
}

func TestTheSitesPluginCountsAndAWrongOneIsNoResult(t *testing.T) {
	u := newClusterUser(t, "EXTRA=MpiDefault=pmix")
	u.buildHybrid()
	u.write("s.yaml", once+"solvers: {name: command, argv: [./mpich]}\nworkers: 2")
	u.sweep(2).logs("under srun --mpi=pmix each rank would be a world of its own")
	// Setup lines might load another library, so only the job can tell.
	const setup = "slurm.setup=[export A=1]"
	u.run(1, "doctor", "s.yaml", "--set", setup).prints("world size    PROBLEM", "in a world of 1", "set slurm.mpi")
	u.sweep(1, setup).prints("under srun --mpi=pmix each rank would be a world of its own")
	u.sweep(2, "slurm.mpi=pmi9").logs("slurm.mpi", "slurm.launcher")
	u.env = append(u.env, "SLURM_MPI_TYPE=pmi2")
	u.sweep(0, "problems=hypercube:4", "solvers=[{name: command, argv: [./mpich]}, alfamove]")
	for _, r := range u.records("results/s") {
		if want := map[string]string{"command": "pmi2",
			"alfamove": "pmix"}[r.Solver]; r.Provenance.Launcher != "srun --mpi="+want {
			t.Errorf("%+v", r)
		}
	}
}

func TestJobsAskForWholeCoresAndKeepTheSitesProfile(t *testing.T) {
	u := newClusterUser(t, "THREADS=2")
	u.env = append(u.env, "SBATCH_ACCOUNT=default", "SBATCH_MEM_PER_NODE=123", "PMI_NO_FORK=1")
	u.write("app", "#!/bin/sh\necho fork=$PMI_NO_FORK; scontrol show job $SLURM_JOB_ID")
	u.write("s.yaml", once+"solvers: {name: command, argv: [./app]}\nworkers: 4\nslurm: {options: [-A grant]}")
	u.sweep(0)
	u.sweep(0, "slurm.smt=true")
	for _, r := range u.records("results/s") {
		cpus := map[string]string{"": "NumCPUs=8", "smt=true": "NumCPUs=4"}[r.Setting]
		u.contains(u.read("results/s/"+r.Log), cpus, "Account=grant", "MinMemoryNode=123M", "fork=1")
	}
}

func TestScatteredRanksAndUnlikePlacementsAreReported(t *testing.T) {
	u := newClusterUser(t)
	u.write("s.yaml", once+"solvers: {name: command, argv: [sh, -c, 'echo {nodes}'], seconds: '^(\\d+)$'}\nworkers: 3")
	u.sweep(0)
	u.slurm("sbatch", "--nodes=3", "--ntasks-per-node=3", "--output=/dev/null", "--wrap=sleep 300")
	u.await("the other job", func() bool { return u.slurm("squeue", "-h", "-o", "%T") == "RUNNING\n" })
	u.sweep(0, "repeats=2").prints("1×3 or 3×1").logs("scattered over 3 nodes, though they fit on 1",
		"different placements")
	if p := u.summary("results/s").Series[0].Points[0]; p.Nodes != 3 || !slices.Equal(p.Samples, []float64{1, 3}) {
		t.Errorf("%+v", p)
	}
}

func TestMpirunGivesABoundRankAllItsCores(t *testing.T) {
	u := newClusterUser(t)
	u.needsTwoCores()
	u.write("s.yaml", once+`
problems: hypercube:4
solvers: newton
workers: 1
slurm: {launcher: mpirun, cpus_per_task: 2, bind: core}
`)
	u.sweep(0)
	for _, r := range u.records("results/s") {
		if r.Placement.Nodes[0].Cores != 2 || len(r.Warnings) > 0 {
			t.Errorf("%+v in %+v", r.Placement, r)
		}
	}
}

func TestRenamedJobsAreFollowed(t *testing.T) {
	u := newClusterUser(t)
	job := u.gated()
	for _, id := range strings.Fields(u.slurm("squeue", "-h", "-o", "%i")) {
		u.slurm("scontrol", "update", "job="+id, "JobName=site-"+id)
	}
	if out := u.run(0, "submit", "s.yaml").stdout.String(); strings.Contains(out, "Queued") {
		t.Error(out)
	}
	if s := u.status(); s.Counts[1].ID != job || s.Counts[1].State != "RUNNING" || s.Active != 3 {
		t.Errorf("%+v", s)
	}
	u.contains(u.slurm("squeue", "-h", "-o", "%E", "-j", u.status().Counts[2].ID), "afterany:"+job)
	u.slurm("cp", "-r", "results/s", "copy")
	u.run(0, "cancel", "copy").prints("Cancelled 0 jobs")
	u.run(0, "cancel", "results/s").prints("Cancelled 3 jobs")
	u.awaitEmptyQueue()
}

func TestAFullQueueDefersTheRest(t *testing.T) {
	u := newClusterUser(t, "EXTRA=MaxJobCount=3")
	u.write("s.yaml", once+"solvers: {name: command, argv: [sleep, 60], ranks: 1}\nworkers: [1, 2, 3]")
	u.run(0, "submit", "s.yaml").logs("1 worker count did not fit, as the cluster's queue is full")
	if s := u.status(); s.Active != 2 || s.Counts[2].State != "NOT_SUBMITTED" {
		t.Errorf("%+v", s)
	}
}

func TestAJobJudgesOnlyItsOwnRuns(t *testing.T) {
	u := newClusterUser(t)
	u.write("s.yaml", once+`
problems: ["sparse:m=10,n=100,density=0.5", "sparse:m=100000,n=100000000,density=0.01"]
solvers: newton
workers: [1, 2]
scaling: weak
`)
	u.sweep(1).prints("of memory")
	if s := u.summary("results/s"); len(s.Series[0].Points) != 1 || len(s.Failed) != 1 || s.Failed[0].Workers != 2 {
		t.Errorf("%+v", s)
	}
}

func TestARunThatHangsIsCutAndStarvesNoOther(t *testing.T) {
	slow(t)
	u := newClusterUser(t)
	u.write("s.yaml", `
solvers:
  - {name: command, label: hangs, argv: [sleep, 1000]}
  - {name: command, label: works, argv: ["true"]}
workers: 1
repeats: 2
slurm: {time: 1m}
`)
	u.sweep(1).prints("its job reached its time limit").logs("cannot fit in a job", "TIMEOUT")
	if s := u.summary("results/s"); len(s.Failed) != 1 || s.Failed[0].Status != store.Timeout || s.Missing != 3 {
		t.Errorf("%+v", s)
	}
	u.run(0, "submit", "s.yaml")
	u.await("the other series", func() bool { return u.status().Done == 2 })
}

func TestDoctorTriesAConfiguration(t *testing.T) {
	u := newClusterUser(t)
	u.buildHybrid()
	u.write("s.yaml", once+`
problems: hypercube:8
solvers: [{name: command, argv: [./mpich], env: {WORD: x}}, {name: command, argv: [./openmpi]}, newton]
workers: [1, 8]
slurm: {tasks_per_node: 1}
`)
	u.needsTwoCores()
	u.run(0, "doctor", "s.yaml").prints(
		"2 ranks of MPICH under srun --mpi=pmi2 made one world",
		"2 ranks of Open MPI under srun --mpi=pmix made one world",
		"1 rank on each of node1 and node2", "environment   ok", "shared files  ok", "binding       ok",
	)
	if left, _ := os.ReadDir(u.path("results")); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
	one := []string{"doctor", "s.yaml", "--set", "solvers=newton", "--set"}
	u.run(1, append(one, "slurm.bind=core", "--set", "timeout=2h")...).prints("binding       PROBLEM",
		"time limit    note")
	u.run(1, append(one, "slurm.setup=[module load mpi]")...).prints("module: command not found", "slurm.setup")
	u.run(1, append(one, "slurm.options=[--hold]")...).prints("cannot start: JobHeldUser")
	u.awaitEmptyQueue()
}

func TestABinaryBuiltWithMPICHSweepsThroughSbatch(t *testing.T) {
	u := newClusterUser(t, "EXTRA=MpiDefault=pmix")
	testenv.Program(t, "mpiexec.hydra", "mpich")
	u.binary = filepath.Join(t.TempDir(), "experiment")
	out, err := exec.Command("make", "-C", "../..", "build", "MPI=mpich", "BIN="+u.binary).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	u.write("s.yaml", clusterSweep)
	u.sweep(0)
	u.run(0, "report", "results/s")
	u.hasVerifiedReport()
	for _, r := range u.records("results/s") {
		u.contains(r.Provenance.MPI+" "+r.Provenance.Launcher, "MPICH 4", "--mpi=pmi2")
	}
	u.run(0, "run", "s.yaml", "--backend", "mpi", "--set", "workers=1", "--out", "here", "--no-plots")
}

func TestAPartitionsRulesStrandNoJob(t *testing.T) {
	u := newClusterUser(t, "EXTRA=PartitionName=big Nodes=ALL MinNodes=2 State=UP\n"+
		"PartitionName=closed Nodes=ALL AllowAccounts=other State=UP")
	u.write("s.yaml", once+"solvers: {name: command, argv: [hostname], ranks: workers}\nworkers: 2\n"+
		"slurm: {tasks_per_node: 1, partition: big}")
	u.run(0, "submit", "s.yaml")
	u.await("the report", u.exists("results/s/report.html"))
	u.sweep(1, "slurm.partition=closed").logs("can't use this partition", "correct the account")
	u.run(0, "cancel", "results/s")
}

func TestStatusAndFailuresSayWhatReallyHappened(t *testing.T) {
	u := newClusterUser(t)
	testenv.Program(t, "lmp", "lammps")
	u.write("s.yaml", once+"solvers: {name: command, argv: [lmp, -in, absent.in], ranks: workers}\nworkers: 2")
	u.sweep(1).prints("Cannot open input script")
	u.run(0, "submit", "s.yaml", "--set", "workers=[3, 4]", "--set", "slurm.options=[--begin=now+600]")
	u.run(0, "cancel", "s.yaml")
	u.await("Slurm to forget the jobs", func() bool { return u.slurm("squeue", "-h", "-t", "all") == "" })
	if out := u.run(0, "status", "s.yaml").prints("you cancelled it").stdout.String(); strings.Contains(out, "log") {
		t.Error(out)
	}
}

func TestOnlyTheEntriesForSlurmAreQueuedAndAPresetIsVerifiedInItsJob(t *testing.T) {
	testenv.Program(t, "clp", "coinor-clp")
	u := newClusterUser(t)
	u.write("s.yaml", once+`problems: ["hypercube:6", "random:n=8"]
solvers: [edgewalk, {name: clp, backend: slurm}, {name: alfamove, backend: slurm, workers: [1, 2]}]`)
	u.run(0, "run", "s.yaml", "--no-plots").prints("best sequential solver")
	records := u.records("results/s")
	for id, r := range records {
		if len(records) != 8 || (r.Provenance.Job == "") != (r.Solver == "edgewalk") || !r.Verification.Passed {
			t.Errorf("%s of %d runs is %+v", id, len(records), r)
		}
	}
}
