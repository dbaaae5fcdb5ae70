// Package solver defines what the harness needs of a solver. The built-in solvers are in its subdirectories.
//
// The harness uses a [Solver] in four steps:
//
//  1. Traits says how many ranks L workers take, and to what tolerance the answer is to be verified.
//  2. Admit says how much memory a rank needs, or why the solver cannot take the problem.
//  3. Every rank calls Load, which is not timed. Load returns a [Run].
//  4. Every rank calls that Run, which is timed. The [Result] of rank 0 is the answer.
//
// The harness then calls [Result.Verify], after the clock has stopped. Ranks talk to each other only through a
// comm.Comm, so the same solver runs on goroutines, under MPI and in the simulator.
package solver
