package report

import (
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/document"
	"lpscale/harness/store"
	"lpscale/internal/list"
)

// tracked returns the series that followed a drifting problem, and have the trail of each count.
func tracked(series []analysis.Series) []analysis.Series {
	lacksTrail := func(p analysis.Point) bool { return p.Tracking == nil || len(p.Tracking.Trail) == 0 }
	return list.Filter(series, func(s analysis.Series) bool {
		return len(s.Points) > 0 && !slices.ContainsFunc(s.Points, lacksTrail)
	})
}

// overTime returns the tracking error of each round. The first and the last count show the range; more would hide
// one another.
func overTime(series []analysis.Series) []seriesCurve {
	var curves []seriesCurve
	for _, s := range tracked(series) {
		for _, i := range slices.Compact([]int{0, len(s.Points) - 1}) {
			p := s.Points[i]
			t := seriesCurve{series: s, ownDimensions: countDimension(s, p.Workers)}
			if p.Oversubscribed {
				t.ownDimensions[0].Value += " (oversubscribed)"
			}
			for _, at := range p.Tracking.Trail {
				t.Marks = append(t.Marks, chart.Mark{X: at.Seconds, Y: max(at.Error, logFloor)})
			}
			curves = append(curves, t)
		}
	}
	return curves
}

// pursuitPictures draws the pursuit of each problem in two variables. The fewest workers take longest, so that a
// drift in time has carried their polytope farthest.
func pursuitPictures(series []analysis.Series) []plot {
	var pictures []plot
	for _, s := range tracked(series) {
		if len(s.Points[0].Tracking.Outlines) == 2 && len(pictures) < maxPanels {
			pictures = append(pictures, pursuitPicture(s))
		}
	}
	return pictures
}

func pursuitPicture(s analysis.Series) plot {
	p := s.Points[0]
	at := func(v []float64) chart.Mark {
		v = append(slices.Clip(v), 0, 0)
		return chart.Mark{X: v[0], Y: v[1]}
	}
	pursuer := chart.Curve{Label: origin(s).Noun("path of the pursuer"), Style: chart.Style{IsPredicted: s.Predicted}}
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
		heading: "Pursuit of " + s.Problem,
	}
}

func trackingColumns() []pointColumn {
	of := func(header string, value func(*store.Tracking) cell) pointColumn {
		return pointColumn{header: header, cell: func(p analysis.Point) cell {
			if p.Tracking == nil {
				return cell{}
			}
			return value(p.Tracking)
		}}
	}
	return []pointColumn{
		of("rounds/s", func(k *store.Tracking) cell { return document.Time(k.RoundsPerSecond) }),
		of("median error", func(k *store.Tracking) cell { return document.Brief(k.MedianError) }),
		of("largest error", func(k *store.Tracking) cell { return document.Brief(k.MaxError) }),
	}
}
