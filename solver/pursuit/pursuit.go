// Package pursuit follows the optimum of a problem that changes while it is solved, after
// Sokolinskaya and Sokolinsky. A cube of Kⁿ cells moves with the optimum. In each round the workers
// look for a good feasible point in each cell by Fejér's map, and the master moves the cube onto the
// best and resizes it. With drift counted in rounds, the path does not depend on the number of workers.
package pursuit

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/claim"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const (
	maxCells  = 2_000_000
	tolerance = 1e-6
)

// Solver is the method with its options. A zero field takes its default.
type Solver struct {
	Cells         int     `yaml:"cells" min:"3" max:"1001" default:"3" doc:"K, the odd number of cells along each edge of the cube"`
	Edge          float64 `yaml:"edge" min:"1e-12" max:"1e15" doc:"First edge of a cell; by default the cube is as large as the problem"`
	Subvectors    int     `yaml:"subvectors" min:"1" default:"1" doc:"Parts of the point that take Fejér steps independently"`
	Steps         int     `yaml:"steps" min:"1" max:"5000" default:"2" doc:"Steps that each part takes before they are joined"`
	Rounds        int     `yaml:"rounds" min:"1" max:"1000000" default:"300" doc:"Rounds for which a drifting problem is followed"`
	MaxIterations int     `yaml:"max_iterations" min:"1" default:"2000" doc:"The most rounds on a static problem"`
}

// Traits implements solver.Solver.
func (Solver) Traits() solver.Traits {
	return solver.Traits{Layout: solver.MasterWorker, Tolerance: tolerance, Tracks: true}
}

// Admit implements solver.Solver.
func (s Solver) Admit(shape lp.Shape, _ int) (float64, error) {
	if err := option.Complete(&s); err != nil {
		return 0, err
	}
	if s.Cells%2 == 0 {
		return 0, fault.Requestf("cells is %d, but the cube needs a central cell; make it odd", s.Cells)
	}
	if math.Pow(float64(s.Cells), float64(shape.Cols)) > maxCells {
		return 0, fault.Requestf("pursuit would search %d^%d cells in each round, above the limit of %d; "+
			"lower cells, use fewer variables, or use the solver conewalk", s.Cells, shape.Cols, maxCells)
	}
	return 5 * shape.HalfspaceBytes(), nil
}

// Load implements solver.Solver.
func (s Solver) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if _, err := s.Admit(p.Shape(), c.Size()-1); err != nil {
		return nil, err
	}
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	f := newRoundData(p)
	farm, err := bsf.New(c, len(f.order), replyPoint+len(p.C))
	if err != nil {
		return nil, err
	}
	if !farm.IsMaster() {
		w := newSearcher(s, f, farm.Worker(), farm.Workers())
		return func(ctx context.Context) (solver.Result, error) {
			return solver.Result{}, farm.Serve(func(order, reply []float64) error {
				copy(f.order, order)
				operations, err := w.search(ctx, reply)
				c.Work(comm.Scalar, operations)
				return err
			})
		}, nil
	}
	m := &master{Solver: s, roundData: f, c: c, farm: farm, problem: p}
	return claim.Checked(ctx, s, c, p, func(context.Context) (solver.Result, error) {
		result, err := m.run()
		if err != nil {
			return result, err
		}
		result.Critical = farm.Critical()
		return result, farm.Dismiss()
	}), nil
}

// roundData is the data of one round. All of it is stored in the slice order, whose first part the master broadcasts:
// the cube, and for a drifting problem the rest too.
type roundData struct {
	order []float64
	// edge has one entry. columns holds the unit rows of the inequalities, variable by variable.
	edge, centre, g, b []float64
	columns            [][]float64
}

func newRoundData(p *lp.Problem) *roundData {
	n := len(p.C)
	m := len(p.Inequalities())
	rest := make([]float64, 1+2*n+m+m*n)
	f := &roundData{order: rest}
	if p.Drift == nil {
		f.order = rest[:1+n]
	}
	take := func(count int) []float64 {
		part := rest[:count]
		rest = rest[count:]
		return part
	}
	f.edge = take(1)
	f.centre = take(n)
	f.g = take(n)
	f.b = take(m)
	for range n {
		f.columns = append(f.columns, take(m))
	}
	f.fill(p)
	return f
}

// fill copies the data of p into f, and reports whether p has the size that f was made for.
func (f *roundData) fill(p *lp.Problem) bool {
	rows := p.Inequalities()
	if len(rows) != len(f.b) || len(p.C) != len(f.g) {
		return false
	}
	copy(f.g, p.Ascent())
	for i, h := range rows {
		f.b[i] = h.B
		for j, a := range h.A {
			f.columns[j][i] = a
		}
	}
	return true
}

// size returns the distance from the origin to the farthest constraint.
func (f *roundData) size() float64 {
	return cmp.Or(floats.Norm(f.b, math.Inf(1)), 1)
}
