package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/dimension"
	"lpscale/internal/text"
)

// chronicle is a history with its entries by name.
type chronicle struct {
	analysis.History
	byName map[string]analysis.Entry
}

func newChronicle(h analysis.History) chronicle {
	c := chronicle{History: h, byName: map[string]analysis.Entry{}}
	for _, e := range h.Entries {
		c.byName[e.Name] = e
	}
	return c
}

func (c chronicle) label(name string) string { return c.byName[name].Label() }

func (c chronicle) newest() string { return c.Entries[len(c.Entries)-1].Label() }

// scope says how much there is, and how many changes were found in it.
func (c chronicle) scope() string {
	entries := "1 entry"
	if len(c.Entries) > 1 {
		entries = fmt.Sprintf("%d entries, from %s to %s,", len(c.Entries), c.Entries[0].Label(), c.newest())
	}
	found := "no step and no drift"
	if len(c.Changes) > 0 {
		found = text.Count(len(c.Changes), "change")
	}
	return fmt.Sprintf("The history has %s and shows %s beyond the noise and the tolerance of %s.",
		entries, found, percent(c.Tolerance))
}

// verdict compares the newest entry with the first. It starts with one word and a colon.
func (c chronicle) verdict() string {
	guarded := map[analysis.Scope][]string{
		analysis.GateScaling: {"scaling"}, analysis.GateTime: {"time"}, analysis.GateBoth: {"scaling", "time"},
	}[c.Gate]
	in := strings.Join(slices.Concat(guarded, c.Metrics), " or ")
	hasWorsened := func(change analysis.Change) bool { return change.Regression && change.Current != 0 }
	switch {
	case !c.Passed && !slices.ContainsFunc(c.Overall, hasWorsened):
		return fmt.Sprintf("Failed: the newest entry, %s, has runs that failed or are missing.", c.newest())
	case !c.Passed:
		return fmt.Sprintf("Failed: the newest entry, %s, is worse than %s in %s.", c.newest(), c.label(c.Since), in)
	case c.Since == c.Entries[len(c.Entries)-1].Name:
		return "Passed: the newest entry is compared only with itself."
	}
	verdict := fmt.Sprintf("Passed: the newest entry, %s, is no worse than %s in %s.", c.newest(), c.label(c.Since), in)
	if c.Inconclusive {
		verdict += " That is inconclusive: a change of twice the tolerance might have been missed."
	}
	return verdict
}

// place says where a change came.
func (c chronicle) place(s analysis.Shift) string {
	if s.Kind == analysis.Drift {
		return c.label(s.At) + " to " + c.label(s.Until)
	}
	return c.label(s.At)
}

// changeWords gives a figure with its values.
func changeWords(c analysis.Change) string {
	figure, now, before, percent := changeCells(c)
	if c.Quantity == analysis.PointMissing {
		if c.Workers > 0 {
			return fmt.Sprintf("the newest entry lacks %s at L=%d", cmp.Or(c.Metric, "the runs"), c.Workers)
		}
		return "the newest entry lacks " + cmp.Or(c.Metric, "this series")
	}
	if now == "" {
		return figure
	}
	return fmt.Sprintf("%s: %s, was %s (%s)", figure, now, before, percent)
}

// leading returns the few figures that say most of a change: those of whole curves, or else all.
func leading(figures []analysis.Change) []analysis.Change {
	whole := slices.DeleteFunc(slices.Clone(figures), func(c analysis.Change) bool { return c.Workers > 0 })
	isRegression := func(c analysis.Change) bool { return c.Regression }
	if len(whole) == 0 || slices.ContainsFunc(figures, isRegression) && !slices.ContainsFunc(whole, isRegression) {
		return figures
	}
	return whole
}

// bySeries returns the leading figures of each series in turn.
func bySeries(figures []analysis.Change) (all []analysis.Change) {
	for _, group := range dimension.Group(figures, func(c analysis.Change) string { return c.Series + c.Metric }) {
		var own []analysis.Change
		for _, i := range group {
			own = append(own, figures[i])
		}
		all = append(all, leading(own)...)
	}
	return all
}

// printFigures prints each figure under its series.
func printFigures(w io.Writer, figures []analysis.Change) {
	series := ""
	for _, c := range figures {
		if c.Series != series {
			series = c.Series
			fmt.Fprintln(w, " ", text.OneLine(series))
		}
		fmt.Fprintf(w, "    %-10s  %s\n", changeTag(c), text.OneLine(changeWords(c)))
	}
}

// PrintHistory is PrintChanges, followed by the verdict.
func PrintHistory(out io.Writer, h analysis.History, page string) error {
	if err := PrintChanges(out, h, page); err != nil {
		return err
	}
	_, err := fmt.Fprintln(out, text.OneLine(newChronicle(h).verdict()))
	return err
}

