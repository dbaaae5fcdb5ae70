package edgewalk_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"lpscale/generators"
	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm/local"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
)

func solve(t *testing.T, s edgewalk.Solver, p *lp.Problem, workers int) solver.Result {
	t.Helper()
	r, err := solvertest.Solve(s, p, workers)
	testenv.Must(t, err)
	return r
}

func checkAnswer(t *testing.T, name string, s edgewalk.Solver, p *lp.Problem, want testenv.Problem) {
	t.Helper()
	r := solve(t, s, p, 2)
	if _, err := r.Verify(p, 1e-8); err != nil || (r.Status == solver.Infeasible) != want.IsInfeasible {
		t.Errorf("%s: %s %s: %v", name, r.Status, r.Reason, err)
	} else if !want.IsInfeasible && solvertest.Error(p.Objective(r.X), want.Minimum) > 1e-8 {
		t.Errorf("%s: %v, want %v", name, p.Objective(r.X), want.Minimum)
	}
}

func TestPublicProblems(t *testing.T) {
	for _, file := range append(testenv.Problems(t), testenv.Netlib(t)...) {
		p, _, err := lpfile.Read(file.Path)
		testenv.Must(t, err)
		checkAnswer(t, file.Name, edgewalk.Solver{}, p, file)
		if shape := p.Shape(); shape.Rows+shape.Cols > 2000 {
			continue
		}
		p.Start = nil
		checkAnswer(t, file.Name+" in other units", edgewalk.Solver{}, solvertest.InOtherUnits(p, 1, 3), file)
		if !file.IsInfeasible {
			checkAnswer(t, "the dual of "+file.Name, edgewalk.Solver{}, solvertest.Dual(p), file)
		}
		if shape := p.Shape(); shape.Rows+shape.Cols < 1000 {
			checkAnswer(t, file.Name+" by all edges", edgewalk.Solver{Candidates: "all"}, p, file)
			checkAnswer(t, file.Name+" by random edges", edgewalk.Solver{Candidates: "8", Pick: "random"}, p, file)
		}
	}
}

func TestGeneratedProblems(t *testing.T) {
	for _, g := range []generators.Generator{
		generators.KleeMinty{N: 9},
		generators.KleeMinty{N: 22},
		generators.Hypercube{N: 600},
		generators.Sparse{M: 50, N: 2000, Density: 0.1, Seed: 1},
	} {
		p := g.Build()
		for _, s := range []edgewalk.Solver{{}, {Candidates: "all"}, {Candidates: "5"}} {
			checkAnswer(t, fmt.Sprint(g, s), s, p, testenv.Problem{Minimum: *p.Known})
		}
	}
}

func TestThePathDoesNotDependOnTheWorkers(t *testing.T) {
	for seed := range uint64(60) {
		p := solvertest.Degenerate(seed, 60)
		for _, s := range []edgewalk.Solver{{Candidates: "all"}, {Candidates: "4"}, {Candidates: "4", Pick: "random"}} {
			want := solve(t, s, p, 1)
			for _, workers := range []int{2, 7} {
				got := solve(t, s, p, workers)
				if !slices.Equal(got.Path, want.Path) || !slices.Equal(got.X, want.X) {
					t.Errorf("seed %d, %+v: %d workers go %v, and one %v", seed, s, workers, got.Path, want.Path)
				}
			}
		}
	}
}

// The first edge is the steepest, the second gains most, and the third as much at a lower slope.
func TestTheRuleChoosesTheEdge(t *testing.T) {
	p := solvertest.Packing([]float64{9, 2, 1})
	p.Hi = []float64{1, 10, 20}
	for candidates, want := range map[string][]float64{"1": {1, 0, 0}, "2": {0, 10, 0}, "all": {0, 10, 0}} {
		r := solve(t, edgewalk.Solver{Candidates: candidates, MaxIterations: 1}, p, 2)
		if r.Status != solver.Limit || !strings.Contains(r.Reason, "max_iterations") || !slices.Equal(r.X, want) {
			t.Errorf("%s: %s at %v, want %v", candidates, r.Status, r.X, want)
		}
	}
}

func TestTheSeedChoosesTheSample(t *testing.T) {
	p := generators.Hypercube{N: 30}.Build()
	path := func(seed int) []float64 {
		return solve(t, edgewalk.Solver{Candidates: "3", Pick: "random", Seed: seed}, p, 2).Path
	}
	first := path(1)
	if !slices.Equal(first, path(1)) || slices.Equal(first, path(2)) {
		t.Errorf("seed 1 goes %v and then %v, and seed 2 %v", first, path(1), path(2))
	}
}

// Beale's problem makes the textbook method cycle.
func TestADegenerateVertexIsLeft(t *testing.T) {
	p := solvertest.Packing([]float64{0.75, -150, 0.02, -6},
		[]float64{0.25, -60, -0.04, 9, 0}, []float64{0.5, -90, -0.02, 3, 0}, []float64{0, 0, 1, 0, 1})
	for _, s := range []edgewalk.Solver{{}, {Candidates: "all"}, {Pick: "random"}} {
		checkAnswer(t, fmt.Sprint(s), s, p, testenv.Problem{Minimum: 0.05})
	}
}

func TestCrossedBoundsAreInfeasible(t *testing.T) {
	p := solvertest.Packing([]float64{1}, []float64{1, 4})
	p.Lo[0], p.Hi[0] = 2, 1
	checkAnswer(t, "crossed", edgewalk.Solver{Candidates: "all"}, p, testenv.Problem{IsInfeasible: true})
}

