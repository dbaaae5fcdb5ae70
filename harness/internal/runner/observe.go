package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// probeTimeout limits the launch of a probe.
const probeTimeout = 2 * time.Minute

// probed is the outcome of a probe.
type probed struct {
	ranks []observe.Rank
	err   error
}

// observe records where the program's processes will be. An error says that the run would measure
// something other than what it is called.
func (j program) observe(ctx context.Context, l launch.Launcher, record *store.Record) error {
	argv, env := j.fill(j.plannedNodes())
	want := j.expectation(ctx, l.Name)
	// This machine may have a quota of CPU time, which no rank sees.
	record.Oversubscribed = want.Cores > 0 && want.Ranks*want.CPUsPerRank > host.Cores()
	probe, err := observe.Probe(env, nil)
	if err != nil {
		return err
	}

	var seen probed
	within := launch.FindWithin(argv, j.Run.Command.Dir)
	switch {
	case j.Launches():
		seen = j.probe(ctx, j.under(l, probe, env))
	case within.Program > 0:
		seen = j.probe(ctx, j.under(l, slices.Concat(argv[:within.Program], probe), env))
		l = j.finder.Identify(ctx, argv[within.Launcher])
		want.Launcher = l.Name
		want.RanksPerNode, want.Bind = 0, "" // the user's options say
	case within.Named, within.InScript:
		seen.err = fmt.Errorf("the command starts a launcher of its own, and is taken to run L ranks of %s; "+
			"list only the program in argv, and set ranks and threads", text.Count(want.Threads, "thread"))
		if j.Resources().Threaded {
			seen.err = errors.New("the command starts a launcher of its own; list only the program in argv")
		}
	default:
		// The program starts its workers itself, and they have what this process has.
		record.Oversubscribed = max(want.Ranks*want.Threads, j.Workers) > host.Cores()
		seen.ranks = []observe.Rank{observe.Self(env...)}
		want.Ranks, want.RanksPerNode, want.Bind = 1, 0, "none"
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if seen.err != nil {
		record.Warnings = append(record.Warnings, store.NotObserved+seen.err.Error())
	} else {
		observe.Record(record, seen.ranks, want)
	}
	return j.checkRanks(ctx, l, seen.ranks)
}

// checkRanks returns an error if the ranks would lack the program's variables, or not find each other.
func (j program) checkRanks(ctx context.Context, l launch.Launcher, ranks []observe.Rank) error {
	for _, r := range ranks {
		lost := slices.DeleteFunc(slices.Clone(r.Lost), func(name string) bool { return name == plan.ThreadsVariable })
		if len(lost) > 0 {
			return fmt.Errorf("%w: %s did not reach the rank on %s; have the launcher hand it on",
				errEnvironment, strings.Join(lost, ", "), r.Name)
		}
	}
	if len(ranks) > 1 && l.CannotJoin(j.library(ctx), ranks[0].Interfaces) {
		return fmt.Errorf("the program is built with %s, so under %s each rank would be a world of its own; "+
			"under srun set slurm.mpi (pmi2 for MPICH's family, pmix for Open MPI), and otherwise use "+
			"that library's launcher", j.library(ctx).Family, l.Name)
	}
	return nil
}

var errEnvironment = errors.New("the program would run without its env")

// probe launches a probe, once for each command line: within one allocation its ranks land alike.
func (j job) probe(ctx context.Context, command proc.Command) probed {
	key := text.Shell(slices.Concat([]string{command.Dir}, command.Env, command.Argv)...)
	if seen, ok := j.probes[key]; ok {
		return seen
	}
	ctx, cancel := context.WithTimeoutCause(ctx, min(probeTimeout, max(j.Timeout, 10*time.Second)), errNoAnswer)
	defer cancel()
	log := j.Folder.Path("logs", j.ID()+".probe")
	defer os.RemoveAll(log)
	var seen probed
	_, seen.err = runLogged(ctx, command, log)
	if seen.err == nil {
		seen.ranks = observe.Parse(text.Tail(log, searchedOutput))
	}
	if seen.err == nil && len(seen.ranks) == 0 {
		seen.err = fmt.Errorf("%s passed on no output", filepath.Base(command.Argv[0]))
	}
	if seen.err != nil {
		seen.err = fmt.Errorf("%w; every node must be able to run this binary", seen.err)
	}
	j.probes[key] = seen
	return seen
}

var errNoAnswer = errors.New("the ranks did not answer")
