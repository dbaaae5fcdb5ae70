package timings

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// maxTitleLines is the last line on which the header is looked for.
const maxTitleLines = 100

// header says where the columns are. series and job are −1 without one.
type header struct {
	line                          int
	separator                     rune
	cells                         []string
	series, workers, seconds, job int
	// unit is the factor that converts the times to seconds.
	unit float64
}

var (
	workerNames = regexp.MustCompile(`^(?:` +
		`(?:n|num|numberof|noof)?` +
		`(?:workers?|procs?|process(?:es|ors)|threads?|nodes?|ranks|cores|cpus|tasks)` +
		`(?:count|l)?` +
		`|l|np|p)$`)
	// timeNames captures the unit.
	timeNames = regexp.MustCompile(`^` +
		`(?:seconds|secs?|(?:wall|wallclock|elapsed|run|solve)?time|elapsed|duration|t)` +
		`(?:in)?` +
		`(|s|secs?|seconds|ms|msec|milliseconds|us|µs|μs|ns|min|minutes|h|hours)$`)
	units = map[string]float64{
		"ns": 1e-9,
		"us": 1e-6, "µs": 1e-6, "μs": 1e-6,
		"ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3,
		"min": 60, "minutes": 60,
		"h": 3600, "hours": 3600,
	}
)

func newReader(content string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(content))
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = separator != '\t'
	return r
}

// trimmed drops the space around cells, and the empty cells at the end.
func trimmed(cells []string) []string {
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// findHeader returns the first line that names both columns under some separator, and the text after it.
func findHeader(path, content string) (header, string, error) {
	for line := 1; line <= maxTitleLines && content != ""; line++ {
		var first string
		first, content, _ = strings.Cut(content, "\n")
		for _, separator := range ",;\t|" {
			reader := newReader(first, separator)
			reader.LazyQuotes = true
			cells, _ := reader.Read() // a line that cannot be read is no header
			h := header{line: line, separator: separator, cells: trimmed(cells)}
			if found, err := h.locate(path); found {
				return h, content, err
			}
		}
	}
	return header{}, "", fault.At(path, 1,
		`has no header that names a worker count and a time; start it with the line "workers,seconds"`)
}

// locate finds the columns among h.cells. found is false if the line is not a header.
func (h *header) locate(path string) (found bool, err error) {
	var series, workers, seconds []int
	h.unit = 1
	h.job = -1
	for i, cell := range h.cells {
		name := strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, cell)
		switch m := timeNames.FindStringSubmatch(name); {
		case name == "series":
			series = append(series, i)
		case slices.Contains([]string{"job", "jobid", "slurmjobid"}, name):
			h.job = i
		case workerNames.MatchString(name):
			workers = append(workers, i)
		case m != nil:
			seconds = append(seconds, i)
			if units[m[1]] > 0 {
				h.unit = units[m[1]]
			}
		}
	}
	if len(workers) == 0 || len(seconds) == 0 {
		return false, nil
	}
	if slices.Contains(h.cells, "predicted") && slices.Contains(h.cells, "speedup_low") {
		return true, fault.At(path, h.line,
			"is a summary and not a list of runs; name the summary.json beside it, or its folder")
	}
	roles := []string{"series", "workers", "seconds"}
	for i, candidates := range [][]int{series, workers, seconds} {
		if len(candidates) > 1 {
			return true, fault.At(path, h.line,
				"is ambiguous: both %s and %s could be the column of %s; rename or remove one",
				text.Quote(h.cells[candidates[0]]), text.Quote(h.cells[candidates[1]]), roles[i])
		}
	}
	h.series = -1
	if len(series) > 0 {
		h.series = series[0]
	}
	h.workers, h.seconds = workers[0], seconds[0]
	return true, nil
}

// countWord returns what a column counts, in the plural, or nothing if its name does not say.
func countWord(name string) string {
	name = strings.ToLower(name)
	for _, word := range [][2]string{
		{"node", "nodes"}, {"core", "cores"}, {"thread", "threads"}, {"rank", "ranks"},
		{"processor", "processors"}, {"proc", "processes"},
		{"gpu", "GPUs"}, {"cpu", "CPUs"}, {"task", "tasks"},
	} {
		if strings.Contains(name, word[0]) {
			return word[1]
		}
	}
	return ""
}
