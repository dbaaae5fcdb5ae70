package pursuit

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"lpscale/generators"
	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm/sim"
	"lpscale/solver/conewalk"
	"lpscale/solver/lp"
)

func random(n, seed int) *lp.Problem { return generators.Random{N: n, Cuts: 5, Seed: seed}.Build() }

func optimum(t *testing.T, p *lp.Problem) []float64 {
	r, err := conewalk.Solver{}.Solve(t.Context(), p)
	testenv.Must(t, err)
	return r.X
}

func TestMatchesConewalk(t *testing.T) {
	for _, s := range []Solver{{}, {Subvectors: 2}} {
		for n := 2; n <= 4; n++ {
			for seed := 1; seed <= 20; seed++ {
				p := random(n, seed)
				r, err := solvertest.Solve(s, p, 2)
				testenv.Must(t, err)
				_, err = r.Verify(p, tolerance)
				if err != nil || solvertest.Error(p.Objective(r.X), p.Objective(optimum(t, p))) > 1e-6 {
					t.Errorf("%+v, n=%d, seed %d: %s %v", s, n, seed, r.Reason, err)
				}
			}
		}
	}
}

// distances returns the distance to the optimum in each round.
func distances(t *testing.T, d generators.Drift, n, seed int) (errs []float64) {
	p := d.Apply(random(n, seed))
	r, err := solvertest.Solve(Solver{}, p, 2)
	testenv.Must(t, err)
	_, err = r.Verify(p, tolerance)
	testenv.Must(t, err)
	for round, fix := range r.Track {
		errs = append(errs, floats.Distance(fix.X, optimum(t, p.Drift.At(round, 0)), 2))
	}
	return errs
}

func seeds() int {
	if testenv.IsSlow() {
		return 20
	}
	return 4
}

func TestTracksMovingPolytope(t *testing.T) {
	testenv.Long(t)
	for _, v := range []float64{0.001, 0.1, 10} {
		worstMedian, worst := 0.0, 0.0
		for n := 2; n <= 4; n++ {
			for seed := 1; seed <= seeds(); seed++ {
				caughtUp := slices.Sorted(slices.Values(distances(t, generators.Drift{Translate: v}, n, seed)[100:]))
				median, most := caughtUp[len(caughtUp)/2]/v, caughtUp[len(caughtUp)-1]/v
				worstMedian, worst = max(worstMedian, median), max(worst, most)
				if median > 0.5 || most > 2 {
					t.Errorf("v=%v, n=%d, seed %d: median %.2f·v, maximum %.2f·v", v, n, seed, median, most)
				}
			}
		}
		t.Logf("v=%v: median up to %.2g·v, maximum %.2g·v", v, worstMedian, worst)
	}
}

func TestRecoversFromAJump(t *testing.T) {
	testenv.Long(t)
	slowest := 0
	for n := 2; n <= 4; n++ {
		for seed := 1; seed <= seeds(); seed++ {
			errs := distances(t, generators.Drift{Jump: 37, JumpAt: 150}, n, seed)
			rounds := slices.IndexFunc(errs[150:], func(e float64) bool { return e <= 1e-6 })
			slowest = max(slowest, rounds)
			if rounds < 1 || rounds > 100 {
				t.Errorf("n=%d, seed %d: back after %d rounds", n, seed, rounds)
			}
		}
	}
	t.Logf("back within %d rounds", slowest)
}

func TestResultsIndependentOfWorkersAndBackend(t *testing.T) {
	cluster := sim.Cluster{Machine: sim.Machine{Bandwidth: 1e9, Rate: 1e9}}
	for _, p := range []*lp.Problem{random(3, 1), generators.Drift{Translate: 0.3, Turn: 0.02}.Apply(random(3, 2))} {
		s := Solver{Rounds: 60}
		want, err := solvertest.Solve(s, p, 1)
		testenv.Must(t, err)
		for _, workers := range []int{2, 3, 7, 40} {
			var simulated solver.Result
			testenv.Must(t, cluster.Run(t.Context(), workers+1, solvertest.Body(s, p, &simulated)))
			got, err := solvertest.Solve(s, p, workers)
			if err != nil || !slices.Equal(got.X, want.X) || !slices.Equal(simulated.X, want.X) {
				t.Errorf("L=%d: %v and %v, want %v: %v", workers, got.X, simulated.X, want.X, err)
			}
		}
	}
}

func TestOptimalStatusIsCorrect(t *testing.T) {
	solved := 0
	for seed := range uint64(120) {
		p := solvertest.General(seed)
		if len(p.C) > 3 {
			continue
		}
		r, err := solvertest.Solve(Solver{MaxIterations: 200}, p, 1)
		testenv.Must(t, err)
		want, _ := conewalk.Solver{}.Solve(t.Context(), p)
		if r.Status == solver.Limit {
			continue
		}
		solved++
		if want.Status != solver.Optimal || solvertest.Error(p.Objective(r.X), p.Objective(want.X)) > 1e-6 {
			t.Errorf("seed %d is %s, but got %s at %v", seed, want.Status, r.Status, r.X)
		}
	}
	if r, _ := solvertest.Solve(Solver{MaxIterations: 5}, random(2, 1), 1); r.Status != solver.Limit || solved == 0 {
		t.Errorf("five rounds end %s; %d solved", r.Status, solved)
	}
}

func TestAdmitRejectsTooManyOrEvenCells(t *testing.T) {
	for n, s := range map[int]Solver{14: {}, 2: {Cells: 4}, 100000: {}} {
		if _, err := s.Admit(lp.Shape{Cols: n}, 1); !fault.IsRequest(err) {
			t.Errorf("%+v, n=%d: %v", s, n, err)
		}
	}
}

func searchFunc(s Solver, n int) func() {
	f := newRoundData(random(n, 1))
	f.edge[0] = 30
	copy(f.centre, lp.Filled(n, 150))
	w := newSearcher(s, f, 0, 1)
	reply := make([]float64, replyPoint+n)
	return func() { _, _ = w.search(context.Background(), reply) }
}

func TestSearchDoesNotAllocate(t *testing.T) {
	for _, parts := range []int{1, 2} {
		if n := testing.AllocsPerRun(3, searchFunc(Solver{Cells: 3, Subvectors: parts, Steps: 2}, 3)); n != 0 {
			t.Errorf("%v allocations", n)
		}
	}
}

func BenchmarkPursuitRound(b *testing.B) {
	solvertest.ReportInner(b, 100, searchFunc(Solver{Cells: 3, Subvectors: 1}, 4))
}

// risingBound raises the limit on x by 1 in each round.
type risingBound struct{}

func (risingBound) At(round int, _ float64) *lp.Problem {
	return solvertest.Packing([]float64{1, 1}, []float64{1, 0, 10 + float64(round)}, []float64{0, 1, 5})
}

func ExampleSolver() {
	p := risingBound{}.At(0, 0)
	p.Drift = risingBound{}
	result, err := solvertest.Solve(Solver{Rounds: 100}, p, 2)
	fmt.Printf("%s %.0f %v\n", result.Status, result.X, err)
	// Output: tracked [109 5] <nil>
}
