package pdhg_test

import (
	"testing"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/lp"
	"lpscale/solver/pdhg"
)

// Restarts and the primal weight change only how soon the answer comes, so these tests count steps.

// solveWithin solves a problem to nine digits, and fails the test if that takes more than some steps.
func solveWithin(t *testing.T, p *lp.Problem, steps int) solver.Result {
	t.Helper()
	r, err := solvertest.Solve(pdhg.Solver{Tolerance: 1e-9, MaxIterations: steps}, p, 1)
	testenv.Must(t, err)
	if _, err := r.Verify(p, 1e-9); err != nil || r.Status != solver.Optimal {
		t.Errorf("after %d steps, the status is %s (%v)", r.Iterations, r.Status, err)
	}
	return r
}

// The method takes 1,300 steps and 12 restarts. If it restarts only whenever 36% of the solve has passed, it takes
// 3,000 steps and 7 restarts.
func TestProgressMakesTheMethodRestart(t *testing.T) {
	r := solveWithin(t, generators.PageRank{N: 700, Seed: 1}.Build(), 2000)
	restarts := 0.0
	for _, f := range r.Figures {
		if f.Name == "restarts" {
			restarts = f.Value
		}
	}
	if restarts <= 7 {
		t.Errorf("the method made %v restarts in %d steps, want more than 7", restarts, r.Iterations)
	}
}

// The method takes 1,400 steps. With a fixed primal weight, it takes 57,200.
func TestSteeringThePrimalWeightSavesSteps(t *testing.T) {
	solveWithin(t, generators.Transport{N: 13, Seed: 1}.Build(), 10_000)
}
