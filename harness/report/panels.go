package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
)

// trace is a curve and the series that it is of.
type trace struct {
	chart.Curve
	series analysis.Series
	// facets add to the series' own, where it has several curves.
	facets []figure.Facet
	// ideal is the series' perfect scaling, or nil.
	ideal func(x float64) float64
}

// view is what a kind of panel shows of some series.
type view struct {
	x, y   chart.Axis
	traces []trace
}

// countAxis is named in the series' own word.
func countAxis(series []analysis.Series) chart.Axis {
	label := cmp.Or(commonCounts(series), "Workers L")
	return chart.Axis{Label: strings.ToUpper(label[:1]) + label[1:], Counts: true}
}

func isWeak(series []analysis.Series) bool {
	return !slices.ContainsFunc(series, func(s analysis.Series) bool { return !s.Weak })
}

// scales reports whether a series has more than one count, and so a speedup to show.
func scales(s analysis.Series) bool { return len(s.Points) > 1 }

func only(series []analysis.Series, keep func(analysis.Series) bool) []analysis.Series {
	return slices.DeleteFunc(slices.Clone(series), func(s analysis.Series) bool { return !keep(s) })
}

// newView returns that of any kind of panel but the breakdown.
func newView(kind string, series []analysis.Series) view {
	switch kind {
	case figure.Speedup:
		return speedupView(only(series, scales))
	case figure.Efficiency:
		return efficiencyView(only(series, scales))
	case figure.Cost:
		return costView(only(series, func(s analysis.Series) bool { return scales(s) && s.Unit == "" }))
	case figure.RuntimeSize:
		return sizeView(series)
	default:
		return runtimeView(only(series, func(s analysis.Series) bool { return len(s.Points) > 0 }))
	}
}

// overWorkers returns the trace of a quantity that follows from a point's time.
func overWorkers(s analysis.Series, of func(p analysis.Point, seconds float64) float64) trace {
	t := trace{series: s}
	for _, p := range s.Points {
		m := chart.Mark{X: float64(p.Workers), Y: of(p, p.Seconds)}
		if p.SecondsLow == 0 && len(p.Samples) > 1 {
			for _, seconds := range p.Samples {
				m.Samples = append(m.Samples, of(p, seconds))
			}
		}
		switch {
		case p.Bound && of(p, 2*p.Seconds) > m.Y:
			m.Notes |= chart.Above
		case p.Bound:
			m.Notes |= chart.Below
		}
		if p.Oversubscribed {
			m.Notes |= chart.Oversubscribed
		}
		if s.Boundary.Reached && !s.Weak && p.Workers == s.Boundary.Workers {
			m.Notes |= chart.Boundary
		}
		if s.Recommended != nil && scales(s) && p.Workers == s.Recommended.Workers {
			m.Notes |= chart.Recommended
		}
		t.Marks = append(t.Marks, m)
	}
	return t
}

// scalingTrace returns the speedups of a series, each times a factor.
func scalingTrace(s analysis.Series, factor func(analysis.Point) float64) trace {
	t := overWorkers(s, func(p analysis.Point, seconds float64) float64 {
		return factor(p) * p.Speedup * p.Seconds / seconds
	})
	for i, p := range s.Points {
		t.Marks[i].Low = factor(p) * p.SpeedupLow
		t.Marks[i].High = factor(p) * p.SpeedupHigh
		if s.Points[0].Bound && i > 0 {
			t.Marks[i].Notes |= chart.Above
		}
	}
	return t
}

// timeTrace returns the times of a series, each times a factor.
func timeTrace(s analysis.Series, factor func(analysis.Point) float64) trace {
	t := overWorkers(s, func(p analysis.Point, seconds float64) float64 { return factor(p) * seconds })
	for i, p := range s.Points {
		t.Marks[i].Low = factor(p) * p.SecondsLow
		t.Marks[i].High = factor(p) * p.SecondsHigh
	}
	return t
}

// resultTrace returns the times of a series, or its rates.
func resultTrace(s analysis.Series) trace {
	if s.Unit == "" {
		return timeTrace(s, func(analysis.Point) float64 { return 1 })
	}
	t := overWorkers(s, func(_ analysis.Point, seconds float64) float64 { return 1 / seconds })
	for i, p := range s.Points {
		if p.SecondsLow > 0 {
			t.Marks[i].Low = 1 / p.SecondsHigh
			t.Marks[i].High = 1 / p.SecondsLow
		}
	}
	return t
}

// byUnit groups series by what they measure, as one axis has one unit.
func byUnit(series []analysis.Series) [][]analysis.Series {
	var groups [][]analysis.Series
	for _, s := range series {
		i := slices.IndexFunc(groups, func(g []analysis.Series) bool { return g[0].Unit == s.Unit })
		if i < 0 {
			i = len(groups)
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], s)
	}
	return groups
}

// resultAxis is that of series with one unit.
func resultAxis(series []analysis.Series) chart.Axis {
	if len(series) > 0 && series[0].Unit != "" {
		return chart.Axis{Label: "Rate (" + series[0].Unit + ")", Scale: chart.Log}
	}
	return chart.Axis{Label: "Time (s)", Scale: chart.Log}
}

// baseWords qualifies the label of a speedup or an efficiency.
func baseWords(series []analysis.Series) string {
	if len(series) == 0 {
		return ""
	}
	if slices.ContainsFunc(series, func(s analysis.Series) bool { return overBase(s) != overBase(series[0]) }) {
		return " over each smallest count"
	}
	return overBase(series[0])
}

