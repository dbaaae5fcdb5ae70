package alfamove

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/alfamove/internal/kernel"
	"lpscale/solver/comm"
	"lpscale/solver/comm/sim"
	"lpscale/solver/conewalk"
	"lpscale/solver/lp"
)

func TestMain(m *testing.M) {
	testenv.SeedRapid()
	os.Exit(m.Run())
}

// eachVariant runs a test under every projection and every kernel of this processor.
func eachVariant(t *testing.T, test func(*testing.T, Solver)) {
	names := []string{"plain"}
	for _, k := range kernel.Available() {
		names = append(names, k.Name)
	}
	for _, projection := range []string{"iterative", "exact"} {
		for _, name := range names {
			t.Run(projection+"/"+name, func(t *testing.T) { test(t, Solver{Projection: projection, Kernel: name}) })
		}
	}
}

func solved(t *testing.T, s Solver, p *lp.Problem, workers int) solver.Result {
	t.Helper()
	r, err := solvertest.Solve(s, p, workers)
	testenv.Must(t, err)
	if _, err := r.Verify(p, 1e-12); err != nil {
		t.Fatalf("%s %s: %v", r.Status, r.Reason, err)
	}
	return r
}

func checkPath(t *testing.T, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return solvertest.Error(a, b) <= 1e-12 }) {
		t.Errorf("objective path is %v, want %v", got, want)
	}
}

func TestKleeMintyTakes2nMinus1Iterations(t *testing.T) {
	testenv.Long(t)
	eachVariant(t, func(t *testing.T, s Solver) {
		from, to := 5, 6
		if testenv.IsSlow() {
			to = 7
		}
		if s.Projection == "exact" {
			from, to = 2, 12
		}
		for n := from; n <= to; n++ {
			r := solved(t, s, generators.KleeMinty{N: n}.Build(), 1)
			if r.Iterations != 2*n-1 {
				t.Errorf("n=%d: %d iterations", n, r.Iterations)
			}
			if n == 5 {
				want := []float64{0, 106.25, 132.8125, 324.375, 330.9375, 796.5625, 812.1875, 1843.4375, 1875, 3125}
				checkPath(t, r.Path, want)
			}
		}
	})
}

// From n=18 the projections near the optimum are so short that the workers' slack lets a wrong one win.
func TestExactSolvesTheLargestKleeMintyCubes(t *testing.T) {
	testenv.Long(t)
	for n := 17; n <= 22; n++ {
		p := generators.KleeMinty{N: n}.Build()
		r := solved(t, Solver{Projection: "exact"}, p, 2)
		if r.Iterations != 2*n-1 || solvertest.Error(p.Objective(r.X), *p.Known) > 1e-14 {
			t.Errorf("n=%d: %v after %d iterations", n, p.Objective(r.X), r.Iterations)
		}
	}
}

func TestHypercubeTakesHalfNMinus1Iterations(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Solver) {
		for n := 4; n <= 12; n += 2 {
			r := solved(t, s, generators.Hypercube{N: n}.Build(), 2)
			if r.Iterations != n/2-1 {
				t.Errorf("n=%d: %d iterations", n, r.Iterations)
			}
			if n == 8 {
				checkPath(t, r.Path, []float64{5200, 6700, 20800.0 / 3, 7100})
			}
		}
	})
}

func TestEverySubsetIsVisited(t *testing.T) {
	for _, c := range []struct {
		s    Solver
		n    int
		want float64
	}{
		{s: Solver{}, n: 16, want: 163320},
		{s: Solver{Projection: "exact"}, n: 16, want: 163320},
		{s: Solver{Projection: "exact", Schedule: "block"}, n: 20, want: 2619382},
	} {
		if got := solved(t, c.s, generators.Hypercube{N: c.n}.Build(), 3).Figures[0].Value; got != c.want {
			t.Errorf("%+v, n=%d: %v subsets, want %v", c.s, c.n, got, c.want)
		}
	}
}

func TestSameBitsForEveryWorkerCountAndSchedule(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Solver) {
		for _, g := range []generators.Generator{
			generators.Hypercube{N: 6},
			generators.KleeMinty{N: 4},
			generators.Random{N: 6, Cuts: 8, Seed: 3},
		} {
			want := solved(t, s, g.Build(), 1)
			for _, s.Schedule = range []string{"shuffled", "block"} {
				for _, workers := range []int{1, 2, 3, 7, 300} {
					got := solved(t, s, g.Build(), workers)
					if !slices.Equal(got.X, want.X) || !slices.Equal(got.Path, want.Path) {
						t.Errorf("%T, %s, L=%d: x=%v, want %v", g, s.Schedule, workers, got.X, want.X)
					}
				}
			}
		}
	})
}

