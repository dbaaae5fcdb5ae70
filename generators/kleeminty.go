package generators

import (
	"math"

	"lpscale/solver/lp"
)

// KleeMinty is the squashed cube on which Dantzig's simplex method visits all 2ⁿ vertices from the
// origin, which is the start. The optimum is (0, …, 0, 5ⁿ). Up to n = 22 the data is exact in float64.
type KleeMinty struct {
	N int `yaml:"n" min:"1" max:"22" required:"true" doc:"Number of variables"`
}

// Shape implements Generator.
func (k KleeMinty) Shape() lp.Shape {
	return lp.Shape{Rows: k.N, Cols: k.N, Nonzeros: float64(k.N * (k.N + 1) / 2)}
}

// Build implements Generator.
func (k KleeMinty) Build() *lp.Problem {
	var a []lp.Entry
	b := make([]float64, k.N)
	c := make([]float64, k.N)
	power := 1.0
	for i := range k.N {
		power *= 5
		b[i] = power
		c[i] = math.Ldexp(1, k.N-1-i)
		for j := range i {
			a = append(a, lp.Entry{Row: i, Col: j, Value: math.Ldexp(1, i-j+1)})
		}
		a = append(a, lp.Entry{Row: i, Col: i, Value: 1})
	}
	p := packing("klee-minty", c, a, b)
	p.Start = make([]float64, k.N)
	p.Known = &power
	return p
}
