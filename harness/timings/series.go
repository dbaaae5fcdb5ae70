package timings

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"lpscale/harness/internal/table"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// sectionColumn stands for the part of the file that a row is in.
const sectionColumn = -1

// maxInspected is how many columns are looked at for settings.
const maxInspected = 50

func (s *sheet) name(c int) string {
	if c == sectionColumn {
		return "section"
	}
	return s.Header[c]
}

func (r run) value(c int) string {
	if c == sectionColumn {
		return r.Section
	}
	return canonical(r.Cell(c))
}

// group is the runs of one series.
type group []run

// splitBy divides each group by the runs' values, in the order in which those first appear.
func splitBy(groups []group, value func(run) string) []group {
	var parts []group
	for _, g := range groups {
		places := map[string]int{}
		for _, r := range g {
			v := norm.NFC.String(value(r))
			if _, ok := places[v]; !ok {
				places[v] = len(parts)
				parts = append(parts, nil)
			}
			parts[places[v]] = append(parts[places[v]], r)
		}
	}
	return parts
}

// pattern is how a column's values lie among the counts of some series.
type pattern struct {
	// varies is set if a series has several values, and overlaps if one of its counts has.
	varies, overlaps bool
	// recurs is set if most runs have a value that their series has at other counts too.
	recurs bool
	// matters is set if, at the typical count that has several values, their times differ by over a quarter.
	matters bool
	// uneven is set if a value has more runs at one of its counts than at another, and at most counts the values do
	// not share the runs equally. A rounded reading is spread in that way, and a setting is not.
	uneven bool
	// anyRecurs is set if some value is at several counts.
	anyRecurs bool
}

func patternOf(groups []group, c int) pattern {
	var p pattern
	runs, recurring, counts, balanced := 0, 0, 0, 0
	var ratios []float64
	for _, g := range groups {
		byValue := splitBy([]group{g}, func(r run) string { return r.value(c) })
		p.varies = p.varies || len(byValue) > 1
		ranges := map[int][]float64{}
		shares := map[int][]int{}
		for _, same := range byValue {
			byCount := splitBy([]group{same}, func(r run) string { return strconv.Itoa(r.workers) })
			runs += len(same)
			if len(byCount) > 1 {
				recurring += len(same)
			}
			for _, point := range byCount {
				p.uneven = p.uneven || len(point) != len(byCount[0])
				ranges[point[0].workers] = append(ranges[point[0].workers], point.shortest())
				shares[point[0].workers] = append(shares[point[0].workers], len(point))
			}
		}
		for _, share := range shares {
			counts++
			if len(share) == len(byValue) && slices.Min(share) == slices.Max(share) {
				balanced++
			}
		}
		for _, times := range ranges {
			p.overlaps = p.overlaps || len(times) > 1
			times = slices.DeleteFunc(times, func(t float64) bool { return math.IsInf(t, 0) })
			if len(times) > 1 {
				ratios = append(ratios, slices.Max(times)/slices.Min(times))
			}
		}
	}
	slices.Sort(ratios)
	p.matters = ratios != nil && ratios[(len(ratios)-1)/2] > 1.25
	p.recurs, p.anyRecurs = 4*recurring >= 3*runs, recurring > 0 || counts == len(groups)
	p.uneven = p.uneven && 2*balanced <= counts
	return p
}

// shortest returns the least time of the runs that did not fail.
func (g group) shortest() float64 {
	shortest := math.Inf(1)
	for _, r := range g {
		shortest = min(shortest, cmp.Or(r.seconds, shortest))
	}
	return shortest
}

// isSetting reports whether rows that differ in a column are no repeats of one another. The name and the values
// decide. The times have a say only for what has no name: a block of the file, or an index called by one letter.
func (s *sheet) isSetting(c int, p pattern) bool {
	name := s.name(c)
	isCrossed := p.overlaps && p.recurs
	switch {
	case c == sectionColumn:
		return isCrossed && (p.matters || s.hasTitles())
	case strings.EqualFold(name, "series"):
		return true
	case !p.varies || s.isNoSetting(c):
		return false
	case sizeName(name):
		return p.overlaps || p.recurs
	case hasWord(name, settingWord):
		return p.recurs || p.overlaps && (p.anyRecurs || s.hasSeveralStems(c))
	case hasWord(name, incidentalWord) || incidentalWord().MatchString(joined(name)):
		return false
	case hasWord(name, repeatWord):
		return isCrossed && s.hasSeveralStems(c)
	case countRank(name) < noRank:
		return p.overlaps && s.mostly(c, isCount)
	case utf8.RuneCountInString(name) == 1 && s.isIndex(c):
		return isCrossed && p.matters
	default:
		return isCrossed && !s.isReading(c, p)
	}
}

// isNoSetting reports whether a column has no name, holds results, or numbers the steps of a run.
func (s *sheet) isNoSetting(c int) bool {
	name := joined(s.name(c))
	return name == "" || s.isTimeOrRate(c) ||
		stepWord().MatchString(name) && s.mostly(c, isCountOrSequential) && !s.hasFractions(c)
}

