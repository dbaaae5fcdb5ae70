package main

import (
	"context"
	"errors"

	"lpscale/solver"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// Bisect solves a knapsack problem by bisection on the price of capacity. Each rank has a share of the items.
type Bisect struct {
	Steps int `yaml:"steps" min:"1" max:"1000" default:"50" doc:"Halvings of the price's interval"`
}

// Traits implements solver.Solver.
func (Bisect) Traits() solver.Traits {
	return solver.Traits{Layout: solver.Peers, Tolerance: 1e-9}
}

// Admit implements solver.Solver.
func (Bisect) Admit(shape lp.Shape, _ int) (bytes float64, err error) {
	if shape.Rows != 1 {
		return 0, errors.New("bisect takes one constraint; use the generator knapsack")
	}
	return 16 * float64(shape.Cols), nil
}

// Load implements solver.Solver.
func (b Bisect) Load(_ context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	from, to := bsf.Share(len(p.C), c.Rank(), c.Size())
	weights := make([]float64, to-from)
	for k := range weights {
		weights[k] = p.A.Column(from+k, new(lp.Column)).Dot([]float64{1})
	}
	x := make([]float64, len(p.C))

	return func(ctx context.Context) (solver.Result, error) { // only this part is timed
		// The items that are worth the price lo overfill the knapsack, and those worth hi do not.
		lo, hi := 0.0, 2.0
		var loWeight, hiWeight float64
		for range b.Steps {
			if err := ctx.Err(); err != nil {
				return solver.Result{}, err
			}
			price := (lo + hi) / 2
			total := []float64{0}
			for k, w := range weights {
				if p.C[from+k] > price*w {
					total[0] += w
				}
			}
			c.Work(comm.Scalar, 3*float64(len(weights))) // for the simulator's work clock
			if err := c.AllReduce(comm.Sum, total); err != nil {
				return solver.Result{}, err
			}
			if total[0] > p.RowHi[0] {
				lo, loWeight = price, total[0]
			} else {
				hi, hiWeight = price, total[0]
			}
		}
		for k, w := range weights {
			switch j := from + k; {
			case p.C[j] > hi*w:
				x[j] = 1
			case p.C[j] > lo*w:
				x[j] = (p.RowHi[0] - hiWeight) / (loWeight - hiWeight)
			}
		}
		result := solver.Result{Status: solver.Optimal, X: x, Dual: []float64{hi}, Iterations: b.Steps}
		return result, c.AllReduce(comm.Sum, x)
	}, nil
}
