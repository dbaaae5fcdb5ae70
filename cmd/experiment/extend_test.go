package main

import (
	"fmt"
	"testing"

	"lpscale/internal/solvertest"
)

func TestAnOutsideModuleSweepsItsOwnSolverAndGenerator(t *testing.T) {
	u := newClusterUser(t)
	module := repoFile(t, "examples/knapsack")
	u.binary = u.path("knapsack")
	u.startProgram("go", "build", "-C", module, "-tags", "mpi", "-o", u.binary).exits(0)
	u.run(0, "schema").prints(`"bisect"`, "Halvings of the price's interval (default 50)", "Number of items")

	sweep := []string{"run", module + "/sweep.yaml", "--set", "repeats=1", "--set", "warmup=0", "--no-plots"}
	u.run(0, append(sweep, "--backend", "local,sim,mpi,slurm")...)
	runs := map[string]int{}
	for _, r := range u.records("results/sweep") {
		runs[r.Backend]++
		if !r.Verification.Passed || r.Iterations != 48 || r.Options != "steps=48" {
			t.Errorf("%+v", r)
		}
	}
	if got := fmt.Sprint(runs); got != "map[local:2 mpi:2 sim:5 slurm:2]" {
		t.Error(got)
	}

	got := u.solve("knapsack:100", "--solver", "bisect", "--backend", "mpi", "--workers", "3")
	want := u.solve("knapsack:100", "--solver", "conewalk")
	if solvertest.Error(*got.Objective, *want.Objective) > 1e-9 {
		t.Errorf("bisect finds %v, and conewalk %v", *got.Objective, *want.Objective)
	}
	u.run(1, append(sweep, "--set", "solvers.steps=3")...).prints("failed verification")
	u.run(2, append(sweep, "--set", "solvers.steps=0")...).logs("write at least 1")
	u.run(2, "solve", "hypercube:4", "--solver", "bisect").logs("takes one constraint")
}
