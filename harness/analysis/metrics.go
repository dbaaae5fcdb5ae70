package analysis

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/harness/internal/metric"
	"lpscale/harness/internal/released"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// Measurement is the value of one metric at a point.
type Measurement struct {
	// Value is the median over the runs. Low and High are its 95% interval, and are 0 where there is none.
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
	Low   float64 `json:"low,omitempty"`
	High  float64 `json:"high,omitempty"`
	// Bound is set where timeouts leave the value only a lower bound.
	Bound bool `json:"bound,omitempty"`
	// Runs counts the runs that measured the metric. Samples has their values, unless those are all the same or are
	// the point's own samples.
	Runs    int       `json:"runs"`
	Samples []float64 `json:"samples,omitempty"`
}

// Result returns the metric that the series' speedups are taken from: its time, or its rate.
func (s Series) Result() metric.Metric { return metric.Result(s.Unit) }

// Metric returns the series' metric of a name, in any letter case.
func (s Series) Metric(name string) (metric.Metric, bool) {
	i := slices.IndexFunc(s.MetricList, func(m metric.Metric) bool { return strings.EqualFold(m.Name, name) })
	if i < 0 {
		return metric.Metric{}, false
	}
	return s.MetricList[i], true
}

// runMetrics is what one run has measured besides its result, and the job that it ran in.
type runMetrics struct {
	values []metric.Value
	job    string
}

func metricsOf(r *store.Record) runMetrics {
	return runMetrics{values: released.Metrics(r), job: r.Provenance.Job}
}

// addMetrics gives a point the metrics of its good runs. Of those that a program prints it takes the wanted ones.
func (s *Series) addMetrics(p *Point, runs []runMetrics, wanted []metric.Metric) {
	seen := map[string][]observation{}
	for _, r := range runs {
		own := map[string]float64{}
		for _, v := range r.values {
			if i := slices.IndexFunc(wanted, v.IsReadAs); i >= 0 {
				v.Metric = wanted[i]
			} else if v.IsPrinted() || v.Name == s.Result().Name {
				continue
			}
			own[v.Name] = v.Value
			if !slices.Contains(metric.Names(s.MetricList), v.Name) {
				s.MetricList = append(s.MetricList, v.Metric)
			}
		}
		for name, value := range own {
			seen[name] = append(seen[name], observation{value: value, job: r.job})
		}
	}
	p.Metrics = map[string]Measurement{}
	for _, m := range s.MetricList {
		if observations := seen[m.Name]; observations != nil {
			p.Metrics[m.Name] = s.newMeasurement(m, observations)
		}
	}
}

func (s *Series) newMeasurement(of metric.Metric, observations []observation) Measurement {
	samples := values(observations)
	m := Measurement{Value: median(samples), Unit: of.Unit, Runs: len(samples)}
	isConstant := slices.Min(samples) == slices.Max(samples)
	if !isConstant {
		m.Samples = samples
	}
	switch r := newReplicates(observations); {
	case isConstant && (s.Deterministic || r.suffice()):
		m.Low, m.High = m.Value, m.Value
	case len(r.times) >= minRuns || r.suffice() && slices.Min(r.times) > 0: // fewer values need their logarithms
		low, high := medianInterval(r.times)
		m.Low, m.High = min(low, m.Value), max(high, m.Value)
	}
	return m
}

// addResults enters the time or the rate of each point among its metrics.
func (s *Series) addResults() {
	result := s.Result()
	if _, ok := s.Metric(result.Name); !ok {
		s.MetricList = slices.Insert(s.MetricList, 0, result)
	}
	for i := range s.Points {
		p := &s.Points[i]
		m := Measurement{Value: cmp.Or(p.Rate, result.Cost(p.Seconds)), Unit: result.Unit, Bound: p.Bound, Runs: p.Runs}
		if p.SecondsLow > 0 {
			m.Low = min(result.Cost(p.SecondsLow), result.Cost(p.SecondsHigh))
			m.High = max(result.Cost(p.SecondsLow), result.Cost(p.SecondsHigh))
		}
		if p.Metrics == nil {
			p.Metrics = map[string]Measurement{}
		}
		p.Metrics[result.Name] = m
	}
}

// Values returns the value of a metric of the series in each run of a point that measured it.
func (s Series) Values(p Point, of metric.Metric) []float64 {
	m := p.Metrics[of.Name]
	switch {
	case of == s.Result():
		return list.Map(p.Samples, of.Cost)
	case m.Samples == nil:
		return slices.Repeat([]float64{m.Value}, m.Runs)
	default:
		return m.Samples
	}
}

// warnOfUnread says which of the wanted metrics some good runs lack, and why.
func (s *Series) warnOfUnread(records []*store.Record, wanted []metric.Metric) {
	for _, m := range wanted {
		lacking := 0
		cause := "their output is no longer stored; measure them into a new folder with --out"
		for _, r := range records {
			if slices.ContainsFunc(r.Metrics, func(v metric.Value) bool { return v.IsReadAs(m) }) {
				continue
			}
			lacking++
			if i := slices.IndexFunc(r.Unread, func(u metric.Unread) bool { return u.IsReadAs(m) }); i >= 0 {
				cause = r.Unread[i].Cause
			}
		}
		if lacking > 0 {
			s.warn(warning.Newf(warning.UnreadMetric, "%s is missing from %d of %s: %s",
				m.Name, lacking, text.Count(len(records), "run"), cause))
		}
	}
}
