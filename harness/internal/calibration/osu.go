package calibration

import (
	"cmp"
	"strconv"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
)

var (
	// osuTitle captures the benchmark's name. A build for accelerators says MPI-CUDA or the like. The name of a
	// one-sided benchmark, such as "MPI_Put Latency", keeps its first word and so is not that of two-sided messages.
	osuTitle = lazy.Compile(`(?m)^\s*# OSU (?:MPI(?:-\w+)? )?(.*?) Test\b`)
	osuPairs = lazy.Compile(`\[ pairs: (\d+) \]`)
	// osuColumn matches one heading.
	osuColumn = lazy.Compile(`Size|(?:(?:Avg|Min|Max) )?Latency ?\(us\)|MB/s`)
)

// osuSection is the output of one benchmark, as far as it has been read.
type osuSection struct {
	Layout
	operation string
	// hasSize is set if rows start with one, and column is the column of the time, or 0 before the headings.
	hasSize bool
	column  int
}

func newOSUSection(title string, given Layout) osuSection {
	pair := Layout{Ranks: 2, Nodes: min(given.Nodes, 2)}
	switch title {
	case "Latency":
		return osuSection{Layout: pair, operation: PingPong}
	case "Bandwidth":
		return osuSection{Layout: pair, operation: Stream}
	case "Multi Latency":
		return osuSection{Layout: given, operation: PingPong}
	case "Multiple Bandwidth / Message Rate":
		return osuSection{Layout: given, operation: Stream}
	default:
		s := osuSection{Layout: given, operation: strings.TrimSuffix(title, " Latency")}
		if !isOSUCollective(title) { // its rows are only counted, to be left out
			s.Layout = Layout{Ranks: 2, Nodes: 1}
		}
		return s
	}
}

func isOSUCollective(title string) bool {
	r, err := newRow(strings.TrimSuffix(title, " Latency"), 2, 1, 0, 1)
	return err == nil && r.isCollective()
}

// readHeadings finds the slowest rank's time, or else the mean.
func (s *osuSection) readHeadings(line string) {
	if m := osuPairs().FindStringSubmatch(line); m != nil {
		pairs, _ := strconv.Atoi(m[1]) // newRow refuses one that is out of range
		s.Ranks = 2 * pairs
		s.Nodes = min(s.Nodes, s.Ranks)
	}
	for i, heading := range osuColumn().FindAllString(line, -1) {
		if heading == "Size" {
			s.hasSize = true
		} else if s.column == 0 || strings.HasPrefix(heading, "Max") {
			s.column = i + 1
		}
	}
}

// parseOSU reads the output of one or more benchmarks, among whatever else their job has printed.
func parseOSU(path, content string, given Layout) (rows []Row, err error) {
	var s osuSection
	for i, line := range strings.Split(content, "\n") {
		if m := osuTitle().FindStringSubmatch(line); m != nil {
			s = newOSUSection(m[1], given)
			continue
		}
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			s.readHeadings(line)
			continue
		}
		numbers := leadingNumbers(line)
		if s.operation == "" || s.column == 0 || len(numbers) < s.column {
			continue
		}
		if s.Ranks == 0 || s.Nodes == 0 {
			return nil, fault.At(path, i+1, "the OSU benchmarks do not say where they ran; give --ranks and --nodes")
		}
		bytes := 0.0
		if s.hasSize {
			bytes = numbers[0]
		}
		value := numbers[s.column-1]
		if value == 0 { // too little for the printed digits
			continue
		}
		if s.operation == Stream {
			value = cmp.Or(bytes, 1) / value // a megabyte a second is a byte a microsecond
		}
		r, err := newRow(s.operation, float64(s.Ranks), float64(s.Nodes), bytes, value)
		if err != nil {
			return nil, fault.At(path, i+1, "%w", err)
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// leadingNumbers returns the numbers of a row, which may end with the verdict of a validation.
func leadingNumbers(line string) []float64 {
	var numbers []float64
	for field := range strings.FieldsSeq(line) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil && field != "Pass" {
			return nil
		}
		if err == nil {
			numbers = append(numbers, v)
		}
	}
	return numbers
}

// osuWarnings says where output would be taken for what it is not.
func osuWarnings(path, content string) (warnings []string) {
	var titles []string
	lacksMaximum := false
	sections := osuTitle().Split(content+"\n", -1)[1:]
	for i, m := range osuTitle().FindAllStringSubmatch(content, -1) {
		titles = append(titles, m[1])
		// Only the benchmarks of collectives have the option -f.
		lacksMaximum = lacksMaximum || isOSUCollective(m[1]) && !strings.Contains(sections[i], "Max Latency")
	}
	if len(list.Ascending(titles)) < len(titles) {
		warnings = append(warnings, path+" has a benchmark several times, and all are taken as repeats on the same "+
			"ranks; otherwise give each a file of its own")
	}
	if lacksMaximum {
		warnings = append(warnings, path+" has the mean rank's times, which are shorter than the slowest one's; "+
			"run the benchmarks of collectives with -f")
	}
	return warnings
}
