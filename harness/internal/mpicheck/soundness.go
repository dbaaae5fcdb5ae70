package mpicheck

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/plan"
)

// checkRanks returns an error if the ranks would lack the program's variables, or not find each other.
func (c *Check) checkRanks(ctx context.Context) error {
	seen := c.seen
	for _, r := range seen.Ranks {
		lost := slices.DeleteFunc(slices.Clone(r.Lost), func(name string) bool { return name == plan.ThreadsVariable })
		if len(lost) > 0 {
			return fmt.Errorf("the program would run without its env: %s did not reach the rank on %s; "+
				"have the launcher hand it on", strings.Join(lost, ", "), r.Name)
		}
	}
	l := cmp.Or(seen.users, &c.launcher)
	switch {
	case len(seen.Ranks) < 2, seen.World >= len(seen.Ranks):
		return nil
	case seen.World == 0:
		return l.Check(c.Library(ctx), seen.Ranks[0].Interfaces)
	case !c.mayHideRanks(ctx):
		return l.Mismatch(c.Library(ctx))
	case c.witness.isComplete:
		return fmt.Errorf("%w; if a script sets variables for that library, move them to env",
			l.Mismatch(c.Library(ctx)))
	default:
		return nil // a script may load another library than it names, which only its run can show
	}
}

// checkOwnRanks returns an error if a command started ranks itself that could not find each other, or if it was
// taken for threaded and gave L threads to each.
func (c *Check) checkOwnRanks(ctx context.Context) error {
	w := c.witness
	if !c.Launches() && w.launched > 1 && w.launcher != "" {
		if err := c.Finder.Identify(ctx, w.launcher).Check(w.library, w.offered); err != nil {
			return err
		}
	}
	if c.Resources().Threaded && w.ranks > 1 && w.threads > 1 && !c.Command.Sets(plan.ThreadsVariable) {
		return fmt.Errorf("the command started %d MPI ranks itself, and each got %d threads; "+
			"set ranks: 1 and threads, or list only the program in argv", w.ranks, w.threads)
	}
	return nil
}

// doubts returns warnings for ranks that were not shown to make one world.
func (c *Check) doubts(ctx context.Context) []string {
	const advice = "; have the program print its world size, and check that with expect"
	seen := c.seen
	l := *cmp.Or(seen.users, &c.launcher)
	ranks := len(seen.Ranks)
	if w := c.witness; ranks < 2 && w.launcher != "" {
		l = c.Finder.Identify(ctx, w.launcher)
		ranks = w.launched
	}
	switch library := c.Library(ctx); {
	case ranks < 2:
		return nil
	case library.Family == "":
		return []string{"no MPI library was found in the program, so its ranks may each have been a world of " +
			"their own" + advice}
	case library.HasRival:
		return []string{"the command names programs of several MPI libraries, and " + l.Name + " joins the ranks " +
			"of only one" + advice}
	case seen.World < 2 && l.IsForeign(library):
		return []string{l.Name + " belongs to another MPI library than the program's, and may have left each " +
			"rank in a world of its own" + advice}
	default:
		return nil
	}
}
