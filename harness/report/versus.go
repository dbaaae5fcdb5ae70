package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/document"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// maxLeadingComparisons is how many comparisons a report leads with. All are among its tables.
const maxLeadingComparisons = 4

// comparison is two series that are compared, with short names for both.
type comparison struct {
	analysis.Versus
	// fastest is the series with the shortest time, and name is its name.
	fastest         analysis.Series
	name, otherName string
	// context names what the two share and some other series do not.
	context string
}

// comparisons returns the first few comparisons of the summary.
func (b *builder) comparisons(most int) (all []comparison) {
	_, common := differences(b.Series)
	for _, v := range b.Comparisons[:min(most, len(b.Comparisons))] {
		pair := []analysis.Series{b.byLabel[v.Series], b.byLabel[v.Other]}
		own, shared := differences(pair)
		for i, s := range pair { // only its key tells such a series from another of the report
			isLost := func(d dimension.Dimension) bool { return d.Key == dimension.Key && !slices.Contains(own[i], d) }
			own[i] = append(own[i], s.DimensionList.Where(isLost)...)
		}
		all = append(all, comparison{
			Versus:    v,
			fastest:   b.byLabel[v.Series],
			name:      cmp.Or(inSentence(own[0]), v.Series),
			otherName: cmp.Or(inSentence(own[1]), v.Other),
			context:   shared.Where(func(d dimension.Dimension) bool { return !slices.Contains(common, d) }).String(),
		})
	}
	return all
}

// addComparisonSentences says which series are faster.
func (b *builder) addComparisonSentences() {
	left := len(b.Comparisons) - maxLeadingComparisons
	if left > 0 && b.Benchmark != nil {
		return // a few of them would say less than the benchmark does
	}
	var lines []string
	for _, c := range b.comparisons(maxLeadingComparisons) {
		if c.context == "" {
			lines = append(lines, c.sentence())
		} else {
			lines = append(lines, "For "+c.context+": "+c.sentence())
		}
	}
	if left > 0 {
		lines = append(lines, fmt.Sprintf("The report's tables have %d more.", left))
	}
	b.addFinding(document.Finding, "Which is faster", lines...)
}

// addComparisonTables compares series by their times, count by count.
func (b *builder) addComparisonTables() {
	for _, c := range b.comparisons(len(b.Comparisons)) {
		t := document.Table{Title: c.name + " against " + c.otherName, Lead: c.sentence(), IsFolded: b.hasOverview()}
		if c.context != "" {
			t.Title += ", for " + c.context
		}
		s := c.fastest
		t.Header = []string{noun(s).Header(), origin(s).Noun("times as fast"), "95% interval", "verdict"}
		for _, p := range c.Points {
			t.AddRow(document.Int(p.Workers),
				document.Ratio(p.Ratio).
					AtLeast(p.Bound && p.Verdict == analysis.Faster).
					AtMost(p.Bound && p.Verdict == analysis.Slower),
				document.Interval(document.Ratio(p.Low), document.Ratio(p.High)),
				document.Text(cmp.Or(string(p.Verdict), "within the noise")))
		}
		b.addTables(document.Appendix, t.DropEmptyColumns())
	}
}

// sentence says which of the two series is faster, and where.
func (c comparison) sentence() string {
	s, a, b := c.fastest, c.name, c.otherName
	is := " " + origin(s).Is() + " "
	every, end := "every count", "."
	if c.Partial {
		every = "every count that can be compared"
		if best, _ := s.Point(s.Boundary.Workers); !best.Bound && !s.Weak {
			end = fmt.Sprintf(". The best %s is that of %s, %s at %s.",
				origin(s).Noun(resultName(s)), a, result(s, best), count(s, best.Workers))
		}
	}
	with := func(verdict analysis.Direction) []analysis.Advantage {
		return list.Filter(c.Points, func(p analysis.Advantage) bool { return p.Verdict == verdict })
	}
	faster := with(analysis.Faster)
	slower := with(analysis.Slower)
	if len(faster) == 0 || len(slower) > 0 && slower[0].Workers < faster[0].Workers {
		a, b, faster, slower = b, a, slower, faster
	}
	switch {
	case s.IsSequential() && len(faster) == 0:
		return fmt.Sprintf("%s and %s differ by no more than the noise.", b, a)
	case s.IsSequential():
		times := text.Brief(factor(faster[0])) + "×"
		if faster[0].Bound {
			times = "at least " + times
		}
		return a + is + times + " as fast as " + b + "."
	case len(faster) == 0:
		return fmt.Sprintf("%s and %s differ by no more than the noise at %s%s", b, a, every, end)
	case len(c.Crossovers) > 1:
		return fmt.Sprintf("%s and %s cross %d times: %[1]s%[4]sfaster at %[5]d counts and slower at %[6]d%[7]s",
			a, b, len(c.Crossovers), is, len(faster), len(slower), end)
	case len(c.Crossovers) == 1:
		return fmt.Sprintf("%s%sfaster than %s up to %s (%s), and slower from %s (%s): "+
			"the crossover lies between them%s",
			a, is, b, count(s, c.Crossovers[0][0]), advantages(s, faster),
			count(s, c.Crossovers[0][1]), advantages(s, slower), end)
	case len(faster) < len(c.Points):
		return fmt.Sprintf("%s%sfaster than %s at %d of %d counts (%s), and within the noise at the rest%s",
			a, is, b, len(faster), len(c.Points), advantages(s, faster), end)
	default:
		return fmt.Sprintf("%s%sfaster than %s at %s: %s%s", a, is, b, every, advantages(s, faster), end)
	}
}

// advantages gives the least and the greatest factor between two series at some counts.
func advantages(s analysis.Series, points []analysis.Advantage) string {
	byFactor := func(a, b analysis.Advantage) int { return cmp.Compare(factor(a), factor(b)) }
	ends := []analysis.Advantage{slices.MinFunc(points, byFactor), slices.MaxFunc(points, byFactor)}
	slices.SortFunc(ends, func(a, b analysis.Advantage) int { return a.Workers - b.Workers })
	var parts []string
	for _, p := range slices.Compact(ends) {
		parts = append(parts, fmt.Sprintf("%s× at %s", document.Brief(factor(p)).AtLeast(p.Bound), count(s, p.Workers)))
	}
	return strings.Join(parts, ", ")
}

// factor returns how many times as fast the faster of two series is.
func factor(p analysis.Advantage) float64 { return max(p.Ratio, 1/p.Ratio) }
