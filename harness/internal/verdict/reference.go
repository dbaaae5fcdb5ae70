package verdict

import (
	"fmt"
	"math"

	"lpscale/harness/store"
	"lpscale/solver"
	"lpscale/solver/lp"
)

// The checks that a record may name, besides those of answerOf.
const (
	knownOptimum = "known optimum"
	knownStatus  = "known status"
	certificate  = "certificate"
)

func answerOf(solver string) string { return "verified answer of " + solver }

// Reference is an answer that others are held against.
type Reference struct {
	Status solver.Status
	// Objective is in the problem's own sense. It is nil where only the status is known.
	Objective *float64
	// Tolerance is how far the objective itself may be off.
	Tolerance float64
	// Check is what the record of an answer that agrees calls this one.
	Check string
}

// Better returns the answer of a record if its own certificate proves it more accurately than known, and otherwise
// known, which may be nil.
func Better(known *Reference, r *store.Record) *Reference {
	v := r.Verification
	isProven := v != nil && v.Passed && v.Claim != solver.Tracked && (!r.IsCommand() || v.Check == certificate)
	if !isProven || r.Status == store.Wrong || known != nil && known.Tolerance <= v.Tolerance {
		return known
	}
	return &Reference{Status: v.Claim, Objective: r.Objective, Tolerance: v.Tolerance, Check: answerOf(r.Solver)}
}

// known returns the answer that the problem's generator or else its entry gives, or nil.
func (j *Judge) known() *Reference {
	if known := j.referee.Problem.Known; known != nil && j.expected.Value() == nil {
		return &Reference{Status: solver.Optimal, Objective: known, Check: knownOptimum}
	}
	return j.stated()
}

// stated returns the answer that the problem's entry gives, or nil.
func (j *Judge) stated() *Reference {
	switch {
	case j.expected.Value() != nil:
		return &Reference{Status: solver.Optimal, Objective: j.expected.Value(), Check: knownOptimum}
	case j.expected.Status != "":
		return &Reference{Status: solver.Status(j.expected.Status), Check: knownStatus}
	default:
		return nil
	}
}

// claimed is an answer in the problem's own sense. Either it has an objective, or it denies that there is one.
type claimed struct {
	objective                 *float64
	isInfeasible, isUnbounded bool
}

func (c claimed) String() string {
	switch {
	case c.isInfeasible && c.isUnbounded:
		return "infeasible or unbounded"
	case c.isInfeasible:
		return "infeasible"
	case c.isUnbounded:
		return "unbounded"
	default:
		return "optimal"
	}
}

// compare returns the relative gap of a claim's objective, and an error if the claim is not this answer.
func (r Reference) compare(p *lp.Problem, c claimed, tolerance float64) (float64, error) {
	switch {
	case r.Status == solver.Infeasible && c.isInfeasible, r.Status == solver.Unbounded && c.isUnbounded:
		return 0, nil
	case r.Status == solver.Optimal && c.objective == nil:
		return 0, fmt.Errorf("the problem is called %s, but by the %s it has an optimum", c, r.Check)
	case r.Status != solver.Optimal && c.objective != nil:
		return 0, fmt.Errorf("the optimum is given as %.15g, but by the %s the problem is %s",
			*c.objective, r.Check, r.Status)
	case r.Status != solver.Optimal:
		return 0, fmt.Errorf("the problem is called %s, but by the %s it is %s", c, r.Check, r.Status)
	case r.Objective == nil:
		return 0, nil
	}
	distance := gap(p, *c.objective, *r.Objective)
	if !(distance <= tolerance+r.Tolerance) {
		return distance, fmt.Errorf("the objective is %.15g, but the %s is %.15g (relative gap %.2g, tolerance %g)%s",
			*c.objective, r.Check, *r.Objective, distance, tolerance,
			signAdvice(p, *c.objective, *r.Objective, tolerance))
	}
	return distance, nil
}

// gap is the relative distance of a value from the right one. A printed value is rounded with its constant, so that
// counts in the size.
func gap(p *lp.Problem, value, right float64) float64 {
	distance := math.Abs(value-right) / (p.CostUnit() + max(math.Abs(right), math.Abs(right-p.Offset)))
	return min(distance, math.MaxFloat64)
}

// signAdvice explains a value that is right but for its sign.
func signAdvice(p *lp.Problem, value, right, tolerance float64) string {
	if !p.Maximize || gap(p, -value, right) > tolerance {
		return ""
	}
	return "; the written file minimises the negated objective, so a program must print that minimum, " +
		"and its sign is then changed back"
}

func noOptimum(status string) string {
	return "there is no optimum: the problem is " + status + "; if that is the right answer, give it as status in " +
		"the problem's entry"
}
