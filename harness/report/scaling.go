package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// hasSeveralCounts reports whether a series has more than one count, and so a speedup to show.
func hasSeveralCounts(s analysis.Series) bool { return len(s.Points) > 1 }

// hasCurve reports whether a series scales, and has some time that is more than a bound.
func hasCurve(s analysis.Series) bool { return hasSeveralCounts(s) && !onlyBounds(s) }

func onlyBounds(s analysis.Series) bool {
	return !slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return !p.Bound })
}

func isBound(p analysis.Point) bool { return p.Bound }

func isOversubscribed(p analysis.Point) bool { return p.Oversubscribed }

// The notes of a table whose boundaries are only bounds.
var (
	unreachedMark = document.Mark{Note: "A boundary with ≥ was not reached within the counts that were tried."}
	smallestMark  = document.Mark{Note: "A boundary with ≤ is at the smallest count that was tried."}
)

// boundaryCell is empty where a boundary would mean nothing.
func boundaryCell(s analysis.Series) cell {
	if !s.HasBoundary() {
		return cell{}
	}
	isOpen := !s.Boundary.Reached
	return document.Int(s.LeastBoundary()).
		AtLeast(isOpen).Marked(unreachedMark, isOpen).
		AtMost(peaksAtSmallest(s)).Marked(smallestMark, peaksAtSmallest(s))
}

// peaksAtSmallest reports whether the smallest count is the best, although there are smaller ones that were not tried.
func peaksAtSmallest(s analysis.Series) bool {
	return s.Boundary.Reached && s.Boundary.Workers == s.Points[0].Workers && s.Boundary.Workers > 1
}

func speedupCell(s analysis.Series, p analysis.Point) cell {
	return bounded(s, p, document.Ratio(shownSpeedup(s, p.Speedup)))
}

func efficiencyCell(s analysis.Series, p analysis.Point) cell {
	return bounded(s, p, document.Share(p.Efficiency))
}

// bounded marks a speedup or an efficiency that rests on a time which is only a bound.
func bounded(s analysis.Series, p analysis.Point, c cell) cell {
	switch base := s.BasePoint(); {
	case p.Workers == base.Workers:
		return c
	case p.Bound && base.Bound:
		return document.Text("unknown")
	default:
		return c.AtMost(p.Bound).AtLeast(base.Bound)
	}
}

// addSentences gives each series' count to ask for, its boundary and its largest loss.
func (b *builder) addSentences() {
	for _, s := range b.Series {
		b.addFinding(document.Answer, s.Label(), b.sentences(s)...)
	}
}

// sentences says in plain words what a series shows.
func (b *builder) sentences(s analysis.Series) []string {
	if s.Boundary == nil || len(s.Points) == 0 {
		return []string{"No verified run."}
	}
	first := s.Points[0]
	quantity := origin(s).Noun(resultName(s))
	firstResult := fmt.Sprintf("The %s at %s is %s", quantity, count(s, first.Workers), result(s, first))
	switch {
	case s.IsSequential():
		return []string{fmt.Sprintf("The %s of this sequential solver is %s.", quantity, result(s, first))}
	case onlyBounds(s):
		return []string{"The runs timed out at every count, so nothing is known of the speedup. " + firstResult + "."}
	case !hasSeveralCounts(s):
		return append([]string{firstResult + "; one worker count shows no scaling."}, b.failedCountsSentence(s)...)
	}
	lines := []string{recommendation(s, b.costs), scalingSentence(s)}
	if p, cause, share := largestLoss(s); cause != "" {
		lines = append(lines, fmt.Sprintf("The largest loss at %s is %s: %s of the %s.",
			count(s, p.Workers), cause, text.RoundPercent(share), origin(s).Noun("time")))
	}
	if y := s.Yardstick; y.IsUnbeaten() {
		rival := "the sequential " + y.Solver
		if s.Solver == "" { // a table names no solver
			rival = y.Solver
		}
		lines = append(lines, fmt.Sprintf("No count beats %s, whose %s is %s %s.",
			rival, quantity, resultCell(s, y.Seconds, false), s.Result().Unit))
	}
	if slices.ContainsFunc(s.Points, isBound) {
		lines = append(lines, "Some times are only lower bounds, as runs timed out.")
	}
	if i := slices.IndexFunc(s.Points, isOversubscribed); i >= 0 {
		lines = append(lines, fmt.Sprintf("Some counts were oversubscribed, so a loss from %s on may be "+
			"the machine's limit and not the solver's, and is not taken for a peak.", count(s, s.Points[i].Workers)))
	}
	return slices.DeleteFunc(append(lines, b.failedCountsSentence(s)...), func(line string) bool { return line == "" })
}

