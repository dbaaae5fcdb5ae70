package newton

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"lpscale/generators"
	"lpscale/internal/nnls"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/internal/text"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
	"lpscale/solver/conewalk"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
)

var schemes = []Solver{
	{Scheme: "column", Hessian: "dense"},
	{Scheme: "column", Hessian: "factored"},
	{Scheme: "row"},
	{Scheme: "cell"},
	{Scheme: "mirror"},
	{Scheme: "matrixfree"},
}

var cluster = sim.Cluster{Machine: sim.Machine{Bandwidth: 1e30, Rate: 1e9}, CountWork: true}

func solved(t *testing.T, s Solver, p *lp.Problem, workers int) solver.Result {
	t.Helper()
	r, err := solvertest.Solve(s, p, workers)
	testenv.Must(t, err)
	_, err = r.Verify(p, s.Traits().Tolerance)
	if err != nil || r.Warnings != nil || p.Known != nil && solvertest.Error(p.Objective(r.X), *p.Known) > 1e-9 {
		t.Fatalf("%+v at L=%d: %s %q: %v", s, workers, r.Reason, r.Warnings, err)
	}
	return r
}

func TestEverySchemeReachesKnownOptimum(t *testing.T) {
	for _, g := range []generators.Sparse{{M: 53, N: 1009, Density: 0.1, Seed: 1}, {M: 3, N: 5, Density: 1, Seed: 2}} {
		p := g.Build()
		for _, s := range schemes {
			for _, workers := range []int{1, 2, 4, 6, 7} {
				var simulated solver.Result
				testenv.Must(t, cluster.Run(t.Context(), workers, solvertest.Body(s, p, &simulated)))
				r := solved(t, s, p, workers)
				if !slices.Equal(simulated.X, r.X) || simulated.Status != solver.Optimal {
					t.Errorf("%+v at L=%d: sim and local differ", s, workers)
				}
			}
		}
	}
}

func TestKleeMintyAndHypercube(t *testing.T) {
	for n := 5; n <= 9; n++ {
		solved(t, schemes[n%len(schemes)], generators.KleeMinty{N: n}.Build(), n-4)
		solved(t, Solver{}, generators.Hypercube{N: 4 * n}.Build(), 2)
	}
}

func TestSchemesDistributeDataAndWork(t *testing.T) {
	p := generators.Sparse{M: 120, N: 2400, Density: 0.1, Seed: 1}.Build()
	for _, c := range []struct {
		s               Solver
		matrix, hessian float64
	}{
		{s: schemes[0], matrix: 1.0 / 6, hessian: 1},
		{s: schemes[1], matrix: 1.0 / 6, hessian: 0},
		{s: schemes[2], matrix: 1, hessian: 1.0 / 6},
		{s: schemes[3], matrix: 1.0 / 2, hessian: 1.0 / 3},
		{s: schemes[4], matrix: 1.0 / 2, hessian: 1.0 / 6},
		{s: schemes[5], matrix: 1.0 / 6, hessian: 0},
		{s: Solver{Scheme: "cell", GridRows: 2}, matrix: 1.0 / 3, hessian: 1.0 / 2},
	} {
		testenv.Must(t, local.Run(t.Context(), 6, func(ctx context.Context, self comm.Comm) error {
			a, err := c.s.arrange(p.Shape(), 6)
			testenv.Must(t, err)
			g, err := newGrid(ctx, self, p.A, a)
			testenv.Must(t, err)
			matrix := g.a.Shape().Nonzeros / p.Shape().Nonzeros
			hessian := 0.0
			if h, ok := newHessian(g).(*dense); ok {
				hessian = h.entries / (120 * 120)
			}
			if math.Abs(matrix/c.matrix-1) > 0.06 || math.Abs(hessian-c.hessian) > 0.01 {
				t.Errorf("%+v: rank %d has %.3f of A and %.3f of a Hessian", c.s, self.Rank(), matrix, hessian)
			}
			return nil
		}))
		// With free messages, only work that is really shared can shorten the part outside the linear solves.
		var one, six solver.Result
		serial := Solver{Scheme: c.s.Scheme, Hessian: c.s.Hessian}
		testenv.Must(t, cluster.Run(t.Context(), 1, solvertest.Body(serial, p, &one)))
		testenv.Must(t, cluster.Run(t.Context(), 6, solvertest.Body(c.s, p, &six)))
		if speedup := one.Phases[1].Value / six.Phases[1].Value; speedup < 1.5 {
			t.Errorf("%+v: six ranks are %.2f times as fast", c.s, speedup)
		}
	}
	if _, err := (Solver{Scheme: "cell", GridRows: 4}).Admit(p.Shape(), 6); err == nil {
		t.Error("six ranks were put in four rows")
	}
}

