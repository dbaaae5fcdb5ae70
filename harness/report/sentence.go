package report

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
)

// finding is what a report leads with, on one series or on two.
type finding struct {
	Subject string
	Lines   []string
}

// maxLeadingComparisons is how many comparisons a report leads with. All are among its tables.
const maxLeadingComparisons = 4

// findings returns the sentences that a report opens with. Beside an overview, each series' own stand above its table.
func findings(s analysis.Summary) []finding {
	var all []finding
	names := newNaming(s.Series)
	for i, v := range s.Comparisons {
		if s.Benchmark != nil && len(s.Comparisons) > maxLeadingComparisons {
			break // a few of them would say less than the benchmark does
		}
		if i == 0 {
			all = append(all, finding{Subject: "Which is faster"})
		}
		if i == maxLeadingComparisons {
			all[0].Lines = append(all[0].Lines, fmt.Sprintf("The report's tables have %d more.", len(s.Comparisons)-i))
			break
		}
		line := versusSentence(v, names)
		if context := names.context(v); context != "" {
			line = "For " + context + ": " + line
		}
		all[0].Lines = append(all[0].Lines, line)
	}
	if !hasOverview(s) {
		costs := costUnit(s.Series...)
		for _, series := range s.Series {
			all = append(all, finding{Subject: series.Label(), Lines: sentences(series, costs.of(series))})
		}
	}
	all = slices.Concat(all, growthFindings(s), predictionFindings(s))
	if s.Spending != nil {
		all = append(all, finding{Subject: "Node-hours", Lines: spendingSentences(s.Spending)})
	}
	if s.Readings != nil {
		all = append(all, finding{Subject: "Columns", Lines: s.Readings})
	}
	return all
}

// sentences says in plain words what a series shows.
func sentences(s analysis.Series, u unit) []string {
	if s.Boundary == nil || len(s.Points) == 0 {
		return []string{"No verified run."}
	}
	only := s.Points[0]
	time := "The " + markPredicted(s, resultName(s))
	switch {
	case s.IsSequential():
		return []string{fmt.Sprintf("%s of this sequential solver is %s%s s.",
			time, atLeast(only), seconds(only.Seconds))}
	case onlyBounds(s):
		return []string{fmt.Sprintf("The runs timed out at every count, so nothing is known of the speedup. "+
			"%s at %s is %s.", time, count(s, only.Workers), result(s, only))}
	case len(s.Points) == 1:
		line := fmt.Sprintf("%s at %s is %s", time, count(s, only.Workers), result(s, only))
		return []string{line + "; one worker count shows no scaling."}
	}
	lines := []string{recommendation(s, u), scaling(s), limit(s)}
	if y := s.Yardstick; y.IsUnbeaten() {
		lines = append(lines, fmt.Sprintf("No count beats the sequential %s, whose %s is %s.",
			strings.TrimPrefix(y.Solver, "the sequential "), markPredicted(s, resultName(s)),
			result(s, analysis.Point{Seconds: y.Seconds})))
	}
	if slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return p.Bound }) {
		lines = append(lines, "Some times are only lower bounds, as runs timed out.")
	}
	if i := slices.IndexFunc(s.Points, func(p analysis.Point) bool { return p.Oversubscribed }); i >= 0 {
		lines = append(lines, fmt.Sprintf("Some counts were oversubscribed, so a loss from %s on may be "+
			"the machine's limit and not the solver's, and is not taken for a peak.", count(s, s.Points[i].Workers)))
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

// scaling says where the speedup ends.
func scaling(s analysis.Series) string {
	b := s.Boundary
	subject := "Speedup"
	if s.Predicted {
		subject = "Predicted speedup"
	}
	last := s.Points[len(s.Points)-1]
	if s.Weak {
		return fmt.Sprintf("The %s is %s at %s, the last count tried.",
			markPredicted(s, "weak-scaling efficiency"), bounded(s, last, percent(last.Efficiency)),
			count(s, last.Workers))
	}
	last = s.LastReal()
	peak, _ := s.Point(b.Workers)
	gain := bounded(s, peak, ratio(shownSpeedup(s, b.Speedup))) + "×" + overBase(s)
	fall := fmt.Sprintf("%.0f%% longer", 100*(last.Seconds/peak.Seconds-1))
	if last.Seconds >= 1.995*peak.Seconds {
		fall = fmt.Sprintf("%.3g times as long", last.Seconds/peak.Seconds)
	} else if last.Seconds < 1.02*peak.Seconds {
		fall = percent(last.Seconds/peak.Seconds-1) + " longer"
	}
	fall = "a run takes " + atLeast(last) + fall
	if s.Unit != "" {
		fall = fmt.Sprintf("the rate is %.2g%% lower", 100*(1-last.Rate/peak.Rate))
	}
	switch {
	case s.BasePoint().Bound:
		return "The speedup is not known, as the base time is only a bound."
	case b.Knee == s.Points[0].Workers && b.Knee < last.Workers && last.Seconds < 1.02*peak.Seconds &&
		(b.Reached || s.Deterministic):
		return fmt.Sprintf("%s is flat from %s to %s: more workers gain under 5%%.",
			subject, count(s, b.Knee), count(s, last.Workers))
	case b.Reached && b.Workers == s.Points[0].Workers:
		return fmt.Sprintf("%s peaks at %s, the smallest count; at %s %s.",
			subject, count(s, b.Workers), count(s, last.Workers), fall)
	case b.Reached:
		return fmt.Sprintf("%s peaks at %s (%s); at %s %s.",
			subject, count(s, b.Workers), gain, count(s, last.Workers), fall)
	case last.Speedup < 0.95*b.Speedup:
		return fmt.Sprintf("%s has no peak beyond the noise up to %s; "+
			"it is highest at %s (%s), and flat from %s within that noise.",
			subject, count(s, last.Workers), count(s, b.Workers), gain, count(s, b.Knee))
	case b.Knee < last.Workers:
		return fmt.Sprintf("%s has no peak up to %s; flat from %s, at up to %s.",
			subject, count(s, last.Workers), count(s, b.Knee), gain)
	case s.LeastBoundary() < last.Workers:
		return fmt.Sprintf("%s has no peak up to %s (%s). As %s is within the noise of that, the boundary is ≥ %d.",
			subject, count(s, last.Workers), gain, count(s, s.LeastBoundary()), s.LeastBoundary())
	default:
		return fmt.Sprintf("%s has no peak up to %s (%s), so the boundary is ≥ %d.",
			subject, count(s, last.Workers), gain, s.LeastBoundary())
	}
}

// limit names the largest loss at the boundary.
func limit(s analysis.Series) string {
	p, name, share := largestLoss(s)
	if name == "" {
		return ""
	}
	return fmt.Sprintf("The largest loss at %s is %s: %.0f%% of the %s.",
		count(s, p.Workers), name, 100*share, markPredicted(s, "time"))
}

// largestLoss returns the point at the boundary, and the name and share of what takes most of its time besides
// computing. The name is empty if that is not known.
func largestLoss(s analysis.Series) (p analysis.Point, name string, share float64) {
	p, _ = s.Point(s.Boundary.Workers)
	if s.Boundary.Workers == s.Points[0].Workers {
		p = s.Points[1] // nothing is lost at the base
	}
	if p.Breakdown == nil {
		return p, "", 0
	}
	name, share = p.Breakdown.LargestLoss()
	if share < 0.005 {
		return p, "", 0
	}
	return p, name, share
}
