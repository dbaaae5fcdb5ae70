package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
	"lpscale/internal/text"
	"lpscale/slurm"
)

// clusterUser has a real Slurm of three nodes, and works in a folder with an awkward name.
type clusterUser struct {
	user
	home string
}

var nextPort atomic.Int32

// freePorts returns the first of four consecutive free ports, below the ephemeral range.
func freePorts() int {
	for {
		base := 17000 + os.Getpid()%100*100 + int(nextPort.Add(4))
		free := true
		for port := base; port < base+4 && free; port++ {
			l, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
			free = err == nil && l.Close() == nil
		}
		if free {
			return base
		}
	}
}

// newClusterUser makes the test parallel, and starts a cluster with the given settings of cluster.sh.
func newClusterUser(t *testing.T, settings ...string) clusterUser {
	testenv.Program(t, "slurmctld", "slurm-wlm")
	testenv.Program(t, "munged", "munge")
	clusterSlots.take(t)
	u := clusterUser{user: newMPIUser(t)}
	u.dir = filepath.Join(u.dir, `it's a "5%j" $(folder)`)
	testenv.Must(t, os.Mkdir(u.dir, 0o777))
	var err error
	u.home, err = os.MkdirTemp("/tmp", "lpscale-slurm") // short, as it holds sockets
	testenv.Must(t, err)
	t.Cleanup(func() {
		if t.Failed() {
			u.showLogs()
		}
		u.cluster("stop")
		os.RemoveAll(u.home)
	})
	u.cluster("start", settings...)
	env, err := exec.Command("env", "-i", "sh", "-c", `. "$0/env.sh" && env -u PWD`, u.home).Output()
	testenv.Must(t, err)
	u.env = append(u.env, strings.Fields(string(env))...)
	return u
}

func (u clusterUser) cluster(action string, settings ...string) {
	cmd := exec.Command("../../slurm/cluster.sh", action, u.home)
	cmd.Env = append(os.Environ(), fmt.Sprint("PORT=", freePorts()), "FORGET=2")
	cmd.Env = append(cmd.Env, settings...)
	if out, err := cmd.CombinedOutput(); err != nil {
		u.Fatalf("%s: %v\n%s", action, err, out)
	}
}

// showLogs prints the end of what the daemons and the jobs wrote, which is removed with the test's folders.
func (u clusterUser) showLogs() {
	for _, place := range []struct{ dir, pattern string }{
		{dir: u.home, pattern: "controller.log"},
		{dir: u.home, pattern: "node-*.log"},
		{dir: u.dir, pattern: "results/*/logs/job-*.log"},
	} {
		names, _ := fs.Glob(os.DirFS(place.dir), place.pattern)
		for _, name := range names {
			u.Logf("%s:\n%s", name, text.Tail(filepath.Join(place.dir, name), 4<<10))
		}
	}
}

func (u clusterUser) slurm(program string, args ...string) string {
	u.Helper()
	return u.startProgram(program, args...).exits(0).stdout.String()
}

func (u clusterUser) status() (s slurm.Status) {
	u.Helper()
	testenv.Must(u, json.Unmarshal(u.run(0, "status", "results/s", "--json").stdout.Bytes(), &s))
	return s
}

func (u clusterUser) awaitEmptyQueue() {
	u.Helper()
	u.await("the jobs to end", func() bool { return u.slurm("squeue", "-h") == "" })
}

const clusterSweep = `
problems: hypercube:8
solvers: alfamove
workers: [1, 2, 5]
repeats: 2
warmup: 0
slurm: {tasks_per_node: 2, time: 5m, setup: ["export SET_UP=yes"]}
`

func (u clusterUser) hasVerifiedReport() {
	u.Helper()
	points := u.summary("results/s").Series[0].Points
	if len(points) != 3 || points[2].Workers != 5 || points[2].Runs != 2 {
		u.Errorf("%+v", points)
	}
	u.contains(u.read("results/s/plots/speedup.svg"), "Speedup")
	for _, r := range u.records("results/s") {
		if !r.Verification.Passed || r.Provenance.Job == "" || len(r.Wait) != r.Workers+1 {
			u.Errorf("%+v", r)
		}
	}
}

