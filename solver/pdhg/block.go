package pdhg

import (
	"cmp"
	"context"
	"math"
	"slices"

	"lpscale/solver/comm"
	"lpscale/solver/lp"
	"lpscale/solver/pdhg/internal/kernel"
)

// block is one rank's share of a problem, converted to a minimisation. It keeps no reference to the whole problem.
type block struct {
	world      comm.Comm
	grid       grid
	rows, cols *indexMap
	// private has the private columns in their order. shared has those of the shared columns that have entries here,
	// and sharedAt the place of each in a local vector.
	private, shared kernel.Matrix
	sharedAt        []int32
	// The vectors are those of the owned columns and rows.
	cost, lo, hi, rowLo, rowHi []float64
}

// loadBlock has rank 0 partition the problem on the best of some grids, and then copies this rank's share.
func loadBlock(ctx context.Context, c comm.Comm, p *lp.Problem, grids []grid) (*block, error) {
	var whole partition
	var err error
	if c.Rank() == 0 {
		if whole, err = choosePartition(ctx, p.A, grids); err != nil {
			return nil, err
		}
	}
	bands := []float64{float64(whole.grid.rows)}
	if err := c.Bcast(bands); err != nil {
		return nil, err
	}
	b := &block{world: c, grid: grid{rows: int(bands[0]), cols: c.Size() / int(bands[0])}}
	here := place{band: int32(c.Rank() / b.grid.cols), within: int32(c.Rank() % b.grid.cols)}
	rows, err := receiveBand(c, whole.rows, len(p.RowLo), here)
	if err != nil {
		return nil, err
	}
	cols, err := receiveBand(c, whole.cols, len(p.C), place{band: here.within, within: here.band})
	if err != nil {
		return nil, err
	}
	b.rows = newIndexMap(rows.group, rows.private, rows.shared)
	b.copyMatrix(p.A, rows, cols)
	b.cost = b.cols.ownedEntries(p.C, 0)
	for j := range b.cost {
		b.cost[j] *= p.Sign()
	}
	b.lo = b.cols.ownedEntries(p.Lo, 0)
	b.hi = b.cols.ownedEntries(p.Hi, 0)
	b.rowLo = b.rows.ownedEntries(p.RowLo, math.Inf(-1))
	b.rowHi = b.rows.ownedEntries(p.RowHi, math.Inf(1))
	if err := b.rows.gatherIDs(c, len(p.RowLo)); err != nil {
		return nil, err
	}
	return b, b.cols.gatherIDs(c, len(p.C))
}

// band lists the rows or the columns in which a rank may have entries, each kind in ascending order.
type band struct {
	group           comm.Comm
	private, shared []int32
}

// receiveBand broadcasts rank 0's places in pieces, of which each rank keeps only those of its own band.
func receiveBand(c comm.Comm, places []place, length int, here place) (b band, err error) {
	const pieceLength, shift = 1 << 13, 1 << 20
	buffer := make([]float64, min(pieceLength, length))
	private := float64(int(here.band)*shift + int(here.within))
	shared := float64(int(here.band)*shift + severalBands)
	for from := 0; from < length; from += pieceLength {
		piece := buffer[:min(pieceLength, length-from)]
		for k := 0; k < len(piece) && c.Rank() == 0; k++ {
			piece[k] = float64(int(places[from+k].band)*shift + int(places[from+k].within))
		}
		if err := c.Bcast(piece); err != nil {
			return b, err
		}
		for k, code := range piece {
			switch code {
			case private:
				b.private = append(b.private, int32(from+k))
			case shared:
				b.shared = append(b.shared, int32(from+k))
			}
		}
	}
	b.group, err = c.Split(int(here.band))
	return b, err
}

// copyMatrix takes this rank's entries, and gives the block its index map of columns.
func (b *block) copyMatrix(a lp.Matrix, rows, cols band) {
	all := slices.Concat(rows.private, rows.shared)
	var first int32
	var localRows []int32 // each plus 1, so that 0 is a row of another rank
	if len(all) > 0 {
		first = slices.Min(all)
		localRows = make([]int32, slices.Max(all)-first+1)
	}
	for k, i := range rows.private {
		localRows[i-first] = int32(k + 1)
	}
	for k, i := range rows.shared {
		localRows[i-first] = int32(b.rows.owned + k + 1)
	}
	var scratch, own lp.Column
	read := func(j int32) lp.Column {
		column := a.Column(int(j), &scratch)
		own.Rows, own.Values = own.Rows[:0], own.Values[:0]
		for k, i := range column.Rows {
			if i >= first && int(i-first) < len(localRows) && column.Values[k] != 0 {
				own.Rows = append(own.Rows, localRows[i-first]-1)
				own.Values = append(own.Values, column.Values[k])
			}
		}
		return own
	}
	var order []int32
	b.private, order = sortedMatrix(cols.private, 0, read)
	for k, at := range order {
		order[k] = cols.private[at]
	}
	b.cols = newIndexMap(cols.group, order, cols.shared)
	b.shared, b.sharedAt = sortedMatrix(cols.shared, 1, read)
	for k := range b.sharedAt {
		b.sharedAt[k] += int32(b.cols.owned)
	}
}

// sortedMatrix returns a matrix of the columns in ids that have at least least entries, sorted with the longest first.
// order has the position in ids of each of its columns.
func sortedMatrix(ids []int32, least int32, read func(j int32) lp.Column) (m kernel.Matrix, order []int32) {
	lengths := make([]int32, len(ids))
	byLength := map[int32][]int32{}
	for k, j := range ids {
		lengths[k] = int32(len(read(j).Rows))
		byLength[lengths[k]] = append(byLength[lengths[k]], int32(k))
	}
	slices.SortFunc(lengths, func(a, b int32) int { return cmp.Compare(b, a) })
	lengths = slices.DeleteFunc(lengths, func(length int32) bool { return length < least })
	order = make([]int32, 0, len(lengths))
	for len(order) < len(lengths) {
		order = append(order, byLength[lengths[len(order)]]...)
	}
	m = kernel.NewMatrix(lengths)
	for j, k := range order {
		m.Set(j, read(ids[k]))
	}
	return m, order
}

// eachLevel calls visit for each level of both matrices, with the place of each lane's column in a local vector. The
// entries of value 0 are padding.
func (b *block) eachLevel(visit func(cols *[kernel.Lanes]int32, level kernel.Level)) {
	var cols [kernel.Lanes]int32
	for first, level := range b.private.Levels() {
		for lane := range cols {
			cols[lane] = int32(first + lane)
		}
		visit(&cols, level)
	}
	for first, level := range b.shared.Levels() {
		copy(cols[:], b.sharedAt[first:])
		visit(&cols, level)
	}
}

func (b *block) entries() float64 { return float64(b.private.Entries() + b.shared.Entries()) }
