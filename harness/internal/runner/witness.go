package runner

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/plan"
	"lpscale/harness/store"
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

// startWatched runs the command. The first attempt at each worker count, which is most often a
// warm-up, is watched if its program may start others.
func (j program) startWatched(ctx context.Context, c proc.Command, record *store.Record) (time.Duration, error) {
	ctx, cancel := j.withTimeout(ctx, 1)
	defer cancel()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if w := j.witness(); !w.isComplete && j.mayHideRanks(ctx) {
		c.Watch = func(processes []proc.Process) bool { return w.look(processes, stop) }
	}
	wall, err := j.start(ctx, c, record)
	j.witness().isComplete = !errors.Is(err, errNested)
	return wall, err
}

// witness returns what was seen at the run's worker count.
func (j program) witness() *witness {
	point := store.RunID(j.Key, j.Workers, 0)
	if j.witnesses[point] == nil {
		j.witnesses[point] = new(witness)
	}
	return j.witnesses[point]
}

// mayHideRanks reports whether the program is anything but an MPI program that a launcher starts directly, or
// a compiled one that runs alone.
func (j program) mayHideRanks(ctx context.Context) bool {
	argv, env := j.fill(1)
	dir := j.Run.Command.Dir
	within := launch.FindWithin(argv, dir)
	path, _ := programPath(j.Run) // one that is not found fails at once
	switch {
	case j.Launches():
		return !launch.IsMPIProgram(ctx, proc.Command{Argv: argv, Env: env, Dir: dir})
	case within.Program > 0:
		return !launch.IsMPIProgram(ctx, proc.Command{Argv: argv[within.Program:], Env: env, Dir: dir})
	default:
		return within.Named || isScript(path) || interpreterName().MatchString(filepath.Base(argv[0]))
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

func isScript(path string) bool { return strings.HasPrefix(magic(path), "#!") }
