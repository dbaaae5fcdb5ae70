package report

import (
	"cmp"
	"slices"
	"strconv"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
	"lpscale/internal/list"
)

// share is a named part of a point's time.
type share struct {
	name  string
	value float64
}

// sharesOf splits the time of a point by what its ranks did, or else by its phases. It returns nil if neither is known.
func sharesOf(p analysis.Point) []share {
	if b := p.Breakdown; b != nil {
		return []share{
			{name: "compute", value: b.Compute},
			{name: "imbalance", value: b.Imbalance},
			{name: "communication", value: b.Communication},
			{name: "master", value: b.Master},
		}
	}
	var shares []share
	rest := 1.0
	for _, phase := range p.Phases {
		shares = append(shares, share{name: phase.Name, value: phase.Share})
		rest -= phase.Share
	}
	if rest == 1 {
		return nil
	}
	return append(shares, share{name: "outside the phases", value: max(rest, 0)})
}

// shareNames lists the parts that a series' time has at any count.
func shareNames(s analysis.Series) []string {
	var names []string
	for _, p := range s.Points {
		for _, part := range sharesOf(p) {
			if !slices.Contains(names, part.name) && (part.name != "master" || part.value > 0) {
				names = append(names, part.name)
			}
		}
	}
	return names
}

func shareOf(p analysis.Point, name string) (value float64, ok bool) {
	shares := sharesOf(p)
	if i := slices.IndexFunc(shares, func(part share) bool { return part.name == name }); i >= 0 {
		return shares[i].value, true
	}
	return 0, false
}

func phaseSeconds(phases []analysis.Phase) (seconds float64) {
	for _, phase := range phases {
		seconds += phase.Seconds
	}
	return seconds
}

// breakdownPanel stacks the shares of a series' time at each count.
func breakdownPanel(s analysis.Series) chart.Panel {
	p := chart.Panel{
		X:      countAxis([]analysis.Series{s}),
		Y:      chart.Axis{Label: "Share of the time (%)"},
		Layers: shareNames(s),
	}
	for _, point := range s.Points {
		if sharesOf(point) == nil {
			continue
		}
		if phases := point.Phases; point.Breakdown == nil && phaseSeconds(phases) > 1.05*point.Seconds {
			p.Y.Label = "Share of the phases' sum (%)"
		}
		bar := chart.Bar{Label: strconv.Itoa(point.Workers)}
		for _, name := range p.Layers {
			value, _ := shareOf(point, name)
			bar.Shares = append(bar.Shares, 100*value)
		}
		p.Bars = append(p.Bars, bar)
	}
	return p
}

// breakdownPlot has a panel for each series whose breakdown is known. title names it, given what tells it apart.
func breakdownPlot(series []analysis.Series, title func(s analysis.Series, own string) string) plot {
	series = list.Filter(series, func(s analysis.Series) bool { return len(breakdownPanel(s).Bars) > 1 })
	own, shared := differences(series)
	f := newPlot(shared)
	common := commonOrigin(series)
	axis := countAxis(series)
	for i, s := range series {
		p := breakdownPanel(s)
		p.X = axis // the panels share one label
		p.Title = title(s, own[i].String()) + (origin(s) && !common).Suffix()
		p.Y.Label = common.Figure(p.Y.Label)
		p.IsPredicted = s.Predicted
		f.Panels = append(f.Panels, p)
	}
	return f
}

// shareColumns has a column for each part of the time, and the serial fraction.
func shareColumns(s analysis.Series) (columns []pointColumn) {
	for _, name := range shareNames(s) {
		columns = append(columns, pointColumn{header: name, cell: func(p analysis.Point) cell {
			value, ok := shareOf(p, name)
			return document.Share(value).If(ok)
		}})
	}
	columns = append(columns, pointColumn{header: "serial fraction (Karp–Flatt)", cell: func(p analysis.Point) cell {
		return document.Brief(*cmp.Or(p.SerialFraction, new(0.0))).If(p.SerialFraction != nil)
	}})
	hasRow := func(p analysis.Point) bool { return sharesOf(p) != nil || p.SerialFraction != nil }
	return append(columns, noteColumns(hasRow)...)
}

// largestLoss returns the point at the boundary, and the name and share of what takes most of its time besides
// computing. The name is empty if that is not known.
func largestLoss(s analysis.Series) (p analysis.Point, name string, share float64) {
	if !hasCurve(s) {
		return p, "", 0
	}
	p, _ = s.Point(max(s.Boundary.Workers, s.Points[1].Workers)) // nothing is lost at the smallest count
	if p.Breakdown != nil {
		name, share = p.Breakdown.LargestLoss()
	}
	if share < 0.005 {
		return p, "", 0
	}
	return p, name, share
}

// phaseNames lists the phases that a series has at any count.
func phaseNames(s analysis.Series) []string {
	return metric.Names(list.Filter(s.MetricList, func(m metric.Metric) bool { return m.IsPhase }))
}

func phaseOf(p analysis.Point, name string) (analysis.Phase, bool) {
	if i := slices.IndexFunc(p.Phases, func(phase analysis.Phase) bool { return phase.Name == name }); i >= 0 {
		return p.Phases[i], true
	}
	return analysis.Phase{}, false
}

func phaseColumns(s analysis.Series) (columns []pointColumn) {
	for _, name := range phaseNames(s) {
		columns = append(columns,
			pointColumn{header: name + ": " + origin(s).Noun("seconds"), cell: func(p analysis.Point) cell {
				phase, ok := phaseOf(p, name)
				return document.Time(phase.Seconds).If(ok)
			}},
			pointColumn{header: name + ": " + speedupName(s.Weak), cell: func(p analysis.Point) cell {
				phase, _ := phaseOf(p, name)
				return document.Ratio(shownSpeedup(s, phase.Speedup)).OmitZero()
			}},
		)
	}
	return columns
}
