package generators

import (
	"math"
	"math/rand/v2"

	"lpscale/solver/lp"
)

// Transport is a balanced transportation problem between n sources and n sinks, which lie at random points of the
// unit square. The cost of a route is its length. The matrix is never stored, so a rank keeps only its share.
type Transport struct {
	N    int `yaml:"n" min:"1" max:"40000" required:"true" doc:"Number of sources, and of sinks; there are n² variables"`
	Seed int `yaml:"seed" min:"0" default:"1" doc:"Seed of the places and the amounts"`
}

// Shape implements Generator and lp.Matrix.
func (t Transport) Shape() lp.Shape {
	return lp.Shape{Rows: 2 * t.N, Cols: t.N * t.N, Nonzeros: 2 * float64(t.N) * float64(t.N)}
}

// Column implements lp.Matrix. The route from source i to sink k is column i·n + k.
func (t Transport) Column(j int, scratch *lp.Column) lp.Column {
	scratch.Rows = append(scratch.Rows[:0], int32(j/t.N), int32(t.N+j%t.N))
	scratch.Values = append(scratch.Values[:0], 1, 1)
	return *scratch
}

// Build implements Generator. Each source has a whole amount from 1 to 100. Each sink wants the mean of two
// of those amounts, so that the totals agree exactly.
func (t Transport) Build() *lp.Problem {
	source := rand.NewPCG(uint64(t.Seed), 0x7472616e73706f72)
	n := t.N
	places := make([][2]float64, 2*n)
	for i := range places {
		places[i][0] = uniform(source, 0, 1)
		places[i][1] = uniform(source, 0, 1)
	}
	amounts := make([]float64, 2*n)
	for i := range n {
		amounts[i] = math.Floor(uniform(source, 1, 101))
	}
	for k := range n {
		amounts[n+k] = (amounts[k] + amounts[(k+1)%n]) / 2
	}
	costs := make([]float64, n*n)
	for j := range costs {
		from, to := places[j/n], places[n+j%n]
		dx, dy := from[0]-to[0], from[1]-to[1]
		// The conversions keep the compiler from fusing operations on some processors only.
		costs[j] = math.Sqrt(float64(dx*dx) + float64(dy*dy))
	}
	return nonnegative("transport", costs, t, amounts, amounts)
}
