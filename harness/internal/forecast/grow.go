package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/curve"
	"lpscale/internal/list"
)

// Growth is the predicted curve of one problem size.
type Growth struct {
	// WorkRatio is the predicted work divided by that of the largest size that was used.
	WorkRatio float64
	// Rate is the slope of the logarithm of the work against the size if IsExponential, and otherwise against the
	// logarithm of the size.
	Rate          float64
	IsExponential bool
	// IsAnchored is set if the curve was made to pass through a run of its own size.
	IsAnchored bool

	// The two groups of members count equally.
	groups [2][]Member
}

// Member is one model's curve. The weights of each group sum to 1.
type Member struct {
	Weight  float64
	LogTime func(workers float64) float64
}

// MaxDelay limits how slow an anchor may be. A lone run that is slower has often been disturbed, and would spoil the
// whole curve.
const MaxDelay = 1.3

// Run is a single time.
type Run struct{ Workers, Seconds float64 }

// family is the curves of ascending sizes, on an axis u along which the logarithm of the work is about straight.
type family struct {
	curves []curve.Curve
	u      []float64
	// workSlope is d log(work)/du, where u is the size or its logarithm.
	workSlope float64
	// distance is u(target) − u(largest measured size).
	distance float64
}

// Grow predicts the curve of a size from at least MinSizes curves of ascending sizes. anchor is a run of that size,
// or nil. It is not used if it takes over MaxDelay times what the other sizes predict.
func Grow(curves []curve.Curve, size int, anchor *Run) Growth {
	// The last curve is the model for the target, so it should be the next larger one if there is any.
	if i := slices.IndexFunc(curves, func(c curve.Curve) bool { return c.Size >= size }); i >= 0 {
		curves = curves[:max(i+1, MinSizes)]
	}
	var sizes, work []float64
	for _, c := range curves {
		sizes = append(sizes, float64(c.Size))
		work = append(work, math.Log(leastWork(c)))
	}
	g := Growth{IsExponential: isExponential(sizes, work)}
	f := family{curves: curves, u: logs(sizes)}
	target := math.Log(float64(size))
	if g.IsExponential {
		f.u = sizes
		target = float64(size)
	}
	last := len(curves) - 1
	first := max(last-2, 0)
	f.workSlope = (work[last] - work[first]) / (f.u[last] - f.u[first])
	f.distance = target - f.u[last]
	g.Rate = f.workSlope
	g.WorkRatio = math.Exp(f.workSlope * f.distance)
	g.groups = [2][]Member{f.shiftModels(), f.costModels(nil)}
	if anchor != nil && anchor.Seconds <= MaxDelay*g.At(anchor.Workers).Seconds {
		g.IsAnchored = true
		g.groups = [2][]Member{anchored(g.groups[0], *anchor), anchored(f.costModels(anchor), *anchor)}
	}
	return g
}

// isExponential reports whether the logarithm of the work rises too steeply for a power of the size, and is straighter
// against the size than against its logarithm.
func isExponential(sizes, logWork []float64) bool {
	power := fitLine(logs(sizes), logWork, nil)
	if len(sizes) == 2 {
		return power.slope > 6
	}
	return power.slope > 4 && fitLine(sizes, logWork, nil).rmsError < power.rmsError
}

// anchored moves each member's curve up or down to pass through a run.
func anchored(members []Member, r Run) []Member {
	var moved []Member
	for _, m := range members {
		shift := math.Log(r.Seconds) - m.LogTime(r.Workers)
		logTime := func(workers float64) float64 { return m.LogTime(workers) + shift }
		moved = append(moved, Member{Weight: m.Weight, LogTime: logTime})
	}
	return moved
}

// normalised turns the members' weights from logarithms into shares.
func normalised(members []Member) []Member {
	total := floats.LogSumExp(list.Map(members, func(m Member) float64 { return m.Weight }))
	for i := range members {
		members[i].Weight = math.Exp(members[i].Weight - total)
	}
	return members
}

// Members returns all the models, with weights that sum to 1.
func (g Growth) Members() []Member {
	all := slices.Concat(g.groups[0], g.groups[1])
	for i := range all {
		all[i].Weight /= 2
	}
	return all
}

// At predicts the time at a count.
func (g Growth) At(workers float64) Estimate {
	var times, weights []float64
	for _, m := range g.Members() {
		times = append(times, m.LogTime(workers))
		weights = append(weights, m.Weight)
	}
	mean, variance := stat.PopMeanVariance(times, weights)
	spread := math.Sqrt(max(variance, 0))
	if g.IsAnchored {
		return estimate(mean, 0.23+2.2*spread, 0.095+0.97*spread)
	}
	return estimate(mean, 0.09+4.1*spread, 0.54+1.33*spread)
}

// errorFloor keeps a model that happens to fit exactly from taking all the weight. It is a squared log time.
const errorFloor = 0.05 * 0.05
