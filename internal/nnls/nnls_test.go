package nnls

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// residualOf returns b − Σ y[i]·columns[i].
func residualOf(columns [][]float64, b, y []float64) []float64 {
	residual := slices.Clone(b)
	for i, col := range columns {
		floats.AddScaled(residual, -y[i], col)
	}
	return residual
}

// checkKKT returns an error unless y meets the Karush-Kuhn-Tucker conditions within tol: y ≥ 0, the
// gradient is non-negative, and it is zero where y is positive. The problem is convex, so they prove y optimal.
func checkKKT(columns [][]float64, b, y []float64, tol float64) error {
	if len(y) != len(columns) {
		return fmt.Errorf("%d coefficients for %d columns", len(y), len(columns))
	}
	residual := residualOf(columns, b, y)
	for i, col := range columns {
		gradient := -floats.Dot(col, residual)
		switch {
		case !(y[i] >= 0):
			return fmt.Errorf("y[%d] = %v is not feasible", i, y[i])
		case !(gradient >= -tol):
			return fmt.Errorf("gradient[%d] = %v is negative", i, gradient)
		case y[i] > 0 && math.Abs(gradient) > tol:
			return fmt.Errorf("y[%d] = %v and gradient[%d] = %v are not complementary", i, y[i], i, gradient)
		}
	}
	return nil
}

func TestSolve(t *testing.T) {
	const tol = 1e-13
	for _, test := range []struct {
		name    string
		columns [][]float64
		b       []float64
		// want is nil where the solution is not unique. The residual always is.
		want, residual []float64
	}{
		{
			name:     "interior",
			columns:  [][]float64{{1, 0}, {0.6, 0.8}},
			b:        []float64{5, 4},
			want:     []float64{2, 5},
			residual: []float64{0, 0},
		},
		{
			name:     "interior, more rows than columns",
			columns:  [][]float64{{1, 0, 0}, {0.6, 0.8, 0}},
			b:        []float64{5, 4, -7},
			want:     []float64{2, 5},
			residual: []float64{0, 0, -7},
		},
		{
			// The unconstrained solution is (−3, 5), and clipping it is not optimal.
			name:     "on a bound",
			columns:  [][]float64{{1, 0}, {0.6, 0.8}},
			b:        []float64{0, 4},
			want:     []float64{0, 3.2},
			residual: []float64{-1.92, 1.44},
		},
		{
			// The last column has the steepest slope at 0, so it enters first.
			name:     "a column enters and leaves",
			columns:  [][]float64{{1, 0, 0}, {0, 1, 0}, {2.0 / 3, 2.0 / 3, 1.0 / 3}},
			b:        []float64{3, 3, -1},
			want:     []float64{3, 3, 0},
			residual: []float64{0, 0, -1},
		},
		{
			name:     "all zero",
			columns:  [][]float64{{1, 0}, {0.6, 0.8}},
			b:        []float64{-1, -2},
			want:     []float64{0, 0},
			residual: []float64{-1, -2},
		},
		{
			name:     "zero right-hand side",
			columns:  [][]float64{{1, 0}, {0, 1}},
			b:        []float64{0, 0},
			want:     []float64{0, 0},
			residual: []float64{0, 0},
		},
		{
			name:     "no columns",
			b:        []float64{1, 2},
			want:     []float64{},
			residual: []float64{1, 2},
		},
		{
			name:     "zero column",
			columns:  [][]float64{{0, 0}, {0, 1}},
			b:        []float64{1, 2},
			residual: []float64{1, 0},
		},
		{
			name:     "repeated column",
			columns:  [][]float64{{0.6, 0.8}, {0.6, 0.8}},
			b:        []float64{5, 0},
			residual: []float64{3.2, -2.4},
		},
		{
			name:     "opposite columns",
			columns:  [][]float64{{1, 0}, {-1, 0}},
			b:        []float64{-2, 3},
			residual: []float64{0, 3},
		},
		{
			name:     "a column that is a combination of others",
			columns:  [][]float64{{1, 0, 0}, {0, 1, 0}, {0.6, 0.8, 0}},
			b:        []float64{2, 1, 5},
			residual: []float64{0, 0, 5},
		},
		{
			name:     "more columns than rows, b inside their cone",
			columns:  [][]float64{{1, 0}, {0.8, 0.6}, {0.6, 0.8}, {0, 1}},
			b:        []float64{1, 1},
			residual: []float64{0, 0},
		},
		{
			name:     "more columns than rows, b outside their cone",
			columns:  [][]float64{{1, 0}, {0.8, 0.6}, {0.6, 0.8}, {0, 1}},
			b:        []float64{-1, 2},
			want:     []float64{0, 0, 0, 2},
			residual: []float64{-1, 0},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			y := Solve(test.columns, test.b)
			if err := checkKKT(test.columns, test.b, y, tol); err != nil {
				t.Fatal(err)
			}
			if test.want != nil && !floats.EqualApprox(y, test.want, tol) {
				t.Errorf("unexpected solution: got %v, want %v", y, test.want)
			}
			if got := residualOf(test.columns, test.b, y); !floats.EqualApprox(got, test.residual, tol) {
				t.Errorf("unexpected residual: got %v, want %v", got, test.residual)
			}
		})
	}
}

func TestSolveMeetsKKTConditions(t *testing.T) {
	const trials = 2000
	for _, test := range []struct {
		name  string
		entry func(*rand.Rand) float64
	}{
		{name: "normal", entry: (*rand.Rand).NormFloat64},
		// Columns at acute angles often leave the passive set again.
		{name: "positive", entry: (*rand.Rand).Float64},
		// Small integers give ties, and zero, repeated and dependent columns.
		{name: "degenerate", entry: func(rnd *rand.Rand) float64 { return float64(rnd.IntN(3) - 1) }},
	} {
		t.Run(test.name, func(t *testing.T) {
			rnd := rand.New(rand.NewPCG(1, 1))
			vector := func(n int) []float64 {
				v := make([]float64, n)
				for i := range v {
					v[i] = test.entry(rnd)
				}
				return v
			}
			for trial := range trials {
				rows := 1 + rnd.IntN(8)
				columns := make([][]float64, 1+rnd.IntN(12))
				for i := range columns {
					columns[i] = vector(rows)
					if norm := floats.Norm(columns[i], 2); norm > 0 {
						floats.Scale(1/norm, columns[i])
					}
				}
				b := vector(rows)
				floats.Scale(math.Pow10(rnd.IntN(13)-6), b)
				input := slices.Concat(b, slices.Concat(columns...))

				y := Solve(columns, b)
				if !slices.Equal(input, slices.Concat(b, slices.Concat(columns...))) {
					t.Fatalf("trial %d: the input was modified", trial)
				}
				if err := checkKKT(columns, b, y, 1e-10*floats.Norm(b, 2)); err != nil {
					t.Fatalf("trial %d: %v\ncolumns = %v\nb = %v\ny = %v", trial, err, columns, b, y)
				}
			}
		})
	}
}
