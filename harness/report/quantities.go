package report

import (
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
	"lpscale/harness/internal/metric"
	"lpscale/internal/list"
)

// quantity is what a y axis shows.
type quantity interface {
	// unit returns the unit of a series' values, as each axis has one. It returns false if the series has none.
	unit(s analysis.Series) (unit string, ok bool)
	// axis returns the axis for some series of one unit, and the quantity's name for a heading.
	axis(series []analysis.Series) (axis chart.Axis, name string)
	// mark returns the height, interval, samples and notes of a point, or false if it lacks the quantity.
	mark(s analysis.Series, p analysis.Point) (m chart.Mark, ok bool)
	// ideal returns the series' perfect scaling, or nil.
	ideal(s analysis.Series) func(workers float64) float64
}

// quantity returns the quantity on the y axis of a plot.
func (b *builder) quantity(k figure.Kind) quantity {
	switch k.Y {
	case figure.Speedup:
		return speedup{}
	case figure.Efficiency:
		return efficiency{}
	case figure.Cost:
		return cost{in: b.costs}
	default:
		return measured{Kind: k}
	}
}

// markOf returns the mark of a quantity that follows from a point's time.
func markOf(s analysis.Series, p analysis.Point, of func(seconds float64) float64) chart.Mark {
	m := chart.Mark{Y: of(p.Seconds)}
	if p.SecondsLow == 0 && len(p.Samples) > 1 {
		m.Samples = list.Map(p.Samples, of)
	}
	if p.SecondsLow > 0 {
		m.Low = min(of(p.SecondsLow), of(p.SecondsHigh))
		m.High = max(of(p.SecondsLow), of(p.SecondsHigh))
	}
	switch {
	case p.Bound && of(2*p.Seconds) > m.Y:
		m.Notes |= chart.Above
	case p.Bound:
		m.Notes |= chart.Below
	}
	if s.Boundary.Reached && !s.Weak && p.Workers == s.Boundary.Workers {
		m.Notes |= chart.Boundary
	}
	if s.Recommended != nil && hasSeveralCounts(s) && p.Workers == s.Recommended.Workers {
		m.Notes |= chart.Recommended
	}
	return m
}

// scalingMark returns the mark of a point's speedup times a factor.
func scalingMark(s analysis.Series, p analysis.Point, factor float64) chart.Mark {
	m := markOf(s, p, func(seconds float64) float64 { return factor * p.Speedup * p.Seconds / seconds })
	m.Low, m.High = factor*p.SpeedupLow, factor*p.SpeedupHigh
	if s.BasePoint().Bound && p.Workers > s.Base.Workers {
		m.Notes |= chart.Above
	}
	return m
}

// hasSpeedup reports whether anything is known of a point's speedup. Nothing is known of a bound over a bound.
func hasSpeedup(s analysis.Series, p analysis.Point) bool {
	return !p.Bound || !s.BasePoint().Bound || p.Workers == s.Base.Workers && !onlyBounds(s)
}

// baseWords qualifies the label of a speedup or an efficiency.
func baseWords(series []analysis.Series) string {
	if slices.ContainsFunc(series, func(s analysis.Series) bool { return overBase(s) != overBase(series[0]) }) {
		return " over each smallest count"
	}
	return overBase(series[0])
}

func isWeak(series []analysis.Series) bool {
	return !slices.ContainsFunc(series, func(s analysis.Series) bool { return !s.Weak })
}

// speedup is the speedup of the whole run, or of one phase.
type speedup struct{ phase string }

func (speedup) unit(s analysis.Series) (string, bool) { return "", hasSeveralCounts(s) }

func (speedup) axis(series []analysis.Series) (chart.Axis, string) {
	name := capitalized(speedupName(isWeak(series)))
	return chart.Axis{Label: name + baseWords(series), Scale: chart.LogWithX}, name
}

func (q speedup) mark(s analysis.Series, p analysis.Point) (chart.Mark, bool) {
	if q.phase == "" {
		return scalingMark(s, p, shownSpeedup(s, 1)), hasSpeedup(s, p)
	}
	phase, _ := phaseOf(p, q.phase)
	return chart.Mark{Y: shownSpeedup(s, phase.Speedup)}, phase.Speedup > 0
}

