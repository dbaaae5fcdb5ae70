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
		series, a, b := names.pair(v.Series, v.Other)
		t := table{Title: a + " against " + b, Lead: versusSentence(v, names)}
		if context := names.context(v.Series, v.Other); context != "" {
			t.Title += ", for " + context
		}
		t.Header = []string{countHeader(series), markPredicted(series, "times as fast"), "95% interval", "verdict"}
		for _, p := range v.Points {
			row := []string{strconv.Itoa(p.Workers), ratio(p.Ratio), "", cmp.Or(string(p.Verdict), "within the noise")}
			if p.Low < p.High {
				row[2] = ratio(p.Low) + "–" + ratio(p.High)
			}
			t.Rows = append(t.Rows, row)
		}
		tables = append(tables, t.dropEmptyColumns())
	}
	return tables
}

// versusSentence says which of two series is faster, and where.
func versusSentence(v analysis.Versus, names naming) string {
	s, a, b := names.pair(v.Series, v.Other)
	is := " is "
	if v.Predicted {
		is = " is predicted to be "
	}
	with := func(verdict analysis.Direction) []analysis.Advantage {
		return slices.DeleteFunc(slices.Clone(v.Points), func(p analysis.Advantage) bool {
			return p.Verdict != verdict
		})
	}
	faster := with(analysis.Faster)
	slower := with(analysis.Slower)
	switch {
	case len(faster)+len(slower) == 0:
		return fmt.Sprintf("%s%sas fast as %s at every count, within the noise.", a, is, b)
	case len(v.Crossovers) > 0:
		if slower[0].Workers < faster[0].Workers {
			a, b, faster, slower = b, a, slower, faster
		}
		cross := v.Crossovers[0]
		out := fmt.Sprintf("%s%sfaster than %s up to %s (%s), but takes %.3g times as long at %s: ",
			a, is, b, count(s, cross[0]), advantages(s, faster[:1]), factor(slower[0]), count(s, cross[1]))
		out += "the crossover lies between them."
		if len(v.Crossovers) > 1 {
			out += fmt.Sprintf(" They cross again after %s.", count(s, v.Crossovers[1][0]))
		}
		return out
	case len(faster) == 0:
		a, b, faster = b, a, slower
	}
	where := "at every count"
	if len(faster) < len(v.Points) {
		where = fmt.Sprintf("at %d of %d counts, and as fast at the rest", len(faster), len(v.Points))
	}
	return fmt.Sprintf("%s%sfaster than %s %s: %s.", a, is, b, where, advantages(s, faster))
}

// factor returns how many times as long the slower of two series takes.
func factor(p analysis.Advantage) float64 { return max(p.Ratio, 1/p.Ratio) }

// advantages gives the factor between two series at the first and the last of some counts.
func advantages(s analysis.Series, points []analysis.Advantage) string {
	var parts []string
	for _, p := range slices.Compact([]analysis.Advantage{points[0], points[len(points)-1]}) {
		parts = append(parts, fmt.Sprintf("%.3g× at %s", factor(p), count(s, p.Workers)))
	}
	return strings.Join(parts, ", ")
}
