// Package plan turns a configuration into the list of runs, and refuses what cannot run.
//
// A [Plan] has a [Series] for each load on each backend. A series has a [Run] for each worker count and repeat. [New]
// refuses a plan before anything starts if, for example, a solver cannot take its problem or would not fit in memory.
//
// Each run has an ID, which is a hash of the problem, the solver, its options and the backend's settings, followed by
// the worker count and the repeat. A results folder stores runs under those IDs. So resuming a sweep is only a matter
// of asking [Plan.Missing] which IDs the folder lacks.
package plan