func speedupView(series []analysis.Series) view {
	v := view{x: countAxis(series), y: chart.Axis{Label: "Speedup" + baseWords(series), Scale: chart.LogWithX}}
	if isWeak(series) {
		v.y.Label = "Scaled speedup" + baseWords(series)
	}
	for _, s := range series {
		t := scalingTrace(s, func(analysis.Point) float64 { return shownSpeedup(s, 1) })
		t.ideal = func(l float64) float64 { return shownSpeedup(s, l) }
		v.traces = append(v.traces, t)
	}
	return v
}

func efficiencyView(series []analysis.Series) view {
	v := view{x: countAxis(series), y: chart.Axis{Label: "Efficiency" + baseWords(series) + " (%)"}}
	if isWeak(series) {
		v.y.Label = "Weak-scaling efficiency (%)"
	}
	for _, s := range series {
		t := scalingTrace(s, func(p analysis.Point) float64 { return 100 / float64(p.Workers) })
		t.ideal = func(float64) float64 { return 100 }
		v.traces = append(v.traces, t)
	}
	return v
}

func runtimeView(series []analysis.Series) view {
	v := view{x: countAxis(series), y: resultAxis(series)}
	for _, s := range series {
		t := resultTrace(s)
		t.Level = s.IsSequential()
		switch {
		case s.Unit != "":
			t.ideal = func(l float64) float64 { return s.Points[0].Rate * l / float64(s.Base.Workers) }
		case s.Weak:
			t.ideal = func(float64) float64 { return s.Base.Seconds }
		case scales(s):
			t.ideal = func(l float64) float64 { return s.Base.Seconds * float64(s.Base.Workers) / l }
		}
		v.traces = append(v.traces, t)
	}
	return v
}

func costView(series []analysis.Series) view {
	u := costUnit(series...)
	v := view{x: countAxis(series), y: chart.Axis{Label: "Cost (" + u.name + ")", Scale: chart.LogWithX}}
	for _, s := range series {
		v.traces = append(v.traces, timeTrace(s, func(p analysis.Point) float64 {
			return float64(p.Workers) / u.seconds
		}))
	}
	return v
}

// maxSizeCurves is how many worker counts the plot against size shows of a family.
const maxSizeCurves = 4

// sizeView has a trace for some worker counts of each family that was run at several sizes.
func sizeView(series []analysis.Series) view {
	v := view{x: chart.Axis{Label: "Problem size n", Counts: true}, y: resultAxis(series)}
	var order []string
	families := map[string][]analysis.Series{}
	for _, s := range series {
		family := s
		family.Problem = s.Family
		label := family.Label()
		if s.Family != "" && len(s.Points) > 0 {
			if families[label] == nil {
				order = append(order, label)
			}
			families[label] = append(families[label], s)
		}
	}
	for _, label := range order {
		members := families[label]
		slices.SortStableFunc(members, func(a, b analysis.Series) int { return a.Size - b.Size })
		family := members[0]
		family.Problem = family.Family
		counts := members[0].Points
		for k := range min(len(counts), maxSizeCurves) {
			workers := counts[k*(len(counts)-1)/max(min(len(counts), maxSizeCurves)-1, 1)].Workers
			t := trace{series: family}
			if !family.IsSequential() {
				t.facets = []figure.Facet{{Key: cmp.Or(family.Counts, "L"), Value: strconv.Itoa(workers)}}
			}
			for _, s := range members {
				if i := slices.IndexFunc(s.Points, func(p analysis.Point) bool {
					return p.Workers == workers
				}); i >= 0 {
					m := resultTrace(s).Marks[i]
					m.X = float64(s.Size)
					m.Notes &^= chart.Boundary | chart.Recommended
					t.Marks = append(t.Marks, m)
				}
			}
			if len(t.Marks) > 1 {
				v.traces = append(v.traces, t)
			}
		}
	}
	return v
}

// phaseView has a trace for the speedup of each phase that a solver reports.
func phaseView(series []analysis.Series) view {
	v := speedupView(only(series, scales))
	whole := v.traces
	v.traces = nil
	for _, w := range whole {
		s := w.series
		for i, phase := range s.Points[0].Phases {
			t := trace{
				series: s,
				ideal:  w.ideal,
				facets: []figure.Facet{{Key: "phase", Value: phase.Name, IsName: true}},
			}
			for _, p := range s.Points {
				if i < len(p.Phases) && p.Phases[i].Speedup > 0 {
					t.Marks = append(t.Marks,
						chart.Mark{X: float64(p.Workers), Y: shownSpeedup(s, p.Phases[i].Speedup)})
				}
			}
			if len(t.Marks) > 1 {
				v.traces = append(v.traces, t)
			}
		}
	}
	return v
}

// breakdownPanel stacks the shares of a series' time. It returns false if they are not known.
func breakdownPanel(s analysis.Series) (chart.Panel, bool) {
	p := chart.Panel{
		X:      countAxis([]analysis.Series{s}),
		Y:      chart.Axis{Label: "Share of the time (%)"},
		Layers: []string{"compute", "imbalance", "communication", "master"},
	}
	for _, point := range s.Points {
		if b := point.Breakdown; b != nil {
			shares := []float64{100 * b.Compute, 100 * b.Imbalance, 100 * b.Communication, 100 * b.Master}
			p.Bars = append(p.Bars, chart.Bar{Label: strconv.Itoa(point.Workers), Shares: shares})
		}
	}
	if !slices.ContainsFunc(p.Bars, func(b chart.Bar) bool { return b.Shares[3] > 0 }) {
		p.Layers = p.Layers[:3]
	}
	return p, len(p.Bars) > 1
}
