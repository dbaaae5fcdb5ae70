package main

import (
	"math"
	"math/rand/v2"

	"lpscale/solver/lp"
)

// Knapsack is the continuous knapsack problem: maximise cᵀx over wᵀx ≤ capacity and 0 ≤ x ≤ 1.
type Knapsack struct {
	N    int `yaml:"n" min:"1" max:"10000000" required:"true" doc:"Number of items"`
	Seed int `yaml:"seed" min:"0" default:"1" doc:"Seed of the values and weights"`
}

// Shape implements generators.Generator.
func (k Knapsack) Shape() lp.Shape {
	return lp.Shape{Rows: 1, Cols: k.N, Nonzeros: float64(k.N)}
}

// Build implements generators.Generator.
func (k Knapsack) Build() *lp.Problem {
	random := rand.New(rand.NewPCG(uint64(k.Seed), 0))
	values := make([]float64, k.N)
	weights := make([]lp.Entry, k.N)
	for j := range k.N {
		values[j] = 1 + random.Float64()
		weights[j] = lp.Entry{Row: 0, Col: j, Value: 1 + random.Float64()}
	}
	return &lp.Problem{
		Name:     "knapsack",
		Maximize: true,
		C:        values,
		A:        lp.FromEntries(1, k.N, weights),
		RowLo:    []float64{math.Inf(-1)},
		RowHi:    []float64{float64(k.N) / 2},
		Lo:       lp.Filled(k.N, 0),
		Hi:       lp.Filled(k.N, 1),
	}
}