func TestWrongCandidatesAreRefused(t *testing.T) {
	for _, candidates := range []string{"0", "-2", "1.5", "some"} {
		_, err := edgewalk.Solver{Candidates: candidates}.Admit(lp.Shape{}, 1)
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), "or all") {
			t.Errorf("%s: %v", candidates, err)
		}
	}
}

func TestACancelledSolveEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, s := range []edgewalk.Solver{{}, {Candidates: "all"}} {
		var r solver.Result
		err := local.Run(ctx, s.Traits().Layout.Ranks(2), solvertest.Body(s, generators.Hypercube{N: 50}.Build(), &r))
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%+v: %v", s, err)
		}
	}
}

// BenchmarkAllEdges reports the solve time of hypercube:600 on one worker.
func BenchmarkAllEdges(b *testing.B) {
	p := generators.Hypercube{N: 600}.Build()
	seconds := solvertest.Fastest(5, func() {
		r, err := solvertest.Solve(edgewalk.Solver{Candidates: "all"}, p, 1)
		if err != nil || math.Abs(p.Objective(r.X) / *p.Known - 1) > 1e-8 {
			b.Fatal(r.Status, err)
		}
	})
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(seconds[0], "s")
}

// chain returns max Σ costs[t]·x[t] over x[t+1] ≤ ratio·x[t] + supply and x ≥ 0.
func chain(costs []float64, ratio, supply float64) *lp.Problem {
	var rows [][]float64
	for t := range len(costs) - 1 {
		row := make([]float64, len(costs)+1)
		row[t], row[t+1], row[len(costs)] = -ratio, 1, supply
		rows = append(rows, row)
	}
	return solvertest.Packing(costs, rows...)
}

func TestTinyEffectsAlongAChainCount(t *testing.T) {
	for _, length := range []int{40, 60, 100} {
		costs := make([]float64, length)
		costs[length-1] = 1
		if r := solve(t, edgewalk.Solver{}, chain(costs, 0.5, 1), 1); r.Status != solver.Unbounded {
			t.Errorf("a stock without limit that halves %d times: %s %s", length, r.Status, r.Reason)
		}
	}
	// Capital of 100 grows by 5% a period, and what is consumed is discounted by 4%. It is best consumed last.
	const periods = 600
	p := &lp.Problem{Maximize: true, C: make([]float64, 2*periods), RowHi: make([]float64, periods)}
	var entries []lp.Entry
	for t := range periods {
		p.C[2*t] = math.Pow(0.96, float64(t))
		entries = append(entries, lp.Entry{Row: t, Col: 2 * t, Value: 1}, lp.Entry{Row: t, Col: 2*t + 1, Value: 1})
		if t > 0 {
			entries = append(entries, lp.Entry{Row: t, Col: 2*t - 1, Value: -1.05})
		}
	}
	p.A = lp.FromEntries(periods, 2*periods, entries)
	p.RowHi[0] = 105
	p.RowLo = p.RowHi
	p.Lo = make([]float64, 2*periods)
	p.Hi = lp.Filled(2*periods, math.Inf(1))
	checkAnswer(t, "growth", edgewalk.Solver{}, p, testenv.Problem{Minimum: 105 * math.Pow(1.008, periods-1)})
}

// The powers of a small abscissa are tiny, and must not decide the scales.
func TestAMinimaxFitIsSolved(t *testing.T) {
	const points, terms = 1000, 8
	var rows [][]float64
	for i := range 2 * points {
		z := float64(i/2) / points
		sign := float64(1 - 2*(i%2))
		var row []float64
		for k := range terms {
			row = append(row, sign*math.Pow(z, float64(k)))
		}
		rows = append(rows, append(row, -1, sign*math.Abs(z-0.4)))
	}
	p := solvertest.Packing(append(make([]float64, terms), -1), rows...)
	p.Lo = lp.Filled(terms+1, math.Inf(-1))
	r := solve(t, edgewalk.Solver{MaxIterations: 2 * points}, p, 1)
	if _, err := r.Verify(p, 1e-8); err != nil || math.Abs(r.X[terms]-0.0198) > 1e-4 {
		t.Errorf("%s after %d moves: %v", r.Status, r.Iterations, err)
	}
}

// Demand exceeds supply by more than the tolerance of one row, and by less than that of all together.
func TestRoundedSuppliesAreInfeasible(t *testing.T) {
	p := solvertest.Packing([]float64{1, 1, 1, 1},
		[]float64{1, 1, 0, 0, 500}, []float64{0, 0, 1, 1, 500},
		[]float64{-1, 0, -1, 0, -500}, []float64{0, -1, 0, -1, -500.00001})
	checkAnswer(t, "transport", edgewalk.Solver{}, p, testenv.Problem{IsInfeasible: true})
}

func TestALargeCoefficientExcusesNoMiss(t *testing.T) {
	for _, bound := range []string{"FX", "LO"} {
		path := testenv.WriteFile(t, t.TempDir(), "p.mps", "NAME\nROWS\n N cost\n E row\nCOLUMNS\n x cost 1 row 1e9\n"+
			" y row 20\nRHS\n R row 999999997\nBOUNDS\n "+bound+" B x 1\n UP B y 1\nENDATA\n")
		p, _, err := lpfile.Read(path)
		testenv.Must(t, err)
		checkAnswer(t, bound, edgewalk.Solver{}, p, testenv.Problem{IsInfeasible: true})
	}
}
