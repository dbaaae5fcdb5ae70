package main

import (
	"os"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

const oneJob = once + "solvers: {name: command, argv: [sleep, '1.1'], ranks: 1}\nworkers: 1\nbackend: slurm\n"

// hasHadJobs checks how many jobs Slurm knows, whatever their states.
func (u clusterUser) hasHadJobs(want int) {
	u.Helper()
	if jobs := u.slurm("squeue", "--noheader", "--all", "--states=all"); strings.Count(jobs, "\n") != want {
		u.Errorf("want %d jobs, but Slurm knows:\n%s", want, jobs)
	}
}

// newCommitsOnACluster makes three commits, with a budget that has room for one job of a minute and less than a second.
func newCommitsOnACluster(t *testing.T) clusterUser {
	u := newClusterUser(t, "NODES=1", "FORGET=300")
	u.user = u.inRepository()
	u.write(".gitignore", "results\n")
	u.write("s.yaml", oneJob+"slurm: {time: 1m, budget: 0.0168, tasks_per_node: 4}")
	for _, subject := range []string{"One", "Two", "Three"} {
		u.commit(subject)
	}
	return u
}

func TestCommitsAndBisectionsShareOneBudget(t *testing.T) {
	u := newCommitsOnACluster(t)
	u.env = append(u.env, "SQUEUE_PARTITION=other")
	u.run(0, "run", "s.yaml", "--commits", "HEAD", "--dry-run").
		prints("up to 2 jobs and 0.0333 node-hours, so 3 commits may cost 0.100 node-hours", "0.0168 remain").
		logs("a slurm.budget of 0.100 pays")
	p := u.run(1, "run", "s.yaml", "--commits", "HEAD", "--no-plots")
	p.logs("all the commits share one budget", "has left out L1")
	if strings.Contains(p.stderr.String(), "[3/3]") {
		t.Errorf("the command went on without a budget:\n%s", &p.stderr)
	}
	u.run(1, "submit", "s.yaml").logs("has left out L1")
	bisection := u.start("bisect", "s.yaml", "--good", "HEAD~2", "--bad", "HEAD")
	if bisection.Wait() == nil {
		t.Error("a bisection has ended well without a budget")
	}
	u.contains(bisection.stderr.String(), "has left out L1")
	u.env = u.env[:len(u.env)-1]
	u.hasHadJobs(1)
	u.run(0, "run", "s.yaml", "--commits", "HEAD", "--dry-run").prints("2 commits may cost 0.0667 node-hours")
}

func TestTheQueuedJobOfAnotherCommitIsPaidFor(t *testing.T) {
	u := newCommitsOnACluster(t)
	u.slurm("scontrol", "update", "PartitionName=trial", "State=DOWN")
	p := u.start("run", "s.yaml", "--commits", "HEAD~2", "--no-plots")
	u.await("a job", func() bool { return u.slurm("squeue", "-h") != "" })
	testenv.Must(t, p.Process.Signal(os.Interrupt))
	p.exits(130)
	u.run(1, "run", "s.yaml", "--commits", "HEAD~1..HEAD").logs("still queued, and may hold 0.0167 node-hours")
	u.hasHadJobs(1)
}

func TestAPartitionsMinimumOfNodesIsPaidFor(t *testing.T) {
	u := newClusterUser(t, "FORGET=300", "EXTRA=PartitionName=big Nodes=ALL MinNodes=2 Hidden=YES State=UP")
	u.write("s.yaml", oneJob+"slurm: {time: 1m, partition: big, budget: 0.02}")
	u.run(1, "submit", "s.yaml").logs("L1, which may hold 0.0333 node-hours", "raise slurm.budget to 0.0670")
	u.hasHadJobs(0)
	u.run(0, "submit", "s.yaml", "--set", "slurm.budget=0.067")
	u.await("the report", u.exists("results/s/report.html"))
	u.contains(u.slurm("squeue", "-h", "--all", "--states=all", "--format=%D"), "2\n2\n")
}

func TestRunWaitsForAReservationOnlyWhileItCanBeUsed(t *testing.T) {
	u := newClusterUser(t, "NODES=1")
	me := strings.TrimSpace(u.slurm("id", "-un"))
	u.slurm("scontrol", "create", "ReservationName=r", "Start=now+1hour", "Duration=5", "Nodes=ALL", "Users="+me)
	u.write("s.yaml", oneJob+"slurm: {time: 1m, options: [--reservation=r]}")
	u.write("log", "")
	p := u.startProgram("sh", "-c", `exec "$0" run s.yaml --no-plots 2>>log`, u.binary)
	u.await("the wait", func() bool { return strings.Contains(u.read("log"), "PENDING (Reservation)") })
	u.slurm("scontrol", "update", "ReservationName=r", "Users=nobody")
	p.exits(1)
	u.contains(u.read("log"), "cannot start: ReservationInvalid", "correct or remove --reservation")
}
