package newton

import (
	"gonum.org/v1/gonum/floats"

	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// hessian is A·D·Aᵀ, where D selects the columns with w > 0.
type hessian interface {
	update(w []float64)
	// times sets dst to the full product with q.
	times(dst, q []float64)
}

func newHessian(g *grid) hessian {
	if g.factored {
		return &factored{grid: g, active: make([]lp.Column, 0, g.cols.to-g.cols.from)}
	}
	h := &dense{grid: g, triangle: g.scheme == "mirror", denseRows: make([][]float64, g.m)}
	for _, s := range g.rows {
		for i := s.from; i < s.to; i++ {
			if h.triangle {
				h.denseRows[i] = make([]float64, i+1)
			} else {
				h.denseRows[i] = make([]float64, g.m)
			}
			h.entries += float64(len(h.denseRows[i]))
		}
	}
	return h
}

// factored is a hessian that is never formed explicitly: it stores the list of the selected columns.
type factored struct {
	*grid
	active   []lp.Column
	entries  float64
	products []float64
}

func (h *factored) update(w []float64) {
	h.active, h.entries = h.active[:0], 0
	for j, v := range w {
		if v > 0 {
			h.active = append(h.active, h.a.Column(j, nil))
			h.entries += float64(len(h.active[len(h.active)-1].Rows))
		}
	}
}

func (h *factored) times(dst, q []float64) {
	clear(dst)
	if h.scheme == "matrixfree" {
		// Only the entries of Aᵀq at which D is 1 are communicated.
		h.products = h.products[:0]
		for _, col := range h.active {
			h.products = append(h.products, col.Dot(q))
		}
		h.work(2 * h.entries)
		h.reduceColumns(h.products)
		for k, col := range h.active {
			col.AddTo(dst, h.products[k])
		}
		h.work(2 * h.entries)
	} else {
		for _, col := range h.active {
			col.AddTo(dst, col.Dot(q))
		}
		h.work(4 * h.entries)
	}
	h.assemble(dst)
}

// dense holds this rank's rows of its grid column's term; with triangle, up to the diagonal only.
type dense struct {
	*grid
	triangle  bool
	denseRows [][]float64 // nil for the rows of other ranks
	entries   float64
}

func (h *dense) update(w []float64) {
	for _, row := range h.denseRows {
		clear(row)
	}
	products := 0
	for j, v := range w {
		if v <= 0 {
			continue
		}
		col := h.a.Column(j, nil)
		for _, s := range h.rows {
			for k, to := entryRange(col, s); k < to; k++ {
				part := col
				if h.triangle {
					part.Rows = col.Rows[:k+1]
				}
				part.AddTo(h.denseRows[col.Rows[k]], col.Values[k])
				products += len(part.Rows)
			}
		}
	}
	h.work(2*float64(products) + h.entries)
}

func (h *dense) times(dst, q []float64) {
	clear(dst)
	for _, s := range h.rows {
		for i := s.from; i < s.to; i++ {
			row := h.denseRows[i]
			dst[i] += floats.Dot(row, q[:len(row)])
			if h.triangle {
				floats.AddScaled(dst[:i], q[i], row[:i])
			}
		}
	}
	if h.triangle {
		// The mirrored half falls in other ranks' rows, so the sum is over all ranks.
		h.work(4 * h.entries)
		h.reduce(h.world, comm.Sum, dst)
		return
	}
	h.work(2 * h.entries)
	h.assemble(dst)
}
