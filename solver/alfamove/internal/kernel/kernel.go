// Package kernel holds AlFaMove's inner loops. They work on eight subsets at once, one in each
// lane of a vector, and never mix lanes. All kernels do the same fused operations in the same
// order, so they give the same bits.
package kernel

//go:generate go run -C gen . -out ../vector_amd64.s -pkg kernel

// Lanes is the number of subsets in a vector.
const Lanes = 8

// Vec holds one number of each lane.
type Vec [Lanes]float64

// Mask has one bit for each lane.
type Mask = uint64

// AllLanes selects every lane.
const AllLanes Mask = 1<<Lanes - 1

// Kernel is one implementation of the loops.
type Kernel struct {
	Name string

	// Iterate repeats y += r, r += M·r on the first k ≥ 1 entries, until a live lane has
	// max|r| < tol or limit ≥ 1 steps are done. It returns the steps and those lanes. Column j of M
	// starts at m[j·len(y)]. r is twice as long as y: its second half is scratch.
	Iterate func(m, r, y []Vec, k, limit int, live Mask, tol float64) (steps int, settled Mask)

	// Eliminate takes src as a pivot and further rows, of n ≥ 1 entries each, and writes those
	// rows to dst minus their projection on the pivot. Lanes that are not included, or whose pivot
	// has a squared length of at most tiny, are copied. dst may be src[n:].
	Eliminate func(dst, src []Vec, n int, include Mask, tiny float64)

	// Screen stores the squared length of d, and returns the lanes in which aᵀd ≤ tol for every
	// row a. The rows come in blocks of eight: entry j of block b's rows is rows[b·len(d)+j].
	Screen func(d, rows []Vec, length *Vec, tol float64) (feasible Mask)

	// Peak does PeakOperations in each round as fast as the instruction set can, as a baseline for
	// benchmarks. It is nil for the portable kernel.
	Peak func(rounds int)
}

// PeakOperations is twelve fused multiply-adds on a Vec.
const PeakOperations = 12 * 2 * Lanes

// Available returns the kernels that this processor can run, the fastest first.
func Available() []Kernel {
	return append(vectorKernels(), Kernel{Name: "portable", Iterate: iterate, Eliminate: eliminate, Screen: screen})
}
