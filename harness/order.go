package harness

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/store"
	"lpscale/internal/git"
	"lpscale/internal/list"
)

// order holds the entries of a history, ancestors first. An entry without a commit keeps its place.
type order struct {
	entries []analysis.Entry
	// committed are those of the entries that have commits.
	committed []analysis.Entry
	ancestry  *git.Ancestry
}

// newOrder orders the entries of some inputs. It asks the repositories of the working folder and of the first input.
func newOrder(ctx context.Context, inputs []string, entries [][]analysis.Entry) order {
	repositories := []git.Repository{"."}
	if len(inputs) > 0 {
		repositories = append(repositories, git.Repository(filepath.Dir(inputs[0])))
	}
	for _, r := range repositories {
		for _, own := range entries {
			findCommits(ctx, r, own)
		}
	}
	o := order{entries: analysis.InOrder(slices.Concat(entries...))}
	hasCommit := func(e analysis.Entry) bool { return e.Commit != nil }
	o.committed = list.Filter(o.entries, hasCommit)
	o.ancestry = git.NewAncestry(list.Map(o.committed, func(e analysis.Entry) git.Commit { return *e.Commit }))
	for _, input := range inputs {
		o.ancestry.AddLine(checkout.FirstParents(store.Folder(input)))
	}
	for _, r := range repositories {
		o.ancestry.AddRepository(ctx, r)
	}
	o.committed = list.Pick(o.committed, o.ancestry.Sort())
	next := 0
	for i, e := range o.entries {
		if hasCommit(e) {
			o.entries[i] = o.committed[next]
			next++
		}
	}
	return o
}

// findCommits gives the entries of a table the commits that their names abbreviate, if a repository has them all.
func findCommits(ctx context.Context, r git.Repository, entries []analysis.Entry) {
	if len(entries) < 2 || entries[0].Commit != nil {
		return
	}
	for i, c := range r.Lookup(ctx, list.Map(entries, func(e analysis.Entry) string { return e.Name })) {
		entries[i].Commit = &c
	}
}

// review withdraws the verdict of a history unless each commit descends from the one before it. It also marks the
// changes that may have come with a commit that was not measured.
func (o order) review(h *analysis.History) {
	const fix = "run history in a full clone of the repository"
	isPresumed := false
	for i := 1; i < len(o.committed); i++ {
		a, b := o.committed[i-1], o.committed[i]
		pair := fmt.Sprintf("%s (%s) comes before %s (%s)", a.Commit.Short(), a.Input, b.Commit.Short(), b.Input)
		switch o.ancestry.Descent(*a.Commit, *b.Commit) {
		case git.Disproved:
			h.Unjudged = cmp.Or(h.Unjudged, "the order of the commits is not known, as git's ancestry does not say "+
				"that "+pair+"; leave out the one that is on another branch, or that a rebase has replaced")
		case git.Unknown:
			h.Unjudged = cmp.Or(h.Unjudged, "the order of the commits is not known, as their depths and dates do not "+
				"show that "+pair+"; "+fix)
		case git.Presumed:
			isPresumed = true
		}
	}
	if h.Unjudged != "" {
		h.Passed = false
		h.Inconclusive = false
	} else if isPresumed {
		h.Warnings = append(h.Warnings, "the order of some commits rests on their depths and dates; to check it, "+fix)
	}
	commits := map[string]*git.Commit{}
	for _, e := range o.committed {
		commits[e.Name] = e.Commit
	}
	for i, s := range h.Changes {
		before, after := commits[s.After], commits[s.At]
		h.Changes[i].FollowsGap = before != nil && after != nil && o.ancestry.HasGap(*before, *after)
	}
}
