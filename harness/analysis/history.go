package analysis

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// History says how some series have changed from entry to entry.
type History struct {
	Format int `json:"format"`
	// Passed is false if the newest entry is worse than the one that Since names. Overall has their differences.
	Passed  bool     `json:"passed"`
	Since   string   `json:"since"`
	Overall []Change `json:"overall"`
	// Unjudged says why the entries allow no verdict, and what would help. Passed is then false.
	Unjudged string `json:"unjudged,omitempty"`
	// Inconclusive is set where it has passed, but a change of twice the tolerance might have been missed.
	Inconclusive bool `json:"inconclusive"`
	// Changes are in the order of the entries.
	Changes   []Shift  `json:"changes"`
	Entries   []Entry  `json:"entries"`
	Gate      Scope    `json:"gate"`
	Metrics   []string `json:"metrics,omitempty"`
	Tolerance float64  `json:"tolerance"`
	Warnings  []string `json:"warnings,omitempty"`
	// Tracks has the numbers that a plot shows.
	Tracks []Track `json:"-"`

	// warnings are those that have not been merged yet.
	warnings warning.Set
	// refusal is set where the verdict would compare series that cannot be compared.
	refusal error
}

// ShiftKind says whether a change came at once.
type ShiftKind string

// The kinds.
const (
	Step  ShiftKind = "step"
	Drift ShiftKind = "drift"
)

// Shift is a step or a drift of one series.
type Shift struct {
	// At names the first entry after the change began, and After the last one before it. Until names the entry at which
	// it was complete, which for a step is At.
	At    string    `json:"at"`
	After string    `json:"after"`
	Until string    `json:"until"`
	Kind  ShiftKind `json:"kind"`
	// Subject is the subject line of a step's commit.
	Subject string `json:"subject,omitempty"`
	// FollowsGap is set if other commits lie between After and At, so that the change may have come with one of those.
	FollowsGap bool `json:"follows_gap,omitempty"`
	// Change is the figure that says most. Its Regression is set if any of Figures is one.
	Change
	// Size is the share by which that figure has changed.
	Size    float64  `json:"size"`
	Figures []Change `json:"figures"`
	// Differences says what else differs between After and Until, such as the processor, and so may be the cause.
	Differences []string `json:"differences,omitempty"`

	// index is the position of At among the history's entries.
	index int
}

// Track is one series, or one of its metrics, through a history.
type Track struct {
	// Series has no points. Metric is empty for the series' own result.
	Series       Series
	Metric, Unit string
	Counts       []int
	States       []State
}

// State is a track at one entry: as it was measured, and with the noise taken out.
type State struct {
	// Entry is an index of the history's entries.
	Entry            int
	Measured, Fitted Figures
	// IsShift is set where a step or a drift begins.
	IsShift bool
}

// Figures sum up a curve.
type Figures struct {
	// Boundary is the count with the best speedup, and Efficiency is taken at the last count.
	Boundary            int
	Speedup, Efficiency float64
	// Mean is the geometric mean over the counts of the time, the rate or the metric.
	Mean float64
}

// warnf adds a warning about the whole history.
func (h *History) warnf(format string, args ...any) {
	h.warnings.Addf(warning.Subject{}, format, args...)
}

// mergedWarnings merges the warnings about the series of some curve histories.
func (h *History) mergedWarnings(histories []*curveHistory) []string {
	return h.warnings.Merged(list.Map(histories, (*curveHistory).subject))
}

// History finds the steps and drifts of entries that are in order, and compares the newest with the one that since
// names, or else with the first that was measured.
func (g Gate) History(entries []Entry, since string) (History, error) {
	g.Scope = cmp.Or(g.Scope, GateScaling)
	h := History{Format: store.Format, Entries: entries, Gate: g.Scope, Tolerance: g.Tolerance}
	h.Metrics = g.metricNames()
	h.Changes = []Shift{}
	h.Overall = []Change{}
	if err := g.validate(); err != nil {
		return h, err
	}
	first, err := h.find(since)
	if err != nil {
		return h, err
	}
	h.Since = entries[first].Name
	h.gatherWarnings()
	followed := h.seriesHistories()
	h.warnOfOneBuild(followed)
	histories := h.allCurveHistories(followed, g)
	if err := h.checkCurves(histories); err != nil {
		return h, err
	}
	for _, c := range histories {
		h.follow(c, first)
	}
	h.noteFailures(followed)
	slices.SortStableFunc(h.Changes, func(a, b Shift) int { return a.index - b.index })
	h.settleSince(histories, first, since != "")
	h.Warnings = h.mergedWarnings(histories)
	if len(entries) == 1 && entries[0].mayHoldCommits() {
		h.Unjudged = "the table " + entries[0].Input + " is read as one entry, so there is nothing to compare; " +
			`call its column of commits "commit", in small letters, or give a table for each commit`
	}
	h.Passed = !anyRegression(h.Overall) && h.Unjudged == ""
	h.Inconclusive = h.Inconclusive && h.Passed
	return h, nil
}