func TestAgreesWithSimplex(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Solver) {
		rapid.Check(t, func(t *rapid.T) {
			p := solvertest.Polytope(t)
			if rapid.IntRange(0, 3).Draw(t, "kind") == 0 {
				p = generators.Random{N: 3, Cuts: 4, Seed: rapid.IntRange(0, 1000).Draw(t, "seed")}.Build()
			}
			want, err := solvertest.Simplex(p)
			testenv.Must(t, err)
			r, err := solvertest.Solve(s, p, 2)
			testenv.Must(t, err)
			if _, err := r.Verify(p, 1e-9); err != nil || solvertest.Error(p.Objective(r.X), want) > 1e-10 {
				t.Fatalf("%s at %v, want %v: %v", r.Status, p.Objective(r.X), want, err)
			}
		})
	})
}

func TestEqualitiesAreKeptAndNotEnumerated(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Solver) {
		p := solvertest.Packing([]float64{1, 2, 3},
			[]float64{1, 1, 1, 6},
			[]float64{2, 2, 2, 12},
			[]float64{0, 0, 1, 4},
		)
		p.RowLo[0] = 6
		p.RowLo[1] = 12
		p.Start = []float64{6, 0, 0}
		p.Known = new(16.0)
		s.MaxActive = 2
		solved(t, s, p, 2)
	})
}

func TestUnboundedComesWithARay(t *testing.T) {
	p := solvertest.Packing([]float64{1, 1}, []float64{1, -1, 3})
	if r := solved(t, Solver{}, p, 2); r.Status != solver.Unbounded {
		t.Errorf("status %s", r.Status)
	}
}

func TestLimits(t *testing.T) {
	err := Solver{}.Inspect(t.Context(), generators.Hypercube{N: 40}.Build())
	if err == nil || !strings.Contains(err.Error(), "conewalk") {
		t.Errorf("40 active rows: %v", err)
	}
	p := generators.Hypercube{N: 8}.Build()
	if r, err := solvertest.Solve(Solver{MaxIterations: 1}, p, 1); err != nil || r.Status != solver.Limit {
		t.Errorf("one move: %s, %v", r.Status, err)
	}
	if _, err := solvertest.Solve(Solver{Projection: "exakt"}, p, 1); err == nil {
		t.Error("a misspelt option was accepted")
	}
	p.Start[0] = -1
	if _, err := solvertest.Solve(Solver{}, p, 1); err == nil || !strings.Contains(err.Error(), "variable 1") {
		t.Errorf("an infeasible start: %v", err)
	}
}

func TestSlightlyInfeasibleStartIsProjected(t *testing.T) {
	p := generators.Hypercube{N: 8}.Build()
	for j := range p.Start {
		p.Start[j] += math.Pow(-1, float64(j)) * 1e-9
	}
	checkPath(t, solved(t, Solver{}, p, 1).Path, []float64{5200, 6700, 20800.0 / 3, 7100})
}

func TestEachPatternIsAssignedOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(0, 10).Draw(t, "width")
		first := rapid.IntRange(0, 1).Draw(t, "first")
		s := share{workers: rapid.IntRange(1, 40).Draw(t, "workers"), block: rapid.Bool().Draw(t, "block")}
		counts := make([]int, 1<<width)
		for s.worker = range s.workers {
			it := s.patterns(width, first)
			for pattern, ok := it.next(); ok; pattern, ok = it.next() {
				counts[pattern]++
			}
		}
		if counts[0] != 1-first || slices.ContainsFunc(counts[1:], func(n int) bool { return n != 1 }) {
			t.Fatal(counts)
		}
	})
}

func ExampleSolver() {
	p := generators.KleeMinty{N: 5}.Build()
	result, err := solvertest.Solve(Solver{Projection: "exact"}, p, 3)
	fmt.Printf("%s %.0f %d %v\n", result.Status, p.Objective(result.X), result.Iterations, err)
	// Output: optimal 3125 9 <nil>
}

func TestFindingAStartIsOnTheClock(t *testing.T) {
	// workOf returns the operations that rank 0 counts before and after its clock starts.
	workOf := func(s solver.Solver, p *lp.Problem) (loading, running float64) {
		counter := sim.Cluster{Machine: sim.Machine{Bandwidth: math.Inf(1), Rate: 1, ScalarRate: 1}, CountWork: true}
		err := counter.Run(t.Context(), s.Traits().Layout.Ranks(1), func(ctx context.Context, c comm.Comm) error {
			run, err := s.Load(ctx, c, p)
			if err != nil {
				return err
			}
			start := c.Clock()
			_, err = run(ctx)
			if c.Rank() == 0 {
				loading = start.Now
				running = c.Clock().Since(start).Compute()
			}
			return err
		})
		testenv.Must(t, err)
		return loading, running
	}
	p := generators.Hypercube{N: 6}.Build().Unaided()
	p.Start = nil
	p.RowLo[6] = 500 // the origin is infeasible
	found, err := conewalk.Feasible(t.Context(), p)
	testenv.Must(t, err)
	started := *p
	started.Start = found.X
	_, phaseOne := workOf(conewalk.Solver{}, p.Feasibility())
	_, rest := workOf(Solver{}, &started)
	if loading, running := workOf(Solver{}, p); loading != 0 || phaseOne == 0 || running != phaseOne+rest {
		t.Errorf("%v before the clock and %v on it, want %v + %v on it", loading, running, phaseOne, rest)
	}
}
