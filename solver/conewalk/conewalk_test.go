package conewalk_test

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/alfamove"
	"lpscale/solver/conewalk"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
)

func TestMain(m *testing.M) {
	testenv.SeedRapid()
	os.Exit(m.Run())
}

func checkOptimum(t *testing.T, name string, p *lp.Problem, want float64) {
	t.Helper()
	r, err := conewalk.Solver{}.Solve(t.Context(), p)
	testenv.Must(t, err)
	if _, err := r.Verify(p, 1e-9); err != nil || r.Status != solver.Optimal || len(r.Dual) != len(p.RowLo) {
		t.Errorf("%s: %s %s: %v", name, r.Status, r.Reason, err)
	} else if got := p.Objective(r.X); solvertest.Error(got, want) > 1e-8 {
		t.Errorf("%s: %v, want %v", name, got, want)
	}
}

func TestPublicProblems(t *testing.T) {
	for _, file := range testenv.Problems(t) {
		p, _, err := lpfile.Read(file.Path)
		testenv.Must(t, err)
		checkOptimum(t, file.Name, p, file.Minimum)
		p.Start = nil
		if strings.Contains(file.Path, "NetLib") {
			if len(p.C) < 1000 { // more equalities than that take the dense factors half a minute
				checkOptimum(t, "the dual of "+file.Name, solvertest.Dual(p), file.Minimum)
			}
			for seed := range uint64(3) {
				name := fmt.Sprint(file.Name, " in the units of seed ", seed)
				checkOptimum(t, name, solvertest.InOtherUnits(p, seed, 2), file.Minimum)
			}
		}
	}
}

func TestLargeGeneratedProblems(t *testing.T) {
	for _, g := range []generators.Generator{
		generators.KleeMinty{N: 20},
		generators.KleeMinty{N: 22},
		generators.Hypercube{N: 1000},
	} {
		p := g.Build()
		checkOptimum(t, fmt.Sprint(g), p, *p.Known)
	}
}

// The same points after each move mean the same directions.
func TestDirectionsAreTheEnumeratedOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := solvertest.Polytope(t)
		blocksGradient := func(h lp.Halfspace) bool { return h.B == 0 && floats.Dot(h.A, p.C) >= 0 }
		if !slices.ContainsFunc(p.Halfspaces(), blocksGradient) {
			t.Skip("the gradient is strictly inside the cone")
		}
		for moves, status := 1, solver.Limit; status == solver.Limit; moves++ {
			want, err := solvertest.Solve(alfamove.Solver{Projection: "exact", MaxIterations: moves}, p, 1)
			testenv.Must(t, err)
			got, err := conewalk.Solver{MaxIterations: moves}.Solve(t.Context(), p)
			testenv.Must(t, err)
			status = want.Status
			if got.Status != status || !floats.EqualApprox(got.X, want.X, 1e-9) {
				t.Fatalf("after %d moves %s at %v, want %s at %v", moves, got.Status, got.X, status, want.X)
			}
		}
	})
}

func TestEveryStatusHasACertificate(t *testing.T) {
	seen := map[solver.Status]int{}
	for seed := range uint64(3000) {
		p := solvertest.General(seed)
		r, err := conewalk.Solver{}.Solve(t.Context(), p)
		testenv.Must(t, err)
		if _, err := r.Verify(p, 1e-9); err != nil {
			t.Errorf("seed %d: %s %s: %v", seed, r.Status, r.Reason, err)
		}
		seen[r.Status]++
	}
	if min(seen[solver.Optimal], seen[solver.Infeasible], seen[solver.Unbounded]) < 100 {
		t.Errorf("some status is too rare: %v", seen)
	}
}

func TestAlFaMoveGetsItsStartFromPhaseOne(t *testing.T) {
	for seed := range uint64(500) {
		p := solvertest.General(seed)
		want, err := conewalk.Solver{}.Solve(t.Context(), p)
		testenv.Must(t, err)
		got, err := solvertest.Solve(alfamove.Solver{Projection: "exact"}, p, 2)
		testenv.Must(t, err)
		if _, err := got.Verify(p, 1e-9); err != nil || got.Status != want.Status {
			t.Errorf("seed %d: %s, want %s: %v", seed, got.Status, want.Status, err)
		}
	}
}

func ExampleSolver_Solve() {
	p := generators.Hypercube{N: 100}.Build()
	result, err := conewalk.Solver{}.Solve(context.Background(), p)
	fmt.Printf("%s %.0f %v\n", result.Status, p.Objective(result.X), err)
	// Output: optimal 1009900 <nil>
}
