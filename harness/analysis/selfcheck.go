package analysis

import (
	"slices"

	"lpscale/harness/internal/forecast"
)

// checkCounts hides the counts above a quarter of the largest, or as many of them as leave enough to predict from.
func checkCounts(c forecast.Curve) *SelfCheck {
	last := c.Workers[len(c.Workers)-1]
	kept := max(slices.IndexFunc(c.Workers, func(l float64) bool { return l > last/testedCounts }), forecast.MinCounts)
	if kept == len(c.Workers) {
		return nil
	}
	extension := forecast.Extend(forecast.Curve{Workers: c.Workers[:kept], Seconds: c.Seconds[:kept]})
	return score(forecast.Curve{Workers: c.Workers[kept:], Seconds: c.Seconds[kept:]}, extension.At)
}

// checkSizes hides the largest size.
func checkSizes(curves []forecast.Curve) *SelfCheck {
	kept := len(curves) - 1
	if kept < forecast.MinSizes {
		return nil
	}
	return score(curves[kept], forecast.Grow(curves[:kept], curves[kept].Size, nil).At)
}

// score compares predictions with a curve that they have not seen. It returns nil if they have overflowed.
func score(hidden forecast.Curve, predict func(workers float64) forecast.Estimate) *SelfCheck {
	check := &SelfCheck{Size: int(hidden.Size)}
	var misses []float64
	for i, l := range hidden.Workers {
		e := predict(l)
		if !isPlausible(e.Seconds) {
			return nil
		}
		check.Workers = append(check.Workers, int(l))
		misses = append(misses, e.Error(hidden.Seconds[i]))
		if e.Holds(hidden.Seconds[i]) {
			check.Covered++
		}
	}
	check.MedianError = median(misses)
	check.LargestError = slices.Max(misses)
	return check
}
