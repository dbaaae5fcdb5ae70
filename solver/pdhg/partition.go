package pdhg

import (
	"context"
	"math"
	"slices"

	"lpscale/solver/lp"
)

// grid arranges the ranks in rows and columns. Rank r·cols + c holds the entries that lie in the r-th band of the
// matrix's rows and in the c-th band of its columns. With one row, it is the column layout.
type grid struct{ rows, cols int }

// severalBands marks a row or a column of the matrix that has entries on more than one rank.
const severalBands = -1

// place says where a row or a column of the matrix lies. For a row, band is its band of rows, and within is the band of
// columns that holds all its entries, or else severalBands. For a column it is the other way round. Only rows and
// columns with severalBands are ever sent between ranks.
type place struct{ band, within int32 }

// partition gives each row and each column of a matrix its place on a grid.
type partition struct {
	grid
	rows, cols []place
	// cost estimates the time of a step, in the time that one entry of the matrix takes.
	cost float64
}

// The estimated costs, in the time that one entry takes. Those of messages are round figures for a cluster with a
// fast network: they only rank the grids of one problem.
const (
	columnCost = 3    // stepping one variable or one multiplier
	sharedCost = 4    // sending one number of a shared row or column, there and back
	roundCost  = 5000 // the latency of one round of messages
)

// choosePartition returns the partition with the least cost among those on some grids.
func choosePartition(ctx context.Context, a lp.Matrix, grids []grid) (best partition, err error) {
	rowWeights := make([]float64, a.Shape().Rows)
	for _, column := range lp.Columns(a) {
		for _, i := range column.Rows {
			rowWeights[i]++
		}
	}
	best.cost = math.Inf(1)
	for _, g := range grids {
		if err := ctx.Err(); err != nil {
			return best, context.Cause(ctx)
		}
		p := partition{grid: g, rows: cutRows(rowWeights, g.rows)}
		p.cutColumns(a)
		if p.cost < best.cost {
			best = p
		}
	}
	return best, nil
}

// cutRows makes bands of adjacent rows with about equally many entries.
func cutRows(entries []float64, bands int) []place {
	total := 0.0
	for _, count := range entries {
		total += count + 1
	}
	places := make([]place, len(entries))
	before := 0.0
	for i, count := range entries {
		places[i].band = int32((before + (count+1)/2) / total * float64(bands))
		before += count + 1
	}
	return places
}

// columnClass counts the columns whose first entries lie in one band of rows, and whose last entries lie in one band.
type columnClass struct {
	columns          int
	weight, assigned float64
}

// cutColumns divides each class of columns evenly among the bands, in runs of adjacent columns. Bands of adjacent
// columns alone would leave a matrix of diagonal blocks to the ranks on the grid's diagonal.
func (p *partition) cutColumns(a lp.Matrix) {
	classOf := func(column lp.Column) int {
		if len(column.Rows) == 0 {
			return 0
		}
		return int(p.rows[column.Rows[0]].band)*p.grid.rows + int(p.rows[column.Rows[len(column.Rows)-1]].band)
	}
	classes := make([]columnClass, p.grid.rows*p.grid.rows)
	for _, column := range lp.Columns(a) {
		c := &classes[classOf(column)]
		c.columns++
		c.weight += float64(len(column.Rows) + columnCost)
	}
	p.cols = make([]place, a.Shape().Cols)
	isTouched := make([]bool, len(p.rows))
	loads := make([]float64, p.grid.rows*p.grid.cols)
	for j, column := range lp.Columns(a) {
		number := classOf(column)
		c := &classes[number]
		weight := float64(len(column.Rows) + columnCost)
		band := int((c.assigned + weight/2) / c.weight * float64(p.grid.cols))
		c.assigned += weight
		if c.columns < p.grid.cols { // small classes must not all begin in the same band
			band = (band + number + number/p.grid.rows) % p.grid.cols
		}
		p.cols[j] = place{band: int32(band), within: int32(number / p.grid.rows)}
		if number/p.grid.rows != number%p.grid.rows {
			p.cols[j].within = severalBands
		}
		for _, i := range column.Rows {
			row := &p.rows[i]
			if isTouched[i] && row.within != int32(band) {
				row.within = severalBands
			} else {
				row.within, isTouched[i] = int32(band), true
			}
			loads[int(row.band)*p.grid.cols+band]++
		}
	}
	charge := func(row, col int) { loads[row*p.grid.cols+col] += columnCost }
	rows := sharingCost(p.rows, p.grid.rows, p.grid.cols, charge)
	cols := sharingCost(p.cols, p.grid.cols, p.grid.rows, func(band, within int) { charge(within, band) })
	p.cost = slices.Max(loads) + rows + cols
}

// sharingCost returns the cost of the rows or columns that the ranks of a band share. It calls private for each of the
// others, which lie on one rank.
func sharingCost(places []place, bands, ranks int, private func(band, within int)) float64 {
	shared := make([]float64, bands)
	for _, p := range places {
		if p.within == severalBands {
			shared[p.band]++
		} else {
			private(int(p.band), int(p.within))
		}
	}
	most := slices.Max(shared)
	if most == 0 {
		return 0
	}
	rounds := 2 * math.Ceil(math.Log2(float64(ranks))/2)
	return most*(sharedCost*(1-1/float64(ranks))+columnCost/float64(ranks)) + rounds*roundCost
}
