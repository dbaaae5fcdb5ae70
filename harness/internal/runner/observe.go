package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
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
	// world is the size that the program's MPI library gave the ranks, or else 0, and noWorld says why.
	world   int
	noWorld error
	// users is the launcher in the user's own command line, if it was under that.
	users *launch.Launcher
}

// observe finds out where the program's processes will be.
func (j program) observe(ctx context.Context, l launch.Launcher) probed {
	argv, env := j.fill(j.plannedNodes())
	probe, err := observe.Probe(env, nil)
	switch within := launch.FindWithin(argv, j.Run.Command.Dir); {
	case err != nil:
		return probed{err: err}
	case j.Launches():
		return j.probeWorld(ctx, j.library(ctx), probe, func(probe []string) proc.Command {
			return j.under(l, probe, env)
		})
	case within.Program > 0:
		seen := j.probeWorld(ctx, j.library(ctx), probe, func(probe []string) proc.Command {
			return j.under(l, slices.Concat(argv[:within.Program], probe), env)
		})
		seen.users = new(j.finder.Identify(ctx, argv[within.Launcher]))
		return seen
	case within.Named, within.InScript:
		return probed{err: errOwnLauncher}
	default:
		return probed{ranks: []observe.Rank{observe.Self(env...)}}
	}
}

var errOwnLauncher = errors.New("the command starts a launcher of its own, whose options lpscale cannot see; " +
	"list only the program in argv, or check its world size with expect")

// recordPlacement stores what was observed before the run, corrected by what was seen of the run itself.
func (j program) recordPlacement(ctx context.Context, record *store.Record, l launch.Launcher, seen probed) {
	w := j.witness()
	warn := func(warning string) { record.Warnings = append(record.Warnings, warning) }
	want := j.expectation(ctx, l.Name)
	// A quota of CPU time is not in any rank's mask, and nor are workers that the program starts itself.
	if want.Cores > 0 || !j.Launches() && seen.users == nil && seen.err == nil {
		record.Oversubscribed = max(want.Ranks*max(want.Threads, w.threads), j.Workers) > host.Cores()
	}
	family := j.library(ctx).Family
	record.Warnings = append(record.Warnings, j.doubts(ctx, l, seen)...)
	switch {
	case seen.users != nil:
		want.Launcher = seen.users.Name
		want.RanksPerNode, want.Bind = 0, "" // the user's options say
	case j.Launches():
	case w.ranks > 1:
		seen.err = errOwnLauncher
	default:
		want.Ranks, want.RanksPerNode, want.Bind = 1, 0, "none"
		if family != "" && seen.err == nil && j.Run.Command.Ranks == "" {
			warn("the program is built with MPI, but ran as one process with L threads; set ranks to workers " +
				"for L ranks, or to 1 if this is meant")
		}
	}
	if seen.err != nil {
		warn(store.NotObserved + seen.err.Error())
		return
	}
	if warning := w.narrowed(seen.ranks); warning != "" {
		warn(warning)
	}
	ranks := slices.Clone(seen.ranks)
	for i := range ranks {
		ranks[i].Threads = cmp.Or(w.threads, ranks[i].Threads)
	}
	observe.Record(record, ranks, want)
}

// probe launches a probe, and reads what its ranks print.
func (j job) probe(ctx context.Context, command proc.Command) probed {
	ctx, cancel := context.WithTimeoutCause(ctx, min(probeTimeout, max(j.Timeout, 10*time.Second)), errNoAnswer)
	defer cancel()
	log := j.Folder.Path("logs", j.ID()+".probe")
	defer os.RemoveAll(log)
	if _, err := runLogged(ctx, command, log); err != nil {
		return probed{err: err}
	}
	output := text.Tail(log, searchedOutput)
	ranks := observe.Parse(output)
	if len(ranks) == 0 {
		return probed{err: fmt.Errorf("%s passed on no output", filepath.Base(command.Argv[0]))}
	}
	return probed{ranks: ranks, world: smallestWorld(output)}
}

var errNoAnswer = errors.New("the ranks did not answer")
