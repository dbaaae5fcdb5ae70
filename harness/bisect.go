package harness

import (
	"cmp"
	"context"
	"fmt"
	"sort"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/report"
	"lpscale/harness/store"
	"lpscale/internal/fault"
)

// Bisect finds the first-parent commit after good, and up to bad, that made the sweep worse by a gate.
func (c Commits) Bisect(ctx context.Context, gate analysis.Gate, good, bad string) (analysis.Bisection, error) {
	var none analysis.Bisection
	s, err := checkout.New(ctx, c.Plan.Config, c.Folder)
	if err != nil {
		return none, err
	}
	first, goodErr := s.Find(ctx, good)
	last, badErr := s.Find(ctx, bad)
	if err := cmp.Or(goodErr, badErr); err != nil {
		return none, err
	}
	if first.Hash == last.Hash || !s.IsAncestor(ctx, first, last) {
		return none, fault.Requestf("the good commit %s is no ancestor of the bad commit %s; "+
			"give the older commit as --good", first.Short(), last.Short())
	}
	between, err := s.Range(ctx, first.Hash+".."+last.Hash)
	if err != nil {
		return none, err
	}
	unlock, err := c.begin(ctx, s, last)
	if err != nil {
		return none, err
	}
	defer unlock()
	// Where the good commit is on a merged branch, the first parents before that merge do not descend from it.
	merge := sort.Search(len(between), func(i int) bool { return s.IsAncestor(ctx, first, between[i]) })
	b := analysis.Bisector{Gate: gate, Commits: append([]store.Commit{first}, between[merge:]...)}
	b.Earlier = between[:merge]
	if fork, err := s.Find(ctx, between[0].Hash+"^"); err == nil && fork.Hash != first.Hash {
		b.Earlier = append([]store.Commit{fork}, b.Earlier...)
	}
	failures := map[string][]analysis.Failure{}
	b.Failures = func(commit store.Commit) []analysis.Failure { return failures[commit.Hash] }
	b.Measure = func(commit store.Commit, effort int) (analysis.Entry, error) {
		if !s.IsDone(commit, effort) {
			fmt.Fprintf(c.Log, "Measuring %s%s\n", commit.Short(), effortWords(effort))
		}
		state, err := c.measure(ctx, s, commit, effort)
		if err != nil {
			return analysis.Entry{}, err
		}
		summary, _ := summaryOf(state) // entryOf returns the error
		failures[commit.Hash] = summary.Failed
		return entryOf(gate, state)
	}
	b.OnTest = func(t analysis.Test) { fmt.Fprintln(c.Log, report.TestLine(t)) }
	result, err := b.Run()
	if err == nil && result.FirstBad != "" {
		result.Warnings = append(result.Warnings, warnOfMerge(ctx, s, result.Candidates[0])...)
	}
	return result, err
}

// warnOfMerge says how to search the branch that a commit has merged, if it has merged one.
func warnOfMerge(ctx context.Context, s *checkout.Sweeper, c store.Commit) []string {
	branch, _ := s.Range(ctx, c.Hash+"^.."+c.Hash+"^2") // any other commit has no second parent
	if len(branch) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s is a merge, so the change may have come with any commit that it brings in; to "+
		"search those, use --good %s~1 --bad %s", c.Short(), branch[0].Short(), branch[len(branch)-1].Short())}
}

func effortWords(effort int) string {
	if effort == 1 {
		return ""
	}
	return fmt.Sprintf(" again with %d times the repeats, as the verdict is in doubt", effort)
}
