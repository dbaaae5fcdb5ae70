package fejer

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"lpscale/generators"
	"lpscale/internal/option"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
	"lpscale/solver/conewalk"
	"lpscale/solver/lp"
)

func solved(t *testing.T, s Solver, p *lp.Problem, workers int) solver.Result {
	t.Helper()
	r, err := solvertest.Solve(s, p, workers)
	testenv.Must(t, err)
	want, err := conewalk.Solver{}.Solve(t.Context(), p)
	testenv.Must(t, err)
	if _, err := r.Verify(p, 1e-6); err != nil || solvertest.Error(p.Objective(r.X), p.Objective(want.X)) > 1e-6 {
		t.Errorf("%s: %s %v, want %v: %v", p.Name, r.Reason, p.Objective(r.X), p.Objective(want.X), err)
	}
	return r
}

func TestConvergesWithinIterationLimits(t *testing.T) {
	t.Log("hypercube:20", solved(t, Solver{MaxIterations: 3000}, generators.Hypercube{N: 20}.Build(), 1).Iterations)
	t.Log("klee-minty:5", solved(t, Solver{MaxIterations: 200}, generators.KleeMinty{N: 5}.Build(), 1).Iterations)
	var cycles []int
	for seed := 1; seed <= 16; seed++ {
		p := generators.Random{N: 20, Cuts: 10, Seed: seed}.Build()
		cycles = append(cycles, solved(t, Solver{}, p, 1).Iterations)
	}
	t.Log("random 30×20", slices.Min(cycles), "to", slices.Max(cycles))
}

func TestMomentumSavesCycles(t *testing.T) {
	p := generators.Hypercube{N: 6}.Build()
	with := solved(t, Solver{}, p, 1)
	without := solved(t, Solver{Momentum: new(false), Lambda: 1.5}, p, 1)
	if 2*with.Iterations > without.Iterations {
		t.Errorf("%d cycles with, %d without", with.Iterations, without.Iterations)
	}
}

func TestStallFallsBackToOneStep(t *testing.T) {
	p := generators.Random{N: 8, Cuts: 6, Seed: 1}.Build()
	if r := solved(t, Solver{K: 50, R: 100, S: 100}, p, 1); len(r.Warnings) != 1 {
		t.Errorf("warnings %q", r.Warnings)
	}
}

func TestResultsIndependentOfWorkersAndBackend(t *testing.T) {
	p := generators.Hypercube{N: 7}.Build()
	cluster := sim.Cluster{Machine: sim.Machine{Bandwidth: 1e9, Rate: 1e9}, CountWork: true}
	for _, s := range []Solver{{}, {K: 3, R: 2, S: 3}} {
		want := solved(t, s, p, 1)
		for _, workers := range []int{2, 3, 7, 20} {
			var simulated solver.Result
			testenv.Must(t, cluster.Run(t.Context(), workers, solvertest.Body(s, p, &simulated)))
			if got := solved(t, s, p, workers); !slices.Equal(got.X, want.X) || !slices.Equal(simulated.X, want.X) {
				t.Errorf("%+v at L=%d: %v and %v, want %v", s, workers, got.X, simulated.X, want.X)
			}
		}
	}
	if !slices.Equal(solved(t, Solver{R: 2, S: 3}, p, 2).X, solved(t, Solver{}, p, 1).X) {
		t.Error("with k=1 the blocks changed the result")
	}
}

func TestGeneralProblemsAreSolvedOrEndWithLimit(t *testing.T) {
	for seed := range uint64(200) {
		p := solvertest.General(seed)
		s := Solver{MaxIterations: 20000}
		if want, _ := (conewalk.Solver{}).Solve(t.Context(), p); want.Status == solver.Optimal {
			solved(t, s, p, 1)
		} else if r, err := solvertest.Solve(s, p, 1); err != nil || r.Status != solver.Limit {
			t.Errorf("seed %d is %s, but got %s, %v", seed, want.Status, r.Status, err)
		}
	}
}

// withCycle calls use with a function that runs one cycle.
func withCycle(t testing.TB, s Solver, use func(func())) {
	testenv.Must(t, option.Complete(&s))
	testenv.Must(t, local.Run(t.Context(), 1, func(_ context.Context, c comm.Comm) (err error) {
		cy := newCycler(s, c, newScaled(generators.Random{N: 20, Cuts: 10}.Build().Canonical()))
		use(func() { err = cy.cycle() })
		return err
	}))
}

func TestCycleDoesNotAllocate(t *testing.T) {
	for _, s := range []Solver{{}, {K: 3}} {
		withCycle(t, s, func(cycle func()) {
			if n := testing.AllocsPerRun(10, cycle); n != 0 {
				t.Errorf("%v allocations", n)
			}
		})
	}
}

func BenchmarkFejerCycle(b *testing.B) {
	withCycle(b, Solver{}, func(cycle func()) {
		solvertest.ReportInner(b, 10000, cycle)
	})
}

func ExampleSolver() {
	p := generators.KleeMinty{N: 5}.Build()
	result, err := solvertest.Solve(Solver{}, p, 2)
	fmt.Printf("%s %.1f %v\n", result.Status, p.Objective(result.X), err)
	// Output: optimal 3125.0 <nil>
}
