package lp

// Drift is data that changes while it is solved. Set it on a Problem to supply your own.
type Drift interface {
	// At returns the problem as it stands in a round, counted from 0, so many seconds after the solve
	// began. The solver asks once in each round, on rank 0. The problem keeps its size and its set of
	// finite bounds, and is not changed once returned.
	At(round int, seconds float64) *Problem
}
