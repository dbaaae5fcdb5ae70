package solver_test

import (
	"fmt"
	"math"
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
	"lpscale/solver/pursuit"
	"lpscale/solver/simplex"
)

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

// check reports a claim that fails verification or is not the truth.
func (want truth) check(t *testing.T, s solver.Solver, got solver.Result) {
	t.Helper()
	tolerance := s.Traits().Tolerance
	if _, err := got.Verify(want.problem, tolerance); err != nil || got.Status != want.status {
		t.Errorf("%T, %s: %s, want %s: %s %v", s, want.name, got.Status, want.status, got.Reason, err)
	} else if got.Status == solver.Optimal {
		if value := want.problem.Objective(got.X); solvertest.Error(value, want.optimum) > 10*tolerance {
			t.Errorf("%T, %s: %v, want %v", s, want.name, value, want.optimum)
		}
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
