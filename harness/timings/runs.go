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
	// column is the index of the result's column.
	column int
	// workers is 0 for a sequential run.
	workers int
	// seconds is the reciprocal of a rate. It is 0 for a run that failed, which has a cause.
	seconds float64
	cause   string
	// limit is the time after which a run was ended as too slow, or 0.
	limit float64
	// unit is the unit that the row gives the result, if any.
	unit   string
	isRate bool
}

var (
	// aggregate matches what spreadsheets call a row that is computed from the others.
	aggregate = lazy.Compile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|итого|всего|average|avg|mean):?$`)
	succeeded = lazy.Compile(`(?i)^(0(:0)?|cd|complet\w*|ok\w*|succe\w*|pass(ed)?|done|true|y(es)?|` +
		`finished|optimal|solved|converged|valid|verified|correct)$`)
	timedOut = lazy.Compile(`(?i)^time[d _]*out`)
	failed   = lazy.Compile(`(?i)fail|error|cancel|time[d _]*out|oom|memory|kill|crash|abort|running|` +
		`pending|preempt|^(false|no)$`)
)

// failure returns why the run in a row's column of results failed, or nothing.
func (s *sheet) failure(r table.Row, column int) string {
	if cell := r.Cell(column); failed().MatchString(cell) {
		return fmt.Sprintf("its %s is %s", s.Header[column], text.Quote(cell))
	}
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
	divisorMarks := s.decimalMarks(s.divisor)
	units := make([]float64, len(s.results))
	for k, c := range s.results {
		units[k] = s.unitOf(c)
	}
	for _, r := range s.Rows {
		workers, countErr := s.count(r)
		before := len(runs)
		for k, c := range s.results {
			cause := s.failure(r, c)
			measured, err := s.measure(r, c, units[k], marks)
			if err == nil && measured.seconds > 0 && s.divisor != nil {
				measured.seconds, err = s.divided(measured, divisorMarks)
			}
			measured.workers = workers
			if measured.isRate {
				measured = s.totalOf(measured)
			}
			switch {
			case cause != "" && countErr == nil:
				if timedOut().MatchString(r.Cell(s.state)) && !measured.isRate {
					measured.limit = measured.seconds
				}
				measured.seconds, measured.cause = 0, cause
				runs = append(runs, measured)
			case err != nil || measured.seconds > 0 && countErr != nil:
				return nil, cmp.Or(countErr, err)
			case measured.seconds > 0:
				runs = append(runs, measured)
			case firstFault == nil && r.Cell(c) == "":
				firstFault = fault.At(s.path, r.Line, "lacks its time; fill in the cell")
			case firstFault == nil:
				firstFault = fault.At(s.path, r.Line, "%s is not a %s; write a positive number",
					text.Quote(r.Cell(c)), nounOf(s.isRate))
			}
		}
		if s.lacksResults(r, len(runs)-before) {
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
		s.warnf("lines %s have no usable result, which is skipped", text.Some(skipped, most))
	case n > 1:
		s.warnf("lines %s and %s have no usable result, which is skipped",
			strings.Join(skipped[:n-1], ", "), skipped[n-1])
	}
	return runs, nil
}

// divided returns a run's time over its cell of the divisor.
func (s *sheet) divided(m run, marks map[byte]bool) (float64, error) {
	cell := m.Cell(s.divisor[0])
	by := float64(text.Size(cell))
	var err error
	if by == 0 && !hasUnit(cell) {
		by, err = s.number(m.Line, bare(cell), marks)
	}
	switch {
	case err != nil:
		return 0, err
	case by >= 1e-18 && by <= 1e18:
		return m.seconds / by, nil
	default:
		return 0, fault.At(s.path, m.Line, "the time cannot be divided by %s; write a positive number in the column %s",
			text.Quote(cell), text.Quote(s.Header[s.divisor[0]]))
	}
}

// count returns a row's worker count, or 0 for a sequential run. In a product, a sequential factor counts as 1.
func (s *sheet) count(r table.Row) (int, error) {
	product := 0
	for _, c := range s.workers {
		n, ok := parseCount(r.Cell(c))
		switch {
		case !ok && isSequential(r.Cell(c)):
			continue
		case r.Cell(c) == "":
			return 0, fault.At(s.path, r.Line, "lacks its worker count; fill in the cell or remove the row")
		case !ok || n*max(product, 1) > maxCount:
			return 0, fault.At(s.path, r.Line, "%s is not a worker count; "+
				"write a whole number from 1 in plain digits, and remove rows of totals or notes",
				text.Quote(r.Cell(c)))
		}
		product = n * max(product, 1)
	}
	return product, nil
}

func nounOf(isRate bool) string {
	if isRate {
		return "rate"
	}
	return "time"
}

// lacksResults reports whether a row has given fewer runs than it has results, or has a word of failure for one.
func (s *sheet) lacksResults(r table.Row, runs int) bool {
	hasFailed := func(c int) bool { return failed().MatchString(r.Cell(c)) }
	return runs < len(s.results) || slices.ContainsFunc(s.results, hasFailed)
}