// PrintChanges lists the steps and the drifts of a history, and gives the path of its page.
func PrintChanges(out io.Writer, h analysis.History, page string) error {
	w := bufio.NewWriter(out)
	c := newChronicle(h)
	fmt.Fprintln(w, text.OneLine(c.scope()))
	last := ""
	for _, s := range h.Changes {
		heading := "Step at " + c.place(s)
		if s.Kind == analysis.Drift {
			heading = "Drift from " + c.place(s)
		} else if s.Subject != "" {
			heading += ": " + s.Subject
		}
		if heading != last {
			fmt.Fprintf(w, "\n%s\n", text.OneLine(heading+c.gapBefore(s)))
		}
		last = heading
		printFigures(w, leading(s.Figures))
	}
	if len(h.Overall) > 0 {
		fmt.Fprintf(w, "\n%s\n", text.OneLine(c.overallTitle()))
		printFigures(w, bySeries(h.Overall))
	}
	fmt.Fprintf(w, "\nPage: %s\n", page)
	return w.Flush()
}

// gapBefore says if a step may have come with a commit that was not measured.
func (c chronicle) gapBefore(s analysis.Shift) string {
	before, after := c.byName[s.After].Commit, c.byName[s.At].Commit
	if s.Kind != analysis.Step || before == nil || after == nil || before.Depth == 0 || after.Depth <= before.Depth+1 {
		return ""
	}
	return " (or at another commit since " + c.label(s.After) + ")"
}

func (c chronicle) overallTitle() string {
	return fmt.Sprintf("In all, from %s to %s", c.label(c.Since), c.newest())
}

// tables returns that of the changes and that of the overall difference, each with the figures that choose picks.
func (c chronicle) tables(choose func([]analysis.Change) []analysis.Change) []table {
	changes := table{Title: "Changes", Prose: true}
	changes.Header = []string{"at", "kind", "change", "verdict", "series", "subject"}
	for _, s := range c.Changes {
		for _, figure := range choose(s.Figures) {
			changes.Rows = append(changes.Rows, []string{
				c.place(s) + c.gapBefore(s), string(s.Kind), changeWords(figure), changeTag(figure),
				figure.Series, s.Subject,
			})
		}
	}
	overall := table{Title: c.overallTitle(), Prose: true, Header: []string{"change", "verdict", "series"}}
	for _, figure := range choose(c.Overall) {
		overall.Rows = append(overall.Rows, []string{changeWords(figure), changeTag(figure), figure.Series})
	}
	return slices.DeleteFunc([]table{changes.dropEmptyColumns(), overall}, func(t table) bool { return t.Rows == nil })
}

// PrintHistoryMarkdown is PrintHistory for the page of a CI job. It includes the warnings.
func PrintHistoryMarkdown(out io.Writer, h analysis.History) error {
	w := bufio.NewWriter(out)
	c := newChronicle(h)
	word, rest, _ := strings.Cut(c.verdict(), ":")
	fmt.Fprintf(w, "**%s:**%s\n\n%s\n", word, markdown(rest), markdown(c.scope()))
	for _, t := range c.tables(bySeries) {
		writeMarkdownTable(w, t)
	}
	if len(h.Warnings) > 0 {
		fmt.Fprintf(w, "\nWarnings:\n\n- %s\n", strings.Join(escaped(h.Warnings, markdown), "\n- "))
	}
	return w.Flush()
}

// TestLine gives a bisection's verdict on one commit.
func TestLine(t analysis.Test) string {
	line := fmt.Sprintf("  %s  %-9s  %s", t.Short(), t.Verdict, t.Subject)
	if t.Cause != "" {
		line += " (" + t.Cause + ")"
	}
	return text.OneLine(line)
}

// PrintBisection says what has changed between the two ends, and which commit brought that.
func PrintBisection(out io.Writer, b analysis.Bisection) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "From %s to %s\n", b.Tests[0].Short(), b.Tests[1].Short())
	printFigures(w, bySeries(b.Changes))
	if b.FirstBad != "" {
		fmt.Fprintf(w, "\nThe first bad commit is %s: %s\n", b.FirstBad, text.OneLine(b.Candidates[0].Subject))
	} else {
		fmt.Fprintf(w, "\nWhat remains is a range. The first bad commit is one of these %d:\n", len(b.Candidates))
		for _, c := range b.Candidates {
			t := analysis.Test{Commit: c, Verdict: "not tried"}
			if i := slices.IndexFunc(b.Tests, func(t analysis.Test) bool { return t.Hash == c.Hash }); i >= 0 {
				t = b.Tests[i]
			}
			fmt.Fprintln(w, TestLine(t))
		}
	}
	if b.Share < 0.7 {
		fmt.Fprintf(w, "That brought about %.0f%% of the change, so other commits have added to it. "+
			"To see them all, use run --commits.\n", 100*b.Share)
	}
	return w.Flush()
}
