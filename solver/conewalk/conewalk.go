// Package conewalk is a sequential solver that follows AlFaMove's path without its enumeration.
//
// The steepest of all 2^|U| face directions is the projection of the gradient on the cone of
// feasible directions, which one non-negative least-squares problem gives. Its multipliers carry
// over from point to point, so one QR factorisation is updated along the whole walk, at O(n·k) for
// each change among k working rows. Where the projection is zero they are the dual certificate.
package conewalk

import (
	"context"
	"fmt"

	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const tolerance = 1e-9

// Solver is conewalk with its options. A zero field takes its default.
type Solver struct {
	MaxIterations int `yaml:"max_iterations" min:"1" default:"1000000" doc:"Most moves"`
}

// Traits implements solver.Solver.
func (Solver) Traits() solver.Traits {
	return solver.Traits{Layout: solver.Sequential, Tolerance: tolerance}
}

// Admit implements solver.Solver. The factors are dense.
func (Solver) Admit(shape lp.Shape, _ int) (float64, error) {
	k := float64(min(shape.Rows, shape.Cols))
	return 8*k*(k+float64(shape.Cols)) + 100*shape.Nonzeros + 200*float64(shape.Rows+shape.Cols), nil
}

// Load implements solver.Solver.
func (s Solver) Load(_ context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	return func(ctx context.Context) (solver.Result, error) {
		t, err := s.solve(ctx, p)
		c.Work(comm.Scalar, t.operations)
		return t.Result, err
	}, nil
}

// Solve solves p. Any status but Limit comes with a certificate that has been verified.
func (s Solver) Solve(ctx context.Context, p *lp.Problem) (solver.Result, error) {
	if err := option.Complete(&s); err != nil {
		return solver.Result{}, err
	}
	t, err := s.solve(ctx, p)
	return t.Result, err
}

// Feasible returns a feasible point of p as the X of an Optimal result, or says why there is none.
func Feasible(ctx context.Context, p *lp.Problem) (solver.Result, error) {
	flat := p.Unaided()
	flat.C = make([]float64, len(p.C))
	return Solver{}.Solve(ctx, flat)
}

// trip is a solve in progress.
type trip struct {
	solver.Result
	budget     int // moves left
	operations float64
}

// attempts is how often the walk starts. If rounding keeps a certificate from verifying, it goes
// on with fresh factors and in the other of two scalings; every third time, from the beginning.
const attempts = 6

func (s Solver) solve(ctx context.Context, p *lp.Problem) (trip, error) {
	t := trip{budget: s.MaxIterations}
	if p.BoundsCross() {
		t.Status = solver.Infeasible
		return t, nil
	}
	var doubt error
	for attempt := range attempts {
		if attempt%3 == 0 {
			t.X = make([]float64, len(p.C))
			t.Path = nil
			copy(t.X, p.Start)
		}
		m := newModel(p.Unaided(), attempt%2 == 1)
		doubt = t.attempt(ctx, m)
		if doubt == nil || t.budget < 0 || ctx.Err() != nil {
			break
		}
	}
	switch {
	case t.budget < 0:
		t.Status = solver.Limit
		t.Reason = fmt.Sprintf("no optimum after %d moves; raise max_iterations", s.MaxIterations)
	case doubt != nil:
		t.Status = solver.Limit
		t.Reason = fmt.Sprintf("rounding defeated %d attempts (%v); "+
			"scale the problem's rows and columns to like sizes", attempts, doubt)
	}
	if t.Status != solver.Optimal && t.Status != solver.Infeasible {
		t.Dual = nil
	}
	return t, context.Cause(ctx)
}

// attempt walks from t.X through both phases, and says what is wrong with the claim that it ends at.
func (t *trip) attempt(ctx context.Context, m *model) error {
	p := m.problem
	x := m.inward(t.X)
	if relaxed, start := m.phaseOne(x); relaxed != nil {
		w := newWalk(relaxed, start)
		t.follow(ctx, w, func() {})
		x = w.x[:len(x)]
		t.X = m.outward(x)
		if w.x[len(x)] > 0 {
			t.Dual = m.multipliers(w, -1)
			if p.VerifyInfeasible(t.Dual, tolerance) == nil {
				t.Status, t.X = solver.Infeasible, nil
				return nil
			}
		}
	}
	w := newWalk(&m.system, x)
	note := func() { t.Path = append(t.Path, m.objective(w.x)) }
	if t.Path == nil {
		note()
	}
	blocked := t.follow(ctx, w, note)
	t.X = m.outward(w.x)
	if !blocked {
		if ray := m.ray(w.d); p.VerifyUnbounded(t.X, ray, tolerance) == nil {
			t.Status, t.Ray = solver.Unbounded, ray
			return nil
		}
	}
	t.Status = solver.Optimal
	t.Dual = m.multipliers(w, m.costScale)
	_, err := p.VerifyOptimal(t.X, t.Dual, tolerance)
	return err
}

// follow walks until the direction is zero or the budget is spent, calling moved after each move.
// It returns false if it finds a direction that nothing blocks.
func (t *trip) follow(ctx context.Context, w *walk, moved func()) (blocked bool) {
	defer func() { t.operations += w.operations }()
	// Each change of the working set shortens the direction, so only rounding can make them many.
	maxChanges := 200 * (len(w.x) + len(w.rows) + 10)
	for range maxChanges {
		if t.budget < 0 || ctx.Err() != nil || w.isStill() {
			break
		}
		next, step := w.nextConstraint()
		if next.side == 0 {
			return false
		}
		if step > 0 {
			t.budget--
			if t.budget < 0 {
				break
			}
			w.move(step, next)
			t.Iterations++
			moved()
		}
		w.enter(next)
	}
	w.snap()
	return true
}
