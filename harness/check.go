package harness

import (
	"lpscale/harness/analysis"
)

// Check compares results with a baseline. Each is any input that a report takes.
func Check(current, baseline string, tolerance float64) (analysis.Comparison, error) {
	now, err := Reporter{}.summarize(current)
	if err != nil {
		return analysis.Comparison{}, err
	}
	old, err := Reporter{}.summarize(baseline)
	if err != nil {
		return analysis.Comparison{}, err
	}
	return analysis.Compare(now, old, tolerance)
}