func TestSubmitEndsInAReportWithoutTheSubmitter(t *testing.T) {
	u := newClusterUser(t)
	u.write("s.yaml", clusterSweep)
	u.slurm("cp", u.binary, "transient")
	u.slurm("./transient", "submit", "s.yaml")
	testenv.Must(t, os.Remove(u.path("transient")))
	u.await("Slurm to forget the jobs", func() bool { return u.slurm("squeue", "-h", "-t", "all") == "" })
	u.hasVerifiedReport()
	u.contains(u.read("results/s/slurm/L5.sbatch"), "--nodes=3", "export SET_UP=yes")
	status := u.status()
	unfinished := func(c slurm.Count) bool { return c.State != "COMPLETED" || !c.Purged || c.Done != 2 }
	if slices.ContainsFunc(status.Counts, unfinished) || status.Report.State != "COMPLETED" {
		t.Errorf("%+v", status)
	}
	u.run(0, "status", "results/s").prints("6 of 6 runs done", "2/2")
	u.run(0, "submit", "s.yaml").logs("Nothing to submit")
}

func TestSweepSbatchRunsInOneAllocation(t *testing.T) {
	u := newClusterUser(t)
	u.write("s.yaml", clusterSweep)
	script, err := filepath.Abs("../../slurm/sweep.sbatch")
	testenv.Must(t, err)
	u.env = append(u.env, "EXPERIMENT="+u.binary)
	// Slurm would take the percent sign in this folder's name for a pattern.
	u.slurm("sbatch", "--output="+u.home+"/sweep.out", script, "s.yaml")
	u.awaitEmptyQueue()
	u.hasVerifiedReport()
}

func TestRunWaitsForItsJobsButNotForOneThatCannotStart(t *testing.T) {
	u := newClusterUser(t)
	u.write("s.yaml", clusterSweep)
	args := []string{"run", "s.yaml", "--backend", "slurm", "--set", "slurm.launcher=mpirun"}
	u.run(0, args...).prints("speedup")
	u.hasVerifiedReport()
	u.write("refine.yaml", `
solvers: {name: command, argv: [sh, -c, 'echo $((($0 - 3) * ($0 - 3) + 1))', "{workers}"], seconds: '(\d+)'}
workers: [1, 2, 4]
repeats: 1
refine: 3
`)
	u.run(0, "run", "refine.yaml", "--backend", "slurm", "--no-plots")
	if b := u.summary("results/refine").Series[0].Boundary; b.Workers != 3 {
		t.Errorf("%+v", b)
	}
	u.run(1, append(args, "--set", "workers=[1,40]", "--no-plots")...).logs("cannot start: Partition")
	if c := u.status().Counts[1]; c.State != "PENDING" || !strings.HasPrefix(c.Reason, "Partition") || c.Log == "" {
		t.Errorf("%+v", c)
	}
	u.run(2, "submit", "s.yaml").logs("other Slurm settings are still queued")
	u.run(0, "cancel", "results/s").prints("Cancelled 2 jobs")
	u.awaitEmptyQueue()
}

// gated submits a sweep of an MPI program whose second run at L=2 waits for the file "open". Each
// finished run adds a line to "ran". It returns the ID of that run's job once the run has started.
func (u clusterUser) gated(flags ...string) (job string) {
	u.write("app", `#!/bin/sh
if [ "$1 $2" = "2 2" ]; then touch "waiting$SLURM_PROCID"; until [ -e open ]; do sleep 0.1; done; fi
[ "$SLURM_PROCID" != 0 ] || echo "$1 $2" >>ran
`)
	u.write("s.yaml", `
solvers: {name: command, argv: [./app, "{workers}", "{repeat}"], ranks: workers}
workers: [1, 2, 5]
repeats: 3
warmup: 0
slurm: {tasks_per_node: 2}
`)
	u.run(0, append([]string{"submit", "s.yaml"}, flags...)...)
	u.await("the run that waits", func() bool { return u.exists("waiting0")() && u.exists("waiting1")() })
	return u.status().Counts[1].ID
}

// requeue puts the job that gated returned back in the queue, where Slurm keeps it for two minutes.
func (u clusterUser) requeue(job string) {
	u.Helper()
	u.slurm("scontrol", "requeue", job)
	u.await("the requeue", func() bool { return u.status().Counts[1].State == "PENDING" })
}

// restart shortens the wait of a requeued job. It cannot start at once: a node refuses a job
// in the second in which its credential was revoked.
func (u clusterUser) restart(job string) {
	u.Helper()
	u.slurm("scontrol", "update", "job="+job, "StartTime=now+2")
}