func (speedup) ideal(s analysis.Series) func(float64) float64 {
	return func(workers float64) float64 { return shownSpeedup(s, workers) }
}

// efficiency is in percent.
type efficiency struct{}

func (efficiency) unit(s analysis.Series) (string, bool) { return "", hasSeveralCounts(s) }

func (efficiency) axis(series []analysis.Series) (chart.Axis, string) {
	name := "Efficiency" + baseWords(series)
	if isWeak(series) {
		name = "Weak-scaling efficiency"
	}
	return chart.Axis{Label: name + " (%)"}, name
}

func (efficiency) mark(s analysis.Series, p analysis.Point) (chart.Mark, bool) {
	return scalingMark(s, p, 100/float64(p.Workers)), hasSpeedup(s, p)
}

func (efficiency) ideal(analysis.Series) func(float64) float64 {
	return func(float64) float64 { return 100 }
}

// cost is the worker count times the time.
type cost struct{ in costUnit }

func (cost) unit(s analysis.Series) (string, bool) {
	return "", hasSeveralCounts(s) && s.Points[0].Cost > 0
}

func (q cost) axis(series []analysis.Series) (chart.Axis, string) {
	return chart.Axis{Label: "Cost (" + q.in.name(commonNoun(series)) + ")", Scale: chart.LogWithX}, "Cost"
}

func (q cost) mark(s analysis.Series, p analysis.Point) (chart.Mark, bool) {
	return markOf(s, p, func(seconds float64) float64 { return float64(p.Workers) / q.in.seconds * seconds }), true
}

func (cost) ideal(analysis.Series) func(float64) float64 { return nil }

// measured is the metric that a kind of plot names.
type measured struct{ figure.Kind }

func (q measured) metric(s analysis.Series) (metric.Metric, bool) {
	if q.Y == figure.Runtime {
		return s.Result(), len(s.Points) > 0
	}
	return s.Metric(q.Y)
}

func (q measured) unit(s analysis.Series) (string, bool) {
	m, ok := q.metric(s)
	return m.Unit, ok
}

func (q measured) axis(series []analysis.Series) (chart.Axis, string) {
	m, _ := q.metric(series[0])
	switch {
	case q.LogLabel != "":
		return chart.Axis{Label: q.LogLabel, Scale: chart.Log}, q.LogLabel
	case m == metric.Seconds:
		return chart.Axis{Label: "Time (s)", Scale: chart.Log}, "Runtime"
	case m == series[0].Result():
		return chart.Axis{Label: "Rate (" + m.Unit + ")", Scale: chart.Log}, "Rate"
	default:
		return chart.Axis{Label: metricLabel(m), Scale: chart.LogIfWide}, m.Name
	}
}

// logFloor replaces a value of 0 on an axis that is always logarithmic.
const logFloor = 1e-15

func (q measured) mark(s analysis.Series, p analysis.Point) (chart.Mark, bool) {
	of, _ := q.metric(s)
	if of == s.Result() {
		return markOf(s, p, of.Cost), true
	}
	_, size := shownUnit(of)
	own, ok := p.Metrics[of.Name]
	m := chart.Mark{Y: own.Value / size, Low: own.Low / size, High: own.High / size}
	if q.LogLabel != "" {
		return chart.Mark{Y: max(m.Y, logFloor)}, ok
	}
	for i := 0; i < len(own.Samples) && own.Low == own.High; i++ {
		m.Samples = append(m.Samples, own.Samples[i]/size)
	}
	return m, ok
}

func (q measured) ideal(s analysis.Series) func(float64) float64 {
	of, _ := q.metric(s)
	switch {
	case of != s.Result() || !hasSeveralCounts(s):
		return nil
	case s.Weak && of == metric.Seconds:
		return func(float64) float64 { return s.Base.Seconds }
	default:
		return func(workers float64) float64 { return of.Cost(s.Base.Seconds * float64(s.Base.Workers) / workers) }
	}
}
