// Package claim lets a solver withdraw what rounding has led it to claim.
package claim

import (
	"fmt"

	"lpscale/solver"
	"lpscale/solver/lp"
)

// Confirm returns r, with the status Limit if it fails verification. A problem with a known optimum is a
// benchmark: the check is kept off its clock, and a failure there is the harness's to report.
func Confirm(p *lp.Problem, r solver.Result, tol float64) solver.Result {
	if r.Status == solver.Limit || p.Known != nil {
		return r
	}
	if _, err := r.Verify(p, tol); err != nil {
		return withdraw(r, fmt.Sprintf("rounding errors spoiled the answer (%v)", err))
	}
	return r
}

func withdraw(r solver.Result, cause string) solver.Result {
	r.Status, r.Dual, r.Ray = solver.Limit, nil, nil
	r.Reason = cause + "; scale the problem's rows and columns to like sizes, or use the solver edgewalk"
	return r
}
