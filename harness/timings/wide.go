package timings

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"lpscale/harness/internal/table"
	"lpscale/internal/lazy"
)

// This file turns a table whose header holds the counts into one with a row for each run.

// countedColumn is a column whose name holds a count, as "np=2" or "2 threads (ms)" does.
type countedColumn struct {
	column      int
	count, noun string
	// rest is what the name says besides.
	rest string
}

var (
	nounFirst = lazy.Compile(`(?i)^(.*?[^\pL])??((?:num_?|n_?)?(?:` + countNouns + `)|[pj]|[tl] ?=)` +
		`[ _=:-]*(\d+)(\D*)$`)
	unitInProse = lazy.Compile(`(?:[(\[]|\bin )([\pL/]+)[^\pL]*$`)
	nounLast    = lazy.Compile(`(?i)^(\D*)(\d+)[ _-]*((?:mpi |omp |openmp )?(?:` + countNouns + `)|t|p)` +
		`([^\pL\d]\D*)?$`)
)

func parseCounted(name string) (countedColumn, bool) {
	tidy := func(before, after string) string {
		rest := strings.NewReplacer("()", "", "[]", "").Replace(strings.TrimRight(before, " _-@,") + after)
		return strings.Trim(rest, " _-@,")
	}
	if len(name) > maxName {
		return countedColumn{}, false
	}
	if m := nounLast().FindStringSubmatch(name); m != nil {
		return countedColumn{count: m[2], noun: m[3], rest: tidy(m[1], m[4])}, true
	}
	if m := nounFirst().FindStringSubmatch(name); m != nil {
		return countedColumn{count: m[3], noun: m[2], rest: tidy(m[1], m[4])}, true
	}
	return countedColumn{}, false
}

// countsAcross returns the columns of a header that hold counts, or nil if it has fewer than two counts. Bare numbers
// are counts after a first cell that names them, as in "threads,1,2,4".
func countsAcross(header []string) (all []countedColumn) {
	isBare := len(header) > 2 && len(header[0]) <= maxName && countRank(header[0]) < noRank &&
		!slices.ContainsFunc(header[1:], func(name string) bool { return !isCountOrSequential(name) })
	for c, name := range header {
		counted, ok := parseCounted(name)
		switch {
		case isBare && c == 0:
			continue
		case isBare:
			counted = countedColumn{count: name, noun: header[0]}
		case !ok && isSequential(name):
			counted = countedColumn{count: name}
		case !ok && len(name) <= maxName && plainCount().MatchString(joined(name)):
			return nil // the table has a column of counts
		case !ok:
			continue
		}
		counted.column = c
		all = append(all, counted)
	}
	first := slices.IndexFunc(all, func(k countedColumn) bool { return k.noun != "" })
	if first < 0 {
		return nil
	}
	// "1 thread" and "2 threads" count the same thing, but "2 nodes" and "4 cores" do not.
	noun := countUnit(all[first].noun)
	counts := map[string]bool{}
	for _, k := range all {
		if k.noun != "" && countUnit(k.noun) != noun {
			return nil
		}
		counts[k.count] = k.noun != ""
	}
	maps.DeleteFunc(counts, func(_ string, isParallel bool) bool { return !isParallel })
	if len(counts) < 2 {
		return nil
	}
	return all
}

// turnCountsIntoRows reshapes a table whose header holds the counts, unless the flags name its present columns.
func (s *sheet) turnCountsIntoRows() {
	counted := countsAcross(s.Header)
	_, resultErr := s.lookUp(s.given.Seconds+s.given.Rate, ",")
	if counted == nil || s.IsHeadless || resultErr == nil || len(s.Rows)*len(counted) > table.MaxRows {
		return
	}
	isBare := counted[0].noun == s.Header[0]
	hasRow := func(test func(label string) bool) bool {
		return slices.ContainsFunc(s.Rows, func(r table.Row) bool { return test(r.Cell(0)) })
	}
	if isBare && hasRow(isNumber) { // the header numbers repeats
		return
	}
	noun := counted[len(counted)-1].noun
	if !isBare {
		noun = cmp.Or(countUnit(noun), "workers")
	}
	given := strings.Split(s.given.Seconds+s.given.Rate, ",")
	namesResult := func(label string) bool {
		return timeRank(label) < noRank || isRate(label) ||
			slices.ContainsFunc(given, func(g string) bool { return g != "" && strings.EqualFold(g, label) })
	}
	if len(counted) == len(s.Header)-1 && len(s.Rows) < table.MaxColumns && hasRow(namesResult) {
		s.transpose(counted, noun)
	} else {
		s.unpivot(counted, noun, isBare)
	}
}

// transpose makes a column of each row, where the rows are such as "time" and "speedup".
func (s *sheet) transpose(counted []countedColumn, noun string) {
	header := []string{noun}
	rows := make([]table.Row, len(counted))
	for i, k := range counted {
		rows[i] = table.Row{Line: s.Line, Cells: []string{k.count}}
	}
	for _, r := range s.Rows {
		header = append(header, r.Cell(0))
		for i, k := range counted {
			rows[i].Cells = append(rows[i].Cells, r.Cell(k.column))
		}
	}
	s.Header, s.Rows = header, rows
}

// unpivot makes a row of each row and count. The other columns say what each row is of.
func (s *sheet) unpivot(counted []countedColumn, noun string, isBare bool) {
	var kept []int
	var header, counts []string
	value := "value"
	if m := unitInProse().FindStringSubmatch(s.heading()); m != nil && (secondsOf(m[1]) > 0 || !isVague(m[1])) {
		value += " (" + m[1] + ")"
	}
	for c, name := range s.Header {
		switch {
		case slices.ContainsFunc(counted, func(k countedColumn) bool { return k.column == c }):
			continue
		case c == 0 && (timeRank(name) < rankLetter || isRate(name)): // the corner names the numbers
			value, name = name, "series"
		case c == 0 && (name == "" || isBare):
			name = "series"
		case timeRank(name) < rankLetter || isRate(name) || hasWord(name, speedupWord): // it sums up the row
			continue
		}
		kept = append(kept, c)
		header = append(header, name)
	}
	header = append(header, noun)
	places := make([]int, len(counted))
	for i, k := range counted {
		name := cmp.Or(k.rest, value)
		if strings.ContainsAny(name[:1], "([") {
			name = "value " + name
		}
		// A sequential column is of the first result.
		places[i] = len(kept) + 1 + max(slices.Index(header[len(kept)+1:], name), 0)
		if k.noun != "" && !slices.Contains(header[len(kept)+1:], name) {
			places[i] = len(header)
			header = append(header, name)
		}
		if !slices.Contains(counts, k.count) {
			counts = append(counts, k.count)
		}
	}
	var rows []table.Row
	for _, r := range s.Rows {
		for _, count := range counts {
			cells := make([]string, len(header))
			for i, c := range kept {
				cells[i] = r.Cell(c)
			}
			cells[len(kept)] = count
			for i, k := range counted {
				if k.count == count {
					cells[places[i]] = r.Cell(k.column)
				}
			}
			row := r
			row.Cells = cells
			rows = append(rows, row)
		}
	}
	s.Header, s.Rows, s.isWide = header, rows, true
}

// heading returns the last line above the table.
func (s *sheet) heading() string {
	title := strings.TrimSpace(s.Title)
	title = title[strings.LastIndexByte(title, '\n')+1:]
	return title[:min(len(title), 2*maxName)]
}
