package lp_test

import (
	"math"
	"strings"
	"testing"

	"lpscale/internal/solvertest"
	"lpscale/solver/lp"
)

// smallProblem has its maximum 11 at (3, 1), with multipliers (2, 0, 1).
func smallProblem() *lp.Problem {
	return solvertest.Packing([]float64{3, 2}, []float64{1, 1, 4}, []float64{1, 3, 9}, []float64{1, 0, 3})
}

func TestVerifyOptimal(t *testing.T) {
	best := []float64{3, 1}
	for _, c := range []struct {
		name   string
		change func(*lp.Problem)
		x, y   []float64
		want   string
	}{
		{name: "derived multipliers", x: best},
		{name: "given multipliers", x: best, y: []float64{2, 0, 1}},
		{
			name: "a minimum",
			change: func(p *lp.Problem) {
				p.Maximize = false
				p.C = []float64{-3, -2}
			},
			x: best,
			y: []float64{-2, 0, -1},
		},
		{name: "another vertex", x: []float64{3, 0}, want: "not shown to be optimal"},
		{name: "almost optimal", x: []float64{3, 1 - 1e-6}, y: []float64{2, 0, 1}, want: "dual bound"},
		{
			name:   "tiny costs",
			change: func(p *lp.Problem) { p.C = []float64{3e-13, 2e-13} },
			x:      []float64{3, 0},
			want:   "not shown",
		},
		{
			name:   "a huge constant",
			change: func(p *lp.Problem) { p.Offset = 1e10 },
			x:      []float64{3, 0},
			y:      []float64{2, 0, 1},
			want:   "dual bound",
		},
		{name: "multipliers of the wrong sign", x: []float64{0, 3}, y: []float64{3.5, -0.5, 0}, want: "dual"},
		{name: "outside a row", x: []float64{3, 1.001}, want: "row 1"},
		{name: "outside a bound", x: []float64{-1, 1}, want: "variable 1"},
		{name: "NaN", x: []float64{math.NaN(), 1}, want: "NaN"},
		{name: "NaN multipliers", x: best, y: []float64{2, math.NaN(), 1}, want: "NaN"},
		{name: "too short", x: []float64{3}, want: "1 entries"},
		{
			name:   "not the known optimum",
			change: func(p *lp.Problem) { p.Known = new(12.0) },
			x:      best,
			want:   "optimum is 12",
		},
	} {
		p := smallProblem()
		if c.change != nil {
			c.change(p)
		}
		_, err := p.VerifyOptimal(c.x, c.y, 1e-9)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

func TestVerifyWithLargeValues(t *testing.T) {
	contradictory := solvertest.Packing([]float64{1, 0}, []float64{-1, 1, -1}, []float64{1, -1, 0})
	if _, err := contradictory.VerifyFeasible([]float64{1e10, 1e10 - 0.5}, 1e-6); err == nil {
		t.Error("x − y passed as both ≥ 1 and ≤ 0")
	}
	longRange := solvertest.Packing([]float64{-1, 1e-7}, []float64{1, 0, 1}, []float64{0, 1, 1e9})
	if _, err := longRange.VerifyOptimal([]float64{0, 0}, []float64{0, 0}, 1e-6); err == nil {
		t.Error("0 passed for an optimum of 100")
	}
	badlyScaled := solvertest.Packing([]float64{1, 0}, []float64{1e-7, 1e7, 1})
	if badlyScaled.VerifyUnbounded([]float64{0, 0}, []float64{1, 0}, 1e-9) == nil {
		t.Error("a ray passed through a row")
	}
	badlyScaled = solvertest.Packing([]float64{0, 0}, []float64{-1e-7, 1e7, -1})
	if badlyScaled.VerifyInfeasible([]float64{-1}, 1e-9) == nil {
		t.Error("a problem that (1e7, 0) satisfies passed as infeasible")
	}
}

func TestVerifyInfeasible(t *testing.T) {
	p := solvertest.Packing([]float64{1, 1}, []float64{1, 1, 1}, []float64{-1, -1, -2})
	if err := p.VerifyInfeasible([]float64{-1, -1}, 1e-9); err != nil {
		t.Error(err)
	}
	for _, y := range [][]float64{{1, 1}, {0, -1}, {0, 0}, {0, -1e-30}} {
		if p.VerifyInfeasible(y, 1e-9) == nil {
			t.Errorf("%v passed", y)
		}
	}
	p.RowHi[0] = 2
	if p.VerifyInfeasible([]float64{-1, -1}, 1e-9) == nil {
		t.Error("a feasible problem was proved infeasible")
	}
}

func TestVerifyUnbounded(t *testing.T) {
	p := solvertest.Packing([]float64{1, 0}, []float64{1, -1, 3})
	if err := p.VerifyUnbounded([]float64{0, 0}, []float64{1, 1}, 1e-9); err != nil {
		t.Error(err)
	}
	for _, ray := range [][]float64{{1, 0}, {0, 1}, {0, 0}, {1, 1 - 1e-6}, {1e-30, 0}} {
		if p.VerifyUnbounded([]float64{0, 0}, ray, 1e-9) == nil {
			t.Errorf("%v passed", ray)
		}
	}
}

func TestHugePointsHideNoContradiction(t *testing.T) {
	for _, size := range []float64{1e9, 1e12, 1e15, 1e19} {
		for _, gap := range []float64{1e-4, 1, 100} {
			// x − y − z ≥ 0 and x − y ≤ 0, where a row holds z at the gap or above.
			p := solvertest.Packing([]float64{1, 1, 0},
				[]float64{-1, 1, 1, 0}, []float64{1, -1, 0, 0}, []float64{0, 0, -1, -gap})
			p.Hi = lp.Filled(3, size)
			for _, x := range [][]float64{{size, size, gap}, {size, size - gap/2, gap}, {size, size - gap, gap}} {
				if _, err := p.VerifyFeasible(x, 1e-6); err == nil {
					t.Errorf("%v passed, with a gap of %g", x, gap)
				}
			}
			p.RowHi[1] = gap
			if _, err := p.VerifyFeasible([]float64{size, size - gap, gap}, 1e-6); err != nil {
				t.Errorf("the best that floating point can do at %g, with a gap of %g: %v", size, gap, err)
			}
		}
	}
}

func TestNoiseBesideTermsThatCancelProvesNothing(t *testing.T) {
	// (0.5, 0.5) satisfies x − y ≤ 0, y − x ≤ 0 and x ≥ 0.5.
	p := solvertest.Packing([]float64{0, 0}, []float64{1, -1, 0}, []float64{-1, 1, 0}, []float64{-2, 0, -1})
	p.Lo = lp.Filled(2, math.Inf(-1))
	// The largest z with x − y + z ≤ 1 and x ≥ y is 1.
	q := solvertest.Packing([]float64{0, 0, 1}, []float64{1, -1, 1, 1}, []float64{-1, 1, 0, 0})
	for _, noise := range []float64{1e-30, 1e-17, 1e-13, 1e-10} {
		if p.VerifyInfeasible([]float64{-0.3, -0.3, -noise}, 1e-9) == nil {
			t.Errorf("a multiplier of %g proved a feasible problem infeasible", noise)
		}
		if p.VerifyInfeasible([]float64{-0.3, -0.3 + 2*noise, -noise}, 1e-9) == nil ||
			p.VerifyInfeasible([]float64{-0.3 - 2*noise, -0.3, -noise}, 1e-9) == nil {
			t.Errorf("a multiplier of %g, cancelled in its own column, proved a feasible problem infeasible", noise)
		}
		if q.VerifyUnbounded([]float64{0, 0, 0}, []float64{1, 1, noise}, 1e-9) == nil {
			t.Errorf("a rate of %g proved a bounded problem unbounded", noise)
		}
	}
}

func TestAKnownOptimumIsHeldToTheTolerance(t *testing.T) {
	const tolerance = 1e-9
	p := smallProblem()
	p.Known = new(11.0)
	// The point is feasible, and misses the optimum by the given multiple of the tolerance, relative to 11.
	for miss, wantError := range map[float64]bool{0.5: false, 2: true} {
		_, err := p.VerifyOptimal([]float64{3, 1 - 11*miss*tolerance/2}, nil, tolerance)
		if (err != nil) != wantError {
			t.Errorf("a miss of %v tolerances gave %v", miss, err)
		}
	}
}
