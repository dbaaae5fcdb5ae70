package generators

import (
	"math"
	"math/rand/v2"

	"lpscale/solver/lp"
)

// Random is the box [0, 200]ⁿ under cuts that pass 50 to 100 from its centre and keep the centre,
// with a random positive objective. Its optimum is not known, so answers are verified by
// certificate. The start is the centre.
type Random struct {
	N    int `yaml:"n" min:"1" max:"2000" required:"true" doc:"Number of variables"`
	Cuts int `yaml:"cuts" min:"0" max:"2000" default:"5" doc:"Number of random inequalities"`
	Seed int `yaml:"seed" min:"0" default:"1" doc:"Seed of the cuts and the objective"`
}

// Shape implements Generator.
func (r Random) Shape() lp.Shape {
	return lp.Shape{Rows: r.N + r.Cuts, Cols: r.N, Nonzeros: float64(r.N * (1 + r.Cuts))}
}

// Build implements Generator.
func (r Random) Build() *lp.Problem {
	source := rand.NewPCG(uint64(r.Seed), 0x6c707363616c65)
	a, b := box(r.N)
	for range r.Cuts {
		// The conversions keep the compiler from fusing operations on some processors only.
		sum, squares := 0.0, 0.0
		for j := range r.N {
			v := uniform(source, -1, 1)
			a = append(a, lp.Entry{Row: len(b), Col: j, Value: v})
			sum, squares = sum+v, squares+float64(v*v)
		}
		b = append(b, float64(edge/2*sum)+float64(uniform(source, 50, 100)*math.Sqrt(squares)))
	}
	c := make([]float64, r.N)
	for j := range c {
		c[j] = uniform(source, 0.1, 1)
	}
	p := packing("random", c, a, b)
	p.Start = lp.Filled(r.N, edge/2)
	return p
}

// uniform draws from [lo, hi) with the same bits on every processor.
func uniform(source *rand.PCG, lo, hi float64) float64 {
	return lo + float64((hi-lo)*(float64(source.Uint64()>>11)/(1<<53)))
}