// completes submits again, and checks that every run was made exactly once.
func (u clusterUser) completes(flags ...string) {
	u.Helper()
	before := u.records("results/s")
	u.write("open", "")
	u.run(0, append([]string{"submit", "s.yaml"}, flags...)...)
	u.awaitEmptyQueue()
	u.keeps("results/s", before)
	ran := strings.Split(strings.TrimSpace(u.read("ran")), "\n")
	slices.Sort(ran)
	if fmt.Sprint(ran) != "[1 1 1 2 1 3 2 1 2 2 2 3 5 1 5 2 5 3]" {
		u.Errorf("the runs were %q", ran)
	}
	s := u.summary("results/s")
	if s.Missing+len(s.Failed) > 0 || s.Series[0].Points[1].Runs != 3 || u.status().Done != 9 {
		u.Errorf("%+v", s)
	}
}

func (u clusterUser) endedAs(state string) {
	u.Helper()
	u.await("Slurm to forget the job", func() bool { return u.status().Counts[1].Purged })
	if c := u.status().Counts[1]; c.State != state || c.Reason == "" || c.Done == c.Planned {
		u.Errorf("%+v, want %s", c, state)
	}
	u.awaitEmptyQueue()
}

func TestSubmitCompletesACancelledJob(t *testing.T) {
	u := newClusterUser(t)
	job := u.gated()
	jobIDs := func() string { return u.slurm("squeue", "-h", "-o", "%i", "-S", "i") }
	queue := jobIDs()
	u.run(0, "submit", "s.yaml")
	if jobIDs() != queue {
		t.Error("a second submit changed the queue")
	}
	p := u.start("run", "s.yaml", "--backend", "slurm")
	u.await("run to take the folder", func() bool {
		locks, _ := os.ReadFile("/proc/locks")
		return strings.Contains(string(locks), " "+strconv.Itoa(p.Process.Pid)+" ")
	})
	testenv.Must(t, p.Process.Signal(os.Interrupt))
	p.exits(130).logs("the jobs stay queued", "experiment cancel results/s")
	if jobIDs() != queue {
		t.Error("Ctrl-C changed the queue")
	}
	u.slurm("scancel", job)
	u.endedAs("CANCELLED")
	u.completes()
}

func TestARequeuedJobResumes(t *testing.T) {
	u := newClusterUser(t)
	job := u.gated()
	u.requeue(job)
	u.run(0, "submit", "s.yaml")
	u.write("open", "")
	u.restart(job)
	u.completes()
	if got := u.status().Counts[1].ID; got != job {
		t.Errorf("job %s took over from %s", got, job)
	}
}

func TestSubmitCompletesAJobThatLostARank(t *testing.T) {
	u := newClusterUser(t)
	u.gated()
	for _, pid := range u.processes() {
		env, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))
		if strings.Contains(string(env), "SLURM_PROCID=1\x00") {
			_ = syscall.Kill(pid, syscall.SIGKILL) // the rank's short-lived children are listed too
		}
	}
	u.endedAs("FAILED")
	if failed := u.summary("results/s").Failed; len(failed) != 1 || failed[0].Status != store.Failed {
		t.Errorf("%+v", failed)
	}
	u.completes()
}

func TestSubmitRetriesWhileTheControllerIsDown(t *testing.T) {
	u := newClusterUser(t)
	job := u.gated()
	u.cluster("controller-down")
	u.write("submit.log", "")
	p := u.startProgram("sh", "-c", `exec "$0" submit s.yaml 2>submit.log`, u.binary)
	if c := u.status().Counts[1]; c.State != "UNKNOWN" || c.Done != 1 {
		t.Errorf("%+v", c)
	}
	u.await("submit to retry", func() bool { return strings.Contains(u.read("submit.log"), "does not answer") })
	u.cluster("controller-up")
	u.await("the nodes", func() bool { return !strings.Contains(u.slurm("sinfo", "-h", "-o", "%T"), "unknown") })
	p.exits(0)
	if strings.Contains(p.stdout.String(), "Queued") || u.status().Counts[1].ID != job {
		t.Errorf("a job was queued twice:\n%s", &p.stdout)
	}
	u.completes()
}

func TestSubmitCompletesAJobThatHitItsTimeLimit(t *testing.T) {
	slow(t)
	u := newClusterUser(t)
	u.gated("--set", "slurm.time=1m")
	u.endedAs("TIMEOUT")
	u.completes()
}
