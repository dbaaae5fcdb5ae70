package report

import (
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/store"
	"lpscale/internal/list"
)

func (b *builder) addFailures() {
	b.addTables(document.Answer, b.failureTable("Failed runs",
		"These runs give no time. A run that timed out counts as a lower bound.", b.Failed))
	b.addTables(document.Detail, b.failureTable("Earlier failed attempts", "These runs were made again.", b.Retried))
}

func (b *builder) failureTable(title, lead string, failures []analysis.Failure) document.Table {
	if len(failures) == 0 {
		return document.Table{}
	}
	t := document.Table{Title: title, Lead: lead, Layout: document.Words, BriefRows: 3}
	t.Header = []string{"series", "at", "repeat", "status", "cause", "log"}
	for _, f := range failures {
		t.AddRow(document.Text(f.Series), document.Count(noun(b.byLabel[f.Series]), f.Workers), document.Int(f.Repeat),
			document.Text(string(f.Status)), document.Text(f.Cause), document.Text(f.Log))
	}
	return t.DropEmptyColumns()
}

// hasFailures reports whether any attempt of a series has failed or timed out, even at a count that has no point.
func (b *builder) hasFailures(s analysis.Series) bool { return len(b.failures[s.Label()]) > 0 }

// hasFailed reports whether any attempt of a series has ended with a status.
func (b *builder) hasFailed(s analysis.Series, status store.Status) bool {
	return slices.ContainsFunc(b.failures[s.Label()], func(f analysis.Failure) bool { return f.Status == status })
}

// failedCountsSentence returns the sentence that names the counts at which a series has only failed attempts, if it has
// any.
func (b *builder) failedCountsSentence(s analysis.Series) []string {
	var counts []int
	for _, f := range b.failures[s.Label()] {
		if _, ok := s.Point(f.Workers); !ok {
			counts = append(counts, f.Workers)
		}
	}
	if counts == nil {
		return nil
	}
	return []string{"Every attempt at " + noun(s).Count(list.Ascending(counts)...) + " failed, and gave no time."}
}
