package main

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func (u user) sweepsHPCC(args ...string) {
	u.Helper()
	testenv.Program(u, "hpcc", "hpcc")
	u.write("sweep.yaml", exampleFile(u.T, "hpcc/sweep.yaml"))
	u.write("hpccinf.template", exampleFile(u.T, "hpcc/hpccinf.template"))
	u.run(0, append([]string{"run", "sweep.yaml", "--no-plots", "--set", "repeats=1", "--set", "solvers.params.n=300"},
		args...)...)
	records := u.records("results/hpcc")
	for _, r := range records {
		u.contains(u.read("results/hpcc/"+r.Output), "HPL_N=300\n", "HPL_npcol="+strconv.Itoa(r.Workers)+"\n",
			"HPL_time="+strconv.FormatFloat(r.Seconds, 'g', -1, 64)+"\n")
	}
	if len(records) != 2 || u.exists("hpccoutf.txt")() {
		u.Errorf("%+v", records)
	}
}

func TestHPCCIsSweptUnderMPI(t *testing.T) {
	parallel(t)
	newMPIUser(t).sweepsHPCC()
}

func TestHPCCIsSweptThroughSlurm(t *testing.T) { newClusterUser(t).sweepsHPCC("--backend", "slurm") }

// writeSweep writes one of a shell script, with further keys for its command.
func (u user) writeSweep(script, keys string) {
	u.write("app", "#!/bin/sh\n"+script)
	u.write("s.yaml", "workers: [2, 1]\nrepeats: 2\nwarmup: 0\ntimeout: 0:04:10\n"+
		"solvers: {name: command, argv: [./app, '{workers}'], "+keys+"}")
}

func (u user) times(args ...string) string {
	u.Helper()
	u.run(0, append([]string{"run", "s.yaml", "--no-plots"}, args...)...)
	var times []float64
	for _, s := range u.summary("results/s").Series {
		for _, p := range s.Points {
			times = append(times, cmp.Or(p.Rate, p.Seconds))
		}
	}
	return fmt.Sprintf("%.4g", times)
}

func TestUnitsRatesAndMatches(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for keys, want := range map[string]string{
		`seconds: 't (.*)', unit: ms`:                                          "[0.005 0.005]",
		`seconds: 't (.*)', unit: min, match: first`:                           "[120 120]",
		`seconds: 't (.*)', unit: us, match: last`:                             "[1e-06 2e-06]",
		`seconds: 't (.*)', match: sum`:                                        "[8 9]",
		`seconds: 'clock (.*)', unit: ms`:                                      "[250 250]",
		`rate: 't (.*)', unit: GB/s`:                                           "[1 2]",
		`rate: 't (.*)', unit: GB/s, match: first`:                             "[2 2]",
		`seconds: '^(\d+)$', stdin: 'in{workers}'`:                             "[7 6]",
		`seconds: '^(\d+)$', stdin: x, templates: {x: t}, paired: {q: [3, 9]}`: "[9 3]",
	} {
		u.write("in1", "7\n")
		u.write("in2", "6\n")
		u.write("t", "{q}\n{\"json\": {{other}}}\n")
		u.writeSweep("echo t 2; echo t 5; echo t $1; echo clock 0:04:10; cat", keys)
		if got := u.times(); got != want {
			t.Errorf("%s: got %s, want %s", keys, got, want)
		}
	}
	u.writeSweep("echo t $((3 * $1))", `rate: 't (.*)', unit: GB/s`)
	u.run(0, "run", "s.yaml", "--no-plots", "--out", "o").
		prints("Ask for L=2: 100.0% efficiency, at a rate of 6.000 GB/s")
}

func TestAnEditedInputIsRunAgain(t *testing.T) {
	parallel(t)
	for file, keys := range map[string]string{
		"data.txt":     "inputs: ['d*.txt'], templates: {other: empty}",
		"./data.txt":   "inputs: data.txt",
		"template.txt": "templates: {data.txt: template.txt}",
	} {
		u := newUser(t)
		u.write("empty", "")
		u.writeSweep("cat data.txt", "seconds: '(.+)', "+keys)
		for _, content := range []string{"3", "4", "3"} {
			u.write(file, content)
			if got := u.times(); got != "["+content+" "+content+"]" || len(u.records("results/s")) > 8 {
				t.Errorf("%s: got %s for %s", keys, got, content)
			}
		}
	}
	u := newUser(t)
	u.writeSweep("echo >>data.txt", "inputs: data.txt")
	u.run(2, "run", "s.yaml").logs(`no file matches the input "data.txt"`)
	u.write("data.txt", "")
	u.run(1, "run", "s.yaml").logs("an input has changed during the sweep")
}

