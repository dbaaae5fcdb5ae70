package alfamove

import (
	"context"
	"slices"
	"testing"

	"lpscale/generators"
	"lpscale/internal/memo"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/sim"
)

func segmentShares(listWidth, active, chunkBits, workers int) [][]uint64 {
	shares := make([][]uint64, workers)
	for worker := range shares {
		s := share{worker: worker, workers: workers, listWidth: listWidth}
		s.beginIteration(active)
		it := s.patterns(active-chunkBits, 0)
		for pattern, ok := it.next(); ok; pattern, ok = it.next() {
			shares[worker] = append(shares[worker], pattern)
		}
	}
	return shares
}

func TestSegmentsHoldEveryPatternOnce(t *testing.T) {
	for _, c := range []struct{ listWidth, active, chunkBits int }{
		{1, 0, 0}, {1, 1, 0}, {5, 5, 0}, {5, 9, 0}, {5, 5, 5},
		{17, 17, 0}, {17, 14, 0}, {17, 17, 10}, {20, 3, 0}, {20, 3, 3}, {48, 10, 0},
	} {
		for _, workers := range []int{1, 3, 20, 220} {
			all := slices.Concat(segmentShares(c.listWidth, c.active, c.chunkBits, workers)...)
			slices.Sort(all)
			want := 1 << (c.active - c.chunkBits)
			if len(all) != want || len(slices.Compact(all)) != want || all[want-1] != uint64(want-1) {
				t.Errorf("%+v on %d workers: %d patterns", c, workers, len(all))
			}
		}
	}
}

func TestSegmentsAreShuffledWithinAndNotBetween(t *testing.T) {
	// Four segments of 8,192 patterns, and two workers to each.
	for worker, patterns := range segmentShares(17, 15, 0, 8) {
		low := uint64(worker / 2 * 8192)
		below := 0
		for _, pattern := range patterns {
			if pattern < low || pattern >= low+8192 {
				t.Fatalf("worker %d has %d", worker, pattern)
			}
			if pattern < low+4096 {
				below++
			}
		}
		if len(patterns) < 3900 || len(patterns) > 4300 || below < 1900 || below > 2200 {
			t.Errorf("worker %d has %d patterns, %d of them in the lower half", worker, len(patterns), below)
		}
	}
}

// predict returns the answer to a hypercube and its time on the work clock.
func predict(ctx context.Context, t *testing.T, s Solver, n, workers int) (result solver.Result, seconds float64) {
	cluster := sim.Cluster{Machine: sim.Machine{Latency: 1e-6, Bandwidth: 1e9, Rate: 1e9}, CountWork: true}
	p := generators.Hypercube{N: n}.Build()
	testenv.Must(t, cluster.Run(ctx, workers+1, func(ctx context.Context, c comm.Comm) error {
		err := solvertest.Body(s, p, &result)(ctx, c)
		if c.Rank() == 0 {
			seconds = c.Clock().Now
		}
		return err
	}))
	return result, seconds
}

func TestSegmentsGiveTheSameAnswerToTheBit(t *testing.T) {
	for _, c := range []struct {
		s Solver
		n int
	}{{Solver{Kernel: "plain"}, 9}, {Solver{}, 16}, {Solver{Projection: "exact"}, 17}} {
		want, _ := predict(t.Context(), t, c.s, c.n, 1)
		c.s.Schedule = "segments"
		got, _ := predict(t.Context(), t, c.s, c.n, 7)
		if !slices.Equal(got.X, want.X) || !slices.Equal(got.Figures, want.Figures) {
			t.Errorf("%+v: got %v, want %v", c, got, want)
		}
	}
}

func TestWorkThatIsKeptChangesNoTime(t *testing.T) {
	kept := new(memo.Cache).Offer(t.Context())
	for _, s := range []Solver{{Schedule: "segments"}, {Schedule: "block"}, {Projection: "exact"}} {
		s.Kernel = "plain"
		for _, workers := range []int{1, 5} {
			want, wantSeconds := predict(t.Context(), t, s, 8, workers)
			got, seconds := predict(kept, t, s, 8, workers)
			if seconds != wantSeconds || !slices.Equal(got.X, want.X) {
				t.Errorf("%+v on %d workers: got %v s, want %v s", s, workers, seconds, wantSeconds)
			}
		}
	}
}
