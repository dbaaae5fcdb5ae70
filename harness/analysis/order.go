package analysis

import (
	"cmp"
	"slices"
)

// InOrder puts the entries that have commits into the order of their counts of ancestors, or else of their depths and
// dates, and names them after those commits. Any other entry keeps its place. The entries of one commit become one if
// they have different series, and otherwise keep their inputs' names.
func InOrder(entries []Entry) []Entry {
	var merged []Entry
	byCommit := map[string][]int{}
	for _, e := range entries {
		if e.Commit != nil {
			others := byCommit[e.Commit.Name()]
			if len(others) == 1 && !merged[others[0]].overlaps(e) {
				first := &merged[others[0]]
				first.series = slices.Concat(first.series, e.series)
				first.warnings = slices.Concat(first.warnings, e.warnings)
				continue
			}
			byCommit[e.Commit.Name()] = append(others, len(merged))
		}
		merged = append(merged, e)
	}
	var places []int
	var committed []Entry
	for i, e := range merged {
		if e.Commit != nil {
			if len(byCommit[e.Commit.Name()]) == 1 {
				e.Name = e.Commit.Name()
			}
			places = append(places, i)
			committed = append(committed, e)
		}
	}
	hasCounts := !slices.ContainsFunc(committed, func(e Entry) bool { return e.Commit.Count == 0 })
	hasDepths := !slices.ContainsFunc(committed, func(e Entry) bool { return e.Commit.Depth == 0 })
	slices.SortStableFunc(committed, func(a, b Entry) int {
		// Uncommitted changes come after their commit, whose name begins theirs.
		byDate := cmp.Or(a.Commit.Date.Compare(b.Commit.Date), len(a.Commit.Name())-len(b.Commit.Name()))
		switch {
		case hasCounts:
			return cmp.Or(a.Commit.Count-b.Commit.Count, byDate)
		case hasDepths:
			return cmp.Or(a.Commit.Depth-b.Commit.Depth, byDate)
		default:
			return byDate
		}
	})
	for k, i := range places {
		merged[i] = committed[k]
	}
	return merged
}

// overlaps reports whether two entries have a series in common, whatever its options.
func (e Entry) overlaps(other Entry) bool {
	return slices.ContainsFunc(e.series, func(a entrySeries) bool {
		return slices.ContainsFunc(other.series, func(b entrySeries) bool {
			return a.Problem == b.Problem && a.Solver == b.Solver && a.Backend == b.Backend
		})
	})
}
