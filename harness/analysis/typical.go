package analysis

import (
	"math"

	"lpscale/harness/internal/changepoint"
	"lpscale/harness/internal/curve"
)

// dayNoise is the relative standard deviation that is expected between the sweeps of two days, beyond what their runs
// show. It applies once to all counts together, and once to each count alone.
const dayNoise = 0.01

// leastVariance stands in for no noise at all, as of counted work.
const leastVariance = 1e-10

// typicalCurve is all that a history or a bisection keeps of a series, or of one of its metrics. Its times are the
// typical ones, without outliers, and its points have no samples.
type typicalCurve struct {
	curve.Curve
	// measured is the mean variance of the log times that the runs show, and assumed is the rest of that variance.
	measured, assumed float64
}

// newTypicalCurve treats a timeout's lower bound as the time, as a run that has timed out was at least that slow.
func newTypicalCurve(c curve.Curve, noise float64) typicalCurve {
	var t typicalCurve
	var points []curve.Point
	isOversubscribed := false
	for i, e := range withAssumedNoise(c, noise).logTimes {
		p := c.Points[i]
		if p.IsRefined { // it follows the peak, so the next entry has other such counts
			continue
		}
		isOversubscribed = isOversubscribed || p.IsOversubscribed
		points = append(points,
			curve.Point{Count: p.Count, Seconds: math.Exp(e.value), IsOversubscribed: isOversubscribed})
		t.measured += e.measured / float64(len(c.Points))
		t.assumed += e.assumed / float64(len(c.Points))
	}
	t.Curve = c.With(points)
	t.Base = 0
	return t
}

// logTimesAt returns the log times at some counts, or nil if the curve lacks one of them.
func (t typicalCurve) logTimesAt(counts []int) (logs []float64) {
	for _, l := range counts {
		i, ok := t.Index(l)
		if !ok {
			return nil
		}
		logs = append(logs, math.Log(t.Points[i].Seconds))
	}
	return logs
}

// noise returns the noise that is expected of the curve at some number of counts.
func (t typicalCurve) noise(counts int) changepoint.Noise {
	if t.IsExact {
		return changepoint.Noise{Level: leastVariance, Shape: leastVariance}
	}
	each := t.measured + t.assumed + dayNoise*dayNoise
	return changepoint.Noise{Level: dayNoise*dayNoise + each/float64(counts), Shape: each}
}
