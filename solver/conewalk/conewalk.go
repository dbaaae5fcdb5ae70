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

	"lpscale/internal/claim"
	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

const tolerance = 1e-9

// Solver is conewalk with its options. A zero field takes its default.
type Solver struct {
	MaxIterations int `yaml:"max_iterations" min:"1" default:"1000000" doc:"The most moves"`
}

// Traits implements solver.Solver.
func (Solver) Traits() solver.Traits {
	return solver.Traits{Layout: solver.Sequential, Tolerance: tolerance, UsesStart: true}
}

// Admit implements solver.Solver. The factors are dense.
func (Solver) Admit(shape lp.Shape, _ int) (float64, error) {
	k := float64(min(shape.Rows, shape.Cols))
	return 8*k*(k+float64(shape.Cols)) + 100*shape.Nonzeros + 200*float64(shape.Rows+shape.Cols), nil
}

// Load implements solver.Solver. Outside the harness, which asks for a second opinion itself, a doubtful answer is
// compared with edgewalk's and replaced by it.
func (s Solver) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	isDeferred := claim.IsDeferred(ctx, s, p)
	return func(ctx context.Context) (solver.Result, error) {
		st, err := s.solve(ctx, p)
		c.Work(comm.Scalar, st.operations)
		if err != nil || isDeferred || !isDoubtful(p, st.Result) {
			return st.Result, err
		}
		return review(ctx, c, p, st.Result)
	}, nil
}

// Solve solves p. Any status but Limit comes with a certificate that has been verified.
func (s Solver) Solve(ctx context.Context, p *lp.Problem) (solver.Result, error) {
	return claim.Solve(ctx, s, claim.Uncounted{}, p)
}

// Feasible returns a feasible point of p as the X of an Optimal result, or says why there is none.
func Feasible(ctx context.Context, p *lp.Problem) (solver.Result, error) {
	return Solver{}.Solve(ctx, p.Feasibility())
}

// state is the state of a solve in progress.
type state struct {
	solver.Result
	budget     int // moves left
	operations float64
}

// attempts is the maximum number of walks. If rounding keeps a certificate from verifying, the next
// walk continues with fresh factors and the other of two scalings; every third starts from scratch.
const attempts = 6

func (s Solver) solve(ctx context.Context, p *lp.Problem) (state, error) {
	st := state{budget: s.MaxIterations}
	if p.BoundsCross() {
		st.Status = solver.Infeasible
		return st, nil
	}
	var verifyErr error
	for attempt := range attempts {
		if attempt%3 == 0 {
			st.X = make([]float64, len(p.C))
			st.Path = nil
			copy(st.X, p.Start)
		}
		m := newModel(p.Unaided(), attempt%2 == 1)
		verifyErr = st.attempt(ctx, m)
		if verifyErr == nil || st.budget < 0 || ctx.Err() != nil {
			break
		}
	}
	switch {
	case st.budget < 0:
		st.Status = solver.Limit
		st.Reason = fmt.Sprintf("no optimum after %d moves; raise max_iterations", s.MaxIterations)
	case verifyErr != nil:
		st.Status = solver.Limit
		st.Reason = fmt.Sprintf("%s %d attempts (%v); scale the problem's rows and columns to like sizes, "+
			"or use the solver edgewalk", claim.Spoiled, attempts, verifyErr)
	}
	if st.Status != solver.Optimal && st.Status != solver.Infeasible {
		st.Dual = nil
	}
	return st, context.Cause(ctx)
}

// attempt walks from st.X through both phases. It returns an error if the result fails verification.
func (st *state) attempt(ctx context.Context, m *model) error {
	p := m.problem
	x := m.toSystem(st.X)
	if relaxed, start := m.phaseOne(x); relaxed != nil {
		w := newWalk(relaxed, start)
		st.follow(ctx, w, func() {})
		x = w.x[:len(x)]
		st.X = m.toProblem(x)
		if w.x[len(x)] > 0 {
			st.Dual = m.multipliers(w, -1)
			if p.VerifyInfeasible(st.Dual, tolerance) == nil {
				st.Status, st.X = solver.Infeasible, nil
				return nil
			}
		}
	}
	w := newWalk(&m.system, x)
	record := func() { st.Path = append(st.Path, m.objective(w.x)) }
	if st.Path == nil {
		record()
	}
	blocked := st.follow(ctx, w, record)
	st.X = m.toProblem(w.x)
	if !blocked {
		if ray := m.ray(w.d); p.VerifyUnbounded(st.X, ray, tolerance) == nil {
			st.Status, st.Ray = solver.Unbounded, ray
			return nil
		}
	}
	st.Status = solver.Optimal
	st.Dual = m.multipliers(w, m.costScale)
	_, err := p.VerifyOptimal(st.X, st.Dual, tolerance)
	return err
}

// follow walks until the direction is zero or the budget is spent, calling moved after each move.
// It returns false if it finds a direction that nothing blocks.
func (st *state) follow(ctx context.Context, w *walk, moved func()) (blocked bool) {
	defer func() { st.operations += w.operations }()
	// Each change of the working set shortens the direction, so only rounding can make them many.
	maxChanges := 200 * (len(w.x) + len(w.rows) + 10)
	for range maxChanges {
		if st.budget < 0 || ctx.Err() != nil || w.isStationary() {
			break
		}
		next, step := w.nextConstraint()
		if next.side == 0 {
			return false
		}
		if step > 0 {
			st.budget--
			if st.budget < 0 {
				break
			}
			w.move(step, next)
			st.Iterations++
			moved()
		}
		w.enter(next)
	}
	w.snap()
	return true
}

// isDoubtful reports whether rounding has spoiled the result, or may have. Projections lose what is small beside
// the largest cost or coefficient.
func isDoubtful(p *lp.Problem, r solver.Result) bool {
	return claim.IsSpoiled(r) || claim.IsDoubtful(p, r, tolerance)
}

// review solves p by edgewalk, which scales it and works by elimination. It returns that result if it is verified
// and differs.
func review(ctx context.Context, c comm.Comm, p *lp.Problem, own solver.Result) (solver.Result, error) {
	other, err := claim.Solve(ctx, edgewalk.Solver{}, c, p)
	if err != nil {
		return own, err
	}
	_, unverified := other.Verify(p.Unaided(), tolerance)
	if unverified == nil && !claim.Agree(p, own, other, tolerance) {
		other.Warnings = append(other.Warnings, "rounding errors spoiled conewalk's answer, so this one is edgewalk's")
		return other, nil
	}
	return own, nil
}
