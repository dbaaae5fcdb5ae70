package conewalk_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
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
				checkOptimum(t, "the dual of "+file.Name, dual(p), file.Minimum)
			}
			for seed := range uint64(3) {
				name := fmt.Sprint(file.Name, " in the units of seed ", seed)
				checkOptimum(t, name, inOtherUnits(p, seed), file.Minimum)
			}
		}
	}
}

// dual has a variable for each finite limit of p, which minimises.
func dual(p *lp.Problem) *lp.Problem {
	d := &lp.Problem{Maximize: true, Offset: p.Offset, RowLo: p.C, RowHi: p.C}
	a := lp.NewSparse(len(p.C), 0)
	add := func(column lp.Column, lo, hi float64) {
		for _, v := range [][3]float64{{lo, 0, math.Inf(1)}, {hi, math.Inf(-1), 0}} {
			if !math.IsInf(v[0], 0) {
				a.Append(column)
				d.C = append(d.C, v[0])
				d.Lo = append(d.Lo, v[1])
				d.Hi = append(d.Hi, v[2])
			}
		}
	}
	for i, row := range lp.Columns(lp.Transpose(p.A)) {
		add(row, p.RowLo[i], p.RowHi[i])
	}
	for j := range p.C {
		add(lp.Column{Rows: []int32{int32(j)}, Values: []float64{1}}, p.Lo[j], p.Hi[j])
	}
	d.A = a
	return d
}

// inOtherUnits scales each row and column by up to 100 either way.
func inOtherUnits(p *lp.Problem, seed uint64) *lp.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	factors := func(n int) []float64 {
		f := make([]float64, n)
		for i := range f {
			f[i] = math.Pow(10, 4*random.Float64()-2)
		}
		return f
	}
	rows := factors(len(p.RowLo))
	cols := factors(len(p.C))
	var entries []lp.Entry
	for j, col := range lp.Columns(p.A) {
		for k, i := range col.Rows {
			entries = append(entries, lp.Entry{Row: int(i), Col: j, Value: col.Values[k] * rows[i] * cols[j]})
		}
	}
	times := func(v, f []float64) []float64 { return floats.MulTo(make([]float64, len(v)), v, f) }
	over := func(v, f []float64) []float64 { return floats.DivTo(make([]float64, len(v)), v, f) }
	return &lp.Problem{
		C:      times(p.C, cols),
		Offset: p.Offset,
		A:      lp.FromEntries(len(rows), len(cols), entries),
		RowLo:  times(p.RowLo, rows),
		RowHi:  times(p.RowHi, rows),
		Lo:     over(p.Lo, cols),
		Hi:     over(p.Hi, cols),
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
