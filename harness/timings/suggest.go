package timings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"lpscale/harness/internal/table"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// refusal adds the columns of the whole table to an error, and a command line that works if flags can help.
func (s *sheet) refusal(t table.Table, err error) error {
	isQuestion := errors.As(err, new(question))
	if isQuestion {
		err = fault.At(s.path, t.Line, "%w", err)
	}
	advice := ""
	if isQuestion || s.lacksDecimal {
		if c, ok := s.suggest(t); ok {
			command := s.given.Command
			if command == nil {
				command = []string{"experiment", "report", s.path}
			}
			advice = ". Check that these flags are what you mean, and run: " +
				text.Shell(slices.Concat(command, c.flags())...)
		}
	}
	return fmt.Errorf("%w; the columns are %s%s", err, listed(t.Header), advice)
}

// suggest returns the most plausible meaning under which the table can be read. It keeps what was given or
// has been settled, where it can.
func (s *sheet) suggest(t table.Table) (best Columns, ok bool) {
	whole := sheet{Table: t}
	counts := s.rivals
	if counts == nil {
		counts = whole.likeliest(isCount, countRank)
	}
	results := whole.likeliest(isResult, func(name string) int {
		if isRate(name) || hasWord(name, timeWord) {
			return min(timeRank(name), rankPartly)
		}
		return timeRank(name)
	})
	kept := s.given
	if s.workers != nil {
		kept.Workers = cmp.Or(kept.Workers, s.Header[s.workers[0]])
	}
	if _, err := whole.lookUp(kept.Seconds+kept.Rate, ","); err != nil {
		kept.Seconds, kept.Rate = "", ""
	}
	bare := kept
	bare.Series, bare.Where = "", nil
	highest := -1.0
	for _, c := range []Columns{kept, bare, {}} {
		for _, workers := range whole.choices(c.Workers, counts) {
			trial := c
			trial.Workers = workers
			if trial, score := whole.complete(trial, results); score > highest {
				best, highest, ok = trial, score, true
			}
		}
		if ok {
			break
		}
	}
	return best, ok
}

// complete gives some columns a result and a decimal mark if they need one. It returns their plausibility, or
// −1 if the table cannot be read.
func (s *sheet) complete(c Columns, results []int) (Columns, float64) {
	trials := []Columns{c}
	for _, name := range s.choices("", results) {
		if c.Seconds+c.Rate == "" {
			trial := c
			trial.setResult(s, name)
			trials = append(trials, trial)
		}
	}
	for _, trial := range trials {
		for _, decimal := range []string{c.Decimal, "point", "comma"} {
			trial.Decimal = decimal
			attempt := sheet{Table: s.Table, given: trial}
			m, runs, err := attempt.interpret()
			if err == nil {
				return trial, plausibility(m, runs)
			}
			if !attempt.lacksDecimal && decimal == c.Decimal {
				break
			}
		}
	}
	return c, -1
}

// plausibility is the mean number of counts of a series, where those that only get slower have half the weight.
func plausibility(m store.Manifest, runs store.Runs) float64 {
	sum := 0.0
	for _, s := range m.Series {
		seconds := func(workers int) float64 { return runs.Records[store.RunID(s.Keys[0], workers, 1)].Seconds }
		weight := 0.5
		if s.Weak || slices.ContainsFunc(s.Workers, func(l int) bool { return seconds(l) < seconds(s.Workers[0]) }) {
			weight = 1
		}
		sum += weight * float64(len(s.Workers))
	}
	return sum / float64(len(m.Series))
}

// choices returns a given list of columns if the table has them, and otherwise the names of the first few others.
func (s *sheet) choices(given string, others []int) []string {
	if _, err := s.lookUp(given, "*"); err == nil {
		return []string{given}
	}
	var names []string
	for _, c := range others[:min(len(others), 3)] {
		names = append(names, s.Header[c])
	}
	return names
}

// likeliest orders the columns whose cells pass a test: those that vary first, and then by the rank of their
// names. Results that have none come after the whole numbers, which are more likely counts.
func (s *sheet) likeliest(test func(string) bool, rank func(string) int) []int {
	var columns []int
	scores := map[int]int{}
	for c, name := range s.Header[:min(len(s.Header), maxInspected)] {
		if name == "" || !s.mostly(c, test) {
			continue
		}
		columns = append(columns, c)
		scores[c] = 2 * rank(name)
		if !s.varies(c) {
			scores[c] += 100
		}
		isWhole := !slices.ContainsFunc(s.distinct(c), func(v string) bool { return !isCount(v) })
		if isWhole == test("0.5") || hasWord(name, repeatWord) || hasWord(name, incidentalWord) {
			scores[c]++
		}
		if rank(name) == noRank && countRank(name) < noRank {
			scores[c] += 2
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return scores[a] - scores[b] })
	return columns
}

// setResult takes a column for a rate if its name says so, or if that names no time and its values rise about as
// a rate can.
func (c *Columns) setResult(s *sheet, name string) {
	counts, _ := s.lookUp(c.Workers, "*") // both are among the choices
	results, _ := s.lookUp(name, ",")
	scales := false
	if counts != nil && results != nil {
		byCount := func(a, b table.Row) int { return cmp.Compare(size(a.Cell(counts[0])), size(b.Cell(counts[0]))) }
		gain := func(c int) float64 {
			return size(slices.MaxFunc(s.Rows, byCount).Cell(c)) / size(slices.MinFunc(s.Rows, byCount).Cell(c))
		}
		scales = gain(results[0]) > math.Sqrt(gain(counts[0])) && gain(results[0]) < 1.5*gain(counts[0])
	}
	isTime := hasWord(name, timeWord) || timeRank(name) < noRank
	if isRate(name) || isRate(s.Rows[0].Cell(s.named(unitName))) || scales && !isTime {
		c.Rate = name
	} else {
		c.Seconds = name
	}
}
