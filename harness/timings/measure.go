package timings

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/harness/internal/table"
	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// unitOf returns the seconds of the unit in a column's name, or 0.
func (s *sheet) unitOf(c int) float64 {
	name := s.Header[c]
	if s.isMinimum(c) {
		name = strings.Replace(" "+strings.Join(words(name), " ")+" ", " min ", " least ", 1)
	}
	_, unit := splitUnit(name)
	inBrackets := rateUnit(name)
	if m := timesInProse().FindStringSubmatch(s.Title); unit == 0 && m != nil && s.unit < 0 && !s.isRate {
		unit = unitWord(strings.ToLower(m[1]))
	}
	if unit > 0 && inBrackets != name && factorOfUnit().MatchString(inBrackets) {
		s.warnf("the factor in %s is not applied, so the times are off by it; the speedups are not", text.Quote(name))
	}
	if unit == 0 && inBrackets != name && statisticOf(inBrackets).of != "" && !s.isRate && s.mostly(c, isNumber) &&
		timeRank(name) < noRank {
		s.warnf("%s names no known unit of time, so it is taken as seconds", text.Quote(name))
	}
	if d := directionOf(inBrackets); d == ofTime && s.given.Rate != "" || d == ofRate && s.given.Seconds != "" {
		s.warnf("the unit of %s says the opposite of its flag; a time needs --seconds, and a rate --rate",
			text.Quote(name))
	}
	return unit
}

var (
	timesInProse    = lazy.Compile(`(?i)\btim(?:e|es|ings)\b[^.\n]*? in (\pL+)`)
	factorOfUnit    = lazy.Compile(`^[^/]*\d`)
	hoursAndMinutes = lazy.Compile(`(?i)\bh+:m+[^:m]*$`)
	thousands       = lazy.Compile(`^\d{1,3}([.,]\d{3})+$`)
)

// measure reads one cell of a result, whose column has a unit of named seconds or none. The run has 0 seconds if
// the cell holds no usable result.
func (s *sheet) measure(r table.Row, c int, named float64, marks map[byte]bool) (run, error) {
	cell, unit := splitCell(r.Cell(c))
	m := run{Row: r, column: c, unit: cmp.Or(unit, r.Cell(s.unit)), isRate: s.isRate}
	factor := 1.0
	if digits, prefix := splitPrefix(cell); m.isRate && prefix > 0 {
		cell, factor = digits, prefix
	}
	var v float64
	if !isNumber(cell) {
		v, _ = text.Duration(cell) // 0 for anything else
		if strings.Count(cell, ":") == 1 && hoursAndMinutes().MatchString(s.Header[c]) {
			v *= 60
		}
		if m.isRate && (!s.isOpen || !isVague(s.Header[c])) {
			v = 0
		}
		m.unit, m.isRate = "s", m.isRate && v == 0
	} else {
		number, err := s.number(r.Line, cell, marks)
		if err == nil {
			v, err = s.applyUnit(&m, factor*number, named)
		}
		if err != nil {
			return m, err
		}
	}
	if v >= 1e-18 && v <= 1e15 {
		m.seconds = v
	}
	return m, nil
}

// applyUnit returns the seconds of a run's number, and settles whether the number is a rate.
func (s *sheet) applyUnit(m *run, number, named float64) (float64, error) {
	name := s.Header[m.column]
	own := meaningOf(m.unit).seconds
	if s.isOpen && m.unit != "" {
		m.isRate = own == 0
	}
	switch {
	case m.isRate && own > 0 && text.TimeUnit(m.unit) == 0 && isVague(name):
		return 0, s.ask("gives %s in %s, which is a time", text.Quote(name), text.Quote(m.unit))
	case m.isRate:
		return 1 / number, nil
	case meaningOf(m.unit).isRate && named == 0:
		return 0, s.ask("gives %s in %s, which is a rate", text.Quote(name), text.Quote(m.unit))
	case own > 0 && named > 0 && own != named && !s.isOpen:
		s.warnf("%s has a unit in its name, so the column of units is not applied to it", text.Quote(name))
		return number * named, nil
	default:
		return number * cmp.Or(own, named, 1), nil
	}
}

// meaning is what a row's unit says.
type meaning struct {
	seconds float64
	isRate  bool
}

var meaningOf = lazy.Remembered(func(unit string) meaning {
	return meaning{seconds: secondsOf(unit), isRate: isRate(unit)}
})

// number reads a cell with the table's decimal marks. It returns 0 for a cell that only looks like a number.
func (s *sheet) number(line int, cell string, marks map[byte]bool) (float64, error) {
	if mark := map[string]string{"point": ",", "comma": "."}[s.given.Decimal]; mark != "" {
		if strings.Contains(cell, mark) && !thousands().MatchString(cell) {
			return 0, fault.At(s.path, line, "%s has no decimal %s; correct the cell",
				text.Quote(cell), s.given.Decimal)
		}
		cell = strings.ReplaceAll(cell, mark, "")
	} else if i := strings.LastIndexAny(cell, ".,"); i >= 0 && !marks[cell[i]] {
		s.lacksDecimal = true
		return 0, fault.At(s.path, line, "%s is ambiguous, as its mark may set off decimals or thousands; "+
			"say which mark is decimal with --decimal", text.Quote(cell))
	}
	v, _ := text.Number(strings.Replace(cell, ",", ".", 1))
	return v, nil
}

// checkDirection asks where nothing says whether a series is of times or of rates, and its numbers do not settle that.
// Numbers that fall fast with the count are times.
func (s *sheet) checkDirection(g group) error {
	first := g.firstGood()
	name := s.Header[first.column]
	if slices.ContainsFunc(g, func(r run) bool {
		return r.cause == "" && (r.isRate != first.isRate || r.isRate && r.unit != first.unit)
	}) {
		return s.ask("has rates in several units, or rates and times, within one series")
	}
	if !s.isOpen || meaningOf(first.unit).seconds > 0 || !isVague(name) || !isVague(first.unit) {
		return nil
	}
	c := g.curve()
	isOpen := first.isRate && c.inverse().scales() && !c.speedsUp()
	if !first.isRate { // the cells of a table with its counts in the header
		isOpen = len(c) > 1 && !c.speedsUp() || isRate(s.heading()) || mentions(s.Title, "higher is better")
		s.warnf("nothing names the numbers; as they fall with the count, they are taken as times in seconds")
	}
	if isOpen {
		s.rivals = s.results
		return s.ask("does not say whether %s is a time or a rate", text.Quote(name))
	}
	return nil
}

// totalOf returns a rate of all the workers, where the table gives the rate of each worker.
func (s *sheet) totalOf(m run) run {
	name := cmp.Or(m.unit, s.Header[m.column])
	each := perWorker().FindStringSubmatch(name)
	switch {
	case each == nil || m.workers == 0:
	case len(s.workers) == 1 && countUnit(each[1]) == cmp.Or(countUnit(s.Header[s.workers[0]]), countUnit(each[1])):
		m.seconds /= float64(m.workers)
		m.unit = rateUnit(strings.Replace(name, each[0], "", 1))
		if note := "the rate times the count, as it is that of each worker"; !slices.Contains(s.notes, note) {
			s.notes = append(s.notes, note)
		}
	default:
		s.warnf("%s is the rate of a part of the run, but is taken for that of the whole; "+
			"multiply it by the number of those parts", text.Quote(name))
	}
	return m
}

var perWorker = lazy.Compile(`(?i)(?:[ _]per[ _]| ?/ ?)(` + countNouns + `)\b`)
