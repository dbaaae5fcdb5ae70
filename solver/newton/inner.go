package newton

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const (
	// regularity is the δ added to the Hessian's diagonal.
	regularity = 1e-4
	// stepsPerRound limits the Newton steps of one round.
	stepsPerRound = 200
)

// inner is the Newton loop, which all schemes share. Every rank takes the same decisions, as each
// rests on numbers that collectives have made alike.
type inner struct {
	*grid
	hessian hessian
	b       []float64
	// w is this rank's block of x + Aᵀp − βc, and v that of Aᵀd.
	w, v []float64

	gradient, d, diagonal, residual, search, product []float64

	// budget is the Newton steps that are left.
	budget, steps, conjugateSteps int
	linearSeconds                 float64
}

func newInner(g *grid, b []float64, budget int) *inner {
	in := &inner{grid: g, hessian: newHessian(g), b: b, budget: budget}
	in.w = make([]float64, g.cols.to-g.cols.from)
	in.v = make([]float64, g.cols.to-g.cols.from)
	for _, v := range []*[]float64{&in.gradient, &in.d, &in.diagonal, &in.residual, &in.search, &in.product} {
		*v = make([]float64, g.m)
	}
	return in
}

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

// alive reports whether work may go on.
func (in *inner) alive(ctx context.Context) bool {
	if in.err == nil && ctx.Err() != nil {
		in.err = context.Cause(ctx)
	}
	return in.err == nil
}

// balance moves w along the rows of A until A·w₊ = b, and adds the multipliers of that move to p.
func (in *inner) balance(ctx context.Context, p []float64) {
	for step := 0; step < stepsPerRound && in.steps < in.budget && in.alive(ctx); step++ {
		in.times(in.gradient, in.w)
		floats.SubTo(in.gradient, in.b, in.gradient)
		if in.isBalanced() {
			return
		}
		in.steps++
		in.hessian.update(in.w)
		in.accumulate(in.diagonal, in.w, func(part lp.Column, _ float64) {
			for k, i := range part.Rows {
				in.diagonal[i] += part.Values[k] * part.Values[k]
			}
		})
		floats.AddConst(regularity, in.diagonal)
		start := in.world.Clock()
		in.solveLinear(ctx)
		in.linearSeconds += in.world.Clock().Since(start).Now
		in.transposeTimes(in.v, in.d)
		length := in.stepLength()
		floats.AddScaled(in.w, length, in.v)
		floats.AddScaled(p, length, in.d)
		in.work(float64(2*len(in.w) + 10*in.m))
		if !(length*largest(in.d) > 1e-15*largest(p)) {
			return
		}
	}
}

func (in *inner) isBalanced() bool { return !(largest(in.gradient) > 1e-12*(1+largest(in.b))) }

// solveLinear sets d to about (δI + A·D·Aᵀ)⁻¹·gradient, by conjugate gradients with the diagonal as preconditioner.
func (in *inner) solveLinear(ctx context.Context) {
	clear(in.d)
	clear(in.search)
	copy(in.residual, in.gradient)
	goal := 1e-8 * floats.Dot(in.gradient, in.gradient)
	previous := 1.0
	for step := 0; step < max(2*in.m, 50) && floats.Dot(in.residual, in.residual) > goal && in.alive(ctx); step++ {
		scaled := floats.DivTo(in.product, in.residual, in.diagonal)
		current := floats.Dot(in.residual, scaled)
		floats.AddScaledTo(in.search, scaled, current/previous, in.search)
		previous = current
		in.hessian.times(in.product, in.search)
		floats.AddScaled(in.product, regularity, in.search)
		curvature := floats.Dot(in.search, in.product)
		if !(curvature > 0) {
			return
		}
		floats.AddScaled(in.d, current/curvature, in.search)
		floats.AddScaled(in.residual, -current/curvature, in.product)
		in.work(float64(15 * in.m))
		in.conjugateSteps++
	}
}

// stepLength halves from 1 until the dual function gains enough, and returns 0 if it never does.
// The gain is summed from its terms: as a difference of two values it would drown in rounding.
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
		in.reduce(in.across, comm.Sum, loss[:])
		if loss[0] <= (1-1e-4)*length*slope {
			return length
		}
	}
	return 0
}
