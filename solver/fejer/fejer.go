// Package fejer is the primal-dual method of Tsymbler and Sokolinsky, for max cᵀx over Ax ≤ b and
// x ≥ 0. A cycle moves blocks of x towards primal feasibility and blocks of u towards dual
// feasibility, all independently, and then projects both on the plane where the gap is zero.
// It costs four passes over A, and its result does not depend on the number of workers.
package fejer

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"lpscale/internal/claim"
	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const (
	// checkEvery is the number of cycles between convergence tests, each of which costs half a cycle.
	checkEvery = 10
	// stallCycles is the number of cycles within which the error must halve, or k > 1 counts as stalled.
	stallCycles = 5000
)

// Solver is the method with its options. A zero field takes its default.
type Solver struct {
	K             int     `yaml:"k" min:"1" max:"1000000" default:"1" doc:"Steps that each block takes in a cycle"`
	Lambda        float64 `yaml:"lambda" min:"0.001" max:"1.999" default:"1" doc:"Relaxation of a step"`
	Momentum      *bool   `yaml:"momentum" default:"true" doc:"Extrapolate between cycles, restarting when that turns back"`
	R             int     `yaml:"r" min:"1" doc:"Blocks of x; by default one for each variable, or 4 where k > 1"`
	S             int     `yaml:"s" min:"1" doc:"Blocks of u; by default one for each row, or 4 where k > 1"`
	Tolerance     float64 `yaml:"tolerance" min:"1e-12" max:"0.01" default:"1e-6" doc:"Relative gap and violations at which to stop; verification demands it too"`
	MaxIterations int     `yaml:"max_iterations" min:"1" default:"1000000" doc:"The most cycles"`
}

// Traits implements solver.Solver.
func (s Solver) Traits() solver.Traits {
	_ = option.Complete(&s) // Load reports a bad option
	return solver.Traits{Layout: solver.Peers, Tolerance: s.Tolerance}
}

// Admit implements solver.Solver. Every rank holds the matrix by rows and by columns.
func (Solver) Admit(shape lp.Shape, workers int) (float64, error) {
	return 100*shape.Nonzeros + 400*float64(shape.Rows+shape.Cols) + 64*float64(workers), nil
}

// Load implements solver.Solver.
func (s Solver) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	form := p.Canonical()
	cycler := newCycler(s, c, newScaled(form))
	run := func(ctx context.Context) (solver.Result, error) { return s.run(ctx, form, cycler) }
	return claim.Checked(ctx, s, c, p, run), nil
}

func (s Solver) run(ctx context.Context, form lp.Form, cy *cycler) (solver.Result, error) {
	var r solver.Result
	var distance float64
	// reference is the distance when it last halved, which was in cycle referenceCycle.
	reference := math.Inf(1)
	referenceCycle := 0
	for ; r.Status == ""; r.Iterations++ {
		if last := r.Iterations == s.MaxIterations; last || r.Iterations%checkEvery == 0 {
			if err := cy.shareResiduals(cy.z); err != nil || ctx.Err() != nil {
				return r, cmp.Or(err, context.Cause(ctx))
			}
			distance = cy.distance(cy.z, cy.residuals)
			if distance <= s.Tolerance || last {
				x, u := cy.unscale(cy.z)
				r.X = form.Point(x)
				r.Dual = form.Dual(u)
				if distance <= s.Tolerance && form.Confirms(r.X, r.Dual, s.Tolerance) {
					r.Status = solver.Optimal
					break
				}
				if last {
					r.Status = solver.Limit
					r.Reason = fmt.Sprintf("after %d cycles the gap and the violations add up to %.2g; "+
						"fejer cannot tell a hard problem from an infeasible or unbounded one, "+
						"so try conewalk or edgewalk, or raise max_iterations", r.Iterations, distance)
					break
				}
			}
			if distance < reference/2 {
				reference, referenceCycle = distance, r.Iterations
			} else if cy.k > 1 && r.Iterations-referenceCycle >= stallCycles {
				r.Warnings = append(r.Warnings,
					fmt.Sprintf("k=%d stalled, so the cycles from %d on were taken with k=1", cy.k, r.Iterations))
				cy.k, cy.sinceRestart = 1, 0
			}
		}
		if err := cy.cycle(); err != nil {
			return r, err
		}
	}
	r.Figures = []solver.Figure{{Name: "distance", Value: distance}}
	return r, nil
}
