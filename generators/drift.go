package generators

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

// Drift makes any problem change while it is solved. The polytope moves along (1, …, 1).
type Drift struct {
	Translate float64 `yaml:"translate" min:"-1e15" max:"1e15" doc:"Distance that the polytope moves in a round or a second"`
	Turn      float64 `yaml:"turn" min:"-1e15" max:"1e15" doc:"Radians that the objective turns in a round or a second"`
	Jump      float64 `yaml:"jump" min:"-1e15" max:"1e15" doc:"Distance that the polytope jumps, once"`
	JumpAt    float64 `yaml:"jump_at" min:"0" default:"150" doc:"Round or second of the jump"`
	Per       string  `yaml:"per" enum:"round,second" default:"round" doc:"Whether time is counted in rounds or in seconds, which are virtual on sim"`
}

// Apply returns p with this drift. What was known of its optimum no longer holds.
func (d Drift) Apply(p *lp.Problem) *lp.Problem {
	n := len(p.C)
	m := moving{
		Drift:     d,
		base:      p.Unaided(),
		direction: lp.Filled(n, 1/math.Sqrt(float64(n))),
		rowRates:  make([]float64, len(p.RowLo)),
	}
	for j, col := range lp.Columns(p.A) {
		col.AddTo(m.rowRates, m.direction[j])
	}
	// The objective turns towards the axis of its smallest component.
	least := 0
	for j, c := range p.C {
		if math.Abs(c) < math.Abs(p.C[least]) {
			least = j
		}
	}
	m.perpendicular = make([]float64, n)
	if length := floats.Norm(p.C, 2); n > 1 && length > 0 {
		m.perpendicular[least] = 1
		floats.AddScaled(m.perpendicular, -p.C[least]/(length*length), p.C)
		floats.Scale(length/floats.Norm(m.perpendicular, 2), m.perpendicular)
	}
	drifting := p.Unaided()
	drifting.Drift = m
	return drifting
}

type moving struct {
	Drift
	base *lp.Problem
	// perpendicular is the objective after a quarter turn.
	direction, rowRates, perpendicular []float64
}

// At implements lp.Drift.
func (m moving) At(round int, seconds float64) *lp.Problem {
	t := float64(round)
	if m.Per == "second" {
		t = seconds
	}
	distance := m.Translate * t
	if t >= m.JumpAt {
		distance += m.Jump
	}
	plus := func(v []float64, factor float64, rates []float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(v)), v, factor, rates)
	}
	p := *m.base
	p.Lo = plus(p.Lo, distance, m.direction)
	p.Hi = plus(p.Hi, distance, m.direction)
	p.Start = nil
	p.RowLo = plus(p.RowLo, distance, m.rowRates)
	p.RowHi = plus(p.RowHi, distance, m.rowRates)
	sin, cos := math.Sincos(m.Turn * t)
	p.C = plus(plus(p.C, cos-1, p.C), sin, m.perpendicular)
	return &p
}