func TestOnlyWhatThisRunWroteCounts(t *testing.T) {
	parallel(t)
	for script, want := range map[string]string{
		"echo t $1 >>out": "[1 2]",
		"echo t $1 >out":  "[1 2]",
		"echo t 5 >out":   "[5 5]",
	} {
		u := newUser(t)
		u.write("out", "t 99\n")
		u.writeSweep("sleep 0.02; echo t 77; "+script, "seconds: 't (.*)', output: out")
		if got := u.times(); got != want {
			t.Errorf("%s: got %s, want %s", script, got, want)
		}
	}
	u := newUser(t)
	u.write("out", "t 99\n")
	u.writeSweep("true", "seconds: 't (.*)', output: out")
	u.run(1, "run", "s.yaml", "--no-plots").prints("wrote nothing")
}

func TestNoNameLeavesTheRunsFolder(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("t", "t 1")
	u.write("secret", "t 1")
	for keys, status := range map[string]int{
		"templates: {../escaped: t}":                                        2,
		"templates: {" + u.path("escaped") + ": t}":                         2,
		"templates: {x: t}, output: ../../../../secret":                     2,
		"templates: {x: t}, output: " + u.path("secret"):                    2,
		"templates: {'{p}': t}, params: {p: ../../../../escaped}":           1,
		"templates: {x: t}, output: '{p}', params: {p: ../../../../secret}": 1,
		"templates: {x: t}, output: link":                                   1,
	} {
		u.writeSweep("ln -s "+u.path("secret")+" link; touch "+u.path("secret"), "seconds: 't (.*)', "+keys)
		u.run(status, "run", "s.yaml", "--no-plots").logs("folder")
	}
	if u.exists("escaped")() {
		t.Error("a template was written outside")
	}
}

func TestPrepareRunsOnceForEachSetOfParameters(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("build", `#!/bin/sh
echo $1 >>built
printf '#!/bin/sh\necho t %s %s\n' $1 "$(cat source)" >app; chmod +x app`)
	u.write("source", "a")
	u.writeSweep("", `seconds: 't (\d+)', params: {n: [3, 4]}, prepare: [./build, '{n}']`)
	testenv.Must(t, os.Remove(u.path("app")))
	if got := u.times(); got != "[3 3 4 4]" || u.read("built") != "3\n4\n" {
		t.Errorf("%s after %q", got, u.read("built"))
	}
	if out := u.run(0, "run", "s.yaml", "--no-plots").stderr.String(); strings.Contains(out, "another build") {
		t.Error(out)
	}
	u.write("source", "b")
	u.run(0, "run", "s.yaml", "--no-plots").logs(`"./app" has changed`, "[8/8]")
	// Under weak scaling the sets take turns, and each overwrites the other's program.
	if got := u.times("--set", "scaling=weak", "--set", "solvers.params.n=[5, 6]"); got != "[6 5]" {
		t.Error(got)
	}
	u.write("build", "#!/bin/sh\n")
	u.run(0, "run", "s.yaml", "--no-plots", "--out", "same").logs("prepare left the same program")
	u.write("build", "#!/bin/sh\necho error: no compiler; exit 1")
	u.run(1, "run", "s.yaml", "--out", "o").logs("prepare (./build 3)", "no compiler")
}

func TestMistakesInACommandGetAdvice(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for keys, advice := range map[string]string{
		`seconds: "t (\d+)"`:                "single quotes",
		`prepare: [make, -T{workers}]`:      `as in "-T{workers}"`,
		`paired: {p: [1]}, env: {P: '{p}'}`: "1 value for 2 worker counts",
		`paired: {p: [1, 2]}`:               "never told paired.p",
		`seconds: '(.)', rate: '(.)'`:       "keep one",
		`seconds: '(.)', unit: GB/s`:        "no unit of time",
		`templates: {x: absent}`:            "cannot read the template",
	} {
		u.writeSweep("", keys)
		u.run(2, "run", "s.yaml").logs("s.yaml:5: ", advice)
	}
	u.writeSweep("", `params: {size: 8}, env: {N: '{size/workers}', M: '${HOME/a/b}'}`)
	out := u.run(0, "run", "s.yaml", "--no-plots").stderr.String()
	u.contains(out, "{size/workers}", "paired")
	if strings.Contains(out, "HOME") {
		t.Error(out)
	}
}

func TestAWeakReportShowsThePairedSizes(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.writeSweep("echo t 4", `seconds: 't (\d+)', paired: {n: [2000, 1000]}, env: {N: '{n}'}`)
	u.run(0, "run", "s.yaml", "--no-plots", "--set", "scaling=weak").prints("n=1000", "n=2000")
	u.run(0, "report", "results/s", "--no-plots").prints("n=1000", "n=2000")
}
