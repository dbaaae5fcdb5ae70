package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// PrintComparison shows what moved, and the verdict.
func PrintComparison(out io.Writer, c analysis.Comparison) error {
	return document.Terminal(out, io.Discard, checkDocument(c))
}

// PrintComparisonMarkdown is PrintComparison for a pull request. It includes the warnings.
func PrintComparisonMarkdown(out io.Writer, c analysis.Comparison) error {
	return document.Markdown(out, checkDocument(c))
}

func checkDocument(c analysis.Comparison) (d document.Document) {
	document.Add(&d, document.Answer, verdict(c.Passed, checkSentences(c)...))
	for _, reading := range c.Readings {
		document.Add(&d, document.Answer, paragraph(reading))
	}
	document.Add(&d, document.Answer, changeTable("", c.Changes, "the current results"))
	d.Warn(c.Warnings...)
	return d
}

func paragraph(sentences ...string) document.Paragraph {
	return document.Paragraph{Sentences: sentences}
}

func verdict(hasPassed bool, sentences ...string) document.Paragraph {
	if hasPassed {
		return document.Paragraph{Verdict: "Passed", Sentences: sentences}
	}
	return document.Paragraph{Verdict: "Failed", Sentences: sentences}
}

// checkSentences sums up a comparison. The first sentence continues the verdict.
func checkSentences(c analysis.Comparison) []string {
	regressions := len(list.Filter(c.Changes, isRegression))
	although := ""
	if c.EveryCount == analysis.Faster && regressions > 0 || c.EveryCount == analysis.Slower && regressions == 0 {
		although = fmt.Sprintf(", although %s at every count", c.EveryCount)
	} else if regressions == 0 && slices.ContainsFunc(c.Changes, isSlowdown) {
		although = ", although slower at some counts"
	}
	tolerance := text.Percent(c.Tolerance)
	points := text.Count(c.Compared, "point")
	switch {
	case regressions > 0:
		count := text.Count(regressions, "regression")
		return []string{fmt.Sprintf("%s, at a tolerance of %s%s.", count, tolerance, although)}
	case !c.Passed:
		return withSensitivity(c, "the check is inconclusive, which --strict does not accept.")
	case slices.ContainsFunc(c.Changes, func(change analysis.Change) bool { return change.Unconfirmed }):
		return withSensitivity(c,
			"no regression is confirmed. The check is inconclusive, as what got worse may be outliers.")
	case c.Unsettled:
		return []string{
			fmt.Sprintf("over %s, no regression is confirmed%s.", points, although),
			"The check is inconclusive, and its warnings say why.",
		}
	}
	nothing := "nothing fell"
	if c.Metrics != nil {
		nothing = "nothing that is gated, " + strings.Join(c.Metrics, " and ") + " included, got worse"
	} else if gatesTime(c) {
		nothing = "nothing got worse"
	}
	sentences := withSensitivity(c,
		fmt.Sprintf("over %s, %s beyond the noise and the tolerance of %s%s.", points, nothing, tolerance, although))
	if c.Inconclusive {
		sentences = append(sentences, "The check is inconclusive: "+mightMiss)
	}
	return sentences
}

const mightMiss = "a change of twice the tolerance might have been missed."

func gatesTime(c analysis.Comparison) bool {
	return c.Gate == analysis.GateTime || c.Gate == analysis.GateBoth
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

// withSensitivity follows a sentence with the one that says what a comparison could have caught, if that is known.
func withSensitivity(c analysis.Comparison, sentence string) []string {
	d := c.Detectable
	if d.AtOneCount == 0 {
		return []string{sentence}
	}
	worse, few := "fall", "one"
	if gatesTime(c) || c.Metrics != nil {
		worse = "change"
	}
	if d.NeedsStreak {
		few = "three in a row"
	}
	return []string{sentence, fmt.Sprintf("The smallest %s that this would catch is %s at all counts, or %s at %s.",
		worse, text.Percent(d.AtAllCounts), text.Percent(d.AtOneCount), few)}
}
