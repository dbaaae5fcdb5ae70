package main

import (
	"encoding/json"
	"regexp"
	"strconv"
	"testing"

	"lpscale/harness"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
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
	u := newMPIUser(t)
	u.write("s.yaml", `
problems: "sparse:m=23,n=401,density=0.2"
solvers: {name: newton, scheme: [column, row, cell, mirror, matrixfree], hessian: dense}
workers: [1, 2, 4, 6, 7]
repeats: 1
warmup: 0
backend: [local, mpi]
`)
	u.run(0, "run", "s.yaml").prints("linear: speedup", "rest: speedup", "speedup-phases")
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
