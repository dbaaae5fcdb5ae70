package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lpscale/harness"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
)

const everyKind = `NAME
OBJSENSE MAX
ROWS
 N gain
 L a
 G b
 E c
COLUMNS
 x gain 1 a 1
 x b 1
 y gain 2 a 1
 y c 1
 z gain -1 c -1
 w gain 1 b 3
 v gain 0
RHS
 r gain -7 a 10
 r b -2 c 0.1
RANGES
 r b 6
BOUNDS
 FR s x
 LO s y -3
 UP s y 4
 MI s w
 UP s w -1
 FX s v 2
ENDATA
`

func TestGLPKReadsWhatGenerateWrites(t *testing.T) {
	parallel(t)
	u := newUser(t)
	glpk := testenv.Program(t, "glpsol", "glpk-utils")
	objectiveLine := regexp.MustCompile(`(?m)^s bas .* (\S+)$`)
	u.write("kinds.mps", everyKind)
	for _, problem := range []string{"hypercube:16", "klee-minty:9", "random:n=10,cuts=8", "kinds.mps"} {
		want := -*u.solve(problem).Objective
		u.run(0, "generate", problem, "-o", "p.mps")
		u.startProgram(glpk, "p.mps", "-w", "p.sol").exits(0).prints("OPTIMAL")
		got, err := strconv.ParseFloat(objectiveLine.FindStringSubmatch(u.read("p.sol"))[1], 64)
		if err != nil || solvertest.Error(got, want) > 1e-12 {
			t.Errorf("%s: GLPK finds %v, want %v", problem, got, want)
		}
		for _, file := range []string{"p.mps.gz", "p.mtx"} {
			u.run(0, "generate", problem, "-o", file)
			if solvertest.Error(*u.solve(file).Objective, want) > 1e-12 {
				t.Errorf("%s changed as %s", problem, file)
			}
		}
	}
}

func TestSolveExits1WithACertificateWhereThereIsNoOptimum(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for want, kind := range map[string]string{"infeasible": "L", "unbounded": "G"} {
		u.write("p.mps", "ROWS\n N c\n "+kind+" r\nCOLUMNS\n x c -1 r 1\n y r 1\nRHS\n b r -1\nENDATA")
		for _, name := range []string{"conewalk", "alfamove"} {
			var s harness.Solution
			testenv.Must(t, json.Unmarshal(u.run(1, "solve", "p.mps", "--json", "--solver", name).stdout.Bytes(), &s))
			if string(s.Status) != want || !s.Verification.Passed || s.Objective != nil {
				t.Errorf("%s: %+v", name, s)
			}
		}
	}
}

