package claim_test

import (
	"testing"

	"lpscale/internal/claim"
	"lpscale/internal/solvertest"
	"lpscale/solver/alfamove"
	"lpscale/solver/conewalk"
)

// wrapper is an outside solver that is built on one of ours, and may rely on its answers.
type wrapper struct{ conewalk.Solver }

func TestChecksAreDeferredOnlyForTheHarnessesOwnSolverAndProblem(t *testing.T) {
	p := solvertest.General(1)
	ctx, _ := claim.Defer(t.Context(), &conewalk.Solver{}, p)
	if !claim.IsDeferred(ctx, conewalk.Solver{MaxIterations: 5}, p) {
		t.Error("the solver that was named makes its own checks")
	}
	wrapped, _ := claim.Defer(t.Context(), wrapper{}, p)
	if claim.IsDeferred(ctx, alfamove.Solver{}, p) || claim.IsDeferred(ctx, conewalk.Solver{}, p.Feasibility()) ||
		claim.IsDeferred(wrapped, conewalk.Solver{}, p) {
		t.Error("a solve whose answer the harness never sees goes unchecked")
	}
}
