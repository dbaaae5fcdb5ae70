package report

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// This file words the changes that a check, a history and a bisection list.

func isRegression(c analysis.Change) bool { return c.Regression }

// changeTable has a row for each change. newer names the results that were compared with earlier ones.
func changeTable(title string, changes []analysis.Change, newer string) document.Table {
	t := document.Table{Title: title, Layout: document.Grouped, Header: []string{"series", "verdict", "change"}}
	for _, c := range changes {
		series, tag := c.Series, "moved"
		if c.BaselineSeries != "" {
			series += ", against the baseline's " + c.BaselineSeries
		}
		if c.Regression {
			tag = "REGRESSION"
		} else if c.Unconfirmed {
			tag = "unsure"
		}
		t.AddRow(document.Text(series), document.Text(tag), document.Text(changeWords(c, newer)))
	}
	return t
}

// changeWords names the figure that has changed, and gives its values if it has any.
func changeWords(c analysis.Change, newer string) string {
	name, at, unit := string(c.Quantity), "", ""
	if c.Workers > 0 {
		at = " at " + text.Noun(c.Counts).Count(c.Workers)
	}
	format, size := text.Precise, 1.0
	switch c.Quantity {
	case analysis.PointMissing:
		if c.Metric != "" {
			return c.Metric + at + " was not measured"
		}
		return "the earlier runs" + at + " are missing from " + newer
	case analysis.PointFailed:
		return "runs" + at + " failed"
	case analysis.MetricMoved, analysis.MeanMetricMoved:
		name, format = c.Metric, text.Amount
		if c.Quantity == analysis.MeanMetricMoved {
			name = "mean " + name
		}
		unit, size = shownUnit(metric.Metric{Name: c.Metric, Unit: c.Unit})
	case analysis.BoundaryMoved:
		format, unit = text.Exact, c.Counts
	case analysis.PeakMoved:
		// As in a report, the speedup is the gain over the base.
		name += overCount(text.Noun(c.Counts), c.Base)
		format = func(v float64) string { return text.Ratio(curve.Gain(v, max(c.Base, 1))) }
	case analysis.EfficiencyMoved, analysis.MeanEfficiencyMoved:
		format = text.Percent
	case analysis.RateMoved, analysis.MeanRateMoved:
		unit = c.Unit
	}
	value := func(v float64) string { return strings.TrimSpace(format(v/size) + " " + unit) }
	by := "from 0"
	if c.Baseline != 0 {
		by = text.SignedPercent(c.Current/c.Baseline - 1)
	}
	words := fmt.Sprintf("%s%s: %s, was %s (%s)", name, at, value(c.Current), value(c.Baseline), by)
	if c.IsAtLastCount {
		words += "; " + value(max(c.Current, c.Baseline)) + " is the last count, and so a lower bound"
	}
	return words
}

// mainChanges returns the few changes that say most of each series and metric. Those are the changes of whole curves,
// unless there are none or they would hide a regression.
func mainChanges(changes []analysis.Change) (all []analysis.Change) {
	for _, own := range list.Group(changes, func(c analysis.Change) string { return c.Series + c.Metric }) {
		whole := list.Filter(own, func(c analysis.Change) bool { return c.Workers == 0 })
		if len(whole) == 0 || slices.ContainsFunc(own, isRegression) && !slices.ContainsFunc(whole, isRegression) {
			whole = own
		}
		all = append(all, whole...)
	}
	return all
}
