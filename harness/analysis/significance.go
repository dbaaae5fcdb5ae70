package analysis

import (
	"cmp"
	"math"
	"slices"
)

// plateau is the share of the peak within which a count is as good as the boundary.
const plateau = 0.99

// hasFallen reports whether the boundary is lower beyond noise, and not just elsewhere on a plateau.
func hasFallen(now, old Series, shifted bool) bool {
	a, b := now.Boundary, old.Boundary
	atOldBoundary, _ := now.Point(b.Workers)
	offPlateau := atOldBoundary.Speedup < plateau*a.Speedup
	disjoint := cmp.Or(a.High, a.Workers) < cmp.Or(b.Low, b.Workers)
	return a.Reached && a.Workers < b.Workers && offPlateau && (shifted || disjoint)
}

// speedupShift returns the mean change in log speedup at and above the baseline's boundary minus the
// mean change below it, and the standard error of that difference. A flat peak has a wide interval,
// but the points on both sides of it together still show which way it moved.
func speedupShift(now, old Series, nowStdErr, oldStdErr func(Point) float64) (shift, stdErr float64) {
	var sums, variances, counts [2]float64
	for _, before := range old.Points[1:] {
		after, ok := now.Point(before.Workers)
		if !ok || 3*before.Workers < old.Boundary.Workers {
			continue
		}
		side := min(1, before.Workers/old.Boundary.Workers)
		// The base's share of a speedup's variance, about half, cancels between the sides.
		variances[side] += (math.Pow(nowStdErr(after), 2) + math.Pow(oldStdErr(before), 2)) / 2
		sums[side] += math.Log(after.Speedup / before.Speedup)
		counts[side]++
	}
	if counts[0] == 0 || counts[1] == 0 {
		return 0, 0
	}
	shift = sums[1]/counts[1] - sums[0]/counts[0]
	stdErr = math.Sqrt(variances[0]/(counts[0]*counts[0]) + variances[1]/(counts[1]*counts[1]))
	return shift, stdErr
}

// standardError returns a function that gives the standard error of a point's log speedup, derived
// from its interval. An interval from a few runs can be narrow by chance, so none counts as narrower
// than the series' median.
func (c *Comparison) standardError(s Series) func(Point) float64 {
	own := func(p Point) float64 {
		if p.SpeedupLow <= 0 {
			return 0
		}
		return math.Log(p.SpeedupHigh/p.SpeedupLow) / (2 * 1.96)
	}
	warning := s.Label() + " has too few repeats for intervals, so its noise is unknown and taken as none"
	var errs []float64
	for _, p := range s.Points[1:] {
		errs = append(errs, own(p))
		if p.SpeedupLow == 0 && !s.Deterministic && !slices.Contains(c.Warnings, warning) {
			c.Warnings = append(c.Warnings, warning)
		}
	}
	typical := 0.0
	if len(errs) > 0 {
		typical = median(errs)
	}
	return func(p Point) float64 { return max(own(p), typical) }
}
