package timings

import (
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/lazy"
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
		if r := countRank(s.Header[c]); r == rankLetter || r == rankPlain && !s.varies(c) || s.mostly(c, isCount) {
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
			s.rivals = varying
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

// chooseResults takes a time if there is one, and otherwise a rate.
func (s *sheet) chooseResults() (err error) {
	if list := s.given.Seconds + s.given.Rate; list != "" {
		s.results, err = s.lookUp(list, ",")
		s.isRate = s.given.Rate != ""
		return err
	}
	isFree := func(c int) bool { return !slices.Contains(s.workers, c) && s.mostly(c, isResult) }
	times, rank := s.best(func(c int) int {
		r := timeRank(s.Header[c])
		if s.isMinimum(c) {
			r = max(r, rankPartly)
		}
		if !isFree(c) && (r > rankPlain || s.mostly(c, isDate)) || r == rankLetter && !s.varies(c) && len(s.Rows) > 1 {
			return noRank
		}
		return r
	})
	rates, _ := s.best(func(c int) int {
		isValue := valueName().MatchString(joined(s.Header[c])) && s.unit >= 0
		if isFree(c) && (isRate(s.Header[c]) || isValue) {
			return rankPlain
		}
		return noRank
	})
	switch {
	case times != nil && (rank < rankLetter || rates == nil):
		s.results = times
	case rates != nil:
		s.results = rates
		s.isRate = s.unit < 0 || !s.mostly(s.unit, func(unit string) bool { return text.TimeUnit(unit) > 0 })
	default:
		s.results, _ = s.best(func(c int) int {
			if stem, _ := numbered(s.Header[c]); isFree(c) && (repeatWord().MatchString(stem) || stem == "t") {
				return rankPlain
			}
			return noRank
		})
		if len(s.results) < 2 {
			return s.ask("has no header that names a time")
		}
	}
	repeats := s.repeatsOf(s.results[0], isFree)
	isRepeat := func(c int) bool { return slices.Contains(repeats, c) }
	if other := slices.IndexFunc(s.results, func(c int) bool { return !isRepeat(c) }); other >= 0 {
		return s.ambiguous([]int{s.results[0], s.results[other]}, "seconds")
	}
	s.results, s.areRepeats = repeats, true
	return nil
}

var trailingNumber = lazy.Compile(`^(\D*?)[ _.#-]*(\d{1,4})?( ?[(\[]\D*[)\]])?$`)

// numbered returns a name without its trailing number, and that number or −1.
func numbered(name string) (stem string, number int) {
	m := trailingNumber().FindStringSubmatch(strings.ToLower(name))
	if m == nil {
		return name, -1
	}
	number, err := strconv.Atoi(m[2])
	if err != nil {
		number = -1
	}
	return m[1] + m[3], number
}

// repeatsOf returns a column, and those that differ from it only by a trailing number. The numbers must count
// from the start, as 100 and 200 are more likely sizes.
func (s *sheet) repeatsOf(column int, isFree func(int) bool) []int {
	stem, _ := numbered(s.Header[column])
	var columns, numbers []int
	for c, name := range s.Header {
		if other, number := numbered(name); other == stem && (c == column || isFree(c)) {
			columns = append(columns, c)
			numbers = append(numbers, number)
		}
	}
	numbers = slices.Compact(slices.Sorted(slices.Values(numbers)))
	if len(numbers) < len(columns) || slices.Max(numbers) > len(columns) {
		return []int{column}
	}
	return columns
}
