// Package pdhg is the restarted primal-dual hybrid gradient method for linear programs, in its reflected Halpern form.
//
// A step multiplies by the matrix and by its transpose, and factors nothing. The method so suits problems that are
// too large, or whose factors are too dense, for a simplex method, and it divides well among ranks. It is the method of
// PDLP (arXiv 2501.07018) and cuPDLPx (arXiv 2507.14051), without a presolver.
//
// The ranks form a grid, and each holds one block of the matrix. They exchange only the rows and the columns that have
// entries on several ranks. The solver stops only when its answer passes the checks of the package lp.
package pdhg

import (
	"context"
	"math"
	"slices"

	"lpscale/internal/claim"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
	"lpscale/solver/pdhg/internal/kernel"
)

// Solver is the method with its options. A zero field takes its default.
type Solver struct {
	Tolerance     float64 `yaml:"tolerance" min:"1e-12" max:"0.1" default:"1e-6" doc:"Relative accuracy at which the answer must pass verification"`
	Layout        string  `yaml:"layout" enum:"auto,column,grid" default:"auto" doc:"Whether each rank holds whole columns or a block of a grid with several rows; auto takes the one with the least estimated time"`
	GridRows      int     `yaml:"grid_rows" min:"1" max:"1024" doc:"Rows of the grid, which must divide any L above 1; by default the number with the least estimated time"`
	MaxIterations int     `yaml:"max_iterations" min:"1" default:"10000000" doc:"The most steps, after which the solver gives up"`
	Steps         int     `yaml:"steps" min:"1" doc:"Time just this many steps, and leave the problem unsolved"`
	Kernel        string  `yaml:"kernel" enum:"auto,portable" default:"auto" doc:"With portable, the step uses no vector instructions. The bits are the same"`
}

// Traits implements solver.Solver.
func (s Solver) Traits() solver.Traits {
	_ = option.Complete(&s) // Admit reports a faulty option
	return solver.Traits{Layout: solver.Peers, Tolerance: s.Tolerance, Steps: s.Steps, KeepsOnlyItsShare: true}
}

// maxGridRows keeps the table of a partition's classes small.
const maxGridRows = 1024

// grids lists the grids of some ranks that the options allow.
func (s Solver) grids(ranks int) ([]grid, error) {
	switch {
	case s.GridRows > 1 && s.Layout == "column":
		return nil, fault.Requestf("the layout column has one row of ranks; remove grid_rows, or the layout")
	case s.GridRows > 0 && ranks%s.GridRows != 0 && ranks > 1:
		return nil, fault.Requestf("grid_rows is %d, which does not divide %d ranks; remove it, or change workers",
			s.GridRows, ranks)
	case ranks == 1 || s.Layout == "column":
		return []grid{{rows: 1, cols: ranks}}, nil
	case s.GridRows > 0:
		return []grid{{rows: s.GridRows, cols: ranks / s.GridRows}}, nil
	}
	var all []grid
	for rows := 1; rows <= min(ranks, maxGridRows); rows++ {
		if ranks%rows == 0 {
			all = append(all, grid{rows: rows, cols: ranks / rows})
		}
	}
	if s.Layout == "grid" && len(all) > 1 {
		all = slices.Delete(all, 0, 1)
	}
	return all, nil
}

// Admit implements solver.Solver. It allows for a rank that shares all rows, and for what rank 0 holds of an answer.
func (s Solver) Admit(shape lp.Shape, workers int) (float64, error) {
	if err := option.Complete(&s); err != nil {
		return 0, err
	}
	if s.Steps > s.MaxIterations {
		return 0, fault.Requestf("steps is %d, which is above max_iterations; remove one of them", s.Steps)
	}
	if _, err := s.grids(workers); err != nil {
		return 0, err
	}
	if shape.Cols > math.MaxInt32/2 || shape.Nonzeros/float64(workers) > math.MaxInt32 {
		return 0, fault.Requestf("pdhg numbers a rank's entries with 32 bits; use more workers or a smaller problem")
	}
	rows, cols, ranks := float64(shape.Rows), float64(shape.Cols), float64(workers)
	shared := 64 * (rows + cols) / math.Sqrt(ranks)
	if s.Layout == "column" {
		shared = 64 * rows
	}
	return (14*shape.Nonzeros+160*(rows+cols))/ranks + min(shared, 64*rows), nil
}

// Load implements solver.Solver. Scaling is part of a solve, and is timed unless only steps are asked for.
func (s Solver) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if _, err := s.Admit(p.Shape(), c.Size()); err != nil {
		return nil, err
	}
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	if p.BoundsCross() && s.Steps == 0 {
		result := solver.Result{Status: solver.Infeasible}
		return func(context.Context) (solver.Result, error) { return result, nil }, nil
	}
	grids, _ := s.grids(c.Size()) // Admit has accepted them
	b, err := loadBlock(ctx, c, p, grids)
	if err != nil {
		return nil, err
	}
	m := &method{Solver: s, offset: p.Sign() * p.Offset}
	if c.Rank() == 0 {
		m.problem = p.Unaided()
	}
	kernels := kernel.Available()
	k := kernels[0]
	if s.Kernel == "portable" {
		k = kernels[len(kernels)-1]
	}
	if s.Steps > 0 {
		return m.run, m.prepare(ctx, b, k)
	}
	return claim.Checked(ctx, s, c, p, func(ctx context.Context) (solver.Result, error) {
		if err := m.prepare(ctx, b, k); err != nil {
			return solver.Result{}, err
		}
		return m.run(ctx)
	}), nil
}

func (m *method) run(ctx context.Context) (solver.Result, error) {
	limit := m.MaxIterations
	if m.Steps > 0 {
		limit = m.Steps
	}
	start := m.world.Clock()
	result, err := m.iterate(ctx, limit)
	seconds := m.world.Clock().Since(start).Now
	switch {
	case err != nil || result.Status != "":
	case m.Steps > 0:
		result = solver.Result{Status: solver.Limit, Reason: "the problem was not solved, as steps asks " +
			"only for the time of " + text.Count(m.Steps, "step")}
	default:
		result, err = m.giveUp("no answer passed verification within " + text.Count(limit, "step"))
	}
	result.Iterations, result.Kernel = m.steps, m.Name
	result.Figures = []solver.Figure{
		{Name: "seconds_per_iteration", Value: seconds / float64(max(m.steps, 1))},
		{Name: "restarts", Value: float64(m.restarts)},
		{Name: "grid_rows", Value: float64(m.grid.rows)},
	}
	return result, err
}
