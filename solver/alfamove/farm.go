package alfamove

import (
	"context"
	"fmt"

	"lpscale/solver"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// An order is the number of active inequalities, then their indices. A reply has these fields.
const (
	replyLength = iota
	replySubset
	replyVisited
	replyLen
)

// candidate is a feasible projection: its subset and squared length. The zero value is none.
type candidate struct {
	subset uint64
	length float64
}

// negligible is the squared length up to which a projection is rounding noise.
const negligible = 1e-24

// offer keeps the longer projection, and on a tie the smaller subset, so that the order in which
// candidates arrive does not matter.
func (c *candidate) offer(subset uint64, length float64) {
	if subset != 0 && length > negligible && (length > c.length || length == c.length && subset < c.subset) {
		*c = candidate{subset: subset, length: length}
	}
}

// search is the outcome of one worker's map and reduce.
type search struct {
	best    candidate
	visited uint64
	// scalar and vector count the operations done outside and inside kernels.
	scalar, vector float64
}

// projector maps a worker's share of the subsets of an active set to their projections, and reduces them.
type projector interface {
	search(ctx context.Context, at *activeSet, part share) (search, error)
}

func serve(ctx context.Context, c comm.Comm, farm *bsf.Farm, shape *polytope, p projector, part share) error {
	at := activeSet{g: shape.g, equalities: shape.equalities}
	return farm.Serve(func(order, reply []float64) error {
		at.active = at.active[:0]
		for _, i := range order[1:][:int(order[0])] {
			at.active = append(at.active, shape.inequalities[int(i)].A)
		}
		part.beginIteration(len(at.active))
		found, err := p.search(ctx, &at, part)
		c.Work(comm.Scalar, found.scalar)
		c.Work(comm.Vector, found.vector)
		reply[replyLength] = found.best.length
		reply[replySubset] = float64(found.best.subset)
		reply[replyVisited] = float64(found.visited)
		return err
	})
}

// runMaster is the master's loop.
func (s Solver) runMaster(c comm.Comm, farm *bsf.Farm, p *lp.Problem, w *walker) (solver.Result, error) {
	result := solver.Result{Path: []float64{p.Objective(w.u)}}
	order := make([]float64, 1+s.MaxActive)
	visited := 0.0
	for result.Status == "" {
		if len(w.active) > s.MaxActive {
			result.Status = solver.Limit
			result.Reason = s.tooManyActive(len(w.active), fmt.Sprint("the end of move ", result.Iterations))
			break
		}
		order[0] = float64(len(w.active))
		for k, i := range w.active {
			order[1+k] = float64(i)
		}
		replies, err := farm.Step(order)
		if err != nil {
			return result, err
		}
		var best candidate
		for _, reply := range replies {
			best.offer(uint64(reply[replySubset]), reply[replyLength])
			visited += reply[replyVisited]
		}
		c.Work(comm.Scalar, w.operations()+float64(len(replies)))
		switch d := w.direction(best.subset); {
		case best.length == endless:
			result.Status = solver.Limit
			result.Reason = fmt.Sprintf("after %d moves some constraints meet at so small an angle that the iteration "+
				"would take days; set projection to exact, or use the solver edgewalk", result.Iterations)
		case d == nil:
			result.Status = solver.Optimal
		case result.Iterations == s.MaxIterations:
			result.Status = solver.Limit
			result.Reason = fmt.Sprintf("no optimum after %d moves; raise max_iterations", s.MaxIterations)
		case !w.move(d):
			result.Status, result.Ray = solver.Unbounded, d
		default:
			result.Iterations++
			result.Path = append(result.Path, p.Objective(w.u))
		}
	}
	p.Clamp(w.u)
	result.X = w.u
	result.Critical = farm.Critical()
	result.Figures = []solver.Figure{{Name: "subsets", Value: visited}}
	return result, nil
}
