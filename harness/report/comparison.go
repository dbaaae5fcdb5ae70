package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/metric"
	"lpscale/internal/text"
)

// PrintComparison shows what moved, and the verdict.
func PrintComparison(out io.Writer, c analysis.Comparison) error {
	w := bufio.NewWriter(out)
	for _, reading := range c.Readings {
		fmt.Fprintln(w, text.OneLine(reading))
	}
	series := ""
	for _, change := range c.Changes {
		if seriesCell(change) != series {
			series = seriesCell(change)
			fmt.Fprintln(w, text.OneLine(series))
		}
		figure, now, before, percent := changeCells(change)
		if now != "" {
			figure += fmt.Sprintf(": %s, was %s (%s)", now, before, percent)
		}
		fmt.Fprintf(w, "  %-10s  %s\n", changeTag(change), figure)
	}
	fmt.Fprintln(w, verdict(c))
	return w.Flush()
}

// PrintComparisonMarkdown is PrintComparison for a pull request. It includes the warnings.
func PrintComparisonMarkdown(out io.Writer, c analysis.Comparison) error {
	w := bufio.NewWriter(out)
	word, rest, _ := strings.Cut(verdict(c), ":")
	fmt.Fprintf(w, "**%s:**%s\n", word, markdown(rest))
	fmt.Fprint(w, "\n| series | figure | baseline | current | change | verdict |\n|---|---|---:|---:|---:|---|\n")
	for _, change := range c.Changes {
		figure, now, before, percent := changeCells(change)
		row := []string{seriesCell(change), figure, before, now, percent, changeTag(change)}
		fmt.Fprintf(w, "| %s |\n", strings.Join(escaped(row, markdown), " | "))
	}
	if len(c.Changes) == 0 {
		cells := "within noise and tolerance | unchanged"
		if c.Unsettled {
			cells = "none confirmed | inconclusive"
		} else if c.Inconclusive {
			cells = "within noise and tolerance | inconclusive"
		}
		fmt.Fprintf(w, "| all | %s | | | %s |\n", text.Count(c.Compared, "point"), cells)
	}
	for _, reading := range c.Readings {
		fmt.Fprintf(w, "\n%s\n", markdown(reading))
	}
	if len(c.Warnings) > 0 {
		fmt.Fprintf(w, "\nWarnings:\n\n- %s\n", strings.Join(escaped(c.Warnings, markdown), "\n- "))
	}
	return w.Flush()
}

func seriesCell(c analysis.Change) string {
	if c.BaselineSeries == "" {
		return c.Series
	}
	return c.Series + ", against the baseline's " + c.BaselineSeries
}

func changeTag(c analysis.Change) string {
	switch {
	case c.Regression:
		return "REGRESSION"
	case c.Unconfirmed:
		return "unsure"
	}
	return "moved"
}

// changeCells names the figure that changed, and formats its values if it has any.
func changeCells(c analysis.Change) (figure, now, before, change string) {
	at, show := "", ratio
	name := string(c.Quantity)
	if c.Workers > 0 {
		at = fmt.Sprint(" at L=", c.Workers)
	}
	switch c.Quantity {
	case analysis.MetricMoved, analysis.MeanMetricMoved:
		name = strings.Replace(name, "metric", c.Metric, 1)
		show = func(v float64) string { return strings.TrimSpace(number(v) + " " + c.Unit) }
		if c.Metric == metric.PeakMemory.Name {
			show = func(v float64) string { return number(v/(1<<20)) + " MiB" }
		}
	case analysis.PointMissing:
		if c.Metric != "" {
			return c.Metric + at + " was not measured", "", "", ""
		}
		return "the baseline's runs" + at + " are missing from the current results", "", "", ""
	case analysis.PointFailed:
		return "runs" + at + " failed", "", "", ""
	case analysis.BoundaryMoved:
		show = fullPrecision
	case analysis.EfficiencyMoved, analysis.MeanEfficiencyMoved:
		show = percent
	case analysis.BaseTimeMoved, analysis.TimeMoved, analysis.MeanTimeMoved:
		show = seconds
	case analysis.RateMoved, analysis.MeanRateMoved:
		show = func(v float64) string { return seconds(v) + " " + c.Unit }
	}
	change = fmt.Sprintf("%+.1f%%", 100*(c.Current/c.Baseline-1))
	if c.Baseline == 0 {
		change = "from 0"
	}
	return name + at, show(c.Current), show(c.Baseline), change
}

// verdict sums up a comparison. It starts with one word and a colon.
func verdict(c analysis.Comparison) string {
	regressions := 0
	for _, change := range c.Changes {
		if change.Regression {
			regressions++
		}
	}
	although := ""
	if c.EveryCount == analysis.Faster && regressions > 0 || c.EveryCount == analysis.Slower && regressions == 0 {
		although = fmt.Sprintf(", although %s at every count", c.EveryCount)
	}
	if although == "" && regressions == 0 && slices.ContainsFunc(c.Changes, isSlowdown) {
		although = ", although slower at some counts"
	}
	tolerance := percent(c.Tolerance)
	if regressions > 0 {
		return fmt.Sprintf("Failed: %s, at a tolerance of %s%s.",
			text.Count(regressions, "regression"), tolerance, although)
	}
	if !c.Passed {
		return fmt.Sprintf("Failed: the check is inconclusive, which --strict does not accept.%s", sensitivity(c))
	}
	if slices.ContainsFunc(c.Changes, func(ch analysis.Change) bool { return ch.Unconfirmed }) {
		return "Passed: no regression is confirmed. The check is inconclusive, as what got worse may be outliers." +
			sensitivity(c)
	}
	if c.Unsettled {
		return fmt.Sprintf("Passed: over %s, no regression is confirmed%s. "+
			"The check is inconclusive, and its warnings say why.", text.Count(c.Compared, "point"), although)
	}
	figures := "nothing fell"
	if c.Gate == analysis.GateTime || c.Gate == analysis.GateBoth {
		figures = "nothing got worse"
	}
	if c.Metrics != nil {
		figures = "nothing that is gated, " + strings.Join(c.Metrics, " and ") + " included, got worse"
	}
	sentence := fmt.Sprintf("Passed: over %s, %s beyond the noise and the tolerance of %s%s.%s",
		text.Count(c.Compared, "point"), figures, tolerance, although, sensitivity(c))
	if c.Inconclusive {
		sentence += " The check is inconclusive: a change of twice the tolerance might have been missed."
	}
	return sentence
}

// isSlowdown reports whether a time has risen, or a rate has fallen.
func isSlowdown(c analysis.Change) bool {
	switch c.Quantity {
	case analysis.BaseTimeMoved, analysis.TimeMoved, analysis.MeanTimeMoved:
		return c.Current > c.Baseline
	case analysis.RateMoved, analysis.MeanRateMoved:
		return c.Current < c.Baseline
	default:
		return false
	}
}

// sensitivity is the sentence that says what a comparison could have caught, after a space.
func sensitivity(c analysis.Comparison) string {
	d := c.Detectable
	if d.AtOneCount == 0 {
		return ""
	}
	worse := "fall"
	if c.Gate == analysis.GateTime || c.Gate == analysis.GateBoth || c.Metrics != nil {
		worse = "change"
	}
	few := "one"
	if d.NeedsStreak {
		few = "three in a row"
	}
	return fmt.Sprintf(" The smallest %s that this would catch is %s at all counts, or %s at %s.",
		worse, percent(d.AtAllCounts), percent(d.AtOneCount), few)
}
