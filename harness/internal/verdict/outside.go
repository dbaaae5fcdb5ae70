package verdict

import (
	"context"
	"fmt"
	"math"

	"lpscale/harness/internal/printed"
	"lpscale/harness/store"
	"lpscale/solver"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

// maxCertified is the most rows times columns for which a certificate is derived from a point, which is dense work.
const maxCertified = 250_000

// DecideOutside checks the answer of an outside program, and leaves the record OK unless it is wrong or no optimum
// was due. A point must be feasible and have the claimed objective. The claim is then held against the first of these
// that is at hand: the known answer, a certificate derived from the point, and another solver's verified answer.
// other may be nil.
func (j *Judge) DecideOutside(
	ctx context.Context, record *store.Record, a printed.Answer, tolerance float64, other *Reference,
) error {
	p := j.referee.Problem
	v := &store.Verification{Claim: solver.Optimal, Tolerance: tolerance, Check: store.Unchecked}
	record.Verification = v
	c := claimed{isInfeasible: a.IsInfeasible, isUnbounded: a.IsUnbounded}
	if a.Objective != nil {
		c.objective = new(p.Sign() * *a.Objective)
	}
	x, flaw := ownVariables(p, a.X)
	if x != nil {
		flaw = c.takePoint(p, x, v)
	}
	record.Objective = c.objective
	switch {
	case flaw != nil:
		fail(record, flaw)
		return nil
	case c.isInfeasible:
		v.Claim = solver.Infeasible
	case c.isUnbounded:
		v.Claim = solver.Unbounded
	case c.objective == nil:
		record.Warnings = append(record.Warnings, "no optimum is read from the program, so its answers are not "+
			"verified; set objective or solution")
		return nil
	}
	right := j.known()
	if right == nil && x != nil && j.isCertified(ctx, x, v) {
		v.Passed, v.Check = true, certificate
		return nil
	}
	if right == nil || right.Status == solver.Optimal && right.Objective == nil {
		if second := j.secondOpinion(ctx, other, tolerance); second != nil {
			right = second
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	j.conclude(record, c, right)
	if x != nil && v.Passed {
		v.Check = "feasible point and " + v.Check
	}
	return nil
}

// conclude holds a claim against the right answer, which may be nil or lack its value.
func (j *Judge) conclude(record *store.Record, c claimed, right *Reference) {
	v := record.Verification
	if right != nil {
		gap, flaw := right.compare(j.referee.Problem, c, v.Tolerance)
		v.Gap = gap
		if flaw != nil {
			v.Check = right.Check
			if j.expected.Status != "" {
				flaw = fmt.Errorf("%w; if the program is right, correct the problem's entry, and give its optimum "+
					"more digits than the tolerance asks for", flaw)
			}
			fail(record, flaw)
			return
		}
		if right.Status != solver.Optimal || right.Objective != nil {
			v.Claim, v.Passed, v.Check = right.Status, true, right.Check
		}
	}
	switch {
	case c.objective == nil && j.expected.Status == "":
		record.Status = store.Failed
		record.Cause = noOptimum(c.String())
	case !v.Passed:
		record.Warnings = append(record.Warnings, "the answer is not verified, as no optimum is known and no "+
			"built-in solver has found one; give the problem its optimum")
	}
}

func fail(record *store.Record, flaw error) {
	record.Status = store.Wrong
	record.Cause = fmt.Sprintf("the answer failed verification: %v", flaw)
}

// ownVariables drops the variables that a written file has after those of the problem: one for a constant in the
// objective, and in a Matrix Market file a slack for each inequality.
func ownVariables(p *lp.Problem, x []float64) ([]float64, error) {
	cols, constants, slacks := len(p.C), 0, 0
	if p.Offset != 0 {
		constants = 1
	}
	for i := range p.RowLo {
		if p.RowLo[i] != p.RowHi[i] {
			slacks++
		}
	}
	switch len(x) {
	case cols, cols + constants, cols + constants + slacks:
		return x[:cols], nil
	case 0:
		if x == nil {
			return nil, nil
		}
	}
	return nil, fmt.Errorf("the solution has %d values for %d variables", len(x), cols)
}

// takePoint checks that x is feasible and has any objective that was printed. The claim then is x's objective.
func (c *claimed) takePoint(p *lp.Problem, x []float64, v *store.Verification) error {
	violation, err := p.VerifyFeasible(x, v.Tolerance)
	if isFinite(violation) {
		v.Primal = violation
	}
	value := p.Objective(x)
	switch {
	case err != nil && violation > v.Tolerance && violation < 1e-3:
		return fmt.Errorf("%w; if the program rounds its solution, have it write more digits, or raise tolerance", err)
	case err != nil:
		return err
	case !isFinite(value):
		return fmt.Errorf("the objective at the point is %v", value)
	case c.objective != nil && !(gap(p, *c.objective, value) <= v.Tolerance):
		return fmt.Errorf("the program claims the objective %.15g, but its point has %.15g%s",
			*c.objective, value, signAdvice(p, *c.objective, value, v.Tolerance))
	}
	c.objective = &value
	return nil
}

// isCertified reports whether multipliers can be derived that prove x optimal. A failure proves nothing, as x may
// have too few digits to show which constraints are tight.
func (j *Judge) isCertified(ctx context.Context, x []float64, v *store.Verification) bool {
	p := j.referee.Problem
	if shape := p.Shape(); float64(shape.Rows+shape.Cols)*float64(shape.Cols) > maxCertified {
		return false
	}
	result := solver.Result{Status: solver.Optimal, X: x}
	residuals, err := result.Verify(p, v.Tolerance)
	if err == nil {
		result, err = j.referee.Review(ctx, result, v.Tolerance)
	}
	if err != nil || result.Status != solver.Optimal || math.IsNaN(residuals.Gap) {
		return false
	}
	v.Residuals = residuals
	return true
}

// secondOpinion returns a verified answer to the problem, or nil. edgewalk is asked only where no solver of the sweep
// has given one that is accurate enough.
func (j *Judge) secondOpinion(ctx context.Context, other *Reference, tolerance float64) *Reference {
	if other != nil && other.Tolerance <= tolerance {
		return other
	}
	result := j.referee.Opinion(ctx)
	if result.Status == solver.Limit {
		return other
	}
	traits := edgewalk.Solver{}.Traits()
	own := &Reference{Status: result.Status, Tolerance: traits.Tolerance, Check: answerOf("edgewalk")}
	if result.Status == solver.Optimal {
		own.Objective = objective(j.referee.Problem, result)
	}
	return own
}
