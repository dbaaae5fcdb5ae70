// Package comm is the interface through which the ranks of a solver communicate.
//
// A [Comm] offers the collectives of MPI on vectors of float64: barrier, broadcast, gather, all-gather and all-reduce.
// The functions [ReduceScatter] and [Collect] split an all-reduce of a long vector into its two halves.
// As in MPI, every rank of a group must make the same calls in the same order. An all-reduce combines the values in
// the same order on every backend, so a solver gets the same bits everywhere.
//
// Three packages implement the interface. The package local runs ranks as goroutines, the package mpi runs them under
// an MPI launcher, and the package sim runs them on a simulated cluster.
package comm

// Comm is one rank's handle on a group of ranks. All ranks of the group must make the same
// collective calls in the same order, with buffers of the same length. Buffers may be empty.
type Comm interface {
	Rank() int
	Size() int
	// Barrier returns once every rank has called it.
	Barrier() error
	// Bcast fills buf on every rank from rank 0.
	Bcast(buf []float64) error
	// Gather copies each rank's part into all on rank 0, in rank order. Elsewhere all is ignored.
	Gather(all, part []float64) error
	// AllGather is Gather with the result on every rank.
	AllGather(all, part []float64) error
	// AllReduce replaces buf on every rank by the element-wise combination over all ranks. The
	// order is that of a binomial tree on every backend, so the bits depend on Size alone,
	// unless MPI's own all-reduce has been asked for.
	AllReduce(op Op, buf []float64) error
	// Split returns the group of the ranks that pass the same color, in their present order.
	// Only the group of all ranks can be split.
	Split(color int) (Comm, error)
	// Work counts floating-point operations that this rank has done, for the simulator's work clock.
	Work(kind Code, operations float64)
	// Clock reads this rank's clock, which is virtual in a simulation.
	Clock() Clock
}

// Op is a way to combine numbers.
type Op int

// The operations of AllReduce.
const (
	Sum Op = iota
	Max
)

// Code is a kind of arithmetic. The two run at rates that are ten times apart.
type Code int

// The kinds of Work.
const (
	Scalar Code = iota // ordinary loops, and sparse ones
	Vector             // tuned kernels, counting every lane
)

// Clock is a rank's time in seconds since it began.
type Clock struct {
	Now float64
	// Wait is the part of Now that was spent in collective calls.
	Wait float64
	// Idle is the part of Wait that a network without costs would leave. Only a simulation knows it.
	Idle float64
}

// Since returns the time that has passed after an earlier reading.
func (c Clock) Since(earlier Clock) Clock {
	return Clock{Now: c.Now - earlier.Now, Wait: c.Wait - earlier.Wait, Idle: c.Idle - earlier.Idle}
}

// Compute returns the part of Now that was spent outside collective calls.
func (c Clock) Compute() float64 { return max(0, c.Now-c.Wait) }
