package conewalk

import (
	"math"
	"slices"

	"lpscale/solver/lp"
)

// constraint is the upper (side 1) or lower (side −1) limit of a variable, or of a row. Rows are
// numbered after the variables. Side 0 is none.
type constraint struct {
	index int
	side  float64
}

// cone keeps the projection d of g on a cone, by the active-set method of Lawson and Hanson.
// Always g = d + Σ y·(working rows) + z, with d orthogonal to the working rows, d zero on the
// variables that are held at a bound, and each multiplier of the sign of its side.
type cone struct {
	*system
	byVariable *lp.Sparse
	qr         factors
	// held is the side at which each variable, then each row, is in the working set; or 0.
	held []float64
	// free and working list the rows and the columns of the factors. place is the inverse of both.
	free, working, place []int

	d, y, z []float64
	// noise is the size of rounding errors in d.
	noise      float64
	operations float64

	trialY, residual, packed, along []float64
}

// newCone returns the cone at x, with every active bound that blocks g in the working set.
func newCone(s *system, x []float64) *cone {
	n := len(x)
	byRow := lp.NewSparse(n, 0)
	for _, row := range s.rows {
		byRow.Append(row)
	}
	c := &cone{
		system:     s,
		byVariable: lp.Transpose(byRow),
		held:       make([]float64, n+len(s.rows)),
		place:      make([]int, n+len(s.rows)),
		d:          make([]float64, n),
		z:          make([]float64, n),
		residual:   make([]float64, n),
	}
	for j, g := range s.g {
		switch {
		case x[j] >= s.hi[j] && g > 0:
			c.held[j], c.z[j] = 1, g
		case x[j] <= s.lo[j] && (g <= 0 || s.lo[j] == s.hi[j]):
			c.held[j], c.z[j] = -1, g
		default:
			c.place[j] = len(c.free)
			c.free = append(c.free, j)
		}
	}
	c.settle()
	return c
}

// bounds returns the limits of a variable or row.
func (s *system) bounds(index int) (lo, hi float64) {
	if i := index - len(s.g); i >= 0 {
		return s.rowLo[i], s.rowHi[i]
	}
	return s.lo[index], s.hi[index]
}

func (s *system) limit(c constraint) float64 {
	lo, hi := s.bounds(c.index)
	if c.side > 0 {
		return hi
	}
	return lo
}

// add puts a constraint into the working set with a multiplier of 0, unless it depends on that set.
func (c *cone) add(next constraint) bool {
	c.operations += 12 * float64(len(c.free)*len(c.working))
	if i := next.index - len(c.g); i >= 0 {
		v := make([]float64, len(c.free))
		for k, j := range c.rows[i].Rows {
			if c.held[j] == 0 {
				v[c.place[j]] = c.rows[i].Values[k]
			}
		}
		if !c.qr.addColumn(v) {
			return false
		}
		c.place[next.index] = len(c.working)
		c.working = append(c.working, i)
		c.y = append(c.y, 0)
	} else {
		at, last := c.place[next.index], len(c.free)-1
		if !c.qr.dropRow(at, len(c.free)) {
			return false
		}
		c.free[at], c.place[c.free[last]] = c.free[last], at
		c.free = c.free[:last]
	}
	c.held[next.index] = next.side
	return true
}

func (c *cone) drop(index int) {
	c.operations += 6 * float64(len(c.free)*len(c.working))
	n, at := len(c.g), c.place[index]
	c.held[index] = 0
	if index >= n {
		c.qr.dropColumn(at)
		c.working = slices.Delete(c.working, at, at+1)
		c.y = slices.Delete(c.y, at, at+1)
		for _, i := range c.working[at:] {
			c.place[n+i]--
		}
		return
	}
	row := make([]float64, len(c.working))
	column := c.byVariable.Column(index, nil)
	for k, i := range column.Rows {
		if c.held[n+int(i)] != 0 {
			row[c.place[n+int(i)]] = column.Values[k]
		}
	}
	c.qr.addRow(row, len(c.free))
	c.z[index] = 0
	c.place[index] = len(c.free)
	c.free = append(c.free, index)
}

// updateResidual sets residual to g − Σ trialY·(working rows), from the data and not the factors.
func (c *cone) updateResidual() {
	copy(c.residual, c.g)
	for place, i := range c.working {
		c.rows[i].AddTo(c.residual, -c.trialY[place])
		c.operations += 2 * float64(len(c.rows[i].Rows))
	}
}

// refine moves trialY to the least-squares solution, leaving in packed what remains of g on the
// free variables. Starting from the true residual keeps errors in the factors from adding up.
func (c *cone) refine() {
	c.packed = c.packed[:0]
	for _, j := range c.free {
		c.packed = append(c.packed, c.residual[j])
	}
	c.along = c.qr.split(c.packed, c.along)
	c.qr.solve(c.along)
	for place, change := range c.along {
		c.trialY[place] += change
	}
	c.operations += float64((4*len(c.free) + len(c.working)) * len(c.working))
	c.updateResidual()
}

// settle restores the invariant after the working set has grown. It moves the multipliers towards
// the least-squares ones, and drops each constraint whose multiplier reaches zero on the way.
func (c *cone) settle() {
	for {
		c.trialY = append(c.trialY[:0], c.y...)
		c.updateResidual()
		c.refine()
		if leaving, _ := c.firstToLeave(); leaving < 0 {
			c.refine()
		}
		leaving, fraction := c.firstToLeave()
		for place, y := range c.y {
			c.y[place] = (1-fraction)*y + fraction*c.trialY[place]
		}
		for j, z := range c.z {
			if c.held[j] != 0 {
				c.z[j] = (1-fraction)*z + fraction*c.residual[j]
			}
		}
		if leaving < 0 {
			break
		}
		c.drop(leaving)
	}
	clear(c.d)
	// The floor, relative to g, is for when the bounds absorb all of g and only rounding error is left.
	size := 0.01
	for place, j := range c.free {
		c.d[j] = c.packed[place]
		size = max(size, math.Abs(c.g[j]))
	}
	for _, y := range c.y {
		size = max(size, math.Abs(y))
	}
	c.noise = 4e-15 * size
}

// firstToLeave returns the constraint whose multiplier is the first to change sign on the way to
// the trial ones, and the fraction of the way at which it does; or −1 and 1.
func (c *cone) firstToLeave() (leaving int, fraction float64) {
	leaving, fraction = -1, 1
	consider := func(index int, now, trial float64) {
		side := c.held[index]
		if side*trial >= -1e-16 {
			return
		}
		now = max(0, side*now)
		if lo, hi := c.bounds(index); lo != hi && now/(now-side*trial) <= fraction {
			leaving, fraction = index, now/(now-side*trial)
		}
	}
	for place, i := range c.working {
		consider(len(c.g)+i, c.y[place], c.trialY[place])
	}
	for j, z := range c.z {
		consider(j, z, c.residual[j])
	}
	return leaving, fraction
}
