package timings

import (
	"slices"

	"lpscale/internal/text"
)

// best returns the columns of the lowest rank, and that rank.
func (s *sheet) best(rank func(c int) int) (columns []int, lowest int) {
	lowest = noRank
	for c := range s.Header {
		switch r := rank(c); {
		case r < lowest:
			columns = []int{c}
			lowest = r
		case r == lowest && r < noRank:
			columns = append(columns, c)
		}
	}
	return columns, lowest
}

func (s *sheet) ambiguous(candidates []int, role string) error {
	return s.ask("is ambiguous: both %s and %s could be the column of %s",
		text.Quote(s.Header[candidates[0]]), text.Quote(s.Header[candidates[1]]), role)
}

// chooseWorkers prefers a column that varies. Of several that keep their ratios, any gives the same speedups.
func (s *sheet) chooseWorkers() (err error) {
	if s.given.Workers != "" {
		s.workers, err = s.lookUp(s.given.Workers, "*")
		return err
	}
	rank := func(c int) int {
		r := countRank(s.Header[c])
		if r >= rankLetter || r == rankPlain && !s.varies(c) || s.mostly(c, isCountOrSequential) {
			return r
		}
		return noRank
	}
	all, bestOfAll := s.best(rank)
	varying, bestOfVarying := s.best(func(c int) int {
		if !s.varies(c) {
			return noRank
		}
		return rank(c)
	})
	switch {
	case all == nil && s.named(plainCount) >= 0 && slices.ContainsFunc(s.distinct(s.named(plainCount)), isCount):
		varying = []int{s.named(plainCount)} // reading its cells will name the one that is no count
	case all == nil:
		return s.ask("has no header that names a worker count")
	case varying == nil && len(all) > 1:
		return s.ambiguous(all, "workers")
	case varying == nil:
		varying = all
	case bestOfVarying == rankLetter && bestOfAll < rankLetter:
		return s.ambiguous([]int{all[0], varying[0]}, "workers")
	}
	for _, c := range varying[1:] {
		if !s.areProportional(varying[0], c) {
			return s.ambiguous([]int{varying[0], c}, "workers")
		}
	}
	isNodes := func(c int) bool { return countUnit(s.Header[c]) == "nodes" }
	s.workers = []int{varying[max(slices.IndexFunc(varying, isNodes), 0)]}
	return nil
}

func (s *sheet) areProportional(a, b int) bool {
	var first [2]int
	for _, r := range s.Rows {
		x, xOK := parseCount(r.Cell(a))
		y, yOK := parseCount(r.Cell(b))
		if first[0] == 0 && xOK && yOK {
			first = [2]int{x, y}
		}
		if xOK && yOK && x*first[1] != y*first[0] {
			return false
		}
	}
	return true
}
