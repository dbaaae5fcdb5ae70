package wire

import (
	"fmt"
	"slices"
	"testing"
)

// Each sum is written out with its parentheses, so that its order is compared too.
func TestTheRouteLeavesEachRankItsPartInTheOrderOfAnAllReduce(t *testing.T) {
	var tree func(terms []string) string
	tree = func(terms []string) string {
		if len(terms) == 1 {
			return terms[0]
		}
		half := 1
		for 2*half < len(terms) {
			half *= 2
		}
		return "(" + tree(terms[:half]) + "+" + tree(terms[half:]) + ")"
	}
	for size := 1; size <= 70; size++ {
		var ranks []string
		held := map[[2]int]string{} // by rank and part
		for rank := range size {
			ranks = append(ranks, fmt.Sprint(rank))
			for part := range size {
				held[[2]int{rank, part}] = ranks[rank]
			}
		}
		for _, round := range Route(size) {
			slices.SortFunc(round, func(a, b Transfer) int { return a.From - b.From })
			arrived := map[[2]int][]string{}
			for _, m := range round {
				for k := range m.Parts(size) {
					part := m.First + k*m.Step
					arrived[[2]int{m.To, part}] = append(arrived[[2]int{m.To, part}], held[[2]int{m.From, part}])
				}
			}
			clear(held)
			for place, terms := range arrived {
				held[place] = tree(terms)
			}
		}
		for rank := range size {
			if got := held[[2]int{rank, rank}]; got != tree(ranks) {
				t.Fatalf("rank %d of %d has %s", rank, size, got)
			}
		}
	}
}
