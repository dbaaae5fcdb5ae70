package simplex

import (
	"testing"

	"lpscale/generators"
	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
)

func TestVisitsEveryVertexOfKleeMinty(t *testing.T) {
	for n := 2; n <= 12; n++ {
		p := generators.KleeMinty{N: n}.Build()
		r, err := solvertest.Solve(Solver{}, p, 1)
		testenv.Must(t, err)
		if _, err := r.Verify(p, 1e-12); err != nil || r.Iterations != 1<<n-1 {
			t.Errorf("n=%d: %d pivots, %v", n, r.Iterations, err)
		}
	}
}

// This also shows that points, rays and multipliers come back from canonical form as they should.
func TestCertificatesVerify(t *testing.T) {
	solved := 0
	for seed := range uint64(1000) {
		p := solvertest.General(seed)
		r, err := solvertest.Solve(Solver{}, p, 1)
		if fault.IsRequest(err) {
			continue
		}
		testenv.Must(t, err)
		if _, err := r.Verify(p, 1e-9); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		solved++
	}
	if solved < 100 {
		t.Errorf("only %d problems had a feasible start", solved)
	}
}