func TestTheReportComparesParallelSolversWithConewalk(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", `
problems: hypercube:12
solvers: [conewalk, {name: alfamove, kernel: portable}]
workers: [1, 2]
repeats: 3
`)
	u.run(0, "run", "s.yaml").prints("Beats conewalk (")
	u.contains(u.read("results/s/plots/runtime.svg"), "conewalk")
	for _, r := range u.records("results/s") {
		if r.Solver == "conewalk" && r.Workers != 1 || r.Solver == "alfamove" && r.Provenance.Kernel != "portable" {
			t.Errorf("%+v", r)
		}
	}
}

func TestEveryNewtonSchemeUnderMPIGivesTheSameBitsAsLocal(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.write("s.yaml", `
problems: "sparse:m=23,n=401,density=0.2"
solvers: {name: newton, scheme: [column, row, cell, mirror, matrixfree], hessian: dense}
workers: [1, 2, 4, 6, 7]
repeats: 1
warmup: 0
backend: [local, mpi]
`)
	u.run(0, "run", "s.yaml", "--verbose").prints("linear: speedup", "rest: speedup", "speedup-phases")
	objectives := map[string]float64{}
	for _, r := range u.records("results/s") {
		point := r.Options + strconv.Itoa(r.Workers)
		other, ok := objectives[point]
		if ok && other != *r.Objective || r.Verification.Gap > 1e-9 || r.Ranks != r.Workers {
			t.Errorf("%+v", r)
		}
		objectives[point] = *r.Objective
	}
	if len(objectives) != 25 {
		t.Errorf("%d points", len(objectives))
	}
}

// The first line of each file gives its answer.
func TestEverySolverGivesTheRightAnswerOrALimit(t *testing.T) {
	files, err := filepath.Glob("testdata/lp/*.mps")
	testenv.Must(t, err)
	answers := map[string]float64{
		"alfamove-scaled-false-ray": -8, "column-only-in-bounds": 2, "fejer-penalty-1e6": 5,
		"newton-fejer-bounds-1e9": 51.0 / 14, "newton-narrow-wedge": 0.15, "objsense-before-name": 14,
		"star-comment-after-fields": 2,
	}
	if len(files) != len(answers)+3 {
		t.Fatal(files)
	}
	u := newUser(t)
	for _, file := range files {
		content, err := os.ReadFile(file)
		testenv.Must(t, err)
		u.write("p.mps", string(content))
		want := regexp.MustCompile(`Right answer: (\w+)`).FindStringSubmatch(string(content))[1]
		for _, choice := range []string{
			"conewalk", "edgewalk", "edgewalk --set candidates=all", "alfamove", "alfamove --set projection=exact",
			"alfamove --set kernel=plain", "fejer", "newton", "pursuit", "simplex",
		} {
			p := u.start(strings.Fields("solve p.mps --json --timeout 20s --solver " + choice)...)
			_ = p.Wait() // the status is in the JSON
			var s harness.Solution
			err := json.Unmarshal(p.stdout.Bytes(), &s)
			mayStop := !strings.Contains(choice, "walk") && !strings.Contains(s.Reason, "--timeout")
			switch {
			case err != nil:
				t.Errorf("%s, %s: %v\n%s", file, choice, err, &p.stderr)
			case s.Status == solver.Limit && mayStop && (s.Verification == nil || s.Verification.Claim == solver.Limit):
			case string(s.Status) != want || !s.Verification.Passed:
				t.Errorf("%s, %s: %s %s, want %s", file, choice, s.Status, s.Reason, want)
			case s.Status == solver.Optimal:
				optimum := answers[strings.TrimSuffix(filepath.Base(file), ".mps")]
				if solvertest.Error(*s.Objective, optimum) > 2*s.Verification.Tolerance {
					t.Errorf("%s, %s: %v, want %v", file, choice, *s.Objective, optimum)
				}
			}
		}
	}
}

func TestSolveChoosesTheSolverBySize(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for line, want := range map[string]string{
		"hypercube:100":                     "conewalk",
		"hypercube:400":                     "edgewalk",
		"hypercube:400 --solver conewalk":   "conewalk",
		"hypercube:10 --set candidates=all": "edgewalk",
	} {
		u.run(0, strings.Fields("solve "+line)...).prints("solver      " + want)
	}
}

func TestEdgewalkTakesOnePathOnEveryBackend(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.run(0, "generate", "sparse:m=30,n=200,density=0.2", "-o", "p.mps")
	var want harness.Solution
	for _, backend := range []string{"local", "sim", "mpi"} {
		for _, workers := range []string{"1", "2", "7"} {
			got := u.solve("p.mps", "--solver", "edgewalk", "--set", "candidates=all",
				"--backend", backend, "--workers", workers)
			if want.Path == nil {
				want = got
			}
			if len(got.Path) < 30 || !slices.Equal(got.Path, want.Path) || !slices.Equal(got.X, want.X) {
				t.Errorf("%s on %s goes %v, want %v", workers, backend, got.Path, want.Path)
			}
		}
	}
}

func TestEdgewalkWithOneCandidateIsAYardstick(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", `
problems: hypercube:50
solvers: {name: edgewalk, candidates: [1, 8, all]}
workers: [1, 2, 4]
backend: sim
sim: {clock: work, repeats: 1}
`)
	u.run(0, "run", "s.yaml", "--no-plots", "--verbose").
		prints("Beats edgewalk (", "No count beats the sequential edgewalk")
	if records := u.records("results/s"); len(records) != 7 {
		t.Errorf("%d runs", len(records))
	}
}

func TestASolveThatCannotStartOrFinishInventsNoFigures(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.run(2, "solve", "hypercube:30", "--solver", "pursuit", "--json").prints(`"status": "limit"`, "3^30 cells")
	u.run(2, "solve", "hypercube:6", "--set", "projection=exact").logs("conewalk has no option")
	u.run(2, "solve", "hypercube:6", "--set", "candidates=0").logs("--set", "or all")
	out := u.run(1, "solve", "hypercube:30", "--solver", "alfamove", "--timeout",
		"100ms").prints("limit").stdout.String()
	if strings.Contains(out, "seconds") {
		t.Error(out)
	}
}
