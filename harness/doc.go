// Package harness runs sweeps, and does everything else that the commands of lpscale do.
//
// A sweep takes three steps:
//
//  1. config.Read reads a YAML file and expands its lists.
//  2. plan.New turns the configuration into a list of runs, and refuses what cannot run.
//  3. [Sweep.Run] makes the runs that its results folder lacks. It verifies each answer, stores each run as soon as
//     it ends, and then writes the report.
//
// [Reporter] writes a report from stored runs or from tables of timings, and [Checker] compares results with a
// baseline. [Solve] solves one problem, and [Calibrator] measures a machine for the simulator. The package slurm runs a
// Sweep in batch jobs.
//
// An error that matches [ErrBadRequest] under errors.Is means that the request was wrong. Any other error means that
// the work was tried and failed.
package harness
