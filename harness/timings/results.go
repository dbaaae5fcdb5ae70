package timings

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/lazy"
)

// chooseResults takes a time if there is one, and otherwise a rate. It asks where another column is as reasonable.
func (s *sheet) chooseResults() (err error) {
	if s.given.Seconds+s.given.Rate != "" {
		s.results, s.divisor, err = s.lookUpResults(s.given)
		s.isRate = s.given.Rate != ""
		return err
	}
	ranks := s.timeRanks()
	times, rank := s.best(func(c int) int { return ranks[c] })
	rates := s.freeColumns(func(c int) bool {
		return isRate(s.Header[c]) || valueName().MatchString(joined(s.Header[c])) &&
			(s.unit >= 0 || s.isWide || s.mostly(c, hasUnit))
	})
	switch {
	case times != nil && (rank < rankLetter || rates == nil):
		s.results = s.contest(times, ranks, rates)
	case rates != nil:
		s.results = rates
		s.isRate = !s.isWide || isRate(s.Header[rates[0]])
		s.isOpen = true
	default:
		s.results = s.freeColumns(func(c int) bool {
			stem, number := numbered(s.Header[c])
			return number >= 0 && (repeatWord().MatchString(stem) || stem == "t")
		})
		if len(s.results) < 2 {
			return s.ask("has no header that names a time")
		}
	}
	repeats := s.repeatsOf(s.results[0])
	isRepeat := func(c int) bool { return slices.Contains(repeats, c) }
	if other := slices.IndexFunc(s.results, func(c int) bool { return !isRepeat(c) }); other >= 0 {
		s.rivals = s.results
		return s.ambiguous([]int{s.results[0], s.results[other]}, "seconds")
	}
	s.results, s.areRepeats = repeats, true
	return nil
}

// lookUpResults returns the columns that the flags name as results. Times may have one divisor, as in time/steps.
func (s *sheet) lookUpResults(c Columns) (results, divisor []int, err error) {
	results, err = s.lookUp(c.Seconds+c.Rate, ",")
	at := strings.LastIndex(c.Seconds, "/")
	if err == nil || at < 0 {
		return results, nil, err
	}
	if results, err = s.lookUp(c.Seconds[:at], ","); err == nil {
		divisor, err = s.lookUp(c.Seconds[at+1:], "\x00")
	}
	return results, divisor, err
}

// isFree reports whether a column could be the result.
func (s *sheet) isFree(c int) bool { return !slices.Contains(s.workers, c) && s.mostly(c, isResult) }

func (s *sheet) freeColumns(test func(c int) bool) (columns []int) {
	for c := range s.Header {
		if test(c) && s.isFree(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// timeRanks ranks each column as the time. A minimum or a maximum gives way to the average beside it.
func (s *sheet) timeRanks() []int {
	ranks := make([]int, len(s.Header))
	for c, name := range s.Header {
		r := timeRank(name)
		if r == noRank || !s.isFree(c) && (r > rankPlain || s.mostly(c, date().MatchString)) ||
			r == rankLetter && !s.varies(c) && len(s.Rows) > 1 {
			r = noRank
		}
		ranks[c] = r
	}
	for c := range min(len(s.Header), maxInspected) {
		if ranks[c] == noRank || !s.isMinimum(c) && statisticOf(s.Header[c]).name != "max" {
			continue
		}
		ranks[c] = max(ranks[c], rankPartly)
		if average := s.sibling(c, "mean"); average >= 0 && !hasWord(s.Header[c], incidentalWord) {
			ranks[c], ranks[average] = noRank, min(ranks[average], rankPartly)
		} else if s.isMinimum(c) && s.sibling(c, "") >= 0 {
			ranks[c] = noRank
		}
	}
	return ranks
}

// statistic is what a name such as solve_time_max says: min, max, mean or nothing, and of what.
type statistic struct{ name, of string }

var fillerWord = oneOf(`times? t in`)

func statisticOf(name string) (s statistic) {
	for _, w := range words(name) {
		switch {
		case s.name == "" && (w == "min" || w == "max" || w == "minimum" || w == "maximum"):
			s.name = w[:3]
		case s.name == "" && (meanWord().MatchString(w) || w == "median"):
			s.name = "mean"
		case unitWord(w) == 0 && !fillerWord().MatchString(w):
			s.of += w
		}
	}
	return s
}

// sibling returns a column with another statistic of the same thing, or −1.
func (s *sheet) sibling(c int, name string) int {
	want := statistic{name: name, of: statisticOf(s.Header[c]).of}
	for other, header := range s.Header[:min(len(s.Header), maxInspected)] {
		if other != c && statisticOf(header) == want && (name != "" || timeRank(header) < noRank) && s.isFree(other) {
			return other
		}
	}
	return -1
}

// isMinimum reports whether the word min in a column's name is for the minimum, and not for minutes. It then stands
// beside an average or a maximum that is no less, or beside a plain time that is only a little more.
func (s *sheet) isMinimum(c int) bool {
	if statisticOf(s.Header[c]).name != "min" {
		return false
	}
	for name, most := range map[string]float64{"mean": math.Inf(1), "max": math.Inf(1), "": 2} {
		other := s.sibling(c, name)
		if other >= 0 && !slices.ContainsFunc(s.sample(), func(r int) bool {
			ratio := size(bare(s.Rows[r].Cell(other))) / size(bare(s.Rows[r].Cell(c)))
			return ratio > 0 && ratio < 0.99 || ratio > most
		}) {
			return true
		}
	}
	return false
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
func (s *sheet) repeatsOf(column int) []int {
	stem, _ := numbered(s.Header[column])
	var columns, numbers []int
	for c, name := range s.Header {
		if other, number := numbered(name); other == stem && (c == column || s.isFree(c)) {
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