// maxFlatRatio is the ratio of two times from which no noise lets a speedup be called flat between them.
const maxFlatRatio = 1.25

// scalingSentence says where the speedup ends.
func scalingSentence(s analysis.Series) string {
	if s.Weak {
		last := s.Points[len(s.Points)-1]
		return fmt.Sprintf("The %s is %s at %s, the last count tried.",
			origin(s).Noun("weak-scaling efficiency"), efficiencyCell(s, last), count(s, last.Workers))
	}
	b := s.Boundary
	subject := capitalized(origin(s).Noun("speedup"))
	last := s.LastReal()
	peak, _ := s.Point(b.Workers)
	gain := speedupCell(s, peak).Then("×" + overBase(s))
	atPeak := count(s, b.Workers)
	atLast := count(s, last.Workers)
	atKnee := count(s, b.Knee)
	slowest := slices.MaxFunc(
		list.Filter(s.Points, func(p analysis.Point) bool { return p.Workers >= b.Knee && p.Workers <= last.Workers }),
		func(p, q analysis.Point) int { return cmp.Compare(p.Seconds, q.Seconds) })
	isFlat := slowest.Seconds < maxFlatRatio*peak.Seconds
	switch {
	case s.BasePoint().Bound:
		return "The speedup is not known, as the base time is only a bound."
	case b.Knee == s.Points[0].Workers && b.Knee < last.Workers && last.Seconds < 1.02*peak.Seconds &&
		isFlat && (b.Reached || s.Deterministic):
		return fmt.Sprintf("%s is flat from %s to %s: more workers gain under 5%%.", subject, atKnee, atLast)
	case b.Reached && b.Workers == s.Points[0].Workers:
		return fmt.Sprintf("%s peaks at %s, the smallest count; at %s %s.",
			subject, atPeak, atLast, fallWords(s, peak, last))
	case b.Reached:
		return fmt.Sprintf("%s peaks at %s (%s); at %s %s.", subject, atPeak, gain, atLast, fallWords(s, peak, last))
	case !isFlat:
		return fmt.Sprintf("%s has no clear peak up to %s; it is highest at %s (%s). At %s %s%s.", subject, atLast,
			atPeak, gain, count(s, slowest.Workers), fallWords(s, peak, slowest), disagreement(s, peak, slowest))
	case last.Speedup < 0.95*b.Speedup:
		return fmt.Sprintf("%s has no peak beyond the noise up to %s; "+
			"it is highest at %s (%s), and flat from %s within that noise.", subject, atLast, atPeak, gain, atKnee)
	case b.Knee < s.LeastBoundary():
		return fmt.Sprintf("%s has no peak up to %s (%s), so the boundary is %s; it gains under 5%% after %s.",
			subject, atLast, gain, boundaryCell(s), atKnee)
	case b.Knee < last.Workers:
		return fmt.Sprintf("%s has no peak up to %s; flat from %s, at up to %s.", subject, atLast, atKnee, gain)
	case s.LeastBoundary() < last.Workers:
		return fmt.Sprintf("%s has no peak up to %s (%s). As %s is within the noise of that, the boundary is %s.",
			subject, atLast, gain, count(s, s.LeastBoundary()), boundaryCell(s))
	default:
		return fmt.Sprintf("%s has no peak up to %s (%s), so the boundary is %s.",
			subject, atLast, gain, boundaryCell(s))
	}
}

// disagreement says that a slow point's runs disagree, if its best run is nearer to the peak than to its own median.
func disagreement(s analysis.Series, peak, slow analysis.Point) string {
	best := slices.Min(append([]float64{slow.Seconds}, slow.Samples...))
	if best/peak.Seconds >= slow.Seconds/best {
		return ""
	}
	return fmt.Sprintf(" in the median, but the runs there disagree: the best has %s %s",
		resultCell(s, best, false), s.Result().Unit)
}

