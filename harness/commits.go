package harness

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/report"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// Commits is a sweep that is made at several commits of its program's repository. It starts this binary again for each,
// so the program must reach cli.Main.
type Commits struct{ Sweep }

// begin makes and locks the folder, and has its history lead to a commit.
func (c Commits) begin(ctx context.Context, s *checkout.Sweeper, newest store.Commit) (unlock func(), err error) {
	text.Warn(c.Log, c.Plan.Warnings...)
	if err := os.MkdirAll(string(c.Folder), 0o777); err != nil {
		return nil, atomicfile.Explain(string(c.Folder), err)
	}
	if unlock, err = c.Folder.Lock(); err != nil {
		return nil, err
	}
	if err := s.Follow(ctx, newest); err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}

// measure makes the runs that a commit lacks. A lack of budget is not the commit's fault, and ends the command.
func (c Commits) measure(
	ctx context.Context, s *checkout.Sweeper, at store.Commit, effort int,
) (checkout.State, error) {
	// A sweep that fails before it reaches Slurm would leave an earlier record.
	if err := usage.SaveShortfall(string(checkout.FolderOf(c.Folder, at)), ""); err != nil {
		return checkout.State{}, err
	}
	state, err := s.Measure(ctx, at, effort)
	if err != nil || state.IsComplete {
		return state, err
	}
	if shortfall := usage.Shortfall(string(state.Folder)); shortfall != "" {
		err = fmt.Errorf("%w: all the commits share one budget, and at %s %s", ErrIncomplete, at.Short(), shortfall)
	}
	return state, err
}

// choose returns every so many of the first-parent commits of a range, counted back from its newest.
func (c Commits) choose(ctx context.Context, span string, every int) (*checkout.Sweeper, []store.Commit, error) {
	if every < 1 {
		return nil, nil, fault.Requestf("--every is %d; give a whole number from 1", every)
	}
	s, err := checkout.New(ctx, c.Plan.Config, c.Folder)
	if err != nil {
		return nil, nil, err
	}
	all, err := s.Range(ctx, span)
	if err == nil && len(all) == 0 {
		err = fault.Requestf("the range %s holds no commit; write the older commit first, as in HEAD~10..HEAD",
			text.Quote(span))
	}
	var chosen []store.Commit
	for i, commit := range all {
		if (len(all)-1-i)%every == 0 {
			chosen = append(chosen, commit)
		}
	}
	return s, chosen, err
}

// DryRun lists the commits that Run would measure, and writes nothing.
func (c Commits) DryRun(ctx context.Context, span string, every int) error {
	s, commits, err := c.choose(ctx, span, every)
	if err != nil {
		return err
	}
	fmt.Fprintf(c.Out, "Plan %s: %s of %s each, into %s\n", c.Plan.Config.Name, text.Count(len(commits), "commit"),
		text.Count(len(c.Plan.Runs()), "run"), c.Folder)
	for _, commit := range commits {
		state := "to do "
		if s.IsDone(commit, 1) {
			state = "stored"
		}
		fmt.Fprintf(c.Out, "  %s  %s  %s\n", commit.Short(), state, text.OneLine(commit.Subject))
	}
	return nil
}

// Missing returns the commits that Run would still measure.
func (c Commits) Missing(ctx context.Context, span string, every int) ([]store.Commit, error) {
	s, commits, err := c.choose(ctx, span, every)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(commits, func(commit store.Commit) bool { return s.IsDone(commit, 1) }), nil
}

// Run measures every so many commits of a range such as A..B, and reports the history of the folder. A commit that
// fails does not stop it; it then returns ErrIncomplete.
func (c Commits) Run(ctx context.Context, span string, every int) error {
	s, commits, err := c.choose(ctx, span, every)
	if err != nil {
		return err
	}
	unlock, err := c.begin(ctx, s, commits[len(commits)-1])
	if err != nil {
		return err
	}
	defer unlock()
	var failed []string
	for i, commit := range commits {
		if s.IsDone(commit, 1) {
			continue
		}
		fmt.Fprintf(c.Log, "[%d/%d] %s %s\n", i+1, len(commits), commit.Short(), text.OneLine(commit.Subject))
		state, err := c.measure(ctx, s, commit, 1)
		if err != nil {
			return err
		}
		if !state.IsComplete {
			fmt.Fprintln(c.Log, "  Not complete:", state.Failure)
			failed = append(failed, commit.Short())
		}
	}
	if len(failed) == len(commits) {
		return fmt.Errorf("%w: no commit could be measured. Each is run in a fresh checkout, so have prepare build "+
			"the program, and list under inputs any file that git does not track", ErrIncomplete)
	}
	if err := c.report(); err != nil || failed == nil {
		return err
	}
	return fmt.Errorf("%w: %s of %d did not build or had runs that failed; repeat the command to try those again",
		ErrIncomplete, text.Count(len(failed), "commit"), len(commits))
}

// report prints the folder's history. It also overlays the commits' summaries, unless the folder has a sweep of its own
// or they are too many.
func (c Commits) report() error {
	inputs := []string{string(c.Folder)}
	if !c.Folder.HasRuns() {
		err := os.RemoveAll(c.Folder.Path("summary.json"))
		if err == nil && len(checkout.List(c.Folder))*len(c.Plan.Series) <= config.MaxSeries {
			_, err = Reporter{Out: io.Discard, Log: io.Discard, NoPlots: true}.Report(inputs, "")
		}
		if err != nil {
			return err
		}
	}
	gate := analysis.Gate{Scope: analysis.GateBoth, Tolerance: DefaultTolerance, Noise: analysis.DefaultNoise}
	h, page, err := Historian{Checker: Checker{Gate: gate}, NoPlots: c.NoPlots}.History(inputs, "")
	if err != nil {
		return err
	}
	text.Warn(c.Log, h.Warnings...)
	return report.PrintChanges(c.Out, h, page)
}
