package claim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

// A problem gets a referee if its numbers span more than minSpan, and it takes edgewalk only milliseconds.
const (
	minSpan = 1e6
	maxSize = 2000
)

// Uncounted is enough of a communicator for a sequential solver that nobody times.
type Uncounted struct{ comm.Comm }

// Work implements comm.Comm.
func (Uncounted) Work(comm.Code, float64) {}

// Clock implements comm.Comm.
func (Uncounted) Clock() comm.Clock { return comm.Clock{} }

// Refereed returns run, but with the status Limit where edgewalk proves its claim false. In a badly scaled problem
// an answer can be within the tolerance of verification, and yet far from the truth. Call it from Load, so that
// edgewalk is not timed.
func Refereed(ctx context.Context, c comm.Comm, p *lp.Problem, tol float64, run solver.Run) (solver.Run, error) {
	shape := p.Shape()
	isSmall := shape.Nonzeros+float64(shape.Rows+shape.Cols) <= maxSize
	if c.Rank() != 0 || p.Known != nil || p.Drift != nil || !isSmall || span(p) <= minSpan {
		return run, nil
	}
	referee, err := edgewalk.Solver{}.Load(ctx, Uncounted{}, p)
	if err != nil {
		return nil, err
	}
	truth, err := referee(ctx)
	if err != nil || truth.Status == solver.Limit {
		return run, err
	}
	return func(ctx context.Context) (solver.Result, error) {
		r, err := run(ctx)
		if err != nil || r.Status == solver.Limit || Agree(p, r, truth, 10*tol) {
			return r, err
		}
		return withdraw(r, fmt.Sprintf("the answer is %s within the tolerance, but edgewalk finds another", r.Status)),
			nil
	}, nil
}

// Agree reports whether two results have the same status, and any optimum within a relative tolerance.
func Agree(p *lp.Problem, a, b solver.Result, tol float64) bool {
	if a.Status != solver.Optimal || b.Status != solver.Optimal {
		return a.Status == b.Status
	}
	value := p.Objective(a.X)
	return math.Abs(p.Objective(b.X)-value) <= tol*max(1, math.Abs(value))
}

// span returns the largest size among a problem's finite numbers over the smallest that is not 0. It counts in 1,
// to which tolerances are relative.
func span(p *lp.Problem) float64 {
	least, most := 1.0, 1.0
	lists := [][]float64{p.C, p.Lo, p.Hi, p.RowLo, p.RowHi}
	for _, column := range lp.Columns(p.A) {
		lists = append(lists, slices.Clone(column.Values))
	}
	for _, v := range slices.Concat(lists...) {
		if v != 0 && !math.IsInf(v, 0) {
			least = min(least, math.Abs(v))
			most = max(most, math.Abs(v))
		}
	}
	return most / least
}
