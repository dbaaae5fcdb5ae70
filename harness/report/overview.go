package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
)

// maxNarrated is the most series that a report opens with sentences about. With more it opens with one table.
const maxNarrated = 4

func hasOverview(s analysis.Summary) bool { return len(s.Series) > maxNarrated }

// overviews returns the table that gives the answers of each series in one row, if the report has one.
func overviews(s analysis.Summary) []table {
	if !hasOverview(s) {
		return nil
	}
	s.Series = unranked(s)
	if len(s.Series) == 0 {
		return nil
	}
	return []table{overview(s)}
}

func overview(s analysis.Summary) table {
	names, shared := differences(s.Series)
	t := table{Prose: true, Title: fmt.Sprint(len(s.Series), " series")}
	if len(shared) > 0 {
		t.Title += " of " + shared.String()
	}
	isAllPredicted := !slices.ContainsFunc(s.Series, func(s analysis.Series) bool { return !s.Predicted })
	if isAllPredicted {
		t.Title += "; every figure is predicted"
	}
	t.Header = []string{"series", "ask for", "efficiency", "boundary", "largest loss", "note"}
	for i, series := range s.Series {
		row := []string{cmp.Or(names[i].String(), series.Label()), "", "", "", "", overviewNote(series)}
		if series.Predicted && !isAllPredicted && len(names[i]) > 0 {
			row[0] += " (predicted)"
		}
		if len(series.Points) > 1 && !onlyBounds(series) {
			row[1], row[2] = recommendationCells(series)
			row[3] = boundaryCell(series)
			if p, name, share := largestLoss(series); name != "" {
				row[4] = fmt.Sprintf("%s, %.0f%% at %s", name, 100*share, count(series, p.Workers))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	if slices.ContainsFunc(t.Rows, func(row []string) bool { return strings.HasPrefix(row[3], "≥") }) {
		t.Notes = []string{unreachedNote}
	}
	return t.dropEmptyColumns()
}

func recommendationCells(s analysis.Series) (ask, efficiency string) {
	r := s.Recommended
	switch {
	case r == nil:
		return "", ""
	case r.ByNodes:
		return count(s, r.Workers), percent(r.Efficiency) + " by nodes"
	default:
		return count(s, r.Workers), percent(r.Efficiency) + overBase(s)
	}
}

// boundaryCell is empty where a boundary would mean nothing. The row says elsewhere whether it is predicted.
func boundaryCell(s analysis.Series) string {
	if !s.HasBoundary() {
		return ""
	}
	if peaksAtBase(s) {
		return fmt.Sprint("≤ ", s.Boundary.Workers)
	}
	s.Predicted = false
	return boundary(s)
}

// peaksAtBase reports whether the smallest count is the best, although there are smaller ones that were not tried.
func peaksAtBase(s analysis.Series) bool {
	return s.Boundary.Reached && s.Boundary.Workers == s.Points[0].Workers && s.Boundary.Workers > 1
}

// overviewNote lists what a reader must know before quoting a series' row.
func overviewNote(s analysis.Series) string {
	has := func(test func(analysis.Point) bool) bool { return slices.ContainsFunc(s.Points, test) }
	var notes []string
	note := func(applies bool, words string) {
		if applies {
			notes = append(notes, words)
		}
	}
	note(s.Predicted, "predicted")
	note(s.Unsolved, store.NotSolved)
	note(s.Weak, "weak scaling")
	note(len(s.Points) == 0, "no run gave a result")
	if len(s.Points) == 1 {
		note(s.IsSequential(), "sequential, "+result(s, s.Points[0]))
		note(!s.IsSequential(), result(s, s.Points[0])+" at "+count(s, s.Points[0].Workers)+" only")
	}
	note(has(func(p analysis.Point) bool { return p.Bound }), "timed out")
	note(has(func(p analysis.Point) bool { return p.FailedAttempts > len(p.Timeouts) }), "failed attempts")
	note(has(func(p analysis.Point) bool { return p.Oversubscribed }), "oversubscribed")
	note(s.Yardstick.IsUnbeaten(), "never beats the sequential run")
	return strings.Join(notes, ", ")
}