// isTimeOrRate reports whether a column is named as one, or holds CPU times.
func (s *sheet) isTimeOrRate(c int) bool {
	name := s.name(c)
	return isRate(name) || timeRank(name) < rankLetter || hasWord(name, cpuTimeWord) && s.hasFractions(c)
}

// isReading reports whether a column looks measured.
func (s *sheet) isReading(c int, p pattern) bool {
	return p.uneven && (s.hasFractions(c) || s.isIndex(c))
}

var fraction = lazy.Compile(`^[-+−]?\d*[.,]\d+(?:[eE][-+]?\d+)?$|^\d+[eE]-\d+$`)

// hasFractions reports whether a column has numbers, some of which are written with a fraction.
func (s *sheet) hasFractions(c int) bool {
	return s.mostly(c, isNumber) && slices.ContainsFunc(s.distinct(c), fraction().MatchString)
}

// hasTitles reports whether the first and the last section have headings that are more than a repeat or a date.
func (s *sheet) hasTitles() bool {
	isTitle := func(r table.Row) bool {
		return r.HasHeading && !hasWord(r.Section, repeatWord) && !dateOrTime().MatchString(r.Section)
	}
	return isTitle(s.Rows[0]) && isTitle(s.Rows[len(s.Rows)-1])
}

var dateOrTime = lazy.Compile(`\d\d:\d\d|\d{4}-\d\d-\d\d`)

// hasSeveralStems reports whether a column's values differ by more than their digits.
func (s *sheet) hasSeveralStems(c int) bool {
	stem := func(v string) string { return strings.Trim(v, "0123456789.,-+ ") }
	values := s.distinct(c)
	return slices.ContainsFunc(values, func(v string) bool { return len(stem(v)) > 1 && stem(v) != stem(values[0]) })
}

// isIndex reports whether a column's values are consecutive whole numbers, as those of repeats are.
func (s *sheet) isIndex(c int) bool {
	var numbers []int
	for _, v := range s.distinct(c) {
		n, err := strconv.Atoi(canonical(v))
		if err != nil {
			return false
		}
		numbers = append(numbers, n)
	}
	return slices.Max(numbers)-slices.Min(numbers) == len(numbers)-1
}

// divide returns the series, and the columns that tell them apart.
func (s *sheet) divide(runs []run) (groups []group, columns []int, err error) {
	groups = []group{runs}
	if !s.areRepeats {
		groups = splitBy(groups, func(r run) string { return strconv.Itoa(r.column) })
	}
	take := func(c int) {
		columns = append(columns, c)
		groups = splitBy(groups, func(r run) string { return r.value(c) })
	}
	var given []int
	if s.given.Series != "" {
		if given, err = s.lookUp(s.given.Series, ","); err != nil {
			return nil, nil, err
		}
	}
	for _, c := range given {
		take(c)
	}
	others := slices.DeleteFunc(s.inspected(), func(c int) bool { return slices.Contains(given, c) })
	for _, c := range others {
		if given == nil && s.isSetting(c, patternOf(groups, c)) {
			take(c)
		}
	}
	for _, c := range append(others, s.workers...) {
		p := patternOf(groups, c)
		if s.isSuspect(c, p) || p.varies && s.isSetting(c, p) {
			s.warnf("rows that differ in the column %s are pooled; if they are not repeats of one thing, "+
				"name it in --series, or choose among them with --where", text.Quote(s.name(c)))
		}
	}
	if p := patternOf(groups, sectionColumn); p.overlaps && p.recurs {
		s.notes = append(s.notes, "the blocks of the file as repeats")
	}
	return groups, columns, nil
}

func (g group) firstGood() run {
	return g[max(slices.IndexFunc(g, func(r run) bool { return r.cause == "" }), 0)]
}

// isSuspect reports whether a column that was not taken for a setting might be one.
func (s *sheet) isSuspect(c int, p pattern) bool {
	if c == sectionColumn || !p.overlaps || !p.recurs || hasWord(s.name(c), repeatWord) {
		return false
	}
	sure := p
	sure.uneven, sure.matters = false, true
	return p.matters || s.isSetting(c, sure)
}

// inspected lists the columns that have no role yet. Those that name what was run come first, as a size may
// well follow from them.
func (s *sheet) inspected() []int {
	var columns []int
	for c := range s.Header {
		hasRole := slices.Contains(s.workers, c) || slices.Contains(s.results, c) || c == s.job || c == s.state ||
			c == s.unit || slices.Contains(s.divisor, c)
		if !hasRole && len(columns) < maxInspected {
			columns = append(columns, c)
		}
	}
	order := func(c int) int {
		switch {
		case strings.EqualFold(s.Header[c], "series"):
			return 0
		case hasWord(s.Header[c], settingWord) && !sizeName(s.Header[c]):
			return 1
		default:
			return 2
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return order(a) - order(b) })
	return append(columns, sectionColumn)
}
