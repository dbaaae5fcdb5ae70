package harness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/report"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/git"
	"lpscale/internal/list"
)

// Historian follows results from commit to commit.
type Historian struct {
	Checker
	// Since names the entry that the newest is compared with. It is empty for the first that was measured.
	Since   string
	NoPlots bool
}

// source is one commit of a sweep's folder, or else a whole input.
type source struct {
	input, name string
	state       *checkout.State
}

// History finds the changes in some inputs, and writes its page into dir. It returns the page's path. Without a dir, a
// single folder of commits takes its own history.
func (h Historian) History(inputs []string, dir string) (history analysis.History, page string, err error) {
	if err := (Reporter{Columns: h.Columns}).checkColumns(inputs...); err != nil {
		return history, "", err
	}
	sources, err := sourcesOf(inputs)
	if err != nil {
		return history, "", err
	}
	entries, err := list.MapInParallel(sources, h.entriesOf)
	if err != nil {
		return history, "", err
	}
	ordered := newOrder(context.Background(), inputs, entries)
	if history, err = h.Gate.History(ordered.entries, h.sinceAmong(ordered.entries)); err != nil {
		return history, "", err
	}
	ordered.review(&history)
	history.Warnings = slices.Concat(history.Warnings, warnOfOtherSweeps(sources),
		warnOfNames(ordered.entries), warnOfDates(ordered.entries))
	if dir == "" && len(inputs) == 1 && sources[0].state != nil {
		dir = inputs[0]
	}
	page, err = report.WriteHistory(cmp.Or(dir, filepath.Join("results", "history")), history, !h.NoPlots)
	return history, page, err
}

// sinceAmong turns a Since such as v1.0 or HEAD~3 into its hash, unless an entry has that name.
func (h Historian) sinceAmong(entries []analysis.Entry) string {
	if h.Since == "" || slices.ContainsFunc(entries, func(e analysis.Entry) bool { return e.Name == h.Since }) {
		return h.Since
	}
	if c, err := git.Repository(".").Find(context.Background(), h.Since); err == nil {
		return c.Hash
	}
	return h.Since
}

func sourcesOf(inputs []string) (sources []source, err error) {
	for i, name := range inputNames(inputs) {
		folders := checkout.List(store.Folder(inputs[i]))
		if folders == nil {
			sources = append(sources, source{input: inputs[i], name: name})
		}
		for _, folder := range folders {
			state, err := checkout.Read(folder)
			if err != nil {
				return nil, err
			}
			sources = append(sources, source{input: inputs[i], state: &state})
		}
	}
	return sources, nil
}

func (h Historian) entriesOf(s source) ([]analysis.Entry, error) {
	if s.state != nil {
		e, err := entryOf(h.Gate, *s.state)
		return []analysis.Entry{e}, err
	}
	summary, err := Reporter{Columns: h.Columns}.summarize(s.input)
	if err != nil {
		return nil, err
	}
	return h.Entries(s.input, s.name, summary)
}

// warnOfOtherSweeps says so where the commits of one folder were not measured alike.
func warnOfOtherSweeps(sources []source) (warnings []string) {
	for i := 1; i < len(sources); i++ {
		a, b := sources[i-1], sources[i]
		if a.input == b.input && a.state != nil && b.state != nil && a.state.Sweep != b.state.Sweep {
			warnings = append(warnings, fmt.Sprintf("the commits in %s were measured with different configurations or "+
				"inputs, which may itself show as a change; run the present one over all of them", a.input))
		}
	}
	return slices.Compact(warnings)
}

// summaryOf returns the summary of a commit. It has no series if the commit's sweep did not get as far as a report.
func summaryOf(state checkout.State) (analysis.Summary, error) {
	path := state.Folder.Path("summary.json")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return analysis.Summary{}, nil
	}
	s, err := Reporter{}.summarize(path)
	// An older lpscale, which the commit may have built, records no commit.
	for i := range s.Series {
		s.Series[i].SetCommit(state.Commit)
	}
	s.Name = state.Commit.Short()
	return s, err
}

// entryOf returns a commit's entry in a history.
func entryOf(gate analysis.Gate, state checkout.State) (analysis.Entry, error) {
	e := analysis.Entry{Name: state.Commit.Hash, Commit: &state.Commit, Input: string(state.Folder)}
	s, err := summaryOf(state)
	if err != nil || !slices.ContainsFunc(s.Series, func(s analysis.Series) bool { return len(s.Points) > 0 }) {
		e.Failure = cmp.Or(state.Failure, "its sweep was interrupted, so repeat the command that measures it")
		return e, err
	}
	entries, err := gate.Entries(e.Input, e.Name, s)
	if err != nil {
		return e, err
	}
	return entries[0], nil
}

// overlayCommits returns the summaries of a folder's commits side by side, the oldest first.
func overlayCommits(folder store.Folder) (analysis.Summary, error) {
	var summaries []analysis.Summary
	for _, own := range checkout.List(folder) {
		state, err := checkout.Read(own)
		if err != nil {
			return analysis.Summary{}, err
		}
		s, err := summaryOf(state)
		if err != nil {
			return s, err
		}
		if len(s.Series) > 0 {
			summaries = append(summaries, s)
		}
	}
	if summaries == nil {
		return analysis.Summary{}, fault.At(string(folder), 0,
			"has no commit with results; repeat the run with --commits")
	}
	all := analysis.Overlay(summaries)
	all.Name = baseName(string(folder))
	return all, nil
}