// settleSince sees to it that the verdict names an entry which the newest was compared with. If the entry at first is
// none, the next one takes its place, unless the user has named it.
func (h *History) settleSince(histories []*curveHistory, first int, isNamed bool) {
	measured := list.Ascending(slices.Concat(list.Map(histories, func(c *curveHistory) []int { return c.entries })...))
	next, isMeasured := slices.BinarySearch(measured, first)
	if isMeasured {
		return
	}
	hasLater := next < len(measured) && measured[next] < len(h.Entries)-1
	if hasLater && !isNamed {
		h.Since = h.Entries[measured[next]].Name
		return
	}
	fix := "measure an earlier commit too"
	if next > 0 {
		fix = "give --since " + h.Entries[measured[next-1]].Label() + ", the last measured entry before it"
	} else if hasLater {
		fix = "give --since " + h.Entries[measured[next]].Label() + ", the first measured entry"
	}
	lack := choose(h.Entries[first].Failure != "", " was not measured", " lacks times that the other entries have")
	h.Unjudged = h.Entries[first].Label() + lack + ", so nothing can be compared with it; " + fix
	h.Overall = []Change{}
}

// mayHoldCommits reports whether an entry is a table whose rows are not known to be of one commit.
func (e Entry) mayHoldCommits() bool {
	return e.Commit == nil && slices.ContainsFunc(e.series, func(s entrySeries) bool {
		commit := s.DimensionList.Get(dimension.Commit)
		return s.Solver == "" && (commit == "" || commit != e.series[0].DimensionList.Get(dimension.Commit))
	})
}

// allCurveHistories returns the histories of the result and of each metric of some series. They share the rate of
// false alarms.
func (h *History) allCurveHistories(followed []*seriesHistory, g Gate) (all []*curveHistory) {
	for _, sh := range followed {
		all = append(all, h.curveHistories(sh, g)...)
	}
	for _, c := range all {
		c.alpha = falseAlarmRate / float64(len(all))
	}
	return all
}

// find returns the index of the entry that has a name, or a commit whose hash starts with it.
func (h *History) find(name string) (int, error) {
	if len(h.Entries) == 0 {
		return 0, fault.Requestf("there are no results; name a results folder, a summary or a table")
	}
	if i := slices.IndexFunc(h.Entries, func(e Entry) bool { return name == "" || e.Name == name }); i >= 0 {
		return i, nil
	}
	var found []int
	for i, e := range h.Entries {
		isHash := e.Commit != nil && len(name) >= 4 && strings.HasPrefix(e.Commit.Name(), strings.ToLower(name))
		stem := strings.TrimSuffix(filepath.Base(e.Input), filepath.Ext(e.Input))
		if isHash || filepath.Clean(e.Input) == filepath.Clean(name) || stem == name {
			found = append(found, i)
		}
	}
	if len(found) != 1 {
		return 0, fault.Requestf("--since %s does not name one entry; the entries reach from %s to %s, so give the "+
			"name or the hash of one of those", text.Quote(name),
			h.Entries[0].Label(), h.Entries[len(h.Entries)-1].Label())
	}
	return found[0], nil
}

// gatherWarnings passes on the newest entry's warnings, and names the entries that cannot be trusted.
func (h *History) gatherWarnings() {
	newest := h.Entries[len(h.Entries)-1]
	for _, w := range newest.warnings {
		h.warnf("%s: %s", newest.Label(), w)
	}
	for _, e := range h.Entries {
		subject := warning.Subject{Label: e.Label()}
		if e.Failure != "" {
			h.warnings.AddPredicate(subject, "", "was not measured: %s", e.Failure)
		} else if slices.ContainsFunc(e.series, func(s entrySeries) bool { return s.ReusedRuns > 0 }) {
			h.warnings.AddPredicate(subject, "",
				"reuses runs that another build made; run that sweep into a new folder")
		}
	}
}

// warnOfOneBuild says so if different commits have all run the same files, as when the program is an installed one.
func (h *History) warnOfOneBuild(followed []*seriesHistory) {
	measured := list.Filter(h.Entries, func(e Entry) bool { return e.Commit != nil && e.Failure == "" })
	varies := func(sh *seriesHistory) bool {
		return slices.ContainsFunc(sh.members, func(s *entrySeries) bool {
			return s.build == "" || s.build != sh.members[0].build
		})
	}
	if len(measured) > 1 && measured[0].Commit.Hash != measured[len(measured)-1].Commit.Hash &&
		!slices.ContainsFunc(followed, varies) {
		h.warnf("every commit ran the very same program files; unless none of them changes the program, " +
			"have prepare build it in the checkout, and name that build in argv")
	}
}

