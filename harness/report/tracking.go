package report

import (
	"fmt"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
)

// errorFloor replaces an error of 0 on a logarithmic axis.
const errorFloor = 1e-15

// trackingFigures returns the figures that show how closely drifting problems were followed.
func trackingFigures(s analysis.Summary) []figure {
	const distance = "Tracking error"
	overTime := figure{
		name:   "tracking-time",
		title:  "Tracking error against time",
		xLabel: "Time (s)",
		yLabel: distance,
		logY:   true,
	}
	overCounts := workersFigure("tracking-workers", "Median tracking error", distance)
	overCounts.logY = true
	rounds := workersFigure("rounds", "Rounds per second", "Rounds/s")
	rounds.logY = true
	lacksTrail := func(p analysis.Point) bool { return p.Tracking == nil || len(p.Tracking.Trail) == 0 }
	var pictures []figure
	for _, series := range s.Series {
		if len(series.Points) == 0 || slices.ContainsFunc(series.Points, lacksTrail) {
			continue
		}
		overCounts.curves = append(overCounts.curves, overWorkers(series, func(p analysis.Point) mark {
			return mark{y: max(p.Tracking.MedianError, errorFloor)}
		}))
		rounds.curves = append(rounds.curves, overWorkers(series, func(p analysis.Point) mark {
			return mark{y: max(p.Tracking.RoundsPerSecond, errorFloor)}
		}))
		// The first and the last count show the range; more would hide one another.
		first, last := series.Points[0], series.Points[len(series.Points)-1]
		shown := []analysis.Point{first}
		if last.Workers != first.Workers {
			shown = append(shown, last)
		}
		for _, p := range shown {
			overTime.curves = append(overTime.curves, trail(series, p, "", func(at store.TrackPoint) mark {
				return mark{x: at.Seconds, y: max(at.Error, errorFloor)}
			}))
		}
		// The fewest workers take longest, so a drift in time has carried the polytope farthest.
		if len(first.Tracking.Outlines) == 2 && len(pictures) < maxCurves {
			pictures = append(pictures, pursuitPicture(series, first, len(pictures)))
		}
	}
	return append([]figure{overTime, overCounts, rounds}, pictures...)
}

func trail(s analysis.Series, p analysis.Point, prefix string, of func(store.TrackPoint) mark) curve {
	label := fmt.Sprintf("%sL=%d: %s", prefix, p.Workers, s.Label())
	if p.Oversubscribed {
		label += " (oversubscribed)"
	}
	c := curve{label: label, predicted: s.Predicted}
	for _, at := range p.Tracking.Trail {
		c.marks = append(c.marks, of(at))
	}
	return c
}

func pursuitPicture(s analysis.Series, p analysis.Point, number int) figure {
	f := figure{
		name:   pageName("pursuit", number),
		title:  "Pursuit of " + s.Problem,
		xLabel: "x1",
		yLabel: "x2",
		plane:  true,
	}
	at := func(v []float64) mark {
		v = append(slices.Clip(v), 0, 0)
		return mark{x: v[0], y: v[1]}
	}
	optimum := trail(s, p, "", func(s store.TrackPoint) mark { return at(s.Optimum) })
	optimum.label = "path of the optimum"
	optimum.predicted = false
	optimum.outline = true
	pursuer := trail(s, p, "pursuer, ", func(s store.TrackPoint) mark { return at(s.X) })
	f.curves = []curve{pursuer, optimum}
	for i, corners := range p.Tracking.Outlines {
		c := curve{label: "polytope at the " + []string{"start", "end"}[i]}
		for _, corner := range slices.Concat(corners, corners[:min(1, len(corners))]) {
			c.marks = append(c.marks, at(corner[:]))
		}
		f.curves = append(f.curves, c)
	}
	return f
}
