package lp

// Drift is data that changes while it is solved. Set it on a Problem to supply your own.
type Drift interface {
	// At returns the problem in the given round, counted from 0, at the given number of seconds after
	// the solve began. The solver calls it once in each round, on rank 0. The problem must keep its size
	// and its set of finite bounds, and must not be changed once returned.
	At(round int, seconds float64) *Problem
}
