package solver_test

import (
	"fmt"
	"math"
	"runtime/debug"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/alfamove"
	"lpscale/solver/conewalk"
	"lpscale/solver/edgewalk"
	"lpscale/solver/fejer"
	"lpscale/solver/lp"
	"lpscale/solver/newton"
	"lpscale/solver/pdhg"
	"lpscale/solver/pursuit"
	"lpscale/solver/simplex"
)

// TestMain lets the heap grow, as these tests would otherwise spend much of their time collecting a tiny one.
func TestMain(m *testing.M) {
	debug.SetGCPercent(1000)
	m.Run()
}

// truth is a problem with its answer in rational arithmetic.
type truth struct {
	name    string
	problem *lp.Problem
	status  solver.Status
	optimum float64
}

// hardProblems returns small problems that are degenerate, infeasible or unbounded, in five kinds of scale.
func hardProblems(t *testing.T, seeds uint64) []truth {
	var all []truth
	seen := map[solver.Status]int{}
	for seed := range seeds {
		// The answer of p is that of exact, which it differs from only in its units.
		add := func(kind string, exact, p *lp.Problem) {
			status, optimum := solvertest.Exact(exact)
			all = append(all, truth{name: fmt.Sprint(kind, " ", seed), problem: p, status: status, optimum: optimum})
			seen[status]++
		}
		general := solvertest.General(seed)
		degenerate := solvertest.Degenerate(seed, 8)
		uneven := solvertest.Uneven(general, seed, 6)
		boxed := solvertest.General(seed)
		far := math.Pow10(6 + int(seed%10))
		for j := range boxed.C {
			boxed.Lo[j] = max(boxed.Lo[j], -far)
			boxed.Hi[j] = min(boxed.Hi[j], far)
		}
		add("degenerate", degenerate, degenerate)
		add("degenerate in other units", degenerate, solvertest.InOtherUnits(degenerate, seed, 6))
		add("other units", general, solvertest.InOtherUnits(general, seed, 6))
		add("uneven", uneven, uneven)
		add("far bounds", boxed, boxed)
	}
	if least := min(seen[solver.Optimal], seen[solver.Infeasible], seen[solver.Unbounded]); least < len(all)/10 {
		t.Fatalf("some status is too rare: %v", seen)
	}
	return all
}

// compare returns an error for a claim that fails verification or is not the truth.
func (want truth) compare(s solver.Solver, got solver.Result) error {
	tolerance := s.Traits().Tolerance
	if got.Status != want.status {
		return fmt.Errorf("%s, want %s: %s", got.Status, want.status, got.Reason)
	}
	if got.Status == solver.Optimal {
		if value := want.problem.Objective(got.X); solvertest.Error(value, want.optimum) > 10*tolerance {
			return fmt.Errorf("%v, want %v", value, want.optimum)
		}
	}
	_, err := got.Verify(want.problem, tolerance)
	return err
}

func (want truth) check(t *testing.T, s solver.Solver, got solver.Result) {
	t.Helper()
	if err := want.compare(s, got); err != nil {
		t.Errorf("%T, %s: %v", s, want.name, err)
	}
}

func TestEdgewalkAndConewalkGiveTheExactAnswer(t *testing.T) {
	for _, want := range hardProblems(t, 1000) {
		for _, s := range []solver.Solver{
			conewalk.Solver{},
			edgewalk.Solver{},
			edgewalk.Solver{Candidates: "all"},
			edgewalk.Solver{Candidates: "2", Pick: "random"},
		} {
			got, err := solvertest.Solve(s, want.problem, 2)
			testenv.Must(t, err)
			want.check(t, s, got)
		}
	}
}

// The comparison would be empty if conewalk often took edgewalk's answer.
func TestEdgewalkAgreesWithConewalkOnLargerProblems(t *testing.T) {
	reviewed := 0
	for seed := range uint64(1000) {
		p := solvertest.InOtherUnits(solvertest.Degenerate(seed, 40), seed, float64(seed%7))
		other, err := conewalk.Solver{}.Solve(t.Context(), p)
		testenv.Must(t, err)
		reviewed += len(other.Warnings)
		want := truth{name: fmt.Sprint("seed ", seed), problem: p, status: other.Status}
		if other.Status == solver.Optimal {
			want.optimum = p.Objective(other.X)
		}
		got, err := solvertest.Solve(edgewalk.Solver{}, p, 1)
		testenv.Must(t, err)
		want.check(t, edgewalk.Solver{}, got)
	}
	if reviewed > 10 {
		t.Errorf("%d of conewalk's answers were edgewalk's", reviewed)
	}
}

