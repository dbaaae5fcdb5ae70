package main

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"lpscale/internal/testenv"
)

// newBilledUser has a cluster that writes a line for each job that ends.
func newBilledUser(t *testing.T, settings ...string) (u clusterUser, nodeSeconds func() float64) {
	record := filepath.Join(t.TempDir(), "jobs.txt")
	u = newClusterUser(t, append(settings, "EXTRA=JobCompType=jobcomp/filetxt\nJobCompLoc="+record)...)
	return u, func() (total float64) {
		data, err := os.ReadFile(record)
		testenv.Must(t, err)
		job := regexp.MustCompile(`StartTime=(\S+) EndTime=(\S+) NodeList=\S+ NodeCnt=(\d+)`)
		for _, m := range job.FindAllStringSubmatch(string(data), -1) {
			start, startErr := time.Parse("2006-01-02T15:04:05", m[1])
			end, _ := time.Parse("2006-01-02T15:04:05", m[2])
			nodes, _ := strconv.Atoi(m[3])
			if startErr == nil {
				total += float64(nodes) * end.Sub(start).Seconds()
			}
		}
		return total
	}
}

// agreesWith checks the node-hours of status. Slurm and a job may each round a time down to the second.
func (u clusterUser) agreesWith(nodeSeconds, rounding float64) {
	u.Helper()
	s := u.status()
	if got := *s.NodeHours * 3600; math.Abs(got-nodeSeconds) > max(0.05*nodeSeconds, rounding) || s.Unaccounted > 0 {
		u.Errorf("status has %v node-seconds, and Slurm %v: %+v", got, nodeSeconds, s)
	}
}

const nodeStudy = `
solvers:
  name: command
  argv: [./app, "{nodes}"]
  inputs: data/work
  ranks: workers
  seconds: 'took (\S+)'
nodes: [1, 2, 3]
repeats: 1
warmup: 0
timeout: 40s
backend: slurm
slurm: {time: {1: 2m, 2: 1m}, options: ["--comment=r{ranks}n{nodes}"]}
`

const nodeApp = "#!/bin/sh\nsleep 1; echo took $(($(cat data/work) / SLURM_NTASKS))\n"

func TestAStudyInNodesKeepsToItsBudgetAndIsRerunAtAnotherSite(t *testing.T) {
	u, billed := newBilledUser(t, "FORGET=300")
	u.write("s.yaml", nodeStudy)
	u.write("app", nodeApp)
	u.write("data/work", "1200")
	u.write("first.yaml",
		"slurm: {tasks_per_node: 2, account: secret-account, budget: 0.07, setup: [export KEY=secret]}")
	u.env = append(u.env, "TOKEN=secret")

	// The jobs may hold 2, 2 and 3 node-minutes, of which the budget has 4.2.
	p := u.run(0, "submit", "s.yaml", "--site", "first.yaml").prints("L2 on 1 node", "L4 on 2 nodes")
	p.logs("has left out L6 on 3 nodes", "raise slurm.budget to 0.151", "the report job was not queued")
	u.awaitEmptyQueue()
	u.run(1, "run", "s.yaml", "--site", "first.yaml", "--no-plots", "--set", "slurm.budget=0.05").logs("left out L6")
	u.run(0, "status", "results/s").prints("2 of 3 runs done", "Of the budget of 0.05")
	before := u.records("results/s")
	u.run(0, "run", "s.yaml", "--site", "first.yaml", "--no-plots", "--set", "slurm.budget=1").
		prints("no peak up to 3 nodes", "The jobs at first have held")
	u.keeps("results/s", before)
	u.awaitEmptyQueue()
	u.agreesWith(billed(), 0)
	u.contains(u.read("results/s/slurm/L4.sbatch"), "--time=0-00:01:00", "--nodes=2", "--comment=r4n2")
	first := u.summary("results/s")
	if s := first.Series[0]; s.Counts != "nodes" || s.Points[2].Workers != 3 || s.Points[2].Ranks != 6 ||
		s.Points[2].Seconds != 200 || s.Points[2].Efficiency != 1 || s.Points[2].NodeHours != 600.0/3600 {
		t.Errorf("%+v", s)
	}

	u.run(0, "pack", "results/s", "-o", "study.tar.gz")
	u.slurm("sh", "-c", "mkdir away && tar -C away -xzf study.tar.gz && rm -r app data")
	found := u.startProgram("grep", "-rlF", "-e", "secret", "-e", filepath.Dir(u.dir), "away").exits(1).stdout.String()
	u.run(0, "report", "away/s", "--no-plots")
	again := u.summary("away/s")
	if found != "" || !reflect.DeepEqual(again.Series[0].Points, first.Series[0].Points) ||
		!reflect.DeepEqual(again.Spending, first.Spending) {
		t.Errorf("the copy has %+v, and %q tell of the user", again, found)
	}

	u.cluster("stop")
	testenv.Must(t, os.RemoveAll(u.home))
	u.cluster("start", "NODES=3", "CPUS=3")
	u.write("second.yaml", "slurm: {tasks_per_node: 3}")
	u.run(0, "run", "away/s/experiment.yaml", "--site", "second.yaml", "--no-plots", "--out", "again")
	u.run(0, "report", "away/s", "again", "--out", "both", "--no-plots").prints("site=first", "site=second")
	both := u.summary("both")
	if len(both.Spending) != 2 || both.Series[1].Dimensions["site"] != "second" || len(both.Comparisons) != 1 ||
		both.Comparisons[0].Points[1].Ratio != 1.5 {
		t.Errorf("%+v", both)
	}
}

func TestARequeueADeadNodeAndACancelKeepWhatWasSpent(t *testing.T) {
	u, billed := newBilledUser(t)
	job := u.gated()
	hold := func() {
		u.await("the job to run", func() bool { return u.status().Counts[1].State == "RUNNING" })
		time.Sleep(6 * time.Second)
	}
	hold()
	u.requeue(job)
	u.restart(job)
	hold()
	node := strings.TrimSpace(u.slurm("squeue", "-h", "-j", job, "-o", "%N"))
	u.slurm("scontrol", "update", "node="+node, "state=down", "reason=test")
	u.await("the requeue", func() bool { return u.status().Counts[1].State == "PENDING" })
	u.restart(job)
	hold()
	u.run(0, "cancel", "results/s")
	u.await("Slurm to forget the jobs", func() bool { return u.slurm("squeue", "-h", "-t", "all") == "" })
	if total := billed(); total < 18 {
		t.Errorf("Slurm has a record of only %v node-seconds", total)
	}
	u.agreesWith(billed(), 3)
}
