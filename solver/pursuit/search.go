package pursuit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/bsf"
	"lpscale/solver/internal/fejermap"
	"lpscale/solver/lp"
)

// A reply is the best cell, or −1; the height of its point along the gradient; and that point, as
// an offset from the cube's centre.
const (
	replyCell = iota
	replyHeight
	replyPoint
)

// Lengths in a cell, in units of its edge.
const (
	// minStep is the step length at which the iteration ends.
	minStep = 1e-6
	// slack is how far outside a constraint a point is still accepted.
	slack = 1e-4
)

const maxSteps = 5000

// gradientSteps are how far along the gradient each pass starts, in edges: the first from the cell's
// centre, the others from where the last ended. The map stops at the first feasible point, which in
// an obtuse corner is far from the best; the later, shorter steps approach the best gradually.
var gradientSteps = [...]float64{10, 1, 0.5, 0.5, 0.3, 0.1, 0.03}

// momentum is the fraction of one pass's progress that is added to the next gradient step.
const momentum = 0.9

// searcher is a worker. It works in offsets from a cell's centre, which keep their precision
// however small the cell is.
type searcher struct {
	Solver
	*roundData
	// fejer is the map of the problem's rows, followed by the 2n faces of a cell.
	fejer *fejermap.Map
	// The worker's cells are i·stride mod total, for from ≤ i < to.
	total, stride, from, to int

	// margin is b − A·centre for the cube's centre, and extent is how far a cell extends along each row.
	margin, extent, residuals, offset, x, last, moves []float64
}

func newSearcher(s Solver, f *roundData, worker, workers int) *searcher {
	n, m := len(f.g), len(f.b)
	w := &searcher{Solver: s, roundData: f, total: int(math.Round(math.Pow(float64(s.Cells), float64(n))))}
	w.from, w.to = bsf.Share(w.total, worker, workers)
	// Neighbouring cells have similar costs. A stride near the golden section spreads them over the workers.
	for w.stride = w.total * 618 / 1000; gcd(w.stride, s.Cells) != 1; {
		w.stride++
	}
	columns := make([]lp.Column, n)
	for j := range columns {
		for i := range m {
			columns[j].Rows = append(columns[j].Rows, int32(i))
		}
		columns[j].Rows = append(columns[j].Rows, int32(m+2*j), int32(m+2*j+1))
		columns[j].Values = append(make([]float64, m), 1, -1)
	}
	w.fejer = fejermap.New(columns, m+2*n)
	w.margin = make([]float64, m)
	w.extent = make([]float64, m)
	w.residuals = make([]float64, m+2*n)
	w.offset = make([]float64, n)
	w.x = make([]float64, n)
	w.last = make([]float64, n)
	w.moves = make([]float64, n)
	return w
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// search fills the reply for the current round, and returns the number of operations performed.
func (w *searcher) search(ctx context.Context, reply []float64) (float64, error) {
	edge := w.edge[0]
	copy(w.margin, w.b)
	clear(w.extent)
	for j, column := range w.columns {
		copy(w.fejer.Columns[j].Values, column)
		for i, a := range column {
			w.margin[i] -= a * w.centre[j]
			w.extent[i] += math.Abs(a) * edge / 2
		}
	}
	w.fejer.Operations = float64((4 + 2*(w.to-w.from)) * len(w.margin) * len(w.x))
	reply[replyCell] = -1
	for i := w.from; i < w.to && ctx.Err() == nil; i++ {
		cell := i * w.stride % w.total
		if !w.initCell(cell, edge) || !w.searchCell(edge) {
			continue
		}
		floats.Add(w.x, w.offset)
		if height := floats.Dot(w.g, w.x); isBetter(float64(cell), height, reply) {
			reply[replyCell], reply[replyHeight] = float64(cell), height
			copy(reply[replyPoint:], w.x)
		}
	}
	return w.fejer.Operations, context.Cause(ctx)
}

// isBetter reports whether a cell's point is higher than the reply best. Ties go to the lower cell number,
// so that the order of the search does not matter.
func isBetter(cell, height float64, best []float64) bool {
	if cell < 0 {
		return false
	}
	if best[replyCell] < 0 {
		return true
	}
	return height > best[replyHeight] || height == best[replyHeight] && cell < best[replyCell]
}

// layer returns a cell's position along an axis, counted from the central cell.
func (s Solver) layer(cell, axis int) int {
	for range axis {
		cell /= s.Cells
	}
	return cell%s.Cells - s.Cells/2
}

// initCell sets the residuals for the centre of a cell. It reports false if one row excludes the whole cell.
func (w *searcher) initCell(cell int, edge float64) bool {
	rows := w.residuals[:len(w.margin)]
	floats.ScaleTo(rows, -1, w.margin)
	for j, column := range w.columns {
		w.offset[j] = float64(w.layer(cell, j)) * edge
		floats.AddScaled(rows, w.offset[j], column)
	}
	for i, r := range rows {
		if r > w.extent[i]+slack*edge {
			return false
		}
	}
	for i := len(rows); i < len(w.residuals); i++ {
		w.residuals[i] = -edge / 2
	}
	return true
}

// searchCell alternately moves the point along the gradient, by decreasing steps, and maps it back. It
// reports whether the point ends in both the cell and the polytope.
func (w *searcher) searchCell(edge float64) bool {
	clear(w.x)
	for pass, length := range gradientSteps {
		// The last pass's progress runs along the boundary, so continuing in that direction gains most.
		floats.ScaleTo(w.moves, length*edge, w.g)
		if pass >= 2 {
			floats.AddScaled(w.moves, momentum, w.x)
			floats.AddScaled(w.moves, -momentum, w.last)
		}
		copy(w.last, w.x)
		floats.Add(w.x, w.moves)
		w.fejer.UpdateResiduals(w.residuals, 0, w.moves)
		for range maxSteps {
			moves := w.step()
			w.fejer.UpdateResiduals(w.residuals, 0, moves)
			if floats.Dot(moves, moves) < minStep*minStep*edge*edge {
				break
			}
		}
		if floats.Max(w.residuals) > slack*edge {
			return false
		}
	}
	return true
}

// step moves x, whole or by sub-vectors, and returns by how much.
func (w *searcher) step() []float64 {
	parts := min(w.Subvectors, len(w.x))
	if parts == 1 {
		return w.fejer.Step(w.x, 0, w.residuals)
	}
	copy(w.moves, w.x)
	for part := range parts {
		from, to := bsf.Share(len(w.x), part, parts)
		w.fejer.Block(w.x[from:to], from, w.residuals, w.Steps)
	}
	return floats.SubTo(w.moves, w.x, w.moves)
}
