package report

import (
	"slices"
	"strconv"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
	"lpscale/harness/store"
)

// errorFloor replaces an error of 0 on a logarithmic axis.
const errorFloor = 1e-15

// trackingPlots returns the figures that show how closely drifting problems were followed.
func (d designer) trackingPlots(series []analysis.Series) []plot {
	lacksTrail := func(p analysis.Point) bool { return p.Tracking == nil || len(p.Tracking.Trail) == 0 }
	series = only(series, func(s analysis.Series) bool {
		return len(s.Points) > 0 && !slices.ContainsFunc(s.Points, lacksTrail)
	})
	distance := chart.Axis{Label: "Tracking error", Scale: chart.Log}
	overTime := view{x: chart.Axis{Label: "Time (s)"}, y: distance}
	overCounts := view{x: countAxis(series), y: distance}
	rounds := view{x: countAxis(series), y: chart.Axis{Label: "Rounds/s", Scale: chart.Log}}
	var pictures []plot
	for _, s := range series {
		if scales(s) {
			overCounts.traces = append(overCounts.traces, trackingTrace(s, func(k *store.Tracking) float64 {
				return k.MedianError
			}))
			rounds.traces = append(rounds.traces, trackingTrace(s, func(k *store.Tracking) float64 {
				return k.RoundsPerSecond
			}))
		}
		// The first and the last count show the range; more would hide one another.
		for _, i := range slices.Compact([]int{0, len(s.Points) - 1}) {
			p := s.Points[i]
			t := trace{series: s, facets: []figure.Facet{{Key: "L", Value: strconv.Itoa(p.Workers)}}}
			if p.Oversubscribed {
				t.facets[0].Value += " (oversubscribed)"
			}
			for _, at := range p.Tracking.Trail {
				t.Marks = append(t.Marks, chart.Mark{X: at.Seconds, Y: max(at.Error, errorFloor)})
			}
			overTime.traces = append(overTime.traces, t)
		}
		// The fewest workers take longest, so a drift in time has carried the polytope farthest.
		if len(s.Points[0].Tracking.Outlines) == 2 && len(pictures) < maxPanels {
			pictures = append(pictures, pursuitPicture(s, len(pictures)))
		}
	}
	return slices.Concat(
		d.plots("tracking-time", "Tracking error against time", overTime),
		d.plots("tracking-workers", "Median tracking error", overCounts),
		d.plots("rounds", "Rounds per second", rounds),
		pictures,
	)
}

func trackingTrace(s analysis.Series, of func(*store.Tracking) float64) trace {
	t := trace{series: s}
	for _, p := range s.Points {
		m := chart.Mark{X: float64(p.Workers), Y: max(of(p.Tracking), errorFloor)}
		if p.Oversubscribed {
			m.Notes = chart.Oversubscribed
		}
		t.Marks = append(t.Marks, m)
	}
	return t
}

func pursuitPicture(s analysis.Series, number int) plot {
	p := s.Points[0]
	at := func(v []float64) chart.Mark {
		v = append(slices.Clip(v), 0, 0)
		return chart.Mark{X: v[0], Y: v[1]}
	}
	pursuer := chart.Curve{Label: markPredicted(s, "path of the pursuer"), Style: chart.Style{Dashed: s.Predicted}}
	optimum := chart.Curve{Label: "path of the optimum", Style: chart.Style{Color: 1, NoMarkers: true}}
	for _, round := range p.Tracking.Trail {
		pursuer.Marks = append(pursuer.Marks, at(round.X))
		optimum.Marks = append(optimum.Marks, at(round.Optimum))
	}
	panel := chart.Panel{
		X:      chart.Axis{Label: "x1"},
		Y:      chart.Axis{Label: "x2", Free: true},
		Curves: []chart.Curve{pursuer, optimum},
	}
	for i, corners := range p.Tracking.Outlines {
		c := chart.Curve{
			Label: "polytope at the " + []string{"start", "end"}[i],
			Style: chart.Style{Color: 2 + i, Shape: 1 + i},
		}
		for _, corner := range slices.Concat(corners, corners[:min(1, len(corners))]) {
			c.Marks = append(c.Marks, at(corner[:]))
		}
		panel.Curves = append(panel.Curves, c)
	}
	return plot{
		Figure:  chart.Figure{Caption: s.Label() + ", " + count(s, p.Workers), Panels: []chart.Panel{panel}},
		name:    pageName("pursuit", number),
		heading: "Pursuit of " + s.Problem,
	}
}