// nearestOptimum solves the least-distance problem of Lawson and Hanson over the constraints and a
// bound on the objective, which shares nothing with Newton's method.
func nearestOptimum(p *lp.Problem, optimum, point []float64) []float64 {
	g := p.Ascent()
	floats.Scale(-1, g)
	var columns [][]float64
	for _, h := range append(p.Halfspaces(), lp.Halfspace{A: g, B: floats.Dot(g, optimum) + 1e-12}) {
		column := append(floats.ScaleTo(make([]float64, len(g)), -1, h.A), floats.Dot(h.A, point)-h.B)
		columns = append(columns, column)
		if h.Equality {
			columns = append(columns, floats.ScaleTo(make([]float64, len(column)), -1, column))
		}
	}
	residual := make([]float64, len(g)+1)
	residual[len(g)] = 1
	for k, y := range nnls.Solve(columns, residual) {
		floats.AddScaled(residual, -y, columns[k])
	}
	return floats.AddScaledTo(make([]float64, len(g)), point, -1/residual[len(g)], residual[:len(g)])
}

func TestReturnsOptimumNearestToPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	several := 0
	for seed := range uint64(400) {
		p := solvertest.General(seed)
		if seed%10 == 0 {
			p = generators.Sparse{M: 3, N: 14, Density: 0.7, Seed: int(seed)}.Build()
		}
		for j := 0; j < len(p.C) && seed%10 != 0; j += 2 {
			p.C[j] = 0
		}
		reference, err := conewalk.Solver{}.Solve(t.Context(), p)
		testenv.Must(t, err)
		if reference.Status != solver.Optimal {
			continue
		}
		s := schemes[seed%6]
		point := make([]float64, len(p.C))
		s.Beta = []float64{100, 0.01}[seed/20%2]
		if seed%4 >= 2 {
			for j := range point {
				point[j] = 8*random.Float64() - 4
			}
			s.Point = point
		}
		want := nearestOptimum(p, reference.X, point)
		if got := solved(t, s, p, 1+int(seed%3)).X; !floats.EqualApprox(got, want, 1e-6) {
			t.Errorf("seed %d: %v, want %v", seed, got, want)
		}
		if !floats.EqualApprox(want, reference.X, 1e-3) {
			several++
		}
	}
	if several < 30 {
		t.Errorf("only %d problems had several optima", several)
	}
}

func TestNoOptimumEndsWithLimit(t *testing.T) {
	for seed := range uint64(300) {
		p := solvertest.General(seed)
		want, err := conewalk.Solver{}.Solve(t.Context(), p)
		testenv.Must(t, err)
		got, err := solvertest.Solve(Solver{}, p, 1)
		if err != nil || (got.Status == solver.Limit) != (want.Status != solver.Optimal) {
			t.Errorf("seed %d is %s: got %s %s, %v", seed, want.Status, got.Status, got.Reason, err)
		}
	}
}

func TestPublicProblemsAreSolvedOrEndWithLimit(t *testing.T) {
	problems := testenv.Problems(t)
	if countSolved(t, problems) < len(problems)-len(problems)/5 {
		t.Error("too few were solved")
	}
}

// BenchmarkNewtonOnNetlib counts how many of the 25 smallest feasible files are solved.
func BenchmarkNewtonOnNetlib(b *testing.B) {
	netlib := slices.DeleteFunc(testenv.Netlib(b), func(p testenv.Problem) bool { return p.IsInfeasible })
	sizes := map[string]int{}
	for _, file := range netlib {
		content, err := text.Read(file.Path, 1<<30)
		testenv.Must(b, err)
		sizes[file.Name] = len(content)
	}
	slices.SortFunc(netlib, func(p, q testenv.Problem) int { return sizes[p.Name] - sizes[q.Name] })
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(countSolved(b, netlib[:25])), "solved")
}

func countSolved(t testing.TB, problems []testenv.Problem) int {
	var limits []string
	for _, file := range problems {
		p, _, err := lpfile.Read(file.Path)
		testenv.Must(t, err)
		r, err := solvertest.Solve(Solver{}, p, 1)
		testenv.Must(t, err)
		if r.Status == solver.Limit {
			limits = append(limits, file.Name)
			continue
		}
		_, err = r.Verify(p, Solver{}.Traits().Tolerance)
		if err != nil || solvertest.Error(p.Objective(r.X), file.Minimum) > 1e-6 {
			t.Errorf("%s: %v, want %v: %v", file.Name, p.Objective(r.X), file.Minimum, err)
		}
	}
	t.Logf("%d of %d solved; limit on %v", len(problems)-len(limits), len(problems), limits)
	return len(problems) - len(limits)
}

func ExampleSolver() {
	// Every point between (2, 0) and (0, 2) is optimal.
	p := solvertest.Packing([]float64{1, 1}, []float64{1, 1, 2})
	normal, _ := solvertest.Solve(Solver{}, p, 2)
	nearest, _ := solvertest.Solve(Solver{Point: []float64{1, 0}}, p, 2)
	fmt.Printf("%.3f %.3f\n", normal.X, nearest.X)
	// Output: [1.000 1.000] [1.500 0.500]
}
