package analysis

import (
	"slices"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/forecast"
)

// checkCounts hides the counts above a quarter of the largest, or as many of them as leave enough to predict from.
func checkCounts(c curve.Curve) *SelfCheck {
	isHidden := func(p curve.Point) bool { return testedCounts*p.Count > c.Last().Count }
	kept := max(slices.IndexFunc(c.Points, isHidden), forecast.MinCounts)
	if kept == len(c.Points) {
		return nil
	}
	return score(c.Points[kept:], 0, forecast.Extend(c.With(c.Points[:kept])).At)
}

// checkSizes hides the largest size.
func checkSizes(curves []curve.Curve) *SelfCheck {
	kept := len(curves) - 1
	if kept < forecast.MinSizes {
		return nil
	}
	return score(curves[kept].Points, curves[kept].Size, forecast.Grow(curves[:kept], curves[kept].Size, nil).At)
}

// score compares predictions with points that they have not seen, which may be of another size. It returns nil if they
// have overflowed.
func score(hidden []curve.Point, size int, predict func(workers float64) forecast.Estimate) *SelfCheck {
	check := &SelfCheck{Size: size}
	var misses []float64
	for _, p := range hidden {
		e := predict(float64(p.Count))
		if !isPlausible(e.Seconds) {
			return nil
		}
		check.Workers = append(check.Workers, p.Count)
		misses = append(misses, e.Error(p.Seconds))
		if e.Holds(p.Seconds) {
			check.Covered++
		}
	}
	check.MedianError = median(misses)
	check.LargestError = slices.Max(misses)
	return check
}
