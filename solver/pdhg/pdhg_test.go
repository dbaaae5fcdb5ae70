package pdhg

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	"lpscale/generators"
	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
	"lpscale/solver/pdhg/internal/kernel"
)

// lomonosov has the figures of the shipped profile lomonosov-2.
var lomonosov = sim.Cluster{
	Machine:     sim.Machine{Latency: 1.5e-6, Bandwidth: 7e9, Overhead: 0.5e-6, Rate: 2.5e10, ScalarRate: 2.6e9},
	CountWork:   true,
	Collectives: sim.OpenMPI,
}

func simulate(t testing.TB, c sim.Cluster, s Solver, p *lp.Problem, ranks int) (r solver.Result) {
	testenv.Must(t, c.Run(t.Context(), ranks, solvertest.Body(s, p, &r)))
	return r
}

func figure(r solver.Result, name string) float64 {
	return r.Figures[slices.IndexFunc(r.Figures, func(f solver.Figure) bool { return f.Name == name })].Value
}

func TestSmallProblemsGetTheExactAnswerOnEveryGrid(t *testing.T) {
	seen := map[solver.Status]int{}
	for seed := range uint64(300) {
		p := solvertest.General(seed)
		if seed%2 == 1 {
			p = solvertest.Degenerate(seed, 12)
		}
		status, optimum := solvertest.Exact(p)
		g := grid{rows: []int{1, 1, 2, 2, 5}[seed%5], cols: []int{1, 3, 1, 3, 4}[seed%5]}
		r := simulate(t, lomonosov, Solver{GridRows: g.rows, MaxIterations: 50_000}, p, g.rows*g.cols)
		seen[r.Status]++
		if r.Status == solver.Limit {
			continue
		}
		_, err := r.Verify(p, 1e-6)
		if r.Status != status || err != nil ||
			status == solver.Optimal && solvertest.Error(p.Objective(r.X), optimum) > 2e-6 {
			t.Errorf("seed %d on %v: %s (%v), want %s at %v", seed, g, r.Status, err, status, optimum)
		}
	}
	if seen[solver.Limit] > 3 || min(seen[solver.Optimal], seen[solver.Infeasible], seen[solver.Unbounded]) < 30 {
		t.Errorf("the statuses are %v", seen)
	}
}

func TestEveryGridTakesTheStepsOfOneRank(t *testing.T) {
	for _, g := range []generators.Generator{
		generators.Transport{N: 13, Seed: 1}, generators.PageRank{N: 700, Seed: 1}, generators.Random{N: 20, Cuts: 9},
	} {
		p := g.Build()
		s := Solver{MaxIterations: 250, Tolerance: 1e-12}
		want := simulate(t, lomonosov, s, p, 1)
		for _, s.GridRows = range []int{1, 2, 3, 6} {
			got := simulate(t, lomonosov, s, p, 6)
			for j, x := range got.X {
				if solvertest.Error(x, want.X[j]) > 1e-7 || got.Status != solver.Limit {
					t.Fatalf("%T on %d rows: %s, x[%d] = %v, want %v", g, s.GridRows, got.Status, j, x, want.X[j])
				}
			}
		}
	}
}

func TestTheBitsDependOnNeitherBackendNorKernel(t *testing.T) {
	p := generators.Sparse{M: 30, N: 700, Density: 0.1, Seed: 1}.Build()
	s := Solver{GridRows: 2}
	want, err := solvertest.Solve(s, p, 6)
	testenv.Must(t, err)
	_, err = want.Verify(p, 1e-6)
	s.Kernel = "portable"
	got := simulate(t, lomonosov, s, p, 6)
	if err != nil || !slices.Equal(got.X, want.X) || !slices.Equal(got.Dual, want.Dual) || got.Kernel != "portable" {
		t.Errorf("%v; %d steps with %s, and %d with %s", err, want.Iterations, want.Kernel, got.Iterations, got.Kernel)
	}
}

