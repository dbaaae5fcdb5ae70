package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lpscale/configs"
	"lpscale/harness/analysis"
	"lpscale/internal/testenv"
)

func repoFile(t *testing.T, name string) string {
	path, err := filepath.Abs("../../" + name)
	testenv.Must(t, err)
	return path
}

func TestCheckPassesTheCommittedBaselineAndFailsBlockSchedule(t *testing.T) {
	parallel(t)
	u := newUser(t)
	baseline := repoFile(t, "results/baseline")
	u.run(0, "run", "regression", "--no-plots")
	u.run(0, "check", "results/regression", "--baseline", baseline).prints("Passed")
	u.run(0, "run", "regression", "--no-plots", "--set", "solvers.schedule=block")
	u.run(1, "check", "results/regression", "--baseline", baseline).
		prints("REGRESSION  peak speedup", "efficiency at L=16")
	p := u.run(1, "check", "results/regression/summary.json", "--baseline", baseline+"/summary.json", "--json")
	var c analysis.Comparison
	testenv.Must(t, json.Unmarshal(p.stdout.Bytes(), &c))
	if c.Passed || len(c.Changes) == 0 || !c.Changes[0].Predicted {
		t.Errorf("%+v", c)
	}
	u.run(0, "run", "regression", "--no-plots", "--backend", "local", "--set", "workers=[1,2]")
	u.run(2, "check", "results/regression", "--baseline", baseline).logs("measured and predicted")
	u.run(2, "check", "results/regression", "--baseline", "absent")
}

func TestTheWorkClockGivesTheSameTimesInEveryRunAndTheSameAnswersAsLocal(t *testing.T) {
	parallel(t)
	u := newUser(t)
	args := []string{"hypercube:10", "--solver", "alfamove"}
	want := u.solve(args...)
	simulated := slices.Concat(args, []string{"--backend", "sim", "--set", "sim.clock=work", "--workers", "50"})
	first := u.solve(simulated...)
	second := u.solve(append(simulated, "--set", "kernel=portable")...)
	if first.Seconds != second.Seconds || !first.Predicted || !slices.Equal(first.X, want.X) {
		t.Errorf("%+v\n%+v", first, second)
	}
}

func TestRefineBracketsThePeakAndResumes(t *testing.T) {
	parallel(t)
	u := newUser(t)
	args := []string{"run", "regression", "--no-plots", "--set", "workers=[1,8,32]", "--set", "refine=6"}
	args = append(args, "--set", "sim.machine=ethernet-1g")
	u.run(0, args...)
	s := u.summary("results/regression").Series[0]
	peak := slices.IndexFunc(s.Points, func(p analysis.Point) bool { return p.Workers == s.Boundary.Workers })
	if len(s.Points) != 9 || !s.Boundary.Reached || s.Points[peak+1].Workers-s.Points[peak-1].Workers > 64 {
		t.Errorf("%+v", s.Points)
	}
	u.run(0, args...).logs("Nothing to run")
}

func TestACalibratedProfileCanBeSimulated(t *testing.T) {
	u := newMPIUser(t)
	for _, backend := range []string{"local", "mpi"} {
		u.run(0, "calibrate", "--backend", backend, "-o", "sub.yaml").prints("measured between two " + backend)
		u.run(0, "run", "regression", "--no-plots",
			"--set", "workers=[1,2]", "--set", "sim.machine=[sub.yaml,tornado]").
			prints("sim [sub,clock=work]", "tornado")
	}
	u.write("sub.yaml", "latency: 1e-6\nband_width: 1e9")
	u.run(2, "run", "regression", "--set", "sim.machine=sub.yaml").logs(`sub.yaml:2: unknown key "band_width"`)
}

func TestEveryShippedFilePlans(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for _, name := range configs.Experiments() {
		u.run(0, "run", name, "--dry-run")
		p := u.run(0, "run", name, "--dry-run", "--backend", "slurm").prints("node-hours")
		if source, _ := configs.Source(name); strings.Contains(source, "\nslurm:") &&
			strings.Contains(p.stderr.String(), "cannot fit") {
			t.Errorf("%s: %s", name, &p.stderr)
		}
	}
	for _, name := range configs.Machines() {
		u.run(0, "run", "regression", "--dry-run", "--set", "sim.machine="+name)
		source, _ := configs.Machine(name)
		if strings.Count(source, ": assumed")+strings.Count(source, ": from the paper") != 5 {
			t.Errorf("%s does not say where each value is from", name)
		}
	}
}

func TestABrowserShowsPredictedAndMeasuredOnOnePage(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("times.csv", "series,np,time\n<script>document.title='x'</script>,1,8\nmine,1,8\nmine,64,1\nmine,128,2\n")
	u.run(0, "run", "regression", "--no-plots", "--set", "sim.machine=ethernet-1g")
	u.run(0, "report", "results/regression", "times.csv", "--out", "both")
	for _, name := range []string{"summary.csv", "summary.md", "summary.tex", "plots/speedup.svg"} {
		u.contains(u.read("both/"+name), "predicted", "mine")
	}
	u.contains(u.read("both/plots/speedup.svg"), "stroke-dasharray:5,3")
	browser := u.browse("both/report.html").prints(
		"Predicted speedup peaks at L=",
		"Speedup peaks at L=64 (8.00×); at L=128 a run takes 2 times as long.",
		`src="data:image/svg`,
		"Provenance",
		"&lt;script&gt;",
	)
	dom := browser.stdout.String()
	if strings.Contains(dom, "<script") || strings.Contains(dom, "http://") || strings.Contains(dom, "https://") {
		t.Error("the page holds a script or needs another file")
	}
}

func TestTheNewtonPapersTimesGiveItsSpeedups(t *testing.T) {
	parallel(t)
	u := newUser(t)
	path := filepath.Join(filepath.Dir(testenv.Problems(t)[0].Path), "../../timings/newton-paper.csv")
	data, err := os.ReadFile(path)
	if err != nil {
		testenv.Skip(t, "timings/newton-paper.csv is not beside LPSCALE_PROBLEMS")
	}
	u.run(0, "report", path, "--out", "o", "--no-plots").prints("boundary is ≥ 64", "boundary is ≥ 144")
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	testenv.Must(t, err)
	for _, s := range u.summary("o").Series {
		for _, p := range s.Points {
			var printed float64
			rows = rows[1:]
			// The paper cuts or rounds to two decimals, from times that it also rounds.
			_, err := fmt.Sscan(rows[0][3], &printed)
			if err != nil || rows[0][0] != s.Problem || p.Speedup < printed-0.015 || p.Speedup > printed+0.015 {
				t.Errorf("%v: got %s %+v", rows[0], s.Problem, p)
			}
		}
	}
	if len(rows) != 1 {
		t.Errorf("%d rows were not reported", len(rows)-1)
	}
}
