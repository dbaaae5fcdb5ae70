package harness

import (
	"lpscale/harness/analysis"
	"lpscale/harness/timings"
)

// Check is Checker.Check with the default scope and noise.
func Check(current, baseline string, tolerance float64) (analysis.Comparison, error) {
	return Checker{Gate: analysis.Gate{Tolerance: tolerance, Noise: analysis.DefaultNoise}}.Check(current, baseline)
}

// Checker takes two sets of results through a regression gate.
type Checker struct {
	analysis.Gate
	// Columns says how to read tables of timings. It is nil to infer everything.
	Columns *timings.Columns
}

// Check compares results with a baseline. Each is any input that a report takes.
func (c Checker) Check(current, baseline string) (analysis.Comparison, error) {
	r := Reporter{Columns: c.Columns}
	if err := r.checkColumns(current, baseline); err != nil {
		return analysis.Comparison{}, err
	}
	now, err := r.summarize(current)
	if err != nil {
		return analysis.Comparison{}, err
	}
	old, err := r.summarize(baseline)
	if err != nil {
		return analysis.Comparison{}, err
	}
	return c.Compare(now, old)
}
