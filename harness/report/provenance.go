package report

import (
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// This file has the parts of a report that say where its numbers come from.

// addSpending says what the jobs of each results folder have held.
func (b *builder) addSpending() {
	var lines []string
	for _, s := range b.Spending {
		jobs := "The jobs"
		if len(b.Spending) > 1 {
			jobs += " of " + s.Name
		}
		if s.Site != "" {
			jobs += " at " + s.Site
		}
		lines = append(lines, jobs+" "+usage.Describe(s.NodeHours, s.Budget))
		if s.Unaccounted > 0 {
			unknown := text.Count(s.Unaccounted, "job")
			lines = append(lines, "That leaves out "+unknown+", of whose time there is no record.")
		}
	}
	b.addFinding(document.Answer, "Node-hours", lines...)
}

// addReadings says which columns were taken from each table of timings.
func (b *builder) addReadings() { b.addFinding(document.Answer, "Columns", b.Readings...) }

// addNotices says what a simulation has and has not measured, and points to any failed runs.
func (b *builder) addNotices() {
	notice := func(sentences ...string) {
		document.Add(&b.doc, document.Appendix, document.Paragraph{Sentences: sentences, IsNotice: true})
	}
	const simulated = "Series marked predicted, and drawn dashed, come from a simulated cluster."
	switch predicted := list.Filter(b.Series, func(s analysis.Series) bool { return s.Predicted }); {
	case slices.ContainsFunc(predicted, func(s analysis.Series) bool {
		return s.IsCommand() && !s.Answer.IsVerified() || s.Solver == ""
	}):
		notice(simulated, "Their times were not measured.",
			"lpscale cannot check a command's answers, beyond its exit status and its pattern in expect.")
	case slices.ContainsFunc(predicted, isUnsolved):
		notice(simulated, "Their times were not measured.")
	case len(predicted) > 0:
		notice(simulated, "Their answers are real and verified; their times were not measured.")
	}
	if len(b.Failed)+len(b.Retried) > 0 {
		notice("Some attempts failed. The tables near the end give their causes.")
	}
}

func isUnsolved(s analysis.Series) bool { return s.Unsolved }

// addOwnWarnings lists the warnings of each series, as the merged ones leave out details.
func (b *builder) addOwnWarnings() {
	t := document.Table{Title: "Warnings of each series", Header: []string{"series", "warning"}}
	t.Layout, t.IsFolded = document.Words, true
	for _, s := range b.Series {
		for _, w := range s.Warnings {
			t.AddRow(document.Text(s.Label()), document.Text(w))
		}
	}
	if len(b.Series) > 1 {
		b.addTables(document.Appendix, t)
	}
}

// addProvenance says where and when the runs were made.
func (b *builder) addProvenance() {
	t := document.Table{Title: "Provenance", Layout: document.Words}
	t.Header = []string{
		"series", "runs", "started (UTC)",
		"revision", "build", "Go", "MPI", "kernel", "CPU",
		"hosts", "binding", "launcher", "jobs", "command line",
	}
	word := document.Text
	joined := func(words []string) cell { return word(strings.Join(words, ", ")) }
	for _, s := range b.Series {
		for _, o := range s.Origins {
			t.AddRow(word(s.Label()), document.Int(o.Runs), word(o.Started.Format("2006-01-02 15:04")),
				word(o.Revision), word(o.Build), word(o.Go), word(o.MPI), word(o.Kernel), word(o.CPU),
				joined(o.Hosts), joined(o.Bindings), joined(o.Launchers), joined(o.Jobs), word(s.CommandLine))
		}
	}
	b.addTables(document.Provenance, t.DropEmptyColumns())
}
