// Package newton is the parallel generalized Newton method,
// for min cᵀx over Ax = b and x ≥ 0 with far more columns than rows. Each round takes a
// proximal step on x, whose piecewise quadratic dual in m unknowns is solved by Newton's method
// with conjugate gradients. The schemes differ only in how they distribute A and the Hessian.
package newton

import (
	"context"
	"math"

	"lpscale/internal/claim"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// Solver is the method with its options. A zero field takes its default.
type Solver struct {
	Scheme        string    `yaml:"scheme" enum:"auto,column,row,cell,mirror,matrixfree" default:"auto" doc:"How the matrix and the Hessian are distributed"`
	Hessian       string    `yaml:"hessian" enum:"auto,dense,factored" default:"auto" doc:"Whether the column scheme forms its term explicitly, as the paper does"`
	GridRows      int       `yaml:"grid_rows" min:"1" doc:"Rows of the grid of cell and mirror; by default it is as square as L allows"`
	GridCols      int       `yaml:"grid_cols" min:"1" doc:"Columns of the grid of cell and mirror"`
	Beta          float64   `yaml:"beta" min:"1e-9" max:"1e9" default:"100" doc:"First length of the proximal step"`
	Point         []float64 `yaml:"point" doc:"The point whose nearest optimum is wanted; by default the origin"`
	MaxIterations int       `yaml:"max_iterations" min:"1" default:"2000" doc:"The most Newton steps"`
}

// Traits implements solver.Solver. The method stops at 1e-9 on the standard form; the tolerance
// leaves a margin for converting back to the original problem.
func (Solver) Traits() solver.Traits { return solver.Traits{Layout: solver.Peers, Tolerance: 1e-7} }

// arrangement is a scheme resolved for a problem size and a number of ranks.
type arrangement struct {
	scheme             string
	gridRows, gridCols int
	factored           bool
}

// arrange returns the arrangement for a problem and a number of ranks. An automatic choice depends on the
// problem alone, so that a sweep over L measures a single scheme.
func (s Solver) arrange(shape lp.Shape, ranks int) (arrangement, error) {
	// Near the optimum about 3m columns are active. A product with them costs two passes.
	m := float64(shape.Rows)
	cheaperFactored := 2*shape.Nonzeros*min(1, 3*m/float64(shape.Cols)) < m*m
	factored := s.Hessian == "factored" || s.Hessian == "auto" && cheaperFactored
	a := arrangement{scheme: s.Scheme, gridRows: ranks, gridCols: 1}
	if a.scheme == "auto" {
		a.scheme = "cell"
		if s.GridRows+s.GridCols == 0 && factored {
			a.scheme = "column"
		}
	}
	switch a.scheme {
	case "column":
		a.gridRows, a.gridCols, a.factored = 1, ranks, factored
	case "matrixfree":
		a.factored = true
	case "cell", "mirror":
		return a, s.shapeGrid(&a, ranks)
	}
	return a, nil
}

func (s Solver) shapeGrid(a *arrangement, ranks int) error {
	switch {
	case s.GridCols > 0:
		a.gridCols = s.GridCols
	case s.GridRows > 0:
		a.gridCols = max(1, ranks/s.GridRows)
	default:
		for a.gridCols = int(math.Sqrt(float64(ranks))); ranks%a.gridCols != 0; {
			a.gridCols--
		}
	}
	a.gridRows = ranks / a.gridCols
	if a.gridRows*a.gridCols != ranks || s.GridRows > 0 && s.GridRows != a.gridRows {
		return fault.Requestf("the grid cannot be filled with %s; "+
			"choose counts that grid_rows and grid_cols divide, or leave those out", text.Count(ranks, "rank"))
	}
	return nil
}

// Admit implements solver.Solver.
func (s Solver) Admit(shape lp.Shape, workers int) (float64, error) {
	if err := option.Complete(&s); err != nil {
		return 0, err
	}
	if s.Point != nil && len(s.Point) != shape.Cols {
		return 0, fault.Requestf("point has %d entries for %d variables; give one for each", len(s.Point), shape.Cols)
	}
	a, err := s.arrange(shape, workers)
	if err != nil {
		return 0, err
	}
	m, entries := float64(shape.Rows), shape.Nonzeros/float64(a.gridCols)
	if a.scheme == "matrixfree" {
		entries /= float64(workers)
	}
	bytes := 12.5*entries + 130*float64(shape.Cols)/float64(a.gridCols) + 120*m
	switch {
	case a.scheme == "mirror":
		bytes += 4 * m * m / float64(a.gridRows)
	case !a.factored:
		bytes += 8 * m * m / float64(a.gridRows)
	}
	return bytes, nil
}

// Load implements solver.Solver.
func (s Solver) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if _, err := s.Admit(p.Shape(), c.Size()); err != nil {
		return nil, err
	}
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	form := p.Standard()
	a, err := s.arrange(form.Shape(), c.Size())
	if err != nil {
		return nil, err
	}
	g, err := newGrid(ctx, c, form.A, a)
	if err != nil {
		return nil, err
	}
	return claim.Checked(ctx, s, c, p, newMethod(s, form, g).run), nil
}
