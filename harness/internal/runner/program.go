package runner

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/proc"
	"lpscale/solver"
)

// program times a user's program, under an MPI launcher or alone. Its output is kept whatever happens.
type program struct{ job }

func (program) warmsItself() bool { return false }

func (j program) ready(ctx context.Context) error {
	// A job's setup lines may yet bring the program.
	if _, err := programPath(j.Run); err != nil && !j.Series.On.Queued() {
		return fault.Requestf("cannot run the command: %w; build it, or correct argv, whose paths are relative to %s",
			err, j.Run.Command.Dir)
	}
	if j.Launches() {
		return j.launcherReady(ctx, j.library(ctx))
	}
	return nil
}

func (j program) command(ctx context.Context) (proc.Command, error) {
	var l launch.Launcher
	var err error
	if j.Launches() {
		l, err = j.launcher(ctx, j.library(ctx))
	}
	argv, env := j.fill(j.plannedNodes())
	return j.under(l, argv, env), err
}

func (j program) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	record.Provenance.Revision = ""
	record.Provenance.Go = ""
	var l launch.Launcher
	var err error
	if j.Launches() {
		if l, err = j.launcher(ctx, j.library(ctx)); err != nil {
			return solver.Result{}, err
		}
	}
	if err := j.observe(ctx, l, record); err != nil {
		return solver.Result{}, err
	}
	nodes := j.plannedNodes()
	if record.Placement != nil && j.Launches() {
		nodes = len(record.Placement.Nodes)
	}
	if nodes == 0 && j.Run.Command.UsesBuiltIn("nodes") {
		return solver.Result{}, errors.New("the value of {nodes} could not be observed; give it as a parameter")
	}

	ctx, cancel := j.withTimeout(ctx, 1)
	defer cancel()
	argv, env := j.fill(nodes)
	wall, err := j.start(ctx, j.under(l, argv, env), record)
	if err != nil {
		return solver.Result{}, err
	}
	return solver.Result{}, j.readOutput(record, wall.Seconds())
}

// plannedNodes returns the number of nodes where that is known before the ranks start, and otherwise 0.
func (j program) plannedNodes() int {
	if j.Series.On.OnThisMachine() || j.Resources().Processes == 1 {
		return 1
	}
	return j.placement().Nodes()
}

// fill returns the program's arguments and variables. It is always told its threads, or OpenMP would
// start one on every core in each rank.
func (j program) fill(nodes int) (argv, env []string) {
	threads := j.Resources().Threads
	argv, env = j.Run.Command.FillAll(j.Placeholders(threads, nodes))
	for _, assignment := range env {
		if strings.HasPrefix(assignment, plan.ThreadsVariable+"=") {
			return argv, env
		}
	}
	return argv, append([]string{fmt.Sprintf("%s=%d", plan.ThreadsVariable, threads)}, env...)
}

// under returns the command that runs argv in the program's folder, under the launcher if the run has one.
func (j program) under(l launch.Launcher, argv, env []string) proc.Command {
	c := proc.Command{Env: env, Argv: argv}
	if j.Launches() {
		p := j.placement()
		p.Env = env
		c = l.Command(p, argv)
	}
	c.Dir = j.Run.Command.Dir
	return c
}

// library returns the program's MPI library, which it examines once.
func (j program) library(ctx context.Context) launch.Library {
	library, ok := j.libraries[j.Run.Command]
	if !ok {
		argv, _ := j.fill(1)
		library = launch.LibraryOf(ctx, argv, j.Run.Command.Dir)
		j.libraries[j.Run.Command] = library
	}
	return library
}

// programPath finds the program of a command's run.
func programPath(r plan.Run) (string, error) {
	argv, _ := r.Command.FillAll(r.Placeholders(r.Resources().Threads, 1))
	program := argv[0]
	if strings.Contains(program, "/") && !filepath.IsAbs(program) {
		program = filepath.Join(r.Command.Dir, program)
	}
	return exec.LookPath(program)
}
