package analysis

import (
	"encoding/json"
	"slices"

	"lpscale/harness/internal/metric"
	"lpscale/harness/internal/released"
	"lpscale/harness/store"
	"lpscale/internal/fault"
)

// ParseSummary reads the text of a summary.json, and checks what reports and comparisons rely on.
func ParseSummary(name, content string) (Summary, error) {
	var s Summary
	err := json.Unmarshal([]byte(content), &s)
	if s.Format > store.Format {
		return s, store.LaterFormat(name, s.Format)
	}
	if err != nil {
		return s, fault.At(name, 0, "is not a summary (%w); make it again with: experiment report", err)
	}
	if s.Format < 1 || len(s.Series) == 0 {
		return s, fault.At(name, 0, "is not a summary, as it lacks format or series; name the summary.json of a report")
	}
	for _, series := range s.Series {
		if !series.isValid() {
			return s, fault.At(name, 0, "the figures of %s are out of order or out of range; "+
				"make the file again with: experiment report", series.Label())
		}
	}
	s.Predictions, s.NotPredicted = nil, nil // only measurements are read back
	for i := range s.Series {
		series := &s.Series[i]
		series.upgrade()
		series.addResults()
		// The first two releases let a model put its boundary anywhere.
		if slices.ContainsFunc(series.Fits, func(f Fit) bool { return f.Boundary > 0 }) {
			series.Fits = nil
		}
	}
	s.derive(choices{base: smallestCount}) // the base of one report is no part of the measurements
	return s, nil
}

// upgradedSeries returns an upgraded copy of some series.
func upgradedSeries(all []Series) []Series {
	all = slices.Clone(all)
	for i := range all {
		all[i].Points = slices.Clone(all[i].Points)
		all[i].Warnings = slices.Clip(all[i].Warnings)
		all[i].upgrade()
	}
	return all
}

// upgrade gives a series the dimensions, the metrics and the kinds of warning that earlier releases did not store.
func (s *Series) upgrade() {
	if s.WarningList == nil && s.Warnings != nil {
		s.restoreKinds()
	}
	if s.DimensionList == nil {
		s.setDimensions(released.Dimensions(s.Identity, s.Source))
		s.upgradePoints()
	}
}

// upgradePoints makes metrics of the medians that the points hold in fields of their own.
func (s *Series) upgradePoints() {
	for i := range s.Points {
		p := &s.Points[i]
		var medians []metric.Value
		for _, phase := range p.Phases {
			medians = append(medians, metric.Phase(phase.Name).Of(phase.Seconds))
		}
		if p.Iterations > 0 {
			medians = append(medians, metric.Iterations.Of(float64(p.Iterations)), metric.Error.Of(p.Error))
		}
		s.addMetrics(p, []runMetrics{{values: append(medians, released.TrackingMetrics(p.Tracking)...)}}, nil)
	}
	s.addResults()
}

// isValid reports whether the points of a stored series are in order and in range, and its boundary is among them.
func (s Series) isValid() bool {
	for i, p := range s.Points {
		inOrder := p.Workers >= 1 && (i == 0 || p.Workers > s.Points[i-1].Workers)
		inRange := isPlausibleEstimate(p.SecondsLow, p.Seconds, p.SecondsHigh) &&
			isPlausibleEstimate(p.SpeedupLow, p.Speedup, p.SpeedupHigh) &&
			isPlausible(p.Efficiency) && p.Nodes >= 0 && hasPlausibleMetrics(p) &&
			!slices.ContainsFunc(p.Samples, func(v float64) bool { return !isPlausible(v) })
		if !inOrder || !inRange {
			return false
		}
	}
	if len(s.Points) == 0 || s.Boundary == nil {
		return true
	}
	_, ok := s.Point(s.Boundary.Workers)
	return ok
}

// isPlausibleEstimate reports whether a value is plausible, and so is its interval if it has one.
func isPlausibleEstimate(low, value, high float64) bool {
	if low == 0 && high == 0 {
		return isPlausible(value)
	}
	return isPlausible(value) && isPlausible(low) && isPlausible(high) && low <= high
}

// isPlausible reports whether a positive figure is in a range that is safe for arithmetic and plots.
func isPlausible(v float64) bool { return v > 1e-40 && v < 1e40 }

func hasPlausibleMetrics(p Point) bool {
	const maxRuns = 1e6
	for _, m := range p.Metrics {
		if m.Runs < 0 || m.Runs > maxRuns || m.Low > m.High {
			return false
		}
	}
	return true
}
