package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
)

// versusTables compare series by their times, count by count.
func versusTables(s analysis.Summary) []table {
	var tables []table
	names := newNaming(s.Series)
	for _, v := range s.Comparisons {
		series, a, b := names.pair(v)
		t := table{Title: a + " against " + b, Lead: versusSentence(v, names)}
		if context := names.context(v); context != "" {
			t.Title += ", for " + context
		}
		t.Header = []string{countHeader(series), markPredicted(series, "times as fast"), "95% interval", "verdict"}
		for _, p := range v.Points {
			row := []string{strconv.Itoa(p.Workers), ratio(p.Ratio), "", cmp.Or(string(p.Verdict), "within the noise")}
			if p.Low < p.High {
				row[2] = ratio(p.Low) + "–" + ratio(p.High)
			}
			if p.Bound {
				row[1] = map[analysis.Direction]string{analysis.Faster: "≥ ", analysis.Slower: "≤ "}[p.Verdict] + row[1]
			}
			t.Rows = append(t.Rows, row)
		}
		tables = append(tables, t.dropEmptyColumns())
	}
	return tables
}

// versusSentence says which of two series is faster, and where.
func versusSentence(v analysis.Versus, names naming) string {
	s, a, b := names.pair(v)
	is := " is "
	if v.Predicted {
		is = " is predicted to be "
	}
	every, end := "every count", "."
	if v.Partial {
		every = "every count that can be compared"
		if best, _ := s.Point(s.Boundary.Workers); !best.Bound && !s.Weak {
			end = fmt.Sprintf(". The best %s is that of %s, %s at %s.",
				markPredicted(s, resultName(s)), a, result(s, best), count(s, best.Workers))
		}
	}
	with := func(verdict analysis.Direction) []analysis.Advantage {
		return slices.DeleteFunc(slices.Clone(v.Points), func(p analysis.Advantage) bool {
			return p.Verdict != verdict
		})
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
		times := fmt.Sprintf("%.3g×", max(faster[0].Ratio, 1/faster[0].Ratio))
		if faster[0].Bound {
			times = "at least " + times
		}
		return a + is + times + " as fast as " + b + "."
	case len(faster) == 0:
		return fmt.Sprintf("%s and %s differ by no more than the noise at %s%s", b, a, every, end)
	case len(v.Crossovers) > 1:
		return fmt.Sprintf("%s and %s cross %d times: %[1]s%[4]sfaster at %[5]d counts and slower at %[6]d%[7]s",
			a, b, len(v.Crossovers), is, len(faster), len(slower), end)
	case len(v.Crossovers) == 1:
		return fmt.Sprintf("%s%sfaster than %s up to %s (%s), and slower from %s (%s): "+
			"the crossover lies between them%s",
			a, is, b, count(s, v.Crossovers[0][0]), advantages(s, faster),
			count(s, v.Crossovers[0][1]), advantages(s, slower), end)
	case len(faster) < len(v.Points):
		return fmt.Sprintf("%s%sfaster than %s at %d of %d counts (%s), and within the noise at the rest%s",
			a, is, b, len(faster), len(v.Points), advantages(s, faster), end)
	default:
		return fmt.Sprintf("%s%sfaster than %s at %s: %s%s", a, is, b, every, advantages(s, faster), end)
	}
}

// advantages gives the least and the greatest factor between two series at some counts.
func advantages(s analysis.Series, points []analysis.Advantage) string {
	factor := func(p analysis.Advantage) float64 { return max(p.Ratio, 1/p.Ratio) }
	byFactor := func(a, b analysis.Advantage) int { return cmp.Compare(factor(a), factor(b)) }
	ends := []analysis.Advantage{slices.MinFunc(points, byFactor), slices.MaxFunc(points, byFactor)}
	slices.SortFunc(ends, func(a, b analysis.Advantage) int { return a.Workers - b.Workers })
	var parts []string
	for _, p := range slices.Compact(ends) {
		part := fmt.Sprintf("%.3g× at %s", factor(p), count(s, p.Workers))
		if p.Bound {
			part = "≥ " + part
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}
