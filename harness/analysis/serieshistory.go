package analysis

import (
	"cmp"
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/metric"
	"lpscale/internal/fault"
	"lpscale/internal/list"
)

// seriesHistory is one series through the entries of a history.
type seriesHistory struct {
	// Series is the latest form of it.
	Series
	// entries ascend, and members goes with them.
	entries []int
	members []*entrySeries
}

// seriesHistories follows each series through the entries. A series continues the one that the gate would compare it
// with.
func (h *History) seriesHistories() []*seriesHistory {
	var all []*seriesHistory
	byKey := map[string]*seriesHistory{}
	for i := range h.Entries {
		join := func(sh *seriesHistory, s *entrySeries) {
			if sh.members != nil && !h.admit(sh, s.Series, i) {
				sh = new(seriesHistory)
				all = append(all, sh)
			}
			sh.Series = s.Series
			sh.entries = append(sh.entries, i)
			sh.members = append(sh.members, s)
			byKey[historyKey(s.Series)] = sh
		}
		isFree := func(sh *seriesHistory) bool { return sh != nil && sh.entries[len(sh.entries)-1] < i }
		var newcomers []*entrySeries
		for k := range h.Entries[i].series {
			if s := &h.Entries[i].series[k]; isFree(byKey[historyKey(s.Series)]) {
				join(byKey[historyKey(s.Series)], s)
			} else {
				newcomers = append(newcomers, s)
			}
		}
		free := list.Filter(all, isFree)
		for k, sh := range h.predecessors(newcomers, free) {
			if sh == nil {
				sh = new(seriesHistory)
				all = append(all, sh)
			} else if isRenamed := sh.Identity.Label() != newcomers[k].Identity.Label(); isRenamed && sh.Solver != "" &&
				areComparable(sh.Series, newcomers[k].Series) {
				h.warnf("from %s on, %s continues %s", h.Entries[i].Label(), newcomers[k].Label(), sh.Label())
			}
			join(sh, newcomers[k])
		}
	}
	for _, sh := range all {
		h.noteContrast(sh)
	}
	return all
}

// admit reports whether the series of an entry may continue a history. If it may not, and the verdict would reach
// across that entry, the history is refused.
func (h *History) admit(sh *seriesHistory, s Series, entry int) bool {
	if areComparable(s, sh.Series) {
		return true
	}
	at := h.Entries[entry].Label()
	before := h.Entries[sh.entries[len(sh.entries)-1]].Label()
	err := contrastOf(s, sh.Series).refusal(s.Label()+" at "+at, "at "+before+" it")
	switch since, _ := h.find(h.Since); {
	case h.Since == "": // the two ends of a bisection
		h.refusal = err
	case entry > since:
		h.refusal = fault.Requestf("%v, or judge only the later entries with --since %s", err, at)
	default:
		h.warnf("%v; the series begins anew there", err)
	}
	return false
}

// noteContrast names the differences between the two ends that the verdict compares.
func (h *History) noteContrast(sh *seriesHistory) {
	since, _ := h.find(h.Since)
	first, _ := slices.BinarySearch(sh.entries, since)
	for first < len(sh.entries) && len(sh.members[first].result.Points) == 0 {
		first++
	}
	if last := len(h.Entries) - 1; first < len(sh.entries) && sh.entries[len(sh.entries)-1] == last {
		c := sh.contrast(sh.entries[first], last)
		h.Inconclusive = h.Inconclusive || c.isDoubtful()
		for _, sentence := range c.sentences(h.Entries[last].Label(), h.Entries[sh.entries[first]].Label()) {
			h.warnings.Addf(sh.subject(), "%s", sentence)
		}
	}
}

// contrast returns how the series at one of its entries differs from the series at an earlier one.
func (sh *seriesHistory) contrast(earlier, later int) contrast {
	at := func(entry int) Series { return sh.members[slices.Index(sh.entries, entry)].Series }
	return contrastOf(at(later), at(earlier))
}

// predecessors returns the history that each new series continues, or nil where there is none.
func (h *History) predecessors(newcomers []*entrySeries, free []*seriesHistory) []*seriesHistory {
	found := make([]*seriesHistory, len(newcomers))
	current := list.Map(newcomers, func(s *entrySeries) Series { return s.Series })
	earlier := list.Map(free, func(sh *seriesHistory) Series { return sh.Series })
	matches, err := matchSeries(current, earlier, func(Series) bool { return true })
	if err != nil {
		h.warnf("%v", err)
	}
	for i, match := range matches {
		for k := range current {
			if match == &current[k] {
				found[k] = free[i]
			}
		}
	}
	return found
}

// curveHistories returns the histories of the series' result and of its metrics.
func (h *History) curveHistories(sh *seriesHistory, g Gate) []*curveHistory {
	series := sh.Series
	series.Source = ""
	series.DimensionList = series.DimensionList.Where(func(d dimension.Dimension) bool {
		return d.Key != dimension.Commit && d.Key != dimension.Source
	})
	if series.Solver == "" { // a table's series is named after its file, or after its commit among other things
		series.Problem = cmp.Or(series.DimensionList.Where(func(d dimension.Dimension) bool {
			return !d.IsDefault && (d.Key != "problem" || sh.members[0].Problem == sh.Problem)
		}).String(), "timings")
	} else if sh.Source != "" { // what an overlay has added to it must go
		own := series.DimensionList.Of(dimension.Build, dimension.Method)
		series.Source = own.Where(func(d dimension.Dimension) bool {
			return !d.IsDefault && d.Key != dimension.Label && d.Key != dimension.Solver
		}).String()
	}
	curves := list.Map(sh.members, func(m *entrySeries) typicalCurve { return m.result })
	all := h.atCommonCounts(curveHistory{gate: g, series: series, allEntries: sh.entries, allCurves: curves})
	for _, latest := range sh.metrics() {
		curves := make([]typicalCurve, len(sh.members))
		for k, member := range sh.members {
			for _, m := range member.metrics {
				if m.Metric.Name == latest.Name && m.Metric.Unit == latest.Unit && m.Metric.Better == latest.Better {
					curves[k] = m
				}
			}
		}
		c := curveHistory{gate: g, series: series, metric: &latest, allEntries: sh.entries, allCurves: curves}
		all = append(all, h.atCommonCounts(c)...)
	}
	for _, c := range all {
		c.followed = sh
	}
	return slices.DeleteFunc(all, func(c *curveHistory) bool { return c.entries == nil })
}

// metrics returns the latest form of each metric that the series has had.
func (sh *seriesHistory) metrics() (all []metric.Metric) {
	for _, member := range slices.Backward(sh.members) {
		for _, m := range member.metrics {
			if !slices.Contains(metric.Names(all), m.Metric.Name) {
				all = append(all, m.Metric)
			}
		}
	}
	return all
}
