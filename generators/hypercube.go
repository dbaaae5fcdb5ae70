package generators

import "lpscale/solver/lp"

// Hypercube is the cube [0, 200]ⁿ with the corner that maximises Σ j·x_j cut off. The optimum is
// (100, 200, …, 200). The start has its first ⌊n/2⌋ coordinates at 0 and the rest at 200.
type Hypercube struct {
	N int `yaml:"n" min:"2" max:"100000" required:"true" doc:"Number of variables"`
}

// Shape implements Generator.
func (h Hypercube) Shape() lp.Shape {
	return lp.Shape{Rows: h.N + 1, Cols: h.N, Nonzeros: 2 * float64(h.N)}
}

// Build implements Generator.
func (h Hypercube) Build() *lp.Problem {
	a, b := box(h.N)
	c := make([]float64, h.N)
	start := make([]float64, h.N)
	for j := range h.N {
		c[j] = float64(j + 1)
		a = append(a, lp.Entry{Row: h.N, Col: j, Value: 1})
		if j >= h.N/2 {
			start[j] = edge
		}
	}
	n := float64(h.N)
	p := packing("hypercube", c, a, append(b, edge*(n-1)+edge/2))
	p.Start = start
	p.Known = new(edge / 2 * (n*n + n - 1))
	return p
}
