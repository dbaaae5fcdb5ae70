package generators

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
	"lpscale/solver/conewalk"
	"lpscale/solver/lp"
)

// Stored runs are keyed by a generator's parameters, so what those build may never change.
func TestContentsArePinned(t *testing.T) {
	for g, want := range map[Generator]string{
		Hypercube{N: 7}:                "32f8317b9b35315655ac10e05ad881fc",
		KleeMinty{N: 7}:                "1f5d5a156e8e084e6d10ddcbd1f52bd6",
		Random{N: 7, Cuts: 5, Seed: 1}: "bbe33f8ea2531e524dc86774fd837f35",
	} {
		p := g.Build()
		if got := p.Digest(); got != want {
			t.Errorf("%T: digest %s, want %s", g, got, want)
		}
		if p.Shape() != g.Shape() {
			t.Errorf("%T: shape %v, but Shape returns %v", g, p.Shape(), g.Shape())
		}
		if _, err := p.VerifyFeasible(p.Start, 0); err != nil {
			t.Errorf("%T: %v", g, err)
		}
	}
}

func TestKnownOptimaHaveCertificates(t *testing.T) {
	for g, x := range map[Generator][]float64{Hypercube{N: 4}: {100, 200, 200, 200}, KleeMinty{N: 4}: {0, 0, 0, 625}} {
		p := g.Build()
		if p.Objective(x) != *p.Known {
			t.Errorf("%T: the optimum is %v, not %v", g, p.Objective(x), *p.Known)
		}
		p.Known = nil
		if _, err := p.VerifyOptimal(x, nil, 1e-12); err != nil {
			t.Errorf("%T: %v", g, err)
		}
	}
}

func TestSparseMatchesItsParametersAndKnownOptimum(t *testing.T) {
	g := Sparse{M: 20, N: 3000, Density: 0.1, Seed: 1}
	p := g.Build()
	const want = "d5e496f5f2b058fb684b518369bc5645"
	if got := p.Digest(); got != want {
		t.Errorf("digest %s, want %s", got, want)
	}
	for i, row := range lp.Columns(lp.Transpose(p.A)) {
		if n := len(row.Rows); n < 240 || n > 360 || floats.Max(row.Values) > 50 || floats.Min(row.Values) > -45 {
			t.Errorf("row %d has %d entries from %v to %v", i, n, floats.Min(row.Values), floats.Max(row.Values))
		}
	}
	r, err := conewalk.Solver{}.Solve(t.Context(), p)
	if _, verifyErr := r.Verify(p, 1e-10); err != nil || verifyErr != nil {
		t.Error(err, verifyErr)
	}
	for x := 1e-15; x <= 1; x *= 1.7 {
		if math.Abs(logarithm(x)-math.Log(x)) > 1e-7 {
			t.Errorf("log %v = %v", x, logarithm(x))
		}
	}
}

func TestRandomCutsPass50To100FromTheCentre(t *testing.T) {
	p := Random{N: 6, Cuts: 200, Seed: 9}.Build()
	for _, h := range p.Halfspaces()[6:206] {
		distance := h.B
		for _, a := range h.A {
			distance -= 100 * a
		}
		if distance < 50 || distance > 100 {
			t.Errorf("row %d passes at %v", h.Row, distance)
		}
	}
}

func TestTransportIsBalancedAndHasDistancesForCosts(t *testing.T) {
	for _, n := range []int{1, 2, 9} {
		g := Transport{N: n, Seed: 1}
		p := g.Build()
		if floats.Sum(p.RowLo[:n]) != floats.Sum(p.RowLo[n:]) || floats.Min(p.C) <= 0 || floats.Max(p.C) > math.Sqrt2 ||
			lp.Transpose(p.A).Shape().Nonzeros != g.Shape().Nonzeros {
			t.Errorf("n=%d: amounts %v, costs %v", n, p.RowLo, p.C)
		}
		r, err := conewalk.Solver{}.Solve(t.Context(), p)
		if _, verifyErr := r.Verify(p, 1e-9); err != nil || verifyErr != nil || r.Status != solver.Optimal {
			t.Error(r.Status, err, verifyErr)
		}
	}
}

func TestPageRanksOnlyFeasiblePointIsThatOfPowerIteration(t *testing.T) {
	g := PageRank{N: 60, Seed: 1}
	p := g.Build()
	ends := g.ends()
	degrees := make([]float64, g.N)
	for _, node := range ends {
		degrees[node]++
	}
	ranks := lp.Filled(g.N, 1)
	for range 200 {
		next := lp.Filled(g.N, 0.15)
		for k, node := range ends {
			next[ends[k^1]] += 0.85 * ranks[node] / degrees[node]
		}
		ranks = next
	}
	r, err := conewalk.Solver{}.Solve(t.Context(), p)
	if err != nil || p.Shape() != g.Shape() || floats.Min(degrees) < 3 || !floats.EqualApprox(r.X, ranks, 1e-8) {
		t.Errorf("%v, shape %v, got %v, want %v", err, p.Shape(), r.X, ranks)
	}
}

func TestTheContentsOfTransportAndPageRankArePinned(t *testing.T) {
	for g, want := range map[Generator]string{
		Transport{N: 7, Seed: 1}: "0144af6a9d5b2bb64bbe33cf66b4ef15",
		PageRank{N: 30, Seed: 1}: "edeab26fd9f0a3c03242ec1b1d7b0d12",
	} {
		if got := g.Build().Digest(); got != want {
			t.Errorf("%T: digest %s, want %s", g, got, want)
		}
	}
}
