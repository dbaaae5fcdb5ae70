package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/metric"
	"lpscale/internal/text"
)

// count writes a worker count in the series' own word: "128 nodes", or else "L=128".
func count(s analysis.Series, workers int) string {
	switch {
	case s.Counts == "":
		return fmt.Sprint("L=", workers)
	case workers == 1:
		return "1 " + singular(s.Counts)
	default:
		return fmt.Sprint(workers, " ", s.Counts)
	}
}

// resultName names what a series' speedups are taken from.
func resultName(s analysis.Series) string {
	return strings.Replace(s.Result().Name, "seconds", "time", 1)
}

// result writes a point's time or rate, with its unit.
func result(s analysis.Series, p analysis.Point) string {
	return atLeast(p) + seconds(s.Result().Cost(p.Seconds)) + " " + s.Result().Unit
}

// shownUnit returns a metric's name with the unit in which tables and plots show it, and the size of that unit.
func shownUnit(m metric.Metric) (label string, size float64) {
	switch {
	case m == metric.PeakMemory:
		return m.Name + " (MiB)", 1 << 20
	case m.Unit == "":
		return m.Name, 1
	default:
		return m.Name + " (" + m.Unit + ")", 1
	}
}

// number writes a value of any metric: a whole number as it is, and any other with four significant digits.
func number(v float64) string {
	switch {
	case math.Abs(v) >= 1e15:
		return strconv.FormatFloat(v, 'e', 3, 64)
	case v == math.Trunc(v):
		return strconv.FormatFloat(v, 'f', 0, 64)
	case v < 0:
		return "-" + seconds(-v)
	default:
		return seconds(v)
	}
}

// countHeader heads a column of counts.
func countHeader(s analysis.Series) string { return cmp.Or(s.Counts, "L") }

func singular(plural string) string {
	if plural == "processes" {
		return "process"
	}
	return strings.TrimSuffix(plural, "s")
}

// shownSpeedup returns the gain over the base. The stored speedup takes a base of L workers for L times
// as fast as one, which nobody has measured.
func shownSpeedup(s analysis.Series, speedup float64) float64 {
	return speedup / float64(s.Base.Workers)
}

// overBase qualifies a speedup or an efficiency whose base is not one worker.
func overBase(s analysis.Series) string {
	if s.Base == nil || s.Base.Workers == 1 {
		return ""
	}
	return " over " + count(s, s.Base.Workers)
}

// unit is a unit of cost, such as core-hours.
type unit struct {
	name    string
	seconds float64
}

// costUnit returns the unit in which the costs of some series read best, such as core-hours.
func costUnit(series ...analysis.Series) unit {
	noun := singular(cmp.Or(commonCounts(series), "workers"))
	isLong := func(s analysis.Series) bool { return len(s.Points) > 0 && s.Points[0].Cost >= 3600 }
	if slices.ContainsFunc(series, isLong) {
		return unit{name: noun + "-hours", seconds: 3600}
	}
	return unit{name: noun + "-seconds", seconds: 1}
}

// of returns the unit with a series' own noun. The unit of time stays, so that the costs of a report can be compared.
func (u unit) of(s analysis.Series) unit {
	_, time, _ := strings.Cut(u.name, "-")
	u.name = singular(cmp.Or(s.Counts, "workers")) + "-" + time
	return u
}

func (u unit) describe(cost float64) string { return text.Significant(cost/u.seconds) + " " + u.name }

// commonCounts returns the word that some series share for their counts, or nothing.
func commonCounts(series []analysis.Series) string {
	if curves := slices.DeleteFunc(slices.Clone(series), analysis.Series.IsSequential); len(curves) > 0 {
		series = curves
	}
	if len(series) == 0 || slices.ContainsFunc(series, func(s analysis.Series) bool {
		return s.Counts != series[0].Counts
	}) {
		return ""
	}
	return series[0].Counts
}
