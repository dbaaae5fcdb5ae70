package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/internal/text"
)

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
