package report

import (
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
	"lpscale/internal/text"
)

type cell = document.Cell

func noun(s analysis.Series) text.Noun { return text.Noun(s.Counts) }

func origin(s analysis.Series) text.Origin { return text.Origin(s.Predicted) }

// commonOrigin is Predicted only if every one of some series is.
func commonOrigin(series []analysis.Series) text.Origin {
	return text.Origin(!slices.ContainsFunc(series, func(s analysis.Series) bool { return !s.Predicted }))
}

// commonNoun returns the noun that some series share for their counts, or else the empty one.
func commonNoun(series []analysis.Series) text.Noun {
	if parallel := slices.DeleteFunc(slices.Clone(series), analysis.Series.IsSequential); len(parallel) > 0 {
		series = parallel
	}
	isOther := func(s analysis.Series) bool { return s.Counts != series[0].Counts }
	if len(series) == 0 || slices.ContainsFunc(series, isOther) {
		return ""
	}
	return noun(series[0])
}

// count words a worker count with the series' own noun: "128 nodes", or else "L=128".
func count(s analysis.Series, workers int) string { return noun(s).Count(workers) }

// resultName names what a series' speedups are taken from.
func resultName(s analysis.Series) string {
	if s.Unit != "" {
		return "rate"
	}
	return "time"
}

// resultCell holds a time of the series, or the rate that this time stands for.
func resultCell(s analysis.Series, seconds float64, isBound bool) cell {
	return document.Time(s.Result().Cost(seconds)).AtLeast(isBound)
}

// result words a point's time or rate, with its unit.
func result(s analysis.Series, p analysis.Point) string {
	return resultCell(s, p.Seconds, p.Bound).Then(" " + s.Result().Unit).String()
}

// shownUnit returns the unit in which tables and plots show a metric, and the size of that unit.
func shownUnit(m metric.Metric) (unit string, size float64) {
	if m.Name == metric.PeakMemory.Name {
		return "MiB", 1 << 20
	}
	return m.Unit, 1
}

// metricLabel names a metric with the unit in which it is shown.
func metricLabel(m metric.Metric) string {
	if unit, _ := shownUnit(m); unit != "" {
		return m.Name + " (" + unit + ")"
	}
	return m.Name
}

// metricCell holds a point's value of a metric, if the point has one.
func metricCell(m metric.Metric, p analysis.Point) cell {
	own, ok := p.Metrics[m.Name]
	_, size := shownUnit(m)
	return document.Amount(own.Value / size).If(ok)
}

// shownSpeedup returns the gain over the base. The stored speedup takes a base of L workers for L times
// as fast as one, which nobody has measured.
func shownSpeedup(s analysis.Series, speedup float64) float64 {
	return curve.Gain(speedup, s.Base.Workers)
}

// overBase qualifies a speedup or an efficiency whose base is not one worker.
func overBase(s analysis.Series) string {
	if s.Base == nil {
		return ""
	}
	return overCount(noun(s), s.Base.Workers)
}

func overCount(n text.Noun, base int) string {
	if base <= 1 {
		return ""
	}
	return " over " + n.Count(base)
}

// costUnit is the unit of time in a unit of cost, such as the hours of node-hours.
type costUnit struct {
	time    string
	seconds float64
}

// costUnitOf returns the unit in which the costs of some series read best.
func costUnitOf(series []analysis.Series) costUnit {
	isLong := func(s analysis.Series) bool { return len(s.Points) > 0 && s.Points[0].Cost >= 3600 }
	if slices.ContainsFunc(series, isLong) {
		return costUnit{time: "hours", seconds: 3600}
	}
	return costUnit{time: "seconds", seconds: 1}
}

// name returns a name such as node-hours.
func (u costUnit) name(n text.Noun) string { return n.Singular() + "-" + u.time }
