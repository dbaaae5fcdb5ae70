package solver_test

import (
	"context"
	"fmt"

	"lpscale/internal/solvertest"
	"lpscale/solver"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// Box puts each variable at its better bound, which is optimal where no row binds.
type Box struct {
	Tolerance float64 `yaml:"tolerance" min:"0" default:"1e-9" doc:"Accuracy that verification demands"`
}

func (b Box) Traits() solver.Traits {
	return solver.Traits{Layout: solver.Peers, Tolerance: b.Tolerance}
}

func (Box) Admit(shape lp.Shape, _ int) (bytes float64, err error) {
	return 8 * float64(shape.Cols), nil
}

func (Box) Load(_ context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	from, to := bsf.Share(len(p.C), c.Rank(), c.Size())
	x := make([]float64, len(p.C))
	return func(context.Context) (solver.Result, error) { // only this part is timed
		for j := from; j < to; j++ {
			x[j] = p.Lo[j]
			if p.Sign()*p.C[j] < 0 {
				x[j] = p.Hi[j]
			}
		}
		c.Work(comm.Scalar, float64(to-from)) // for the simulator's work clock
		return solver.Result{Status: solver.Optimal, X: x}, c.AllReduce(comm.Sum, x)
	}, nil
}

func Example() {
	for _, limit := range []float64{9, 4} {
		p := solvertest.Packing([]float64{1, 1}, []float64{1, 1, limit})
		p.Hi = []float64{2, 3}
		result, _ := solvertest.Solve(Box{}, p, 2)
		_, err := result.Verify(p, 1e-9)
		fmt.Println(result.X, err)
	}
	// Output:
	// [2 3] <nil>
	// [2 3] the point is infeasible: row 1 is 5, outside [-Inf, 4]
}
