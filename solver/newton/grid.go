package newton

import (
	"context"
	"errors"
	"slices"

	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// span is the indices from ≤ i < to.
type span struct{ from, to int }

// grid is one rank's position in a scheme. Vectors of length m are replicated on every rank. Vectors of length n
// are split by grid column, and identical on all ranks of a grid column. Every scheme is a grid: column is 1×L,
// and row and matrixfree are L×1.
type grid struct {
	arrangement
	world comm.Comm
	// rowComm connects the ranks of this rank's grid row, and colComm those of its grid column.
	rowComm, colComm comm.Comm
	// err is the first failure of a collective. Later ones are skipped, and loops end on it.
	err error

	m, n int
	cols span
	rows []span
	// a is this rank's block of columns; under matrixfree, only its own rows of them.
	a *lp.Sparse

	packed, gathered []float64
}

func newGrid(ctx context.Context, c comm.Comm, a lp.Matrix, arranged arrangement) (*grid, error) {
	shape := a.Shape()
	g := &grid{arrangement: arranged, world: c, m: shape.Rows, n: shape.Cols}
	row := c.Rank() / g.gridCols
	col := c.Rank() % g.gridCols
	var rowErr, colErr error
	g.rowComm, rowErr = c.Split(row)
	g.colComm, colErr = c.Split(col)
	if err := errors.Join(rowErr, colErr); err != nil {
		return nil, err
	}
	g.cols.from, g.cols.to = bsf.Share(g.n, col, g.gridCols)
	g.rows = g.rowsOf(row)

	kept := span{from: 0, to: g.m}
	expected := shape.Nonzeros / float64(g.gridCols)
	if g.scheme == "matrixfree" {
		kept = g.rows[0]
		expected /= float64(g.gridRows)
	}
	g.a = lp.NewSparse(g.m, int(1.02*expected)+1024) // a margin for random variation, as growing would copy it all
	var scratch lp.Column
	for j := g.cols.from; j < g.cols.to && ctx.Err() == nil; j++ {
		g.a.Append(restrictRows(a.Column(j, &scratch), kept))
	}
	blocks := len(g.rows) * g.gridRows
	g.packed = make([]float64, len(g.rows)*((g.m+blocks-1)/blocks))
	g.gathered = make([]float64, g.gridRows*len(g.packed))
	return g, context.Cause(ctx)
}

// rowsOf returns the rows of a grid row. mirror assigns blocks 1…k, k…1, so that each rank has an
// equal share of a triangular matrix.
func (g *grid) rowsOf(gridRow int) []span {
	block := func(number, of int) span {
		from, to := bsf.Share(g.m, number, of)
		return span{from: from, to: to}
	}
	k := g.gridRows
	if g.scheme == "mirror" {
		return []span{block(gridRow, 2*k), block(2*k-1-gridRow, 2*k)}
	}
	return []span{block(gridRow, g.gridRows)}
}

// entryRange returns the range of a column's entries that lie in the given rows.
func entryRange(col lp.Column, rows span) (from, to int) {
	if n := len(col.Rows); n == 0 || int(col.Rows[0]) >= rows.from && int(col.Rows[n-1]) < rows.to {
		return 0, n
	}
	from, _ = slices.BinarySearch(col.Rows, int32(rows.from))
	to, _ = slices.BinarySearch(col.Rows, int32(rows.to))
	return from, to
}

func restrictRows(col lp.Column, rows span) lp.Column {
	from, to := entryRange(col, rows)
	return lp.Column{Rows: col.Rows[from:to], Values: col.Values[from:to]}
}

func (g *grid) work(operations float64) { g.world.Work(comm.Scalar, operations) }

func (g *grid) reduce(c comm.Comm, op comm.Op, v []float64) {
	if g.err == nil {
		g.err = c.AllReduce(op, v)
	}
}

// assemble builds a full vector of length m from each rank's terms in its own rows: sums along grid rows,
// then a gather along grid columns.
func (g *grid) assemble(v []float64) {
	if g.gridRows == 1 {
		g.reduce(g.rowComm, comm.Sum, v)
		return
	}
	rest := g.packed
	for _, s := range g.rows {
		rest = rest[copy(rest, v[s.from:s.to]):]
	}
	clear(rest)
	g.reduce(g.rowComm, comm.Sum, g.packed)
	if g.err == nil {
		g.err = g.colComm.AllGather(g.gathered, g.packed)
	}
	for gridRow := range g.gridRows {
		part := g.gathered[gridRow*len(g.packed):]
		for _, s := range g.rowsOf(gridRow) {
			part = part[copy(v[s.from:s.to], part):]
		}
	}
}

// reduceColumns finishes sums over the entries of columns. Only matrixfree holds parts of them.
func (g *grid) reduceColumns(v []float64) {
	if g.scheme == "matrixfree" {
		g.reduce(g.colComm, comm.Sum, v)
	}
}

// transposeTimes sets dst to this rank's block of Aᵀv.
func (g *grid) transposeTimes(dst, v []float64) {
	for j := range dst {
		dst[j] = g.a.Column(j, nil).Dot(v)
	}
	g.work(2 * g.a.Shape().Nonzeros)
	g.reduceColumns(dst)
}

// accumulate sets dst to a sum over the columns j with x[j] > 0, calling add for each part of such a
// column that lies in this rank's rows.
func (g *grid) accumulate(dst, x []float64, add func(part lp.Column, x float64)) {
	clear(dst)
	entries := 0
	for j, weight := range x {
		if weight <= 0 {
			continue
		}
		for _, s := range g.rows {
			part := restrictRows(g.a.Column(j, nil), s)
			add(part, weight)
			entries += len(part.Rows)
		}
	}
	g.work(float64(2*entries + len(x)))
	g.assemble(dst)
}

// times sets dst to A·x₊.
func (g *grid) times(dst, x []float64) {
	g.accumulate(dst, x, func(part lp.Column, weight float64) { part.AddTo(dst, weight) })
}

// gather returns a full vector of length n on rank 0, from each rank's block of it.
func (g *grid) gather(block []float64) []float64 {
	if g.colComm.Rank() != 0 || g.err != nil {
		return nil
	}
	part := make([]float64, (g.n+g.gridCols-1)/g.gridCols)
	copy(part, block)
	if g.rowComm.Rank() != 0 {
		g.err = g.rowComm.Gather(nil, part)
		return nil
	}
	all := make([]float64, g.gridCols*len(part))
	g.err = g.rowComm.Gather(all, part)
	for col := range g.gridCols {
		from, to := bsf.Share(g.n, col, g.gridCols)
		copy(all[from:to], all[col*len(part):])
	}
	return all[:g.n]
}
