package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/curve"
)

// shiftModels returns the members that move the last curve right and up on logarithmic axes. Where the work grows by a
// factor R, a member moves it right by R to the power theta. A theta of 1 is perfect weak scaling, and with a theta of
// 0 the boundary stays where it is. A member weighs more if it would have laid the earlier curves on each other.
func (f family) shiftModels() []Member {
	last := len(f.curves) - 1
	smoothed := make([]smoothCurve, len(f.curves))
	for k := max(last-2, 0); k <= last; k++ {
		smoothed[k] = smooth(f.curves[k])
	}
	var members []Member
	for tenths := range 13 {
		theta := float64(tenths) / 10
		speed := theta * max(f.workSlope, 0)
		weight := -square((theta-0.5)/0.3) / 2
		var rise, run float64
		for k := last; k > max(last-2, 0); k-- {
			importance := math.Pow(0.5, float64(last-k))
			step := f.u[k] - f.u[k-1]
			mean, variance := smoothed[k].above(smoothed[k-1], speed*step)
			weight -= 1.5 * importance * math.Log(variance+errorFloor)
			rise += importance * mean
			run += importance * step
		}
		members = append(members, Member{Weight: weight, LogTime: func(workers float64) float64 {
			return smoothed[last].at(math.Log(workers)-speed*f.distance) + f.distance*rise/run
		}})
	}
	return normalised(members)
}

// smoothCurve is a curve on logarithmic axes, with less of its noise.
type smoothCurve struct {
	x, y, spacing []float64
	endSlope      float64
}

// smooth replaces each time by that of a straight line through the points near it.
func smooth(c curve.Curve) smoothCurve {
	const width = 0.25
	counts, seconds := countsAndTimes(c)
	s := smoothCurve{x: logs(counts), spacing: spacing(c), endSlope: endLine(c).slope}
	times := logs(seconds)
	weights := make([]float64, len(times))
	for _, center := range s.x {
		for i, x := range s.x {
			weights[i] = math.Exp(-square((x-center)/width) / 2)
		}
		l := fitLine(s.x, times, weights)
		s.y = append(s.y, l.intercept+l.slope*center)
	}
	return s
}

// at returns the log time at the logarithm of a count. Beyond its ends the curve follows Amdahl's law.
func (s smoothCurve) at(x float64) float64 {
	i, _ := slices.BinarySearch(s.x, x)
	switch i {
	case 0:
		return s.y[0] + amdahl((s.y[0]-s.y[1])/(s.x[1]-s.x[0]), 1, math.Exp(x-s.x[0]))
	case len(s.x):
		return s.y[i-1] + amdahl(-s.endSlope, 1, math.Exp(x-s.x[i-1]))
	default:
		return s.y[i-1] + (s.y[i]-s.y[i-1])*(x-s.x[i-1])/(s.x[i]-s.x[i-1])
	}
}

// above returns the mean and the variance of the curve's height above another that is moved right by shift. Counts
// beyond the other's ends weigh less.
func (s smoothCurve) above(other smoothCurve, shift float64) (mean, variance float64) {
	var heights, weights []float64
	for i, x := range s.x {
		outside := max(other.x[0]-(x-shift), x-shift-other.x[len(other.x)-1], 0)
		heights = append(heights, s.y[i]-other.at(x-shift))
		weights = append(weights, s.spacing[i]*math.Exp(-2*outside))
	}
	mean, variance = stat.PopMeanVariance(heights, weights)
	return mean, max(variance, 0)
}
