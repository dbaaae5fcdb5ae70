package timings

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/table"
	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// run is one result of a row.
type run struct {
	table.Row
	// column is that of the result.
	column  int
	workers int
	// seconds is the reciprocal of a rate. It is 0 for a run that failed, which has a cause.
	seconds float64
	cause   string
}

var (
	// aggregate matches what spreadsheets call a row that is computed from the others.
	aggregate = lazy.Compile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|итого|всего|average|avg|mean):?$`)
	succeeded = lazy.Compile(`(?i)^(0(:0)?|cd|complet\w*|ok\w*|succe\w*|pass(ed)?|done|true|y(es)?|` +
		`finished|optimal|solved|converged|valid|verified|correct)$`)
	failed = lazy.Compile(`(?i)fail|error|cancel|time[d _]*out|oom|memory|kill|crash|abort|running|` +
		`pending|preempt|^(false|no)$`)
)

// failure returns why a row's run failed, or nothing.
func (s *sheet) failure(r table.Row) string {
	state := r.Cell(s.state)
	if state == "" {
		return ""
	}
	isSuccess := succeeded().MatchString(state)
	if flagName().MatchString(joined(s.Header[s.state])) && isNumber(state) {
		isSuccess = state == "1"
	}
	if isSuccess {
		return ""
	}
	return fmt.Sprintf("its %s is %s", s.Header[s.state], text.Quote(state))
}

// chooseState finds the column that says whether a run succeeded. One of words is preferred to an exit code.
func (s *sheet) chooseState() {
	s.state = -1
	for c, name := range s.Header {
		isFlag := flagName().MatchString(joined(name))
		if !isFlag && !stateName().MatchString(joined(name)) || slices.Contains(s.results, c) {
			continue
		}
		// A result may be a number that was found, and a status of 1 throughout says nothing.
		isKnown := slices.ContainsFunc(s.distinct(c), func(v string) bool {
			return succeeded().MatchString(v) || failed().MatchString(v)
		})
		isNumeric := s.mostly(c, isResult)
		if (isKnown || isFlag) && (!isNumeric || !mentions(name, "result")) && (s.state < 0 || !isNumeric) {
			s.state = c
		}
	}
}

// readRuns reads every row. It skips a result that is not usable.
func (s *sheet) readRuns() ([]run, error) {
	var runs []run
	var skipped []string
	var firstFault error
	marks := s.decimalMarks(s.results)
	units := make([]float64, len(s.results))
	for k, c := range s.results {
		units[k] = s.unitOf(c)
	}
	for _, r := range s.Rows {
		cause := s.failure(r)
		workers, countErr := s.count(r)
		before := len(runs)
		for k, c := range s.results {
			seconds, err := s.seconds(r, c, units[k], marks)
			switch {
			case cause != "" && countErr == nil:
				runs = append(runs, run{Row: r, column: c, workers: workers, cause: cause})
			case err != nil || seconds > 0 && countErr != nil:
				return nil, cmp.Or(countErr, err)
			case seconds > 0:
				runs = append(runs, run{Row: r, column: c, workers: workers, seconds: seconds})
			case firstFault == nil && r.Cell(c) == "":
				firstFault = fault.At(s.path, r.Line, "lacks its time; fill in the cell")
			case firstFault == nil:
				firstFault = fault.At(s.path, r.Line, "%s is not a time; write a positive number",
					text.Quote(r.Cell(c)))
			}
		}
		if len(runs)-before < len(s.results) {
			skipped = append(skipped, strconv.Itoa(r.Line))
		}
		if len(runs) > table.MaxRows {
			return nil, fault.At(s.path, r.Line, "is above the limit of %d runs; split the file", table.MaxRows)
		}
	}
	if len(runs) == 0 {
		return nil, firstFault
	}
	const most = 20
	switch n := len(skipped); {
	case n == 1:
		s.warnf("line %s has no usable result, which is skipped", skipped[0])
	case n > most:
		s.warnf("lines %s and %d more have no usable result, which is skipped",
			strings.Join(skipped[:most], ", "), n-most)
	case n > 1:
		s.warnf("lines %s and %s have no usable result, which is skipped",
			strings.Join(skipped[:n-1], ", "), skipped[n-1])
	}
	return runs, nil
}

func (s *sheet) count(r table.Row) (int, error) {
	product := 1
	for _, c := range s.workers {
		n, ok := parseCount(r.Cell(c))
		switch {
		case r.Cell(c) == "":
			return 0, fault.At(s.path, r.Line, "lacks its worker count; fill in the cell or remove the row")
		case !ok || n*product > maxCount:
			return 0, fault.At(s.path, r.Line, "%s is not a worker count; "+
				"write a whole number from 1 in plain digits, and remove rows of totals or notes",
				text.Quote(r.Cell(c)))
		}
		product *= n
	}
	return product, nil
}

// isMinimum reports whether the word min in a column's name is not for minutes, as another has max.
func (s *sheet) isMinimum(c int) bool {
	name := s.Header[c]
	isMaximum := func(other string) bool { return slices.Contains(words(other), "max") }
	return slices.Contains(words(name), "min") && !bracketed().MatchString(name) &&
		slices.ContainsFunc(s.Header, isMaximum)
}

// unitOf returns the seconds of the unit in a column's name, or 0.
func (s *sheet) unitOf(c int) float64 {
	name := s.Header[c]
	_, unit := splitUnit(name)
	if s.isMinimum(c) {
		return 0
	}
	m := bracketed().FindStringSubmatch(name)
	if unit == 0 && m != nil && !s.isRate && s.mostly(c, isNumber) && timeRank(name) < noRank {
		s.warnf("%s names no known unit of time, so it is taken as seconds", text.Quote(name))
	}
	return unit
}

var (
	hoursAndMinutes = lazy.Compile(`(?i)\bh+:m+[^:m]*$`)
	thousands       = lazy.Compile(`^\d{1,3}([.,]\d{3})+$`)
)

// seconds returns 0 for a cell that holds no usable result.
func (s *sheet) seconds(r table.Row, c int, unit float64, marks map[byte]bool) (float64, error) {
	cell := bare(r.Cell(c))
	var v float64
	if isNumber(cell) {
		if mark := map[string]string{"point": ",", "comma": "."}[s.given.Decimal]; mark != "" {
			if strings.Contains(cell, mark) && !thousands().MatchString(cell) {
				return 0, fault.At(s.path, r.Line, "%s has no decimal %s; correct the cell",
					text.Quote(cell), s.given.Decimal)
			}
			cell = strings.ReplaceAll(cell, mark, "")
		} else if i := strings.LastIndexAny(cell, ".,"); i >= 0 && !marks[cell[i]] {
			s.lacksDecimal = true
			return 0, fault.At(s.path, r.Line, "%s is ambiguous, as its mark may set off decimals or thousands; "+
				"say which mark is decimal with --decimal", text.Quote(cell))
		}
		v, _ = text.Number(strings.Replace(cell, ",", ".", 1)) // 0 for what only looks like a number
		own := text.TimeUnit(r.Cell(s.unit))
		switch {
		case s.isRate:
			v = 1 / v
		case own == 0 && isRate(r.Cell(s.unit)) && unit == 0:
			return 0, s.ask("gives %s in %s, which is a rate", text.Quote(s.Header[c]), text.Quote(r.Cell(s.unit)))
		case own > 0 && unit > 0 && own != unit:
			s.warnf("%s has a unit in its name, so the column of units is not applied to it", text.Quote(s.Header[c]))
			v *= unit
		default:
			v *= cmp.Or(own, unit, 1)
		}
	} else if !s.isRate {
		v, _ = text.Duration(cell) // 0 for anything else
		if strings.Count(cell, ":") == 1 && hoursAndMinutes().MatchString(s.Header[c]) {
			v *= 60
		}
	}
	if !(v >= 1e-18 && v <= 1e15) {
		return 0, nil
	}
	return v, nil
}
