package runner

import (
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
)

// witness is what was seen of the processes that a command started on this machine. A script can hide
// its MPI program, its launcher and its threads from any reading of its text, but not from this.
type witness struct {
	library launch.Library
	// ranks is the most MPI processes at once, and threads the most that one was told to use.
	ranks, threads int

	// isComplete is set once an attempt has run its course.
	isComplete bool
	looks      int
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
		}
		if library := launch.Loaded(p.Libraries); library.Family != "" {
			w.library = library
			w.threads = max(w.threads, observe.ThreadCount(p.Getenv(plan.ThreadsVariable)))
			ranks++
		}
	}
	w.ranks = max(w.ranks, ranks)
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

// mayHideRanks reports whether the program is anything but an MPI program that the harness launches, or
// a compiled one that runs alone.
func (j program) mayHideRanks(ctx context.Context) bool {
	argv, env := j.fill(1)
	path, _ := programPath(j.Run) // one that is not found fails at once
	if j.Launches() {
		first := proc.Command{Argv: argv[:1], Env: env, Dir: j.Run.Command.Dir}
		return isScript(path) || launch.LibraryOf(ctx, first).Family == ""
	}
	return isScript(path) || interpreterName().MatchString(filepath.Base(argv[0]))
}

var interpreterName = lazy.Compile(`^((ba|z|c|tc|da|k)?sh|python[\d.]*|perl|julia|make|env)$`)

func isScript(path string) bool { return strings.HasPrefix(magic(path), "#!") }
