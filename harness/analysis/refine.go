package analysis

import (
	"lpscale/harness/internal/curve"
	"lpscale/harness/store"
)

// NextCount returns the worker count to run next to locate the peak of a series: one beyond the last,
// up to reach, if the peak is at the last, and otherwise the middle of the wider gap beside the peak.
// It returns 0 if no count is left between them, or if the series has runs that are missing or failed.
func NextCount(s store.Series, runs store.Runs, reach int) int {
	var c curve.Curve
	for i, count := range s.Workers {
		var samples []float64
		for _, id := range s.IDs(i) {
			if !runs.Done(id) {
				return 0
			}
			samples = append(samples, runs.Records[id].Seconds)
		}
		c.Points = append(c.Points, curve.Point{Count: count, Seconds: median(samples)})
	}
	peak := c.Peak()
	last := len(c.Points) - 1
	at := s.Workers[peak]
	if peak == last && at < reach {
		return min(2*at, reach)
	}
	below, above := at-s.Workers[max(peak-1, 0)], s.Workers[min(peak+1, last)]-at
	switch {
	case max(below, above) < 2:
		return 0
	case above >= below:
		return at + above/2
	default:
		return at - below/2
	}
}
