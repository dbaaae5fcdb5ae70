package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/list"
)

// Entry is one state of the code in a history. It keeps little of its summary, so that thousands fit in memory.
type Entry struct {
	// Name is the commit's hash, or else the name of the input.
	Name   string        `json:"name"`
	Commit *store.Commit `json:"commit,omitempty"`
	// Input is the file or folder that the entry comes from.
	Input string `json:"input"`
	// Failure says why the commit has no results.
	Failure string `json:"failure,omitempty"`

	series   []entrySeries
	warnings []string
}

// entrySeries is a series without its points, and the curves of its result and of the metrics that a gate names.
type entrySeries struct {
	Series
	result  typicalCurve
	metrics []typicalCurve
	// failed lists the counts at which a run has failed.
	failed []int
	// build is a hash of the files that ran, if that is known.
	build string
	// isWrong is set if any run gave a wrong answer.
	isWrong bool
}

// Label returns the entry's name as a table or a plot shows it.
func (e Entry) Label() string {
	if e.Commit != nil && e.Name == e.Commit.Name() {
		return e.Commit.Short()
	}
	return e.Name
}

// Entries reduces a summary to its entries, which are named after the input. That is one entry, unless the summary has
// the same series at several commits.
func (g Gate) Entries(input, name string, s Summary) ([]Entry, error) {
	s.Series = upgradedSeries(s.Series)
	failed := failedPoints(s)
	commitOf := func(s Series) string {
		if s.Commit != nil {
			return s.Commit.Name()
		}
		return s.DimensionList.Get(dimension.Commit)
	}
	groups := list.Group(s.Series, commitOf)
	if len(list.Group(s.Series, historyKey)) == len(s.Series) {
		groups = list.Group(s.Series, func(Series) bool { return true })
	}
	var entries []Entry
	for _, group := range groups {
		// Beside a built-in solver, it is the user's program whose history this is.
		first := group[max(slices.IndexFunc(group, Series.IsCommand), 0)]
		e := Entry{Name: name, Input: input, Commit: first.Commit}
		if len(groups) > 1 && e.Commit == nil {
			e.Name = cmp.Or(commitOf(first), name)
		}
		var warnings warning.Set
		for _, own := range group {
			reduced, err := g.newEntrySeries(own, failed)
			if err != nil {
				return nil, err
			}
			reduced.isWrong = slices.ContainsFunc(s.Failed, func(f Failure) bool {
				return f.Status == store.Wrong && f.Series == reduced.Label()
			})
			e.series = append(e.series, reduced)
			subject := warning.Subject{Noun: reduced.noun()} // a lone series needs no name
			if len(group) > 1 {
				subject = reduced.subject()
			}
			// A history shows no intervals, so their absence is no matter.
			own.withdraw(warning.FewRepeats)
			warnings.Add(subject, own.warnings()...)
		}
		e.warnings = append(warnings.Merged(list.Map(group, Series.subject)), s.Warnings...)
		entries = append(entries, e)
	}
	return entries, nil
}

func (g Gate) newEntrySeries(s Series, failed map[pointName]bool) (entrySeries, error) {
	t := entrySeries{result: newTypicalCurve(s.curve(), g.Noise)}
	t.Series = Series{Identity: s.Identity, Source: s.Source, Key: s.Key, DimensionList: s.DimensionList}
	t.ReusedRuns = s.ReusedRuns
	t.PrintedUnits = s.PrintedUnits
	t.gated = g.metricNames()
	for _, o := range s.Origins {
		t.build += o.Build
		t.Origins = append(t.Origins, Origin{CPU: o.CPU})
	}
	for at := range failed {
		if at.series == s.Label() {
			t.failed = append(t.failed, at.workers)
		}
	}
	slices.Sort(t.failed)
	for _, name := range g.metricNames() {
		if m, ok := s.Metric(name); ok {
			c, err := s.metricCurve(m)
			if err != nil {
				return t, err
			}
			t.metrics = append(t.metrics, newTypicalCurve(c, g.Noise))
		}
	}
	return t, nil
}

// historyKey is equal for the series that a history follows as one.
func historyKey(s Series) string {
	isKept := func(d dimension.Dimension) bool {
		return d.Key != dimension.Commit && (d.Role != dimension.Build || d.Key != dimension.Source)
	}
	return fmt.Sprint(s.Weak, s.Predicted, s.Unit, s.DimensionList.Where(isKept).ID())
}
