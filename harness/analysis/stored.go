package analysis

import (
	"encoding/json"
	"slices"

	"lpscale/harness/internal/released"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/solver"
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
	for i := range s.Series {
		series := &s.Series[i]
		if series.WarningList == nil {
			series.restoreKinds()
		}
		if !series.restore() {
			return s, fault.At(name, 0, "the figures of %s are out of order or out of range; "+
				"make the file again with: experiment report", series.Label())
		}
	}
	s.Predictions, s.NotPredicted = nil, nil // only measurements are read back
	s = s.Upgraded()
	for i := range s.Series {
		series := &s.Series[i]
		series.addResults()
		// The first two releases let a model put its boundary anywhere.
		if slices.ContainsFunc(series.Fits, func(f Fit) bool { return f.Boundary > 0 }) {
			series.Fits = nil
			series.fitModels()
		}
	}
	s.Recommend(0)
	s.compareSeries()
	s.Rank(s.Shift())
	return s, nil
}

// Upgraded returns the summary with dimensions and metrics for each series that has none, as those of the first two
// releases and those that a program has built by hand.
func (s Summary) Upgraded() Summary {
	s.Series = slices.Clone(s.Series)
	for i := range s.Series {
		if series := &s.Series[i]; series.DimensionList == nil {
			series.setDimensions(released.Dimensions(series.Identity, series.Source))
			series.upgradePoints()
		}
	}
	return s
}

// upgradePoints makes metrics of the medians that the points hold in fields of their own.
func (s *Series) upgradePoints() {
	s.Points = slices.Clone(s.Points)
	for i := range s.Points {
		p := &s.Points[i]
		medians := &store.Record{Iterations: p.Iterations, Tracking: p.Tracking}
		if p.Iterations > 0 {
			medians.Verification = &store.Verification{Claim: solver.Optimal}
			medians.Verification.Gap = p.Error
		}
		for _, phase := range p.Phases {
			medians.Phases = append(medians.Phases, solver.Figure{Name: phase.Name, Value: phase.Seconds})
		}
		s.addMetrics(p, []*store.Record{medians}, nil)
	}
	s.addResults()
}

// restore derives the fields that a summary may lack, and reports whether the series is valid.
func (s *Series) restore() bool {
	if len(s.Points) == 0 {
		s.Base, s.Boundary, s.Yardstick, s.Fits = nil, nil, nil, nil
		return true
	}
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
	if s.baseIndex() == 0 {
		s.Base = &Base{Workers: s.Points[0].Workers, Seconds: s.Points[0].Seconds}
	}
	if s.Boundary == nil {
		s.findBoundary()
	}
	if s.baseIndex() > 0 {
		s.moveBase(0) // the base of one report is no part of the measurements
	}
	i := slices.IndexFunc(s.Points, func(p Point) bool { return p.Workers == s.Boundary.Workers })
	if i >= 0 {
		s.Boundary.Speedup = s.Points[i].Speedup
	}
	return i >= 0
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
