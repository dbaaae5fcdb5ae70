package generators

import (
	"math"
	"math/rand/v2"
	"slices"

	"lpscale/solver/lp"
)

// PageRank is the problem of finding the PageRank vector of a random graph, as a linear program without costs. The
// graph grows by preferential attachment, and its edges go both ways. With the transition matrix S, the rows are
// 0.85·Sx − x ≤ −0.15 and Σx/√n = √n, so the ranks have the mean 1.
// Ranks near 1/n would pass verification when they are wrong.
type PageRank struct {
	N    int `yaml:"n" min:"4" max:"200000000" required:"true" doc:"Number of nodes, and so of variables"`
	Seed int `yaml:"seed" min:"0" default:"1" doc:"Seed of the graph"`
}

const (
	damping = 0.85
	// links is the number of edges with which a node joins the graph. The first links+1 nodes are all joined.
	links = 3
)

func (g PageRank) edges() int { return links*(links+1)/2 + links*(g.N-links-1) }

// Shape implements Generator.
func (g PageRank) Shape() lp.Shape {
	return lp.Shape{Rows: g.N + 1, Cols: g.N, Nonzeros: float64(2*g.edges() + 2*g.N)}
}

// ends returns the two ends of each edge. A node is in the list as often as it has edges.
func (g PageRank) ends() []int32 {
	source := rand.NewPCG(uint64(g.Seed), 0x7061676572616e6b)
	ends := make([]int32, 0, 2*g.edges())
	for node := range int32(links + 1) {
		for other := range node {
			ends = append(ends, node, other)
		}
	}
	for node := int32(links + 1); int(node) < g.N; node++ {
		for before := len(ends); len(ends) < before+2*links; {
			if other := ends[source.Uint64()%uint64(before)]; !slices.Contains(ends[before:], other) {
				ends = append(ends, node, other)
			}
		}
	}
	return ends
}

// Build implements Generator.
func (g PageRank) Build() *lp.Problem {
	n := g.N
	ends := g.ends()
	starts := make([]int, n+1)
	for _, node := range ends {
		starts[node+1]++
	}
	for node := range n {
		starts[node+1] += starts[node]
	}
	neighbours := make([]int32, len(ends))
	next := slices.Clone(starts)
	for k, node := range ends {
		neighbours[next[node]] = ends[k^1]
		next[node]++
	}
	root := math.Sqrt(float64(n))
	a := lp.NewSparse(n+1, int(g.Shape().Nonzeros))
	var column lp.Column
	for node := range n {
		own := neighbours[starts[node]:starts[node+1]]
		column.Rows = append(append(column.Rows[:0], own...), int32(node), int32(n))
		slices.Sort(column.Rows)
		column.Values = column.Values[:0]
		for _, row := range column.Rows {
			value := damping / float64(len(own))
			switch int(row) {
			case node:
				value = -1
			case n:
				value = 1 / root
			}
			column.Values = append(column.Values, value)
		}
		a.Append(column)
	}
	rowLo := append(lp.Filled(n, math.Inf(-1)), root)
	rowHi := append(lp.Filled(n, damping-1), root)
	return nonnegative("pagerank", make([]float64, n), a, rowLo, rowHi)
}