// checkCurves refuses a history in which nothing, or not all that was asked for, could ever fail.
func (h *History) checkCurves(histories []*curveHistory) error {
	if h.refusal != nil {
		return h.refusal
	}
	if len(histories) == 0 {
		return fault.Requestf("no entry has a verified run; name the results of sweeps that succeeded")
	}
	if len(h.Entries) > 1 && !slices.ContainsFunc(histories, func(c *curveHistory) bool { return len(c.entries) > 1 }) {
		return fault.Requestf("no series has times in two entries, so there is nothing to follow; give results of " +
			"the same sweep at the same counts")
	}
	for _, name := range h.Metrics {
		has := func(c *curveHistory) bool { return c.metric != nil && strings.EqualFold(c.metric.Name, name) }
		if !slices.ContainsFunc(histories, has) {
			return fault.Requestf("no entry has the metric %s; name one that the reports show", text.Quote(name))
		}
	}
	return nil
}

// follow adds the changes of a curve history, its track, and its part of the verdict. A curve history at the latest
// counts adds only what the primary one has not shown.
func (h *History) follow(c *curveHistory, since int) {
	shifts := h.shifts(c)
	overall := h.judge(c, since)
	if !c.isSecondary {
		h.Tracks = append(h.Tracks, c.track(shifts))
		overall = append(overall, h.missing(c, since)...)
	} else {
		isAlike := func(a, b Change) bool { return a.Series == b.Series && a.Metric == b.Metric }
		shifts = slices.DeleteFunc(shifts, func(s Shift) bool {
			return slices.ContainsFunc(h.Changes, func(t Shift) bool {
				return isAlike(s.Change, t.Change) && (t.At == s.At || t.Kind == Drift && s.Kind == Drift) &&
					(t.Regression || !s.Regression)
			})
		})
		overall = slices.DeleteFunc(overall, func(a Change) bool {
			return slices.ContainsFunc(h.Overall, func(b Change) bool {
				return isAlike(a, b) && a.Quantity == b.Quantity && a.Workers == b.Workers &&
					(b.Regression || !a.Regression)
			})
		})
	}
	h.Changes = append(h.Changes, shifts...)
	h.Overall = append(h.Overall, overall...)
}

// judge compares the newest entry with the curve history's first from some entry on, if the curve history has both.
func (h *History) judge(c *curveHistory, since int) []Change {
	from, _ := slices.BinarySearch(c.entries, since)
	last := len(c.entries) - 1
	if from >= last || c.entries[last] < len(h.Entries)-1 {
		return nil
	}
	changes, detectable := c.between(from, last)
	hasNoSpeedup := len(c.counts) == 1 && c.metric == nil && h.Gate == GateScaling && !c.series.IsSequential()
	if hasNoSpeedup {
		h.warnings.AddPredicate(c.subject(), "",
			"has only one count in all entries, which shows no scaling; use --gate time")
	}
	h.Inconclusive = h.Inconclusive || hasNoSpeedup || detectable > 2*h.Tolerance+1e-12
	return changes
}

// missing lists the counts that a series had when it was first measured from some entry on, and that the newest entry
// lacks. If that lacks them all, it lists the whole series.
func (h *History) missing(c *curveHistory, since int) (changes []Change) {
	from, _ := slices.BinarySearch(c.allEntries, since)
	last := len(c.allEntries) - 1
	lost := Change{Quantity: PointMissing, Regression: true}.forSeries(c.series)
	if c.metric != nil {
		lost.Metric = c.metric.Name
	}
	switch {
	case from > last:
		return nil
	case c.allEntries[last] < len(h.Entries)-1 || len(c.allCurves[last].Points) == 0:
		return []Change{lost}
	}
	for _, lost.Workers = range c.allCurves[from].Counts() {
		if !slices.Contains(c.allCurves[last].Counts(), lost.Workers) {
			changes = append(changes, lost)
		}
	}
	return changes
}

// noteFailures fails the newest entry if any of its runs has failed.
func (h *History) noteFailures(followed []*seriesHistory) {
	for _, sh := range followed {
		last := len(sh.entries) - 1
		for i := 0; sh.entries[last] == len(h.Entries)-1 && i < len(sh.members[last].failed); i++ {
			failed := Change{Quantity: PointFailed, Workers: sh.members[last].failed[i], Regression: true}
			failed = failed.forSeries(sh.Series)
			failed.Series = sh.Identity.Label()
			h.Overall = append(slices.DeleteFunc(h.Overall, func(c Change) bool {
				return c.Quantity == PointMissing && c.Series == failed.Series && c.Workers == failed.Workers
			}), failed)
		}
	}
}
