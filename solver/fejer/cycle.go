package fejer

import (
	"cmp"
	"math"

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
	// blocks are those of x, then those of u. Block i falls to rank i mod L.
	blocks   []block
	k        int
	momentum bool
	// streak counts the cycles since momentum last restarted.
	streak int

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
	fallback := math.MaxInt
	if s.K > 1 {
		fallback = 4
	}
	cut := func(first, length, count int) {
		count = min(count, length)
		for i := range count {
			from, to := bsf.Share(length, i, count)
			cy.blocks = append(cy.blocks, block{from: first + from, to: first + to})
		}
	}
	cut(0, p.n, cmp.Or(s.R, fallback))
	cut(p.n, p.m, cmp.Or(s.S, fallback))

	held := make([]int, c.Size())
	most := 0
	for i, b := range cy.blocks {
		held[i%c.Size()] += b.to - b.from
		most = max(most, held[i%c.Size()])
	}
	cy.part = make([]float64, most)
	cy.all = make([]float64, most*c.Size())
	for _, v := range []*[]float64{&cy.z, &cy.previous, &cy.y, &cy.next, &cy.residuals} {
		*v = make([]float64, p.n+p.m)
	}
	return cy
}

// join makes v whole on every rank, from each rank's blocks of it.
func (cy *cycler) join(v []float64) error {
	ranks := cy.c.Size()
	rest := cy.part
	for i := cy.c.Rank(); i < len(cy.blocks); i += ranks {
		rest = rest[copy(rest, v[cy.blocks[i].from:cy.blocks[i].to]):]
	}
	if err := cy.c.AllGather(cy.all, cy.part); err != nil {
		return err
	}
	for rank := range min(ranks, len(cy.blocks)) {
		theirs := cy.all[rank*len(cy.part):]
		for i := rank; i < len(cy.blocks); i += ranks {
			theirs = theirs[copy(v[cy.blocks[i].from:cy.blocks[i].to], theirs):]
		}
	}
	return nil
}

// shareResiduals computes those of z once among all ranks. If each computed what its blocks need,
// which is all of them, more workers would gain nothing.
func (cy *cycler) shareResiduals(z []float64) error {
	entries := 0
	for i := cy.c.Rank(); i < len(cy.blocks); i += cy.c.Size() {
		for j := cy.blocks[i].from; j < cy.blocks[i].to; j++ {
			cy.residuals[j] = cy.residual(j, z)
			entries += len(cy.line(j).Rows)
		}
	}
	cy.c.Work(comm.Scalar, float64(2*entries))
	return cy.join(cy.residuals)
}

// cycle replaces z by the image of its extrapolation.
func (cy *cycler) cycle() error {
	push := 0.0
	if cy.momentum {
		push = float64(cy.streak) / float64(cy.streak+3)
	}
	for i, z := range cy.z {
		cy.y[i] = z + push*(z-cy.previous[i])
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
	if err := cy.join(cy.next); err != nil {
		return err
	}

	excess := cy.gap(cy.next) / cmp.Or(floats.Dot(cy.sides, cy.sides), 1)
	floats.AddScaled(cy.next[:cy.n], -excess, cy.sides[:cy.n])
	floats.AddScaled(cy.next[cy.n:], excess, cy.sides[cy.n:])
	turn := 0.0
	for i, v := range cy.next {
		cy.next[i] = max(v, 0)
		turn += (cy.y[i] - cy.next[i]) * (cy.next[i] - cy.z[i])
	}
	cy.streak++
	if turn > 0 {
		cy.streak = 0
	}
	cy.previous, cy.z, cy.next = cy.z, cy.next, cy.previous
	cy.c.Work(comm.Scalar, 14*float64(len(cy.z)))
	return nil
}