func TestNearlyParallelRowsAndHugeBoundsGiveNoFalseClaim(t *testing.T) {
	for _, c := range []struct {
		objective, rows string
		optimum         float64
		mayGiveUp       bool
	}{
		{"- x", "x - y <= 0\nb: y - 0.9999999 x <= 0\nc: x <= 5", 0, true},
		{"x", "x - y >= 1\nb: y - 0.9999999 x >= 0", 1e7, true},
		{"- x", "x - y <= 1\nb: y - 0.9999999 x <= 0", -1e7, true},
		{"x + y", "x + y >= 3\nb: z <= 1e9", 3, false},
		{"x + y", "x + y >= 3\nb: z <= 1e12", 3, false},
	} {
		source := "Minimize\nobj: " + c.objective + "\nSubject To\na: " + c.rows + "\nEnd\n"
		p, _, err := lpfile.Read(testenv.WriteFile(t, t.TempDir(), "p.lp", source))
		testenv.Must(t, err)
		r, err := solvertest.Solve(Solver{MaxIterations: 500_000}, p, 1)
		testenv.Must(t, err)
		hasPassed := r.Status == solver.Optimal && solvertest.Error(p.Objective(r.X), c.optimum) < 1e-5
		if !hasPassed && (r.Status != solver.Limit || !c.mayGiveUp) {
			t.Errorf("%s is %s at %v: %s", source, r.Status, r.X, r.Reason)
		}
	}
}

func TestALimitBringsTheBestPoint(t *testing.T) {
	p := generators.Transport{N: 30, Seed: 1}.Build()
	last := math.Inf(1)
	for _, steps := range []int{1, 150, 1500} {
		r, err := solvertest.Solve(Solver{MaxIterations: steps, Tolerance: 1e-12}, p, 2)
		testenv.Must(t, err)
		violation, _ := p.VerifyFeasible(r.X, 1e-12)
		if r.Status != solver.Limit || r.Iterations != steps || len(r.Dual) != 60 || !(violation < last) ||
			!strings.Contains(r.Reason, "raise max_iterations") {
			t.Errorf("after %d steps: %s, violated by %g: %s", steps, r.Status, violation, r.Reason)
		}
		last = violation
	}
}

func TestStepsMakesJustThoseAndClaimsNothing(t *testing.T) {
	r, err := solvertest.Solve(Solver{Steps: 5000}, generators.Hypercube{N: 4}.Build(), 2)
	if err != nil || r.Status != solver.Limit || r.Iterations != 5000 || !strings.Contains(r.Reason, "not solved") {
		t.Errorf("%v: %+v", err, r)
	}
}

func TestAGridThatDoesNotFitIsRefused(t *testing.T) {
	for _, s := range []Solver{{GridRows: 4}, {GridRows: 2, Layout: "column"}} {
		if _, err := s.Admit(lp.Shape{Rows: 9, Cols: 9}, 6); !fault.IsRequest(err) {
			t.Errorf("%+v: %v", s, err)
		}
	}
}

// blocks loads a problem on some ranks, and returns their blocks.
func blocks(t *testing.T, p *lp.Problem, ranks int) []*block {
	grids, _ := Solver{}.grids(ranks)
	all := make([]*block, ranks)
	testenv.Must(t, local.Run(t.Context(), ranks, func(ctx context.Context, c comm.Comm) (err error) {
		all[c.Rank()], err = loadBlock(ctx, c, p, grids)
		return err
	}))
	return all
}

func TestTheLayoutFollowsTheMatrixAndIsBalanced(t *testing.T) {
	// In a chain, the entries lie along the diagonal, and the first tenth of the columns are ten times as long.
	const n = 40_000
	var entries []lp.Entry
	for j := range n {
		for i := j; i < min(j+2+18*max(0, 1-10*j/n), n); i++ {
			entries = append(entries, lp.Entry{Row: i, Col: j, Value: 1})
		}
	}
	v := make([]float64, n)
	chain := &lp.Problem{A: lp.FromEntries(n, n, entries), C: v, Lo: v, Hi: v, RowLo: v, RowHi: v}
	for _, c := range []struct {
		problem   *lp.Problem
		isGrid    bool
		maxShared int
	}{
		{problem: generators.Transport{N: 200}.Build(), maxShared: 224},
		{problem: generators.PageRank{N: n}.Build(), isGrid: true, maxShared: n},
		{problem: chain, maxShared: 112},
	} {
		all := blocks(t, c.problem, 16)
		var loads []float64
		for _, b := range all {
			loads = append(loads, b.entries()+columnCost*float64(b.cols.owned+b.rows.owned))
		}
		shape := c.problem.Shape()
		b := all[0]
		mean := (shape.Nonzeros + columnCost*float64(shape.Cols+shape.Rows)) / 16
		if shared := b.rows.part * b.grid.cols; b.grid.rows > 1 != c.isGrid || shared > c.maxShared ||
			slices.Max(loads) > 1.3*mean {
			t.Errorf("%v: the grid is %v with %d shared rows, and the loads %v", shape, b.grid, shared, loads)
		}
	}
}

