package verdict

import (
	"strings"
	"testing"

	"lpscale/harness/catalog"
	"lpscale/harness/store"
	"lpscale/internal/claim"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/alfamove"
	"lpscale/solver/comm/local"
	"lpscale/solver/conewalk"
	"lpscale/solver/fejer"
	"lpscale/solver/newton"
)

// The solvers' unchecked answers to these problems are often false, and some of those pass verification.
func TestNoFalseClaimIsAcceptedFromAnySolver(t *testing.T) {
	overruled, accepted := 0, 0
	for _, seed := range []uint64{1, 2, 3, 4, 5, 6, 1615, 4618, 7264, 8508, 8949, 10689, 12559, 17158, 27651} {
		p := solvertest.Uneven(solvertest.General(seed), seed, 6)
		status, optimum := solvertest.Exact(p)
		for _, s := range []solver.Solver{
			conewalk.Solver{}, alfamove.Solver{Projection: "exact"}, newton.Solver{}, fejer.Solver{MaxIterations: 2000},
		} {
			var own solver.Result
			ctx, deferral := claim.Defer(t.Context(), s, p)
			testenv.Must(t, local.Run(ctx, s.Traits().Layout.Ranks(1), solvertest.Body(s, p, &own)))
			if strings.Contains(strings.Join(own.Warnings, " "), "edgewalk") {
				t.Errorf("%T took another solver's answer on its own clock: %q", s, own.Warnings)
			}
			record := &store.Record{Status: store.OK}
			judged, err := New(p, catalog.Expected{}).Decide(t.Context(), record, s, own, *deferral)
			testenv.Must(t, err)
			if !record.Verification.Passed {
				if judged.Status != own.Status {
					overruled++
				}
				if record.Status == store.OK {
					t.Errorf("%T, seed %d: a run without a verified claim is ok", s, seed)
				}
				continue
			}
			accepted++
			if judged.Status != status ||
				status == solver.Optimal && solvertest.Error(*record.Objective, optimum) > 10*s.Traits().Tolerance {
				t.Errorf("%T, seed %d: %s is accepted, and the truth is %s, %v",
					s, seed, judged.Status, status, optimum)
			}
		}
	}
	if overruled < 3 || accepted < 10 {
		t.Errorf("%d claims were overruled and %d accepted, so the problems test too little", overruled, accepted)
	}
}
