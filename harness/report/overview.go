package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// maxNarrated is the most series that a report opens with sentences about. With more it opens with one table.
const maxNarrated = 4

// briefRows is the most rows of a table of answers that a brief report prints.
const briefRows = 20

func (b *builder) hasOverview() bool { return len(b.Series) > maxNarrated }

// addOverview gives the answers of each series in one row, unless a benchmark says all about that series.
func (b *builder) addOverview() {
	series := list.Filter(b.Series, func(s analysis.Series) bool { return hasSeveralCounts(s) || !b.isRanked(s) })
	if len(series) > 0 {
		b.addTables(document.Answer, b.overview(series))
	}
}

func (b *builder) overview(series []analysis.Series) document.Table {
	names, shared := differences(series)
	t := document.Table{Title: fmt.Sprint(len(series), " series"), Layout: document.Overview, BriefRows: briefRows}
	if len(shared) > 0 {
		t.Title += " of " + shared.String()
	}
	t.Title = commonOrigin(series).Title(t.Title)
	t.Header = []string{"series", "ask for", "efficiency", "boundary", "largest loss", "note"}
	for i, s := range series {
		name := cmp.Or(names[i].String(), s.Label())
		var ask, efficiency, loss cell
		if r := s.Recommended; r != nil && hasCurve(s) {
			ask = document.Count(noun(s), r.Workers)
			efficiency = document.Share(r.Efficiency).Then(overBase(s))
			if r.ByNodes {
				efficiency = document.Share(r.Efficiency).Then(" by nodes")
			}
		}
		if p, cause, share := largestLoss(s); cause != "" {
			loss = document.Text(cause + ", " + text.RoundPercent(share) + " at " + count(s, p.Workers))
		}
		t.AddRow(document.Text(name), ask, efficiency, boundaryCell(s), loss, document.Text(b.overviewNote(s)))
	}
	return t.DropEmptyColumns()
}

// overviewNote lists what a reader must know before quoting a series' row.
func (b *builder) overviewNote(s analysis.Series) string {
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
	note(b.hasFailed(s, store.Timeout) || slices.ContainsFunc(s.Points, isBound), "timed out")
	note(b.hasFailed(s, store.Failed), "failed attempts")
	note(b.hasFailed(s, store.Wrong), "wrong answers")
	note(slices.ContainsFunc(s.Points, isOversubscribed), "oversubscribed")
	note(s.Yardstick.IsUnbeaten(), "never beats the sequential run")
	return strings.Join(notes, ", ")
}
