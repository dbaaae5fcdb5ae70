// Package claim checks a solver's claim, which is the status of its result, before any caller sees it.
//
// Rounding can spoil an answer, so that it fails verification. In a badly scaled problem an answer can also pass
// verification and yet be far from the truth, so a Referee then asks edgewalk for a second opinion. The harness
// makes both checks itself, for every solver and off the clock, and says so with Defer. For any other caller, the
// built-in solvers make the checks before they return.
package claim

import (
	"context"
	"fmt"
	"reflect"
	"strings"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// deferralKey is the context key that marks the solves of one problem by one type of solver.
type deferralKey struct {
	solver  reflect.Type
	problem *lp.Problem
}

func keyOf(s solver.Solver, p *lp.Problem) deferralKey {
	t := reflect.TypeOf(s)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return deferralKey{solver: t, problem: p}
}

// Deferral records that a solver has left its checks to the caller.
type Deferral struct {
	// IsTentative is set once the solver has said that it would withdraw a claim which fails verification.
	IsTentative bool
}

// Defer returns a context for one rank's s.Load, in which s leaves the checks of its answer to p to the caller. It
// does not extend to other solvers that s calls, nor to other problems, as the caller never sees those answers.
func Defer(ctx context.Context, s solver.Solver, p *lp.Problem) (context.Context, *Deferral) {
	d := new(Deferral)
	return context.WithValue(ctx, keyOf(s, p), d), d
}

// IsDeferred reports whether the caller of s.Load has undertaken to check the answer to p.
func IsDeferred(ctx context.Context, s solver.Solver, p *lp.Problem) bool {
	return ctx.Value(keyOf(s, p)) != nil
}

// Checked returns run, followed by the checks unless those are deferred. A claim that fails them gets the status
// Limit. A problem with a known optimum is a benchmark, whose caller wants to see a wrong answer as it is.
func Checked(ctx context.Context, s solver.Solver, c comm.Comm, p *lp.Problem, run solver.Run) solver.Run {
	if c.Rank() != 0 || p.Known != nil || p.Drift != nil {
		return run
	}
	if d, ok := ctx.Value(keyOf(s, p)).(*Deferral); ok {
		d.IsTentative = true
		return run
	}
	tolerance := s.Traits().Tolerance
	referee := Referee{Problem: p}
	return func(ctx context.Context) (solver.Result, error) {
		r, err := run(ctx)
		if err != nil || r.Status == solver.Limit {
			return r, err
		}
		if _, err := r.Verify(p, tolerance); err != nil {
			return Withdraw(r, err), nil
		}
		return referee.Review(ctx, r, tolerance)
	}
}

// Spoiled starts the Reason of a result that rounding has left without a claim.
const Spoiled = "rounding errors spoiled"

// IsSpoiled reports whether rounding, and no budget, has left a result without a claim.
func IsSpoiled(r solver.Result) bool {
	return r.Status == solver.Limit && strings.HasPrefix(r.Reason, Spoiled)
}

// Withdraw returns the result without its claim, which has failed a check.
func Withdraw(r solver.Result, cause error) solver.Result {
	r.Status, r.Dual, r.Ray = solver.Limit, nil, nil
	r.Reason = fmt.Sprintf("%s the answer (%v); scale the problem's rows and columns to like sizes, "+
		"or use the solver edgewalk", Spoiled, cause)
	return r
}
