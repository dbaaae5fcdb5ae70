// Package solvertest provides helpers and problems for the tests of the solvers.
package solvertest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	simplex "gonum.org/v1/gonum/optimize/convex/lp"
	"pgregory.net/rapid"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
	"lpscale/solver/lp"
)

// Solve runs a solver on goroutines.
func Solve(s solver.Solver, p *lp.Problem, workers int) (result solver.Result, err error) {
	err = local.Run(context.Background(), s.Traits().Layout.Ranks(workers), Body(s, p, &result))
	return result, err
}

// Body returns the function that each rank runs to solve p. Rank 0 stores its result in into.
func Body(s solver.Solver, p *lp.Problem, into *solver.Result) func(context.Context, comm.Comm) error {
	return func(ctx context.Context, c comm.Comm) error {
		run, err := s.Load(ctx, c, p)
		if err != nil {
			return err
		}
		result, err := run(ctx)
		if c.Rank() == 0 {
			*into = result
		}
		return err
	}
}

// Error returns the absolute error of got, or the relative error if |want| > 1.
func Error(got, want float64) float64 { return math.Abs(got-want) / max(1, math.Abs(want)) }

// Packing returns max cᵀx over Ax ≤ b, x ≥ 0, started at the origin. Each row is a's entries, then b.
func Packing(c []float64, rows ...[]float64) *lp.Problem {
	n := len(c)
	p := &lp.Problem{
		Maximize: true,
		C:        c,
		Lo:       make([]float64, n),
		Hi:       lp.Filled(n, math.Inf(1)),
		Start:    make([]float64, n),
	}
	var entries []lp.Entry
	for i, row := range rows {
		for j, v := range row[:n] {
			entries = append(entries, lp.Entry{Row: i, Col: j, Value: v})
		}
		p.RowLo = append(p.RowLo, math.Inf(-1))
		p.RowHi = append(p.RowHi, row[n])
	}
	p.A = lp.FromEntries(len(rows), n, entries)
	return p
}

// Polytope draws a bounded Packing problem with small integer data. Many of its rows pass through
// the origin or the far corner of its box, or repeat one another, so its vertices are degenerate.
func Polytope(t *rapid.T) *lp.Problem {
	n := rapid.IntRange(2, 5).Draw(t, "n")
	vector := rapid.SliceOfN(rapid.Map(rapid.IntRange(-3, 3), func(v int) float64 { return float64(v) }), n, n)
	var rows [][]float64
	for j := range n {
		row := make([]float64, n+1)
		row[j], row[n] = 1, 4
		rows = append(rows, row)
	}
	for range rapid.IntRange(1, 5).Draw(t, "cuts") {
		a := vector.Draw(t, "a")
		corner := 4 * floats.Sum(a)
		b := rapid.SampledFrom([]float64{0, max(corner, 0), 2, 7.5}).Draw(t, "b")
		rows = append(rows, append(a, b))
	}
	return Packing(vector.Draw(t, "c"), rows...)
}

// General returns a small problem with every kind of row and bound, and no start. It may be
// infeasible or unbounded.
func General(seed uint64) *lp.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	small := func() float64 { return float64(random.IntN(7) - 3) }
	limits := func() (lo, hi float64) {
		v := small()
		inf := math.Inf(1)
		kinds := [][2]float64{{v, v}, {v, inf}, {-inf, v}, {v - 3, v + 2}, {-inf, inf}, {0, inf}, {-4, 4}}
		kind := kinds[random.IntN(len(kinds))]
		return kind[0], kind[1]
	}
	m := random.IntN(6)
	n := 1 + random.IntN(6)
	p := &lp.Problem{Maximize: random.IntN(2) == 0, Offset: small()}
	var entries []lp.Entry
	for j := range n {
		lo, hi := limits()
		p.C = append(p.C, small())
		p.Lo = append(p.Lo, lo)
		p.Hi = append(p.Hi, hi)
		for i := range m {
			entries = append(entries, lp.Entry{Row: i, Col: j, Value: small() * float64(min(1, random.IntN(4)))})
		}
	}
	for range m {
		lo, hi := limits()
		p.RowLo = append(p.RowLo, lo)
		p.RowHi = append(p.RowHi, hi)
	}
	p.A = lp.FromEntries(m, n, entries)
	return p
}

// Degenerate returns a sparse problem with small integer data and up to size rows and columns. Most limits pass
// through one point. Some problems have a row that cuts the point off, and some are unbounded.
func Degenerate(seed uint64, size int) *lp.Problem {
	random := rand.New(rand.NewPCG(seed, 2))
	small := func() float64 { return float64(random.IntN(7) - 3) }
	limits := func(v float64) (lo, hi float64) {
		inf := math.Inf(1)
		kinds := [][2]float64{{v, v}, {v, inf}, {-inf, v}, {v, v + 2}, {v - 1, inf}, {v - 2, v}, {-inf, inf}}
		kind := kinds[random.IntN(len(kinds))]
		return kind[0], kind[1]
	}
	m := 1 + random.IntN(size)
	n := 1 + random.IntN(size)
	p := &lp.Problem{Maximize: random.IntN(2) == 0}
	values := make([]float64, m)
	var entries []lp.Entry
	for j := range n {
		x := small()
		lo, hi := limits(x)
		p.C = append(p.C, small())
		p.Lo = append(p.Lo, lo)
		p.Hi = append(p.Hi, hi)
		for _, i := range random.Perm(m)[:min(m, 1+random.IntN(5))] {
			entries = append(entries, lp.Entry{Row: i, Col: j, Value: small()})
			values[i] += x * entries[len(entries)-1].Value
		}
	}
	if random.IntN(3) == 0 {
		values[0] += small()
	}
	for _, v := range values {
		lo, hi := limits(v)
		p.RowLo = append(p.RowLo, lo)
		p.RowHi = append(p.RowHi, hi)
	}
	p.A = lp.FromEntries(m, n, entries)
	return p
}

// Simplex returns the maximum of a Packing problem by gonum's simplex method.
func Simplex(p *lp.Problem) (float64, error) {
	m, n := len(p.RowHi), len(p.C)
	a := mat.NewDense(m, n+m, nil)
	c := make([]float64, n+m)
	slacks := make([]int, m)
	for j, col := range lp.Columns(p.A) {
		c[j] = -p.C[j]
		for k, i := range col.Rows {
			a.Set(int(i), j, col.Values[k])
		}
	}
	for i := range m {
		slacks[i] = n + i
		a.Set(i, n+i, 1)
	}
	if slices.Min(p.RowHi) < 0 {
		slacks = nil // the origin is not feasible
	}
	value, _, err := simplex.Simplex(c, a, p.RowHi, 1e-10, slacks)
	return -value, err
}
