package analysis

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/metric"
	"lpscale/harness/internal/warning"
	"lpscale/internal/fault"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// leastValue stands in for any smaller value of a gated metric, as the gate compares logarithms. An error that goes
// from 0 to the size of rounding has then not changed.
const leastValue = 1e-12

// metricNames returns the metrics that the gate names, each once.
func (g Gate) metricNames() []string {
	var names []string
	for name := range strings.SplitSeq(g.Metrics, ",") {
		name = strings.TrimSpace(name)
		if name != "" && !containsFold(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// checkMetrics refuses a metric that no series of the baseline has, as nothing could fail against it.
func (g Gate) checkMetrics(baseline []Series) error {
	var known []string
	for _, s := range baseline {
		known = append(known, metric.Names(s.MetricList)...)
	}
	known = list.Ascending(known)
	for _, name := range g.metricNames() {
		if !containsFold(known, name) {
			return fault.Requestf("the baseline has no metric %s; make a new baseline that has it, or name one of: %s",
				text.Quote(name), strings.Join(known, ", "))
		}
	}
	return nil
}

// compareMetric notes the changes of one metric. They are tested as those of the time are.
func (c *checker) compareMetric(now, old Series, name string) error {
	m, ok := old.Metric(name)
	if !ok {
		c.warnings.Addf(now.subject(), "the baseline has no %s, so that metric is not gated there", name)
		return nil
	}
	present, ok := now.Metric(name)
	if ok && (present.Unit != m.Unit || present.Better != m.Better) {
		return fault.Requestf("%s of %s differs from the baseline's in its unit or its direction; "+
			"define it alike on both sides", m.Name, now.Label())
	}
	now.gated = []string{name}
	old.gated = now.gated
	if err := contrastOf(now, old).refusal(now.Label(), "the baseline"); err != nil {
		return err
	}
	if ok && present.Reading != m.Reading {
		c.warnings.Addf(now.subject(), "%s is read with another pattern or match than in the baseline; "+
			"check that both give the same quantity", m.Name)
	}
	before, oldErr := old.metricCurve(m)
	after, nowErr := now.metricCurve(present)
	if err := cmp.Or(oldErr, nowErr); err != nil {
		return err
	}
	for _, p := range before.Points {
		_, hasRuns := now.Point(p.Count)
		if _, hasMetric := after.Index(p.Count); hasRuns && !hasMetric {
			c.add(now, Change{Quantity: PointMissing, Metric: m.Name, Workers: p.Count, Regression: true})
		}
	}
	gate := c.gate
	gate.Scope = GateTime
	p := c.pair(gate, now, old, after, before, "their values of "+m.Name)
	if len(p.slowdowns) == 0 {
		return nil
	}
	c.noteSensitivity(p.compareTimes())
	c.weighOutliers(warning.Subject{Label: now.Label() + ", " + m.Name, Noun: now.noun()}, p)
	for _, change := range p.changes {
		c.add(now, change.asMetric(m))
	}
	return nil
}

// asMetric turns a change of the times that metricCurve gave into one of the metric.
func (c Change) asMetric(m metric.Metric) Change {
	c.Quantity, c.Metric = MetricMoved, m.Name
	if c.Workers == 0 {
		c.Quantity = MeanMetricMoved
	}
	return c.inUnitsOf(m)
}

// inUnitsOf turns the costs of a change back into the values of a metric.
func (c Change) inUnitsOf(m metric.Metric) Change {
	value := func(cost float64) float64 {
		if v := m.Cost(cost); v > leastValue*(1+1e-9) {
			return v
		}
		return 0
	}
	c.Unit = m.Unit
	c.Baseline = value(c.Baseline)
	c.Current = value(c.Current)
	return c
}

// metricCurve returns the curve of a metric, whose costs take the place of the times.
func (s Series) metricCurve(m metric.Metric) (curve.Curve, error) {
	cost := func(v float64) float64 { return m.Cost(max(v, leastValue)) }
	c := s.curve()
	c.Metric = m
	var points []curve.Point
	for i, p := range c.Points {
		measured, ok := s.Points[i].Metrics[m.Name]
		if !ok {
			continue
		}
		p.Samples = nil
		for _, v := range s.Values(s.Points[i], m) {
			if v < 0 {
				return c, fault.Requestf("%s of %s is negative at %s, and the gate compares ratios; "+
					"gate a metric that is not negative", m.Name, s.Label(), c.Noun.Count(p.Count))
			}
			p.Samples = append(p.Samples, cost(v))
		}
		if len(p.Samples) != len(p.Jobs) {
			p.Jobs = nil
		}
		p.Seconds = cost(measured.Value)
		p.Runs, p.IsBound = measured.Runs, measured.Bound
		points = append(points, p)
	}
	return c.With(points), nil
}
