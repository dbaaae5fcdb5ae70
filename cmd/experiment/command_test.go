package main

import (
	"os"
	"strings"
	"testing"

	"lpscale/harness/store"
)

func TestTheShippedCommandExampleRuns(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.run(0, "run", "command", "--set", "repeats=1", "--set", "warmup=0", "--no-plots").
		prints("sums:size=4, command", "sums:size=8")
}

func TestACommandsArgumentsPassThroughNoShell(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("sub/app", `#!/bin/sh
printf '<%s>\n' "$@" "$MINE" "$OMP_NUM_THREADS"
echo "Elapsed time: $((12 / $1))e-3."
`)
	u.write("sub/s.yaml", `
solvers:
  - name: command
    argv: [./app, "{workers}", "{word}", "a b; touch x", "{{braces}}"]
    env: {MINE: "{workers}!"}
    params: {word: "$(touch x) '{workers}' *"}
    seconds: 'Elapsed time: ([0-9.eE+-]+)'
workers: [1, 3]
repeats: 1
`)
	u.run(0, "run", "sub/s.yaml", "--no-plots")
	for _, r := range u.records("results/s") {
		if r.Workers == 3 {
			const want = "<3>\n<$(touch x) '{workers}' *>\n<a b; touch x>\n<{braces}>\n<3!>\n<3>\n"
			u.contains(u.read("results/s/"+r.Log), want)
		}
	}
	if _, err := os.Stat(u.path("sub/x")); err == nil || u.summary("results/s").Series[0].Points[1].Speedup != 3 {
		t.Errorf("%v, %+v", err, u.summary("results/s"))
	}
}

func TestAFailingCommandIsAFailedRunAndLeavesNoChildren(t *testing.T) {
	parallel(t)
	for script, want := range map[string]store.Status{
		"echo t=1 right; exit 3": store.Failed,
		"echo right":             store.Failed,
		"echo t=0 right":         store.Failed,
		"echo t=1 wrong":         store.Wrong,
		"echo t=1 right; trap '' TERM; sleep 1000 ;": store.Timeout,
	} {
		u := newUser(t)
		u.write("app", "#!/bin/sh\necho kept\nsleep 1000 &\nsetsid sleep 1000 &\n"+script)
		u.write("s.yaml", `
solvers: {name: command, argv: [./app, "{workers}"], seconds: 't=(\S+)', expect: right}
workers: 1
repeats: 1
timeout: 2s
`)
		u.run(1, "run", "s.yaml")
		failed := u.summary("results/s").Failed
		if len(failed) != 1 || failed[0].Status != want ||
			!strings.HasPrefix(u.read("results/s/"+failed[0].Log), "kept") || len(u.processes()) > 0 {
			t.Errorf("%s: %+v; left %v", script, failed, u.processes())
		}
	}
}

func TestProgramsAreDistinguishedByTheirFoldersAndScripts(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("v1/app.sh", "echo 1e-3")
	u.write("v2/app.sh", "echo 9e-3")
	u.write("s.yaml", `
solvers: {name: command, argv: [sh, app.sh, "{workers}"], dir: [v1, v2], seconds: '(.+)'}
workers: 1
repeats: 1
`)
	u.run(0, "run", "s.yaml", "--no-plots")
	if s := u.summary("results/s").Series; len(s) != 2 || s[0].Base.Seconds != 1e-3 || s[1].Base.Seconds != 9e-3 {
		t.Errorf("%+v", s)
	}
	u.write("v1/app.sh", "echo 5e-3")
	u.run(0, "run", "s.yaml", "--no-plots", "--set", "workers=[1,2]", "--reuse").
		logs("reusing 1 stored run", "2 different builds")
	u.write("t.csv", "L,time\n1,2")
	u.run(2, "report", "t.csv", "--out", "results/s").logs("holds another sweep")
	u.write("mixed.yaml", `
problems: "hypercube:4"
solvers: [alfamove, {name: command, argv: [echo, "{workers}"]}]
workers: 64
`)
	u.run(2, "submit", "mixed.yaml", "--dry-run").logs("two sweeps")
}

func TestAnMPICommandGetsItsRanks(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.write("s.yaml", `
solvers: {name: command, argv: [printenv, OMPI_COMM_WORLD_SIZE], seconds: '^(\d+)$', ranks: workers+1}
workers: [1, 3]
repeats: 1
warmup: 0
`)
	u.run(2, "run", "s.yaml").logs("use the mpi backend")
	u.run(0, "run", "s.yaml", "--backend", "mpi", "--no-plots")
	if points := u.summary("results/s").Series[0].Points; points[0].Seconds != 2 || points[1].Seconds != 4 {
		t.Errorf("%+v", points)
	}
}

func TestWeakScalingPairsSizesWithWorkerCounts(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", `
solvers: {name: command, argv: [echo, "{size}", "{workers}"], params: {size: [16, 8, 10]}, seconds: '^(\d+) '}
workers: [4, 1, 2]
scaling: weak
repeats: 1
`)
	u.run(0, "run", "s.yaml", "--no-plots").prints("weak-scaling efficiency is 50.0% at L=4")
	p := u.summary("results/s").Series[0].Points[1]
	if p.Efficiency != 0.8 || p.Problem != "echo:size=10" || len(u.records("results/s")) != 3 {
		t.Errorf("%+v", p)
	}
	u.run(0, "report", "results/s", "--all", "--no-plots").prints("weak-scaling efficiency is 50.0% at L=4")
	u.run(0, "run", "s.yaml", "--no-plots", "--out", "other", "--set", "solvers.params.size=[16, 8, 9]")
	u.run(2, "check", "other", "--baseline", "results/s").logs("same sizes")
	u.run(2, "run", "s.yaml", "--set", "workers=[1,2]").logs("s.yaml:2:", "3 sizes and 2 different counts")
	u.write("lp.yaml", smallSweep+"scaling: weak")
	u.run(0, "run", "lp.yaml", "--no-plots").prints("hypercube:6 to hypercube:8")
}
