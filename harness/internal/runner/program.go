package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lpscale/harness/config"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/internal/simgrid"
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
	path, err := j.find()
	switch {
	case err != nil && !j.Series.On.Queued() && !j.comesLater(): // a job's setup lines may yet bring the program
		return err
	case simgrid.IsBuiltFor(path) && !j.comesLater():
		return fault.Requestf("%s is built for SimGrid, and runs only on the backend sim; build it with mpicc for %s",
			filepath.Base(path), j.Series.On.Name)
	}
	switch {
	case !j.Launches():
		return nil
	case j.comesLater():
		return j.launcherReady(ctx, launch.Library{}) // a program that is there now may be of another build
	default:
		return j.launcherReady(ctx, j.library(ctx))
	}
}

// comesLater reports whether the program may be made only as the sweep runs.
func (j program) comesLater() bool {
	return j.Run.Command.Prepare != nil || isTemplate(j.Run, j.Run.Command.Argv[0])
}

func isTemplate(r plan.Run, name string) bool {
	fill := r.Command.Filler(r.Values(0))
	return slices.ContainsFunc(r.Command.Templates, func(t config.Template) bool {
		return filepath.Clean(fill(t.Name)) == filepath.Clean(fill(name))
	})
}

// find returns the path of the program.
func (j program) find() (string, error) {
	path, err := programPath(j.Run)
	if err != nil {
		return "", fault.Requestf("cannot run the command: %w; "+
			"build it, or correct argv, whose paths are relative to %s",
			err, j.Run.Command.Dir)
	}
	return path, nil
}

func (j program) command(ctx context.Context) (proc.Command, error) {
	l, err := j.ownLauncher(ctx)
	argv, env := j.fill(j.plannedNodes())
	return j.under(l, argv, env), err
}

func (j program) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	record.Provenance.Revision = ""
	record.Provenance.Go = ""
	l, err := j.ownLauncher(ctx)
	if err != nil {
		return solver.Result{}, err
	}
	seen := j.observe(ctx, l)
	if err := cmp.Or(context.Cause(ctx), j.checkRanks(ctx, l, seen)); err != nil {
		return solver.Result{}, err
	}
	nodes := j.plannedNodes()
	if j.Launches() && seen.err == nil {
		nodes = observe.CountNodes(seen.ranks)
	}
	if nodes == 0 && j.Run.Command.UsesBuiltIn("nodes") {
		return solver.Result{}, errors.New("the value of {nodes} could not be observed; give it as a parameter")
	}

	argv, env := j.fill(nodes)
	var wall time.Duration
	err = j.inWorkspace(record, j.under(l, argv, env), nodes, func(c proc.Command) (err error) {
		wall, err = j.startWatched(ctx, c, record)
		return err
	})
	if errors.As(err, new(fatal)) {
		return solver.Result{}, err
	}
	if w := j.witness(); w.library.Family != "" && !w.library.Is(j.library(ctx)) && ctx.Err() == nil {
		// A script hid the library, and the launcher was a guess.
		w.library.HasRival = j.library(ctx).HasRival
		j.libraries[j.Run.Command] = w.library
		if better, _ := j.ownLauncher(ctx); better.Name != l.Name {
			return j.run(ctx, record)
		}
		seen = j.observe(ctx, l)
	}
	j.recordPlacement(ctx, record, l, seen)
	if err := cmp.Or(j.checkRanks(ctx, l, seen), j.checkOwnRanks(ctx), err); err != nil {
		return solver.Result{}, err
	}
	err = j.readOutput(record, wall.Seconds())
	j.tidy(record, err)
	return solver.Result{}, err
}

// ownLauncher returns the launcher that the harness puts before the program, if it puts any.
func (j program) ownLauncher(ctx context.Context) (launch.Launcher, error) {
	if !j.Launches() {
		return launch.Launcher{}, nil
	}
	return j.launcher(ctx, j.library(ctx))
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
	lookUp(argv, env, j.Run.Command.Dir)
	if j.Run.Command.Templates != nil {
		j.locatePrograms(argv)
	}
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
	} else if plugin := j.Series.On.Slurm.MPI; plugin != "" && !j.Series.On.OnThisMachine() {
		c.Env = append([]string{"SLURM_MPI_TYPE=" + plugin}, env...) // for an srun of the command's own
	}
	c.Dir = j.Run.Command.Dir
	return c
}

// library returns the program's MPI library, which it examines once.
func (j program) library(ctx context.Context) launch.Library {
	library, ok := j.libraries[j.Run.Command]
	if !ok {
		argv, env := j.fill(1)
		library = launch.LibraryOf(ctx, proc.Command{Argv: argv, Env: env, Dir: j.Run.Command.Dir})
		j.libraries[j.Run.Command] = library
	}
	return library
}
