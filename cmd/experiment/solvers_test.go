package main

import (
	"math"
	"slices"
	"testing"
)

func TestPursuitAndFejerGiveTheSameBitsUnderMPI(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	for _, args := range [][]string{
		{"random:n=3", "--solver", "pursuit"},
		{"random:n=2", "--solver", "pursuit", "--set", "drift={translate: 0.5, turn: 0.01}", "--set", "rounds=40"},
		{"klee-minty:5", "--solver", "fejer"},
		{"hypercube:4", "--solver", "fejer", "--set", "k=3"},
	} {
		want := u.solve(args...)
		for _, workers := range []string{"1", "5"} {
			got := u.solve(append(args, "--backend", "mpi", "--workers", workers)...)
			if !slices.Equal(got.X, want.X) || got.Iterations != want.Iterations {
				t.Errorf("%v at L=%s: %v, want %v", args, workers, got.X, want.X)
			}
		}
	}
}

func TestTheShippedPursuitShowsTheLagFalling(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.run(0, "run", "pursuit", "--set", "workers=[1,4,16]").
		prints("rounds/s", "median error", "tracking-time, tracking-workers, rounds, pursuit")
	points := u.summary("results/pursuit").Series[0].Points
	for i := 1; i < len(points); i++ {
		now, before := points[i].Tracking, points[i-1].Tracking
		if now.MedianError > before.MedianError/2 || now.RoundsPerSecond < 2*before.RoundsPerSecond {
			t.Errorf("L=%d: error %v after %v", points[i].Workers, now.MedianError, before.MedianError)
		}
	}
	u.contains(u.read("results/pursuit/plots/pursuit.svg"), "path of the optimum", "polytope at the end", "pursuer")
	u.run(2, "run", "pursuit", "--set", "solvers=fejer").logs("use the solver pursuit")
	u.run(2, "run", "pursuit", "--set", "problems.n=12").logs("41^12 cells")
}

func TestTheShippedFejerSpeedsUp(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.run(0, "run", "fejer", "--set", "workers=[1,4]", "--no-plots")
	points := u.summary("results/fejer").Series[0].Points
	if points[1].Speedup < 2 || points[0].Iterations != points[1].Iterations {
		t.Errorf("%+v", points)
	}
	u.run(1, "solve", "hypercube:20", "--solver", "fejer", "--set", "max_iterations=50").
		prints("limit").logs("after 50 cycles")
}

func TestTheShippedEdgewalkHasABoundary(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.run(0, "run", "edgewalk", "--set", "workers=[1,4,64,256]", "--no-plots").prints("Predicted speedup peaks at L=64")
	// Every rank makes each move, and that is the master's share. What the workers share is the same at any L,
	// but for a few operations that depend on how dense a worker's last edge was.
	points := u.summary("results/edgewalk").Series[1].Points
	shared := points[0].Breakdown.Compute * points[0].Seconds
	for _, p := range points {
		got := p.Breakdown.Compute * p.Seconds * float64(p.Workers)
		if math.Abs(got/shared-1) > 1e-3 || !(p.Breakdown.Communication > 0) {
			t.Errorf("L=%d: the workers share %g s, want %g: %+v", p.Workers, got, shared, p.Breakdown)
		}
	}
}
