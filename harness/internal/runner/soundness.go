package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
)

// checkRanks returns an error if the ranks would lack the program's variables, or not find each other.
func (j program) checkRanks(ctx context.Context, l launch.Launcher, seen probed) error {
	for _, r := range seen.ranks {
		lost := slices.DeleteFunc(slices.Clone(r.Lost), func(name string) bool { return name == plan.ThreadsVariable })
		if len(lost) > 0 {
			return fmt.Errorf("%w: %s did not reach the rank on %s; have the launcher hand it on",
				errEnvironment, strings.Join(lost, ", "), r.Name)
		}
	}
	l = *cmp.Or(seen.users, &l)
	switch {
	case len(seen.ranks) < 2, seen.world >= len(seen.ranks):
		return nil
	case seen.world == 0:
		return l.Check(j.library(ctx), seen.ranks[0].Interfaces)
	case !j.mayHideRanks(ctx):
		return l.Mismatch(j.library(ctx))
	case j.witness().isComplete:
		return fmt.Errorf("%w; if a script sets variables for that library, move them to env",
			l.Mismatch(j.library(ctx)))
	default:
		return nil // a script may load another library than it names, which only its run can show
	}
}

// checkOwnRanks returns an error if a command started ranks itself that could not find each other, or if it was
// taken for threaded and gave L threads to each.
func (j program) checkOwnRanks(ctx context.Context) error {
	w := j.witness()
	if !j.Launches() && w.launched > 1 && w.launcher != "" {
		if err := j.finder.Identify(ctx, w.launcher).Check(w.library, w.offered); err != nil {
			return err
		}
	}
	if j.Resources().Threaded && w.ranks > 1 && w.threads > 1 && !j.Run.Command.Sets(plan.ThreadsVariable) {
		return fmt.Errorf("the command started %d MPI ranks itself, and each got %d threads; "+
			"set ranks: 1 and threads, or list only the program in argv", w.ranks, w.threads)
	}
	return nil
}

var errEnvironment = errors.New("the program would run without its env")

// doubts returns warnings for ranks that were not shown to make one world.
func (j program) doubts(ctx context.Context, l launch.Launcher, seen probed) []string {
	const advice = "; have the program print its world size, and check that with expect"
	l = *cmp.Or(seen.users, &l)
	ranks := len(seen.ranks)
	if w := j.witness(); ranks < 2 && w.launcher != "" {
		l = j.finder.Identify(ctx, w.launcher)
		ranks = w.launched
	}
	switch library := j.library(ctx); {
	case ranks < 2:
		return nil
	case library.Family == "":
		return []string{"no MPI library was found in the program, so its ranks may each have been a world of " +
			"their own" + advice}
	case library.HasRival:
		return []string{"the command names programs of several MPI libraries, and " + l.Name + " joins the ranks " +
			"of only one" + advice}
	case seen.world < 2 && l.IsForeign(library):
		return []string{l.Name + " belongs to another MPI library than the program's, and may have left each " +
			"rank in a world of its own" + advice}
	default:
		return nil
	}
}
