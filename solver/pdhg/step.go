package pdhg

import (
	"math"
	"slices"

	"lpscale/solver/comm"
	"lpscale/solver/pdhg/internal/kernel"
)

// stepper holds the iterate of a scaled block, and makes its ordinary steps.
type stepper struct {
	*block
	kernel.Kernel
	// primal and dual are of the owned columns and rows. dual.Y is the start of the local vector y, whose shared part
	// is always current.
	primal kernel.Primal
	dual   kernel.Dual
	y      []float64
	// ax is a local vector of zeros between steps, and g is one of the columns with no meaning between steps.
	ax, g []float64

	// chunks cover the private columns. part is this rank's part of the shared ones.
	chunks []chunk
	part   kernel.Primal
	// buffer holds the values of the matrix shared, or of a chunk. mask has room for any matrix.
	buffer []float64
	mask   kernel.Mask
}

// chunk is some private columns, so few that their entries stay in the cache from their product with y until they are
// added to Ax̄. A step so reads the matrix from memory only once.
type chunk struct {
	matrix kernel.Matrix
	kernel.Primal
}

const (
	chunkColumns = 512
	chunkEntries = 2048
)

// newStepper returns a stepper that is drawn towards the point anchor.
func newStepper(b *block, k kernel.Kernel, anchor point) *stepper {
	s := &stepper{block: b, Kernel: k, y: b.rows.newVector(), ax: b.rows.newVector(), g: b.cols.newVector()}
	s.primal = kernel.Primal{Cost: b.cost, Lo: b.lo, Hi: b.hi}
	s.primal.X = make([]float64, b.cols.owned)
	s.primal.Anchor = anchor.x[:b.cols.owned]
	s.dual = kernel.Dual{Y: s.y[:b.rows.owned], Anchor: anchor.y[:b.rows.owned], Lo: b.rowLo, Hi: b.rowHi}
	s.part = s.columns(b.cols.private, b.cols.owned)
	s.buffer = make([]float64, max(chunkColumns, b.shared.Cols()))
	s.mask = kernel.NewMask(max(len(s.buffer), b.cols.owned))
	zeros := make([]float64, chunkColumns)
	infinities := make([]float64, chunkColumns)
	for j := range infinities {
		infinities[j] = math.Inf(1)
	}
	for from, to := 0, 0; from < b.cols.private; from = to {
		for to < b.cols.private && to-from < chunkColumns && b.private.Columns(from, to).Entries() < chunkEntries {
			to = min(to+64, b.cols.private)
		}
		c := chunk{matrix: b.private.Columns(from, to), Primal: s.columns(from, to)}
		// Most variables have the bounds 0 and +∞. Those bounds then come from vectors that stay in the cache.
		c.Lo = sharedIfEqual(c.Lo, zeros)
		c.Hi = sharedIfEqual(c.Hi, infinities)
		s.chunks = append(s.chunks, c)
	}
	return s
}

func sharedIfEqual(own, common []float64) []float64 {
	if slices.Equal(own, common[:len(own)]) {
		return common[:len(own)]
	}
	return own
}

func (s *stepper) columns(from, to int) kernel.Primal {
	p := s.primal
	return kernel.Primal{
		X: p.X[from:to], Anchor: p.Anchor[from:to], Cost: p.Cost[from:to], Lo: p.Lo[from:to], Hi: p.Hi[from:to],
	}
}

func (s *stepper) maskOf(cols int) kernel.Mask { return s.mask[:(cols+63)/64] }

// The work of the kernels, in operations of a vector of eight lanes. A lone entry takes as long as a whole vector.
const (
	dotWork  = 14  // an entry of a product with y
	addWork  = 32  // an entry that is added to Ax̄
	stepWork = 104 // a variable or a multiplier, most of which is the time to fetch its five numbers
	moveWork = 32  // a shared column that is copied between its two orders
)

// step makes one reflected Halpern step, which gives the new point the weight w and the anchor the rest.
func (s *stepper) step(tau, sigma, w float64) error {
	added := 0
	if s.cols.part > 0 {
		if err := s.dotShared(s.g, s.y); err != nil {
			return err
		}
		s.StepX(&s.part, s.g[s.cols.private:], s.maskOf(len(s.part.X)), tau, w)
		if err := s.addShared(s.ax, s.g); err != nil {
			return err
		}
	}
	for i := range s.chunks {
		c := &s.chunks[i]
		mask := s.maskOf(len(c.X))
		s.Dot(&c.matrix, s.buffer, s.y)
		s.StepX(&c.Primal, s.buffer, mask, tau, w)
		added += s.Add(&c.matrix, s.ax, s.buffer, mask)
	}
	s.world.Work(comm.Vector, float64(dotWork*s.private.Entries()+addWork*added+stepWork*s.cols.owned))
	if err := s.rows.reduce(comm.Sum, s.ax); err != nil {
		return err
	}
	clear(s.ax[s.rows.owned:])
	s.StepY(&s.dual, s.ax, sigma, 1/sigma, w)
	s.world.Work(comm.Vector, float64(stepWork*s.rows.owned+4*len(s.ax)))
	return s.rows.broadcastShared(s.y)
}

// dotShared stores in the local vector g the products with y of this rank's part of the shared columns.
func (s *stepper) dotShared(g, y []float64) error {
	s.Dot(&s.shared, s.buffer, y)
	clear(g[s.cols.owned:])
	for k, at := range s.sharedAt {
		g[at] = s.buffer[k]
	}
	s.world.Work(comm.Vector, float64(dotWork*s.shared.Entries()+moveWork*len(s.sharedAt)+4*(len(g)-s.cols.owned)))
	return s.cols.reduce(comm.Sum, g)
}

// addShared adds to ax the shared columns times the local vector x, which it first gets from their owners.
func (s *stepper) addShared(ax, x []float64) error {
	if err := s.cols.broadcastShared(x); err != nil {
		return err
	}
	for k, at := range s.sharedAt {
		s.buffer[k] = x[at]
	}
	mask := s.maskOf(len(s.sharedAt))
	mask.Mark(s.buffer[:len(s.sharedAt)])
	added := s.Add(&s.shared, ax, s.buffer, mask)
	s.world.Work(comm.Vector, float64(addWork*added+2*moveWork*len(s.sharedAt)))
	return nil
}

// multiplyTransposed stores Aᵀy in the owned entries of g. Both are local vectors, and the shared entries of y must be
// current.
func (s *stepper) multiplyTransposed(g, y []float64) error {
	s.Dot(&s.private, g, y)
	s.world.Work(comm.Vector, float64(dotWork*s.private.Entries()+8*s.cols.private))
	return s.dotShared(g, y)
}

// multiply stores Ax in the owned entries of ax. Both are local vectors.
func (s *stepper) multiply(ax, x []float64) error {
	clear(ax)
	if err := s.addShared(ax, x); err != nil {
		return err
	}
	mask := s.maskOf(s.cols.private)
	mask.Mark(x[:s.cols.private])
	added := s.Add(&s.private, ax, x, mask)
	s.world.Work(comm.Vector, float64(addWork*added+moveWork*s.cols.private))
	return s.rows.reduce(comm.Sum, ax)
}
