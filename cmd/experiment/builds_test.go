package main

import (
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func TestNoChildOfAKilledSweepWritesIntoTheNextRun(t *testing.T) {
	u := newUser(t)
	u.writeSweep(`if [ -e started ]; then sleep 0.3; echo t 1 >>out; exit; fi
sh -c 'trap "" TERM; touch started; while sleep 0.05; do echo t 9 >>out; done' &
wait`, `seconds: 't (\d+)', output: out`)
	killed := u.start("run", "s.yaml")
	u.await("the wrapper's child", u.exists("started"))
	testenv.Must(t, killed.Process.Kill())
	killed.exits(-1)
	if got := u.times(); got != "[1 1]" {
		t.Error(got)
	}
}

func TestALogThatFillsTheDiskGivesNoTime(t *testing.T) {
	u := newUser(t)
	unshare := testenv.Program(t, "unshare", "util-linux")
	const mount = "mkdir -p disk && mount -t tmpfs -o size=256k tmpfs disk"
	if u.startProgram(unshare, "-rm", "sh", "-c", mount).Wait() != nil {
		testenv.Skip(t, "this user cannot mount a small disk")
	}
	// The program frees the disk again, so that nothing but its log is cut.
	u.writeSweep("echo t 1; cat /dev/zero >disk/junk; seq 20000; sleep 0.2; rm disk/junk; echo t 5; exit 0",
		`seconds: 't (\d+)', match: last`)
	const script = mount + ` && "$0" run s.yaml --out disk/o; status=$?; cp -r disk/o kept; exit $status`
	u.startProgram(unshare, "-rm", "sh", "-c", script, u.binary).exits(1).logs("the disk or quota is full")
	for _, r := range u.records("kept") {
		if r.Seconds != 0 {
			t.Errorf("%+v", r)
		}
	}
}

func TestATimeIsFoundBefore64MiBOfOutput(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.writeSweep("echo took 7; yes $(printf %0999d 0) | head -c 70000000; echo; echo took 2", `seconds: '^took (\d+)'`)
	if got := u.times("--set", "workers=[1]", "--set", "repeats=1"); got != "[7]" {
		t.Error(got)
	}
}

func TestEachJobMayBuildOtherBitsAndARebuildIsMeasuredAnew(t *testing.T) {
	u := newClusterUser(t)
	u.write("build", `#!/bin/sh
printf '#!/bin/sh\n# %s\necho t %s\n' "$(date +%N)" "$(cat source)" >new$$; chmod +x new$$; mv new$$ app$1`)
	u.write("source", "3")
	u.write("s.yaml", once+`workers: [1, 2]
backend: slurm
solvers: {name: command, argv: ['./app{workers}'], prepare: [./build, '{workers}', source], seconds: 't (\d+)'}`)
	for _, want := range []string{"[3 3]", "[4 4]"} {
		if got := u.times(); got != want || strings.Contains(u.read("results/s/summary.md"), "builds") {
			t.Errorf("%s, want %s\n%s", got, want, u.read("results/s/summary.md"))
		}
		u.run(0, "submit", "s.yaml").logs("Nothing to submit")
		u.write("source", "4")
	}
	u.writeSweep("echo t 5", `seconds: 't (\d+)'`)
	u.sweep(0)
	u.write("app", "#!/bin/sh\necho t 6")
	u.run(0, "submit", "s.yaml").logs(`"./app" has changed`)
	u.awaitEmptyQueue()
	if got := u.summary("results/s").Series[0].Points[0].Seconds; got != 6 {
		t.Error(got)
	}
}
