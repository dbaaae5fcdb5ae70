package mpicheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// ProbeTimeout limits the launch of a probe.
const ProbeTimeout = 2 * time.Minute

// maxProbeOutput is how much of the output of a probe is read.
const maxProbeOutput = 64 << 20

// Probed is the outcome of a probe.
type Probed struct {
	Ranks []observe.Rank
	Err   error
	// World is the size that the program's MPI library gave the ranks, or else 0, and NoWorld says why.
	World   int
	NoWorld error
	// users is the launcher in the user's own command line, if it was under that.
	users *launch.Launcher
}

// observe finds out where the program's processes will be.
func (c *Check) observe(ctx context.Context) Probed {
	argv, env := c.Fill(c.PlannedNodes())
	probe, err := observe.Probe(env, nil)
	switch within := launch.FindWithin(argv, c.Command.Dir); {
	case err != nil:
		return Probed{Err: err}
	case c.Launches():
		return c.ProbeWorld(ctx, c.ID(), c.Library(ctx), probe, func(probe []string) proc.Command {
			return c.Under(c.launcher, probe, env)
		})
	case within.Program > 0:
		seen := c.ProbeWorld(ctx, c.ID(), c.Library(ctx), probe, func(probe []string) proc.Command {
			return c.Under(c.launcher, slices.Concat(argv[:within.Program], probe), env)
		})
		seen.users = new(c.Finder.Identify(ctx, argv[within.Launcher]))
		return seen
	case within.Named, within.InScript:
		return Probed{Err: errOwnLauncher}
	default:
		return Probed{Ranks: []observe.Rank{observe.Self(env...)}}
	}
}

var errOwnLauncher = errors.New("the command starts a launcher of its own, whose options lpscale cannot see; " +
	"list only the program in argv, or check its world size with expect")

// recordPlacement stores what was observed before the run, corrected by what was seen of the run itself.
func (c *Check) recordPlacement(ctx context.Context, record *store.Record) {
	w, seen := c.witness, c.seen
	warn := func(warning string) { record.Warnings = append(record.Warnings, warning) }
	want := c.Expectation(ctx, c.launcher.Name)
	// A quota of CPU time is not in any rank's mask, and nor are workers that the program starts itself.
	if want.Cores > 0 || !c.Launches() && seen.users == nil && seen.Err == nil {
		record.Oversubscribed = max(want.Ranks*max(want.Threads, w.threads), c.Workers) > host.Cores()
	}
	family := c.Library(ctx).Family
	record.Warnings = append(record.Warnings, c.doubts(ctx)...)
	switch {
	case seen.users != nil:
		want.Launcher = seen.users.Name
		want.RanksPerNode, want.Bind = 0, "" // the user's options say
	case c.Launches():
	case w.ranks > 1:
		seen.Err = errOwnLauncher
	default:
		want.Ranks, want.RanksPerNode, want.Bind = 1, 0, "none"
		if family != "" && seen.Err == nil && c.Command.Ranks == "" {
			warn("the program is built with MPI, but ran as one process with L threads; set ranks to workers " +
				"for L ranks, or to 1 if this is meant")
		}
	}
	if seen.Err != nil {
		warn(store.NotObserved + seen.Err.Error())
		return
	}
	if warning := w.narrowed(seen.Ranks); warning != "" {
		warn(warning)
	}
	ranks := slices.Clone(seen.Ranks)
	for i := range ranks {
		ranks[i].Threads = cmp.Or(w.threads, ranks[i].Threads)
	}
	observe.Record(record, ranks, want)
}

// probe launches a probe, and reads what its ranks print.
func (c *Checker) probe(ctx context.Context, name string, command proc.Command) Probed {
	ctx, cancel := context.WithTimeoutCause(ctx, min(ProbeTimeout, max(c.Timeout, 10*time.Second)), ErrNoAnswer)
	defer cancel()
	log := c.Folder.Path("logs", name+".probe")
	defer os.RemoveAll(log)
	if _, err := invoke.Logged(ctx, command, log); err != nil {
		return Probed{Err: err}
	}
	output := text.Tail(log, maxProbeOutput)
	ranks := observe.Parse(output)
	if len(ranks) == 0 {
		return Probed{Err: fmt.Errorf("%s passed on no output", filepath.Base(command.Argv[0]))}
	}
	return Probed{Ranks: ranks, World: smallestWorld(output)}
}

// ErrNoAnswer says that a probe ran out of time.
var ErrNoAnswer = errors.New("the ranks did not answer")
