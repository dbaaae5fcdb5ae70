package newton

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const (
	// regularization is the δ added to the Hessian's diagonal.
	regularization = 1e-4
	// stepsPerRound limits the Newton steps of one round.
	stepsPerRound = 200
)

// inner is the Newton loop, which all schemes share. Every rank takes the same decisions, as each
// depends on values that collectives have made identical.
type inner struct {
	*grid
	hessian hessian
	b       []float64
	// w is this rank's block of x + Aᵀp − βc, and v its block of Aᵀd.
	w, v []float64

	gradient, d, diagonal, residual, search, product []float64

	// maxSteps is the limit on steps, the number of Newton steps taken.
	maxSteps, steps, cgSteps int
	linearSeconds            float64
}

func newInner(g *grid, b []float64, maxSteps int) *inner {
	in := &inner{grid: g, hessian: newHessian(g), b: b, maxSteps: maxSteps}
	in.w = make([]float64, g.cols.to-g.cols.from)
	in.v = make([]float64, g.cols.to-g.cols.from)
	for _, v := range []*[]float64{&in.gradient, &in.d, &in.diagonal, &in.residual, &in.search, &in.product} {
		*v = make([]float64, g.m)
	}
	return in
}

func normInf(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

// running reports whether work may continue: no collective has failed and ctx is not cancelled.
func (in *inner) running(ctx context.Context) bool {
	if in.err == nil && ctx.Err() != nil {
		in.err = context.Cause(ctx)
	}
	return in.err == nil
}

// solveDual moves w along the rows of A until A·w₊ = b, and adds the multipliers of that move to p.
func (in *inner) solveDual(ctx context.Context, p []float64) {
	for step := 0; step < stepsPerRound && in.steps < in.maxSteps && in.running(ctx); step++ {
		in.times(in.gradient, in.w)
		floats.SubTo(in.gradient, in.b, in.gradient)
		if in.isFeasible() {
			return
		}
		in.steps++
		in.hessian.update(in.w)
		in.accumulate(in.diagonal, in.w, func(part lp.Column, _ float64) {
			for k, i := range part.Rows {
				in.diagonal[i] += part.Values[k] * part.Values[k]
			}
		})
		floats.AddConst(regularization, in.diagonal)
		start := in.world.Clock()
		in.solveLinear(ctx)
		in.linearSeconds += in.world.Clock().Since(start).Now
		in.transposeTimes(in.v, in.d)
		length := in.stepLength()
		floats.AddScaled(in.w, length, in.v)
		floats.AddScaled(p, length, in.d)
		in.work(float64(2*len(in.w) + 10*in.m))
		if !(length*normInf(in.d) > 1e-15*normInf(p)) {
			return
		}
	}
}

func (in *inner) isFeasible() bool { return !(normInf(in.gradient) > 1e-12*(1+normInf(in.b))) }

// solveLinear sets d to about (δI + A·D·Aᵀ)⁻¹·gradient, by conjugate gradients with the diagonal as preconditioner.
func (in *inner) solveLinear(ctx context.Context) {
	clear(in.d)
	clear(in.search)
	copy(in.residual, in.gradient)
	tol := 1e-8 * floats.Dot(in.gradient, in.gradient)
	previous := 1.0
	for step := 0; step < max(2*in.m, 50) && floats.Dot(in.residual, in.residual) > tol && in.running(ctx); step++ {
		scaled := floats.DivTo(in.product, in.residual, in.diagonal)
		current := floats.Dot(in.residual, scaled)
		floats.AddScaledTo(in.search, scaled, current/previous, in.search)
		previous = current
		in.hessian.times(in.product, in.search)
		floats.AddScaled(in.product, regularization, in.search)
		curvature := floats.Dot(in.search, in.product)
		if !(curvature > 0) {
			return
		}
		floats.AddScaled(in.d, current/curvature, in.search)
		floats.AddScaled(in.residual, -current/curvature, in.product)
		in.work(float64(15 * in.m))
		in.cgSteps++
	}
}

// stepLength returns the step length by backtracking: it halves from 1 until the dual function increases
// enough, and returns 0 if it never does.
// The increase is summed term by term, as the difference of two values would be lost to cancellation.
func (in *inner) stepLength() float64 {
	slope := floats.Dot(in.gradient, in.d)
	for length := 1.0; length > 1e-30 && in.err == nil; length /= 2 {
		loss := [1]float64{}
		for j, w := range in.w {
			moved := w + length*in.v[j]
			switch {
			case moved > 0 && w > 0:
				loss[0] += (length * in.v[j]) * (length * in.v[j]) / 2
			case moved > 0:
				loss[0] += moved * moved / 2
			case w > 0:
				loss[0] += w*w/2 - w*moved
			}
		}
		in.work(4 * float64(len(in.w)))
		in.reduce(in.rowComm, comm.Sum, loss[:])
		if loss[0] <= (1-1e-4)*length*slope {
			return length
		}
	}
	return 0
}