// fallWords says how much worse the last point is than the peak.
func fallWords(s analysis.Series, peak, last analysis.Point) string {
	ratio := last.Seconds / peak.Seconds
	if s.Unit != "" {
		return "the rate is " + text.RoundPercent(1-1/ratio) + " lower"
	}
	longer := document.Text(text.RoundPercent(ratio-1) + " longer")
	if ratio >= 1.995 {
		longer = document.Brief(ratio).Then(" times as long")
	}
	return "a run takes " + longer.AtLeast(last.Bound).String()
}

func capitalized(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

// recommendation says which count to ask for, of those that were tried.
func recommendation(s analysis.Series, u costUnit) string {
	r := s.Recommended
	if r == nil {
		return ""
	}
	p, _ := s.Point(r.Workers)
	ask := "Ask for " + count(s, r.Workers)
	price := priceOf(s, p, u)
	threshold := text.BriefPercent(r.Threshold)
	efficiency := text.Percent(r.Efficiency) + " " + origin(s).Noun("efficiency")
	var sentence string
	switch isBase := r.Workers == s.Base.Workers; {
	case s.Weak && isBase:
		sentence = fmt.Sprintf("No count above %s that was tried keeps a %s of %s%s.",
			count(s, r.Workers), origin(s).Noun("weak-scaling efficiency"), threshold, coreClause(s))
	case s.Weak:
		sentence = fmt.Sprintf("Of the counts tried, %s is the largest that keeps a %s of %s%s%s: it has %s, %s.",
			count(s, r.Workers), origin(s).Noun("weak-scaling efficiency"), threshold, overBase(s), coreClause(s),
			text.Percent(r.Efficiency), price)
	case isBase:
		threshold += " efficiency"
		if r.ByNodes {
			threshold += " by nodes"
		}
		sentence = fmt.Sprintf("%s, %s: no larger count that was tried is clearly faster while it keeps %s%s.",
			ask, price, threshold, coreClause(s))
	case r.ByNodes:
		sentence = fmt.Sprintf("%s on %s: %s by nodes, which are paid for whole, %s.",
			ask, text.Count(p.Nodes, "node"), efficiency, price)
	default:
		sentence = fmt.Sprintf("%s: %s%s, %s.", ask, efficiency, overBase(s), price)
	}
	return sentence + gapSentence(s, r.Workers)
}

// priceOf gives a point's cost in what is paid for, or else its rate.
func priceOf(s analysis.Series, p analysis.Point, u costUnit) string {
	// Above the base, the sentence has called its efficiency predicted already.
	o := origin(s) && p.Workers <= s.Base.Workers
	switch {
	case s.Unit != "":
		return fmt.Sprintf("at a %s of %s", o.Noun("rate"), result(s, p))
	case s.Recommended.ByNodes:
		return fmt.Sprintf("at a cost of %s node-hours a run", text.Significant(p.NodeHours))
	default:
		return fmt.Sprintf("at a %s of %s %s a run",
			o.Noun("cost"), text.Significant(p.Cost/u.seconds), u.name(noun(s)))
	}
}

func coreClause(s analysis.Series) string {
	if slices.ContainsFunc(s.Points, isOversubscribed) {
		return " and a core for each worker"
	}
	return ""
}

// gapSentence names the counts that are worth measuring, where the next one that was tried is far above.
func gapSentence(s analysis.Series, workers int) string {
	i := slices.IndexFunc(s.Points, func(p analysis.Point) bool { return p.Workers > workers })
	if i < 0 || s.Points[i].Workers <= 4*workers || s.Points[i].Oversubscribed {
		return ""
	}
	next := s.Points[i].Workers
	middle := int(math.Round(math.Sqrt(float64(workers) * float64(next))))
	return fmt.Sprintf(" No count between %d and %d has a time, so a better one may lie there; measure %s next.",
		workers, next, count(s, middle))
}

// recommendedCell holds the count to ask for, if the series has one.
func recommendedCell(s analysis.Series) cell {
	return known(cmp.Or(s.Recommended, new(analysis.Recommendation)).Workers)
}
