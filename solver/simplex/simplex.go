// Package simplex is Dantzig's textbook method on a dense tableau: the column with the largest
// reduced cost enters. It is here for its count of pivots, which is 2ⁿ − 1 on the Klee-Minty cube.
// It has no phase one and no guard against cycling; edgewalk is the solver for real problems.
package simplex

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/claim"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const tolerance = 1e-9

// negligible is the size below which a reduced cost or pivot is treated as rounding error.
const negligible = 1e-10

// Solver is the simplex method with its options. A zero field takes its default.
type Solver struct {
	MaxIterations int `yaml:"max_iterations" min:"1" default:"10000000" doc:"The most pivots"`
}

// Traits implements solver.Solver.
func (Solver) Traits() solver.Traits {
	return solver.Traits{Layout: solver.Sequential, Tolerance: tolerance}
}

// Admit implements solver.Solver. Canonical form at most doubles the rows and the columns.
func (Solver) Admit(shape lp.Shape, _ int) (float64, error) {
	rows := float64(2*shape.Rows + shape.Cols + 1)
	return 8 * rows * (rows + float64(2*shape.Cols)), nil
}

// Inspect implements solver.Inspector.
func (Solver) Inspect(_ context.Context, p *lp.Problem) error {
	if slices.ContainsFunc(p.Canonical().RowHi, func(b float64) bool { return b < 0 }) {
		return fault.Requestf("simplex starts with every variable at a bound, and that point is infeasible; " +
			"use the solver conewalk")
	}
	return nil
}

// Load implements solver.Solver.
func (s Solver) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	if err := s.Inspect(ctx, p); err != nil {
		return nil, err
	}
	form := p.Canonical()
	t := newTableau(form.Problem)
	return claim.Checked(ctx, s, c, p, func(ctx context.Context) (solver.Result, error) {
		var r solver.Result
		n := len(form.C)
		for r.Status == "" && ctx.Err() == nil {
			entering := floats.MaxIdx(t.reducedCosts)
			c.Work(comm.Scalar, 2*float64((len(t.rows)+1)*len(t.reducedCosts)))
			switch leaving := t.leaving(entering); {
			case t.reducedCosts[entering] <= negligible:
				r.Status = solver.Optimal
				y := floats.ScaleTo(make([]float64, len(t.rows)), -1, t.reducedCosts[n:])
				r.Dual = form.Dual(y)
			case leaving < 0:
				ray := t.basic(entering, -1)
				ray[entering] = 1
				r.Status = solver.Unbounded
				r.Ray = form.Direction(ray)
			case r.Iterations == s.MaxIterations:
				r.Status = solver.Limit
				r.Reason = fmt.Sprintf("no optimum after %d pivots, so it may be cycling; "+
					"raise max_iterations or use conewalk", r.Iterations)
			default:
				t.pivot(leaving, entering)
				r.Iterations++
			}
		}
		r.X = form.Point(t.basic(len(t.reducedCosts), 1))
		return r, context.Cause(ctx)
	}), nil
}

// tableau has a row [A I b] for each constraint.
type tableau struct {
	rows         [][]float64
	reducedCosts []float64
	basis        []int
}

func newTableau(p *lp.Problem) tableau {
	m, n := len(p.RowHi), len(p.C)
	t := tableau{reducedCosts: append(slices.Clone(p.C), make([]float64, m)...)}
	for i, entries := range lp.Columns(lp.Transpose(p.A)) {
		row := make([]float64, n+m+1)
		entries.AddTo(row, 1)
		row[n+i], row[n+m] = 1, p.RowHi[i]
		t.rows = append(t.rows, row)
		t.basis = append(t.basis, n+i)
	}
	return t
}

// leaving returns the row that blocks a column first, or −1.
func (t tableau) leaving(column int) int {
	first := -1
	least := math.Inf(1)
	for i, row := range t.rows {
		if ratio := row[len(t.reducedCosts)] / row[column]; row[column] > negligible && ratio < least {
			first, least = i, ratio
		}
	}
	return first
}

func (t tableau) pivot(leaving, column int) {
	pivot := t.rows[leaving]
	floats.Scale(1/pivot[column], pivot)
	for i, row := range t.rows {
		if i != leaving {
			floats.AddScaled(row, -row[column], pivot)
		}
	}
	floats.AddScaled(t.reducedCosts, -t.reducedCosts[column], pivot[:len(t.reducedCosts)])
	t.basis[leaving] = column
}

// basic returns a vector whose basic variables hold a column of the tableau, times sign.
func (t tableau) basic(column int, sign float64) []float64 {
	x := make([]float64, len(t.reducedCosts))
	for i, j := range t.basis {
		x[j] = sign * t.rows[i][column]
	}
	return x
}
