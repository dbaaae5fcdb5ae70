package lp_test

import (
	"fmt"
	"math"

	"lpscale/solver/lp"
)

func ExampleProblem_VerifyOptimal() {
	p := &lp.Problem{ // max x + 2y over x + y ≤ 4 and 0 ≤ x, y ≤ 3
		Maximize: true,
		C:        []float64{1, 2},
		A:        lp.FromEntries(1, 2, []lp.Entry{{Col: 0, Value: 1}, {Col: 1, Value: 1}}),
		RowLo:    []float64{math.Inf(-1)},
		RowHi:    []float64{4},
		Lo:       []float64{0, 0},
		Hi:       []float64{3, 3},
	}
	for _, x := range [][]float64{{1, 3}, {3, 1}} {
		_, err := p.VerifyOptimal(x, []float64{1}, 1e-9)
		fmt.Println(err)
	}
	// Output:
	// <nil>
	// the objective is 5, but the dual bound is 7
}
