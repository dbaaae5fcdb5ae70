package fejer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/internal/fejermap"
)

// block is the entries from ≤ i < to of z.
type block struct{ from, to int }

// cycler is one rank's state. Every rank holds all of z, and computes its own blocks of each vector.
type cycler struct {
	*scaled
	c            comm.Comm
	primal, dual *fejermap.Map
	// blocks lists the blocks of x, then those of u. Block i belongs to rank i mod L.
	blocks   []block
	k        int
	momentum bool
	// sinceRestart counts the cycles since momentum last restarted.
	sinceRestart int

	z, previous, y, next, residuals []float64
	part, all                       []float64
}

func newCycler(s Solver, c comm.Comm, p *scaled) *cycler {
	cy := &cycler{
		scaled:   p,
		c:        c,
		primal:   fejermap.New(p.columns, p.m),
		dual:     fejermap.New(p.rows, p.n),
		k:        s.K,
		momentum: *s.Momentum,
	}
	squares := 0.0
	for _, col := range p.columns {
		squares += floats.Dot(col.Values, col.Values)
	}
	for _, m := range []*fejermap.Map{cy.primal, cy.dual} {
		m.Weight = s.Lambda / cmp.Or(squares, 1)
		m.Clip = true
	}
	defaultBlocks := math.MaxInt
	if s.K > 1 {
		defaultBlocks = 4
	}
	partition := func(first, length, count int) {
		count = min(count, length)
		for i := range count {
			from, to := bsf.Share(length, i, count)
			cy.blocks = append(cy.blocks, block{from: first + from, to: first + to})
		}
	}
	partition(0, p.n, cmp.Or(s.R, defaultBlocks))
	partition(p.n, p.m, cmp.Or(s.S, defaultBlocks))

	counts := make([]int, c.Size())
	for i, b := range cy.blocks {
		counts[i%c.Size()] += b.to - b.from
	}
	cy.part = make([]float64, slices.Max(counts))
	cy.all = make([]float64, len(cy.part)*c.Size())
	for _, v := range []*[]float64{&cy.z, &cy.previous, &cy.y, &cy.next, &cy.residuals} {
		*v = make([]float64, p.n+p.m)
	}
	return cy
}

// allGather assembles all of v on every rank, from each rank's blocks of it.
func (cy *cycler) allGather(v []float64) error {
	ranks := cy.c.Size()
	rest := cy.part
	for i := cy.c.Rank(); i < len(cy.blocks); i += ranks {
		rest = rest[copy(rest, v[cy.blocks[i].from:cy.blocks[i].to]):]
	}
	if err := cy.c.AllGather(cy.all, cy.part); err != nil {
		return err
	}
	for rank := range min(ranks, len(cy.blocks)) {
		received := cy.all[rank*len(cy.part):]
		for i := rank; i < len(cy.blocks); i += ranks {
			received = received[copy(v[cy.blocks[i].from:cy.blocks[i].to], received):]
		}
	}
	return nil
}

// shareResiduals computes the residuals of z, dividing the work among the ranks. If each rank computed
// the residuals that its blocks need, which is all of them, more workers would gain nothing.
func (cy *cycler) shareResiduals(z []float64) error {
	entries := 0
	for i := cy.c.Rank(); i < len(cy.blocks); i += cy.c.Size() {
		for j := cy.blocks[i].from; j < cy.blocks[i].to; j++ {
			cy.residuals[j] = cy.residual(j, z)
			entries += len(cy.constraint(j).Rows)
		}
	}
	cy.c.Work(comm.Scalar, float64(2*entries))
	return cy.allGather(cy.residuals)
}

// cycle replaces z by the image of its extrapolation.
func (cy *cycler) cycle() error {
	weight := 0.0
	if cy.momentum {
		weight = float64(cy.sinceRestart) / float64(cy.sinceRestart+3)
	}
	for i, z := range cy.z {
		cy.y[i] = z + weight*(z-cy.previous[i])
	}
	if err := cy.shareResiduals(cy.y); err != nil {
		return err
	}
	copy(cy.next, cy.y)
	for i := cy.c.Rank(); i < len(cy.blocks); i += cy.c.Size() {
		if b := cy.blocks[i]; b.from < cy.n {
			cy.primal.Block(cy.next[b.from:b.to], b.from, cy.residuals[cy.n:], cy.k)
		} else {
			cy.dual.Block(cy.next[b.from:b.to], b.from-cy.n, cy.residuals[:cy.n], cy.k)
		}
	}
	cy.c.Work(comm.Scalar, cy.primal.Operations+cy.dual.Operations)
	cy.primal.Operations, cy.dual.Operations = 0, 0
	if err := cy.allGather(cy.next); err != nil {
		return err
	}

	excess := cy.gap(cy.next) / cmp.Or(floats.Dot(cy.rhs, cy.rhs), 1)
	floats.AddScaled(cy.next[:cy.n], -excess, cy.rhs[:cy.n])
	floats.AddScaled(cy.next[cy.n:], excess, cy.rhs[cy.n:])
	reversal := 0.0
	for i, v := range cy.next {
		cy.next[i] = max(v, 0)
		reversal += (cy.y[i] - cy.next[i]) * (cy.next[i] - cy.z[i])
	}
	cy.sinceRestart++
	if reversal > 0 {
		cy.sinceRestart = 0
	}
	cy.previous, cy.z, cy.next = cy.z, cy.next, cy.previous
	cy.c.Work(comm.Scalar, 14*float64(len(cy.z)))
	return nil
}