func TestOnlyRankZeroKeepsTheProblem(t *testing.T) {
	runs := make([]solver.Run, 2)
	costs := make([]weak.Pointer[float64], 2)
	testenv.Must(t, local.Run(t.Context(), 2, func(ctx context.Context, c comm.Comm) (err error) {
		p := generators.PageRank{N: 500}.Build()
		costs[c.Rank()] = weak.Make(&p.C[0])
		runs[c.Rank()], err = Solver{}.Load(ctx, c, p)
		return err
	}))
	runtime.GC()
	if costs[0].Value() == nil || costs[1].Value() != nil {
		t.Errorf("the ranks hold %v and %v", costs[0].Value(), costs[1].Value())
	}
	runtime.KeepAlive(runs)
}

// prepared returns the method of one rank, ready to step.
func prepared(t testing.TB, p *lp.Problem, k kernel.Kernel) *method {
	m := &method{Solver: Solver{Steps: 1}}
	testenv.Must(t, local.Run(t.Context(), 1, func(ctx context.Context, c comm.Comm) error {
		b, err := loadBlock(ctx, c, p, []grid{{rows: 1, cols: 1}})
		if err != nil {
			return err
		}
		return m.prepare(ctx, b, k)
	}))
	return m
}

func TestStepsAndChecksAllocateNothing(t *testing.T) {
	m := prepared(t, generators.Transport{N: 40}.Build(), kernel.Available()[0])
	ctx := t.Context()
	if n := testing.AllocsPerRun(3, func() { _, _ = m.iterate(ctx, m.steps+300) }); n > 0 || m.restarts == 0 {
		t.Errorf("%v allocations in 300 steps, with %d restarts", n, m.restarts)
	}
}

func TestAStepOfALargeProblemIsPredictedToScale(t *testing.T) {
	p := generators.Transport{N: 400}.Build()
	pace := func(ranks int) float64 {
		return figure(simulate(t, lomonosov, Solver{Steps: 200}, p, ranks), "seconds_per_iteration")
	}
	if speedup := pace(1) / pace(16); speedup < 10 || speedup > 16 {
		t.Errorf("the speedup on 16 ranks is %v", speedup)
	}
}

// The budget is of steps, and comes to about a tenth of a second for each file.
func TestPublicProblemsAreSolvedOrEndWithLimit(t *testing.T) {
	seen := map[solver.Status]int{}
	for _, f := range testenv.Netlib(t) {
		p, _, err := lpfile.Read(f.Path)
		testenv.Must(t, err)
		r, err := solvertest.Solve(Solver{MaxIterations: int(2e8 / (p.Shape().Nonzeros + 500))}, p, 1)
		testenv.Must(t, err)
		if err := checkClaim(f, p, r); err != nil {
			t.Error(err)
		}
		seen[r.Status]++
	}
	if seen[solver.Optimal] < 20 || seen[solver.Infeasible] < 7 {
		t.Errorf("the statuses are %v", seen)
	}
}

func checkClaim(f testenv.Problem, p *lp.Problem, r solver.Result) error {
	if r.Status == solver.Limit {
		return nil
	}
	_, err := r.Verify(p, 1e-6)
	if err != nil || f.IsInfeasible != (r.Status == solver.Infeasible) ||
		!f.IsInfeasible && solvertest.Error(p.Objective(r.X), f.Minimum) > 1e-6 {
		return fmt.Errorf("%s is called %s: %w", f.Name, r.Status, err)
	}
	return nil
}