// These have answers that pass verification, and are far from the truth.
func TestAnswersThatOnlyTheToleranceAllowsAreNotGiven(t *testing.T) {
	for _, seed := range []uint64{1615, 4618, 7264, 8508, 8949, 10689, 12559, 17158, 27651} {
		want := truth{name: fmt.Sprint("seed ", seed), problem: solvertest.Uneven(solvertest.General(seed), seed, 6)}
		want.status, want.optimum = solvertest.Exact(want.problem)
		for i, s := range []solver.Solver{
			edgewalk.Solver{}, conewalk.Solver{},
			alfamove.Solver{Projection: "exact"}, newton.Solver{}, fejer.Solver{MaxIterations: 2000},
			pdhg.Solver{MaxIterations: 20_000},
		} {
			got, err := solvertest.Solve(s, want.problem, 1)
			testenv.Must(t, err)
			if i < 2 || got.Status != solver.Limit {
				want.check(t, s, got)
			}
		}
	}
}

func TestNoSolverMakesAFalseClaim(t *testing.T) {
	all := hardProblems(t, 200)
	for _, c := range []struct {
		solver         solver.Solver
		count, maxCols int
	}{
		{alfamove.Solver{Projection: "exact", MaxIterations: 100}, 1000, 8},
		{simplex.Solver{MaxIterations: 100}, 1000, 8},
		{fejer.Solver{MaxIterations: 2000}, 1000, 8},
		{newton.Solver{MaxIterations: 300}, 1000, 8},
		{pdhg.Solver{MaxIterations: 20_000}, 1000, 8},
		{pursuit.Solver{MaxIterations: 100}, 500, 2},
	} {
		claims := 0
		for _, want := range all[:c.count] {
			if len(want.problem.C) > c.maxCols {
				continue
			}
			got, err := solvertest.Solve(c.solver, want.problem, 1)
			if fault.IsRequest(err) || got.Status == solver.Limit {
				continue
			}
			testenv.Must(t, err)
			want.check(t, c.solver, got)
			claims++
		}
		if claims < 30 {
			t.Errorf("%T made only %d claims", c.solver, claims)
		}
	}
}

// BenchmarkBadlyScaled counts, in 10,000 problems of each kind, the verified claims that are not the exact answer.
func BenchmarkBadlyScaled(b *testing.B) {
	const count = 10_000
	var kinds [2][]truth
	for seed := range uint64(count) {
		p := solvertest.General(seed)
		status, optimum := solvertest.Exact(p)
		kinds[0] = append(kinds[0],
			truth{problem: solvertest.InOtherUnits(p, seed, 6), status: status, optimum: optimum})
		p = solvertest.Uneven(p, seed, 6)
		status, optimum = solvertest.Exact(p)
		kinds[1] = append(kinds[1], truth{problem: p, status: status, optimum: optimum})
	}
	for _, s := range []solver.Solver{
		edgewalk.Solver{},
		conewalk.Solver{},
		alfamove.Solver{Projection: "exact", MaxIterations: 100},
		newton.Solver{MaxIterations: 300},
		fejer.Solver{MaxIterations: 2000},
		pdhg.Solver{MaxIterations: 20_000},
	} {
		for k, name := range []string{"other units", "uneven"} {
			limits, inexact := 0, 0
			for _, want := range kinds[k] {
				got, err := solvertest.Solve(s, want.problem, 1)
				testenv.Must(b, err)
				if got.Status == solver.Limit {
					limits++
				} else if want.compare(s, got) != nil {
					inexact++
				}
			}
			fmt.Printf("%-16T %-12s %5d limit %3d inexact\n", s, name, limits, inexact)
		}
	}
	b.ReportMetric(0, "ns/op")
}
