package claim

import (
	"context"
	"fmt"
	"math"
	"time"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

// Uncounted is a communicator for a sequential solver that nobody times. Only Work and Clock may be called.
type Uncounted struct{ comm.Comm }

// Work implements comm.Comm.
func (Uncounted) Work(comm.Code, float64) {}

// Clock implements comm.Comm.
func (Uncounted) Clock() comm.Clock { return comm.Clock{} }

// Solve loads a problem into a solver, and runs it at once.
func Solve(ctx context.Context, s solver.Solver, c comm.Comm, p *lp.Problem) (solver.Result, error) {
	run, err := s.Load(ctx, c, p)
	if err != nil {
		return solver.Result{}, err
	}
	return run(ctx)
}

// Referee gives a second opinion on the answers to one problem. It solves the problem at most once.
type Referee struct {
	Problem *lp.Problem
	// opinion is edgewalk's verified result, or has the status Limit. It is nil until it is needed.
	opinion *solver.Result
}

const (
	// opinionTimeout is how long edgewalk may take for an opinion.
	opinionTimeout = 20 * time.Second
	// maxNonzeros is the size above which edgewalk is not asked, as it would only use up that time and much memory.
	maxNonzeros = 2e6
)

// Review returns a result that has passed verification, but with the status Limit if edgewalk proves it false.
// edgewalk is asked only where no optimum is known, and the answer is doubtful or inexact, or the problem badly scaled.
// On a large problem, it is not asked about violations that the answer's own multipliers show to be harmless.
func (f *Referee) Review(ctx context.Context, r solver.Result, tolerance float64) (solver.Result, error) {
	p := f.Problem
	if p.Known != nil || p.Drift != nil || hasNegligibleViolations(p, r, tolerance) ||
		!isBadlyScaled(p) && !IsDoubtful(p, r, tolerance) && !isInexact(p, r, tolerance) {
		return r, nil
	}
	opinion := f.Opinion(ctx)
	if ctx.Err() != nil {
		return r, context.Cause(ctx)
	}
	if opinion.Status == solver.Limit || Agree(p, r, opinion, 10*max(tolerance, 1e-9)) {
		return r, nil
	}
	return Withdraw(r, fmt.Errorf("it is %s within the tolerance, but edgewalk finds another", r.Status)), nil
}

// Opinion returns edgewalk's verified result, or one with the status Limit.
func (f *Referee) Opinion(ctx context.Context) solver.Result {
	if f.opinion != nil {
		return *f.opinion
	}
	opinion := f.solve(ctx)
	if ctx.Err() == nil {
		f.opinion = &opinion
	}
	return opinion
}

// solve solves the problem with edgewalk. If that fails in any way, there is no opinion.
func (f *Referee) solve(ctx context.Context) solver.Result {
	none := solver.Result{Status: solver.Limit}
	if f.Problem.Shape().Nonzeros > maxNonzeros {
		return none
	}
	ctx, cancel := context.WithTimeout(ctx, opinionTimeout)
	defer cancel()
	r, err := Solve(ctx, edgewalk.Solver{}, Uncounted{}, f.Problem)
	if err == nil {
		_, err = r.Verify(f.Problem, edgewalk.Solver{}.Traits().Tolerance)
	}
	if err != nil {
		return none
	}
	return r
}

// Agree reports whether two results have the same status, and any optimum within a relative tolerance.
func Agree(p *lp.Problem, a, b solver.Result, tol float64) bool {
	if a.Status != solver.Optimal || b.Status != solver.Optimal {
		return a.Status == b.Status
	}
	value := p.Objective(a.X)
	return math.Abs(p.Objective(b.X)-value) <= tol*max(1, math.Abs(value))
}
