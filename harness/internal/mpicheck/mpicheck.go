// Package mpicheck makes sure that a user's program gets the ranks, threads and variables that were asked for.
//
// A launcher of the wrong MPI library starts L programs that each work alone, and all of them exit 0. So before a
// run, Begin launches a small probe in the same way as the program. During the first run at a worker count, Watch
// looks at the processes that a script really starts. After the run, End stores the placement and gives the verdict.
package mpicheck

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/host"
)

// Checker keeps what the probes and witnesses of a sweep have found.
type Checker struct {
	// Folder takes the probes' temporary files, and Timeout is the time limit of a run.
	Folder  store.Folder
	Timeout time.Duration

	probes    map[string]Probed
	witnesses map[string]*witness
}

// Check is the check of one attempt at a run.
type Check struct {
	*Checker
	invoke.Run
	launcher launch.Launcher
	seen     Probed
	witness  *witness
}

// Begin finds out where the ranks of a run will be under a launcher. It returns an error if they would not work.
func (c *Checker) Begin(ctx context.Context, r invoke.Run, l launch.Launcher) (*Check, error) {
	if c.witnesses == nil {
		c.witnesses = map[string]*witness{}
	}
	point := store.RunID(r.Key, r.Workers, 0)
	c.witnesses[point] = cmp.Or(c.witnesses[point], new(witness))
	check := &Check{Checker: c, Run: r, launcher: l, witness: c.witnesses[point]}
	check.seen = check.observe(ctx)
	if err := cmp.Or(context.Cause(ctx), check.checkRanks(ctx)); err != nil {
		return nil, err
	}
	if check.Nodes() == 0 && r.Command.UsesBuiltIn("nodes") {
		return nil, errors.New("the value of {nodes} could not be observed; give it as a parameter")
	}
	return check, nil
}

// Nodes returns the number of nodes that the ranks will be on, or 0 if that is not known.
func (c *Check) Nodes() int {
	if (c.Launches() || c.seen.users != nil) && c.seen.Err == nil {
		return observe.CountNodes(c.seen.Ranks)
	}
	return c.PlannedNodes()
}

// ErrOtherLauncher says that a script hid the program's MPI library, and that the launcher was guessed wrongly.
// The library is now known, so the attempt can be made again.
var ErrOtherLauncher = errors.New("the program needs another launcher")

// End stores the placement of the attempt in its record. It returns an error if the ranks did not work together.
func (c *Check) End(ctx context.Context, record *store.Record) error {
	if w := c.witness; w.library.Family != "" && !w.library.Is(c.Library(ctx)) && ctx.Err() == nil {
		w.library.HasRival = c.Library(ctx).HasRival
		c.SetLibrary(w.library)
		if better, _ := c.OwnLauncher(ctx); better.Name != c.launcher.Name {
			return ErrOtherLauncher
		}
		c.seen = c.observe(ctx)
	}
	c.recordPlacement(ctx, record)
	return cmp.Or(c.checkRanks(ctx), c.checkOwnRanks(ctx))
}

// IsAllHere reports whether every process of the attempt is known to descend from the command that was started, so
// that the command's usage covers them all. The ranks of srun descend from Slurm's daemon, even on this node.
func (c *Check) IsAllHere() bool {
	w := c.witness
	isElsewhere := func(r observe.Rank) bool { return r.Name != host.Here().Name || r.Node != "" }
	switch {
	case !c.Launches() && c.seen.users == nil && c.seen.Err == nil && w.launcher == "":
		return true
	case allocation.Job() != "" || !c.Series.On.OnThisMachine() || filepath.Base(w.launcher) == "srun":
		return false
	case c.Launches() || c.seen.users != nil:
		return c.seen.Err == nil && !slices.ContainsFunc(c.seen.Ranks, isElsewhere)
	default: // a script has started the launcher, so only the witness has seen the ranks
		return w.launched > 0 && w.ranks >= w.launched
	}
}
