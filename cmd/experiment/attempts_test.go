package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/testenv"
	"lpscale/slurm"
)

// alternating writes a sweep of a program that, at L=2, runs the shell line bad in every second attempt.
// It keeps its count in a file that its arguments name.
func (u user) alternating(bad string) {
	u.write("count", "")
	u.write("app", "#!/bin/sh\n"+`if [ $1 = 2 ]; then echo >>$2; [ $(($(wc -l <$2) % 2)) = 0 ] || { `+bad+`; }; fi
echo "right in 0.00$((4 / $1))"`)
	u.write("s.yaml", `
solvers: {name: command, argv: [./app, "{workers}", count], expect: right, seconds: 'in (.+)'}
workers: [1, 2]
repeats: 4
warmup: 0
timeout: 300ms
`)
}

// resume runs the sweep until nothing is left to run, and returns the last run.
func (u user) resume(status int) *process {
	u.Helper()
	for range 5 {
		_ = u.start("run", "s.yaml", "--no-plots").Wait() // the last call is judged
	}
	p := u.run(status, "run", "s.yaml", "--no-plots")
	p.logs("Nothing to run")
	return p
}

func TestAWrongAnswerStaysOnRecordUntilTheProgramChanges(t *testing.T) {
	u := newUser(t)
	u.alternating("echo mistaken; exit")
	u.resume(1).prints("failed attempts").logs("4 failed attempts (4 at L=2)", "stays on record")
	s := u.summary("results/s")
	if p := s.Series[0].Points[1]; p.Runs != 4 || p.FailedAttempts != 4 || len(s.Failed) != 4 {
		t.Fatalf("%+v", s)
	}
	logs := map[string]bool{}
	for _, f := range s.Failed {
		logs[f.Log] = true
		u.contains(u.read("results/s/"+f.Log), "mistaken")
	}
	if len(logs) != 4 {
		t.Errorf("the attempts share logs: %v", logs)
	}
	for _, name := range []string{"summary.md", "summary.tex", "report.html"} {
		u.contains(u.read("results/s/"+name), "4 failed attempts")
	}
	u.run(1, "check", "results/s", "--baseline", "results/s").prints("runs at L=2 failed")
	u.run(1, "run", "s.yaml", "--no-plots", "--set", "repeats=1")

	u.write("app", "#!/bin/sh\necho right in 0.009")
	u.run(0, "run", "s.yaml", "--no-plots").prints("Earlier failed attempts")
	u.contains(u.read("results/s/summary.md"), "4 failed attempts", "0.009")
	u.run(0, "check", "results/s", "--baseline", "results/s").logs("current and baseline: ", "4 failed attempts")
}

func TestATimeoutCountsAsATimeUntilTheLimitIsRaised(t *testing.T) {
	u := newUser(t)
	u.alternating("sleep 0.5")
	u.resume(1).prints("≥ 0.1510", "≤ 0.026", "timed out").logs("raise timeout")
	if p := u.summary("results/s").Series[0].Points[1]; !p.Bound || p.FailedAttempts != 4 || len(p.Timeouts) != 4 {
		t.Errorf("%+v", p)
	}
	u.run(0, "run", "s.yaml", "--no-plots", "--set", "timeout=1m").logs("4 failed attempts")
	if p := u.summary("results/s").Series[0].Points[1]; p.Bound || p.Speedup != 2 || p.Timeouts != nil {
		t.Errorf("%+v", p)
	}
}

func TestARunThatTheUserEndsIsNotHeldAgainstTheProgram(t *testing.T) {
	u := newUser(t)
	u.alternating("kill $$")
	if p := u.resume(0); strings.Contains(p.stderr.String()+p.stdout.String(), "failed") {
		t.Errorf("%s%s", &p.stdout, &p.stderr)
	}
}

func TestTheNAMDCurvesKeepTheirPeaks(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for atoms, peak := range map[string]int{"20k": 32, "61k": 96, "465k": 96, "1400k": 384} {
		u.run(0, "report", testenv.PublicFile(t, "timings/namd-"+atoms+".csv"), "--out", "o", "--no-plots")
		if b := u.summary("o").Series[0].Boundary; !b.Reached || b.Workers != peak {
			t.Errorf("%s: %+v", atoms, b)
		}
	}
}

func TestRepeatsAreSplitAmongJobsThatSurviveFaults(t *testing.T) {
	u := newClusterUser(t)
	u.gated("--set", "slurm.jobs_per_count=3")
	var names []string
	status := u.status()
	jobs := slices.SortedFunc(slices.Values(status.Jobs), func(a, b slurm.Part) int {
		return cmp.Or(len(a.ID)-len(b.ID), strings.Compare(a.ID, b.ID))
	})
	for _, j := range jobs {
		names = append(names, j.Name)
	}
	if got := fmt.Sprint(names); got != "[L1-j1 L2-j1 L5-j1 L1-j2 L2-j2 L5-j2 L1-j3 L2-j3 L5-j3]" {
		t.Fatal(got)
	}
	submit := []string{"submit", "s.yaml", "--set", "slurm.jobs_per_count=3"}
	if out := u.run(0, submit...).stdout.String(); strings.Contains(out, "Queued") {
		t.Error(out)
	}
	u.run(2, "submit", "s.yaml").logs("still queued")

	// One job is cancelled while it waits. The running one is requeued, and then cancelled as it runs.
	running := status.Counts[1].ID
	u.slurm("scancel", jobs[6].ID)
	u.requeue(running)
	testenv.Must(t, os.Remove(u.path("waiting1")))
	u.restart(running)
	u.await("the run again", u.exists("waiting1"))
	u.slurm("scancel", running)
	u.awaitEmptyQueue()
	u.completes(submit[2:]...)

	s := u.summary("results/s").Series[0]
	for _, p := range s.Points {
		if len(slices.Compact(p.Jobs)) != 3 || p.SecondsLow == 0 || p.FailedAttempts > 0 {
			t.Errorf("%+v", p)
		}
	}
	if warnings := strings.Join(s.Warnings, "\n"); strings.Contains(warnings, "allocations") ||
		strings.Contains(warnings, "failed") {
		t.Error(warnings)
	}
}

func TestFewerRepeatsDropNoFailure(t *testing.T) {
	for name, bad := range map[string]string{"timeout": "sleep 0.5", "crash": "exit 3"} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.alternating(bad)
			u.write("count", "\n") // the first attempt goes well
			u.run(1, "run", "s.yaml", "--no-plots")
			u.run(1, "run", "s.yaml", "--no-plots", "--set", "repeats=1").logs("Nothing to run", "raise repeats")
			if s := u.summary("results/s"); len(s.Failed) != 2 || len(s.Retried) > 0 {
				t.Errorf("%+v", s)
			}
		})
	}
}

func TestWrongAnswersUnderAnotherConfigurationAreNamed(t *testing.T) {
	u := newUser(t)
	u.alternating(`[ -n "$A" ] || { echo mistaken; exit; }`)
	u.run(1, "run", "s.yaml", "--no-plots")
	u.run(0, "run", "s.yaml", "--no-plots", "--set", "solvers.env.A=1").logs("of which 2 gave a wrong answer")
}
