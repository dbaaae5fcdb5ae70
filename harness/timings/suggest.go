package timings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/internal/table"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// refusal adds the table's columns to an error, and a command line that works if there is one.
func refusal(t table.Table, path string, given Columns, err error) error {
	if errors.As(err, new(question)) {
		err = fault.At(path, t.Line, "%w", err)
	}
	advice := ""
	if c, ok := suggest(t, path, given); ok {
		command := given.Command
		if command == nil {
			command = []string{"experiment", "report", path}
		}
		advice = ". If this is what they mean, run: " + text.Shell(slices.Concat(command, c.flags())...)
	}
	return fmt.Errorf("%w; the columns are %s%s", err, listed(t.Header), advice)
}

// suggest returns the likeliest meaning under which the table can be read. It keeps what it can of the given one.
func suggest(t table.Table, path string, given Columns) (Columns, bool) {
	s := sheet{Table: t, path: path}
	counts := s.likeliest(isCount, countRank)
	results := s.likeliest(isResult, func(name string) int {
		if isRate(name) {
			return rankPartly
		}
		return timeRank(name)
	})
	kept := given
	kept.Seconds, kept.Rate = "", ""
	for _, c := range []Columns{given, kept, {Scaling: given.Scaling}} {
		for _, workers := range s.choices(c.Workers, counts) {
			for _, result := range s.choices(c.Seconds+c.Rate, results) {
				trial := c
				trial.Workers = workers
				if c.Seconds+c.Rate == "" {
					trial.setResult(&s, workers, result)
				}
				if _, _, err := (&sheet{Table: t, path: path, given: trial}).interpret(); err == nil {
					return trial, true
				}
			}
		}
	}
	return Columns{}, false
}

// choices returns a given list of columns if the table has them, and otherwise the names of the first few others.
func (s *sheet) choices(given string, others []int) []string {
	if _, err := s.lookUp(strings.ReplaceAll(given, "*", ","), ","); err == nil {
		return []string{given}
	}
	var names []string
	for _, c := range others[:min(len(others), 2)] {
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

// setResult takes a column for a rate if its name says so, or if it has no name of a time and rises with the count.
func (c *Columns) setResult(s *sheet, workers, result string) {
	counts, _ := s.lookUp(workers, "*") // both were found
	results, _ := s.lookUp(result, ",")
	rises := false
	if counts != nil && results != nil {
		byCount := func(a, b table.Row) int { return cmp.Compare(size(a.Cell(counts[0])), size(b.Cell(counts[0]))) }
		rises = size(slices.MaxFunc(s.Rows, byCount).Cell(results[0])) > 1.5*size(slices.MinFunc(s.Rows,
			byCount).Cell(results[0]))
	}
	if isRate(result) || isRate(s.Rows[0].Cell(s.named(unitName))) || rises && timeRank(result) == noRank {
		c.Rate = result
	} else {
		c.Seconds = result
	}
}
