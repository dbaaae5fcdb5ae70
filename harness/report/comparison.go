package report

import (
	"bufio"
	"fmt"
	"io"

	"lpscale/harness/analysis"
	"lpscale/internal/text"
)

// PrintComparison shows what moved, and the verdict.
func PrintComparison(out io.Writer, c analysis.Comparison) error {
	w := bufio.NewWriter(out)
	series, regressions := "", 0
	for _, change := range c.Changes {
		if change.Series != series {
			series = change.Series
			fmt.Fprintln(w, text.OneLine(series))
		}
		tag := "moved"
		if change.Regression {
			tag = "REGRESSION"
			regressions++
		}
		fmt.Fprintf(w, "  %-10s  %s\n", tag, describe(change))
	}
	tolerance := percent(c.Tolerance)
	if c.Passed {
		points := text.Count(c.Compared, "point")
		fmt.Fprintf(w, "Passed: over %s, nothing fell beyond the noise and the tolerance of %s.\n", points, tolerance)
	} else {
		fmt.Fprintf(w, "Failed: %s, at a tolerance of %s.\n", text.Count(regressions, "regression"), tolerance)
	}
	return w.Flush()
}

func describe(c analysis.Change) string {
	at, show := "", ratio
	if c.Workers > 0 {
		at = fmt.Sprint(" at L=", c.Workers)
	}
	switch c.Quantity {
	case analysis.PointMissing:
		return "the baseline's runs" + at + " are missing"
	case analysis.PointFailed:
		return "runs" + at + " failed"
	case analysis.BoundaryMoved:
		show = fullPrecision
	case analysis.EfficiencyMoved:
		show = percent
	case analysis.BaseTimeMoved:
		show = seconds
	}
	change := 100 * (c.Current/c.Baseline - 1)
	return fmt.Sprintf("%s%s: %s, was %s (%+.1f%%)", c.Quantity, at, show(c.Current), show(c.Baseline), change)
}
