package mpicheck

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/plan"
	"lpscale/internal/lazy"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// witness is what was seen of the processes that a command started on this machine. A script can hide
// its MPI program, its launcher and its threads from any reading of its text, but not from this.
type witness struct {
	library launch.Library
	// ranks is the most MPI processes at once, and threads the most that one was told to use.
	ranks, threads int
	// cpus is the most that one could use, and offered has their ways to find each other.
	cpus    int
	offered []launch.Interface
	// launcher is the path of the program that started them, and launched how many it started together.
	launcher string
	launched int

	// isComplete is set once an attempt has run its course.
	isComplete bool
	// looks counts those since the first MPI process, and sightings those that found any.
	looks, sightings int
	// nested has the launchers that ranks had started, at the last look.
	nested []int
}

var errNested = errors.New("each rank starts an MPI launcher of its own; list only the program in argv, " +
	`or set ranks: 1 and threads, and tell your launcher "{workers}"`)

// settlingLooks is how many looks follow the first sight of an MPI process, for the others to start.
const settlingLooks = 5

// look takes in the present processes. It ends a run that would launch the program L times L.
func (w *witness) look(processes []proc.Process, stop context.CancelCauseFunc) (enough bool) {
	var nested []int
	ranks := 0
	for _, p := range processes {
		if launch.IsLauncher(p.Program) && launch.IsRank(p.Getenv) {
			nested = append(nested, p.PID)
		} else if launch.IsLauncher(p.Program) {
			w.launcher = cmp.Or(w.launcher, p.Program) // mpirun may start its daemons with srun
		}
		if library := launch.Loaded(p.Libraries); library.Family != "" {
			w.library = library
			w.threads = max(w.threads, observe.ThreadCount(p.Getenv(plan.ThreadsVariable)))
			w.cpus = max(w.cpus, p.CPUs)
			w.offered = append(w.offered, launch.Offered(p.Getenv)...)
			w.launched = max(w.launched, launch.Launched(p.Getenv))
			ranks++
		}
	}
	w.ranks = max(w.ranks, ranks)
	w.sightings += min(ranks, 1)
	// One that is there at two looks is no mere query of its version.
	if slices.ContainsFunc(nested, func(pid int) bool { return slices.Contains(w.nested, pid) }) {
		stop(errNested)
		return true
	}
	w.nested = nested
	if w.ranks > 0 {
		w.looks++
	}
	return w.looks > settlingLooks
}

// Watch returns the command with a witness, and a context that the witness may end. Only the first attempt at each
// worker count is watched, which is most often a warm-up, and only if its program may start others.
func (c *Check) Watch(ctx context.Context, command proc.Command) (context.Context, proc.Command, func()) {
	ctx, stop := context.WithCancelCause(ctx)
	if w := c.witness; !w.isComplete && c.mayHideRanks(ctx) {
		command.Watch = func(processes []proc.Process) bool { return w.look(processes, stop) }
	}
	return ctx, command, func() {
		c.witness.isComplete = !errors.Is(context.Cause(ctx), errNested)
		stop(nil)
	}
}

// mayHideRanks reports whether the program is anything but an MPI program that a launcher starts directly, or
// a compiled one that runs alone.
func (c *Check) mayHideRanks(ctx context.Context) bool {
	argv, env := c.Fill(1)
	dir := c.Command.Dir
	within := launch.FindWithin(argv, dir)
	path, _ := invoke.ProgramPath(c.Run.Run) // one that is not found fails at once
	switch {
	case c.Launches():
		return !launch.IsMPIProgram(ctx, proc.Command{Argv: argv, Env: env, Dir: dir})
	case within.Program > 0:
		return !launch.IsMPIProgram(ctx, proc.Command{Argv: argv[within.Program:], Env: env, Dir: dir})
	default:
		return within.Named || invoke.IsScript(path) || interpreterName().MatchString(filepath.Base(argv[0]))
	}
}

// narrowed returns a warning if the ranks had fewer CPUs than the launcher gave them, as behind taskset.
// A few looks are not enough, as MPI_Init moves a rank from CPU to CPU to examine each.
func (w *witness) narrowed(given []observe.Rank) string {
	explains := func(r observe.Rank) bool { return len(r.CPUs) <= w.cpus || r.Pins }
	if w.sightings < settlingLooks || w.cpus == 0 || slices.ContainsFunc(given, explains) {
		return ""
	}
	return "the command itself held each rank to " + text.Count(w.cpus, "CPU") + ", which the recorded binding " +
		"does not show; let bind do that"
}

var interpreterName = lazy.Compile(`^((ba|z|c|tc|da|k)?sh|python[\d.]*|perl|julia|make|env)$`)
