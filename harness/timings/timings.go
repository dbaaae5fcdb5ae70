package timings

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/table"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

const maxBytes = 64 << 20

// Read is Columns.Read, with everything inferred.
func Read(path string) (store.Manifest, store.Runs, error) { return Columns{}.Read(path) }

// binaryFormats are refused by their endings.
var binaryFormats = map[string]string{
	".xlsx": "an Excel workbook", ".xlsm": "an Excel workbook", ".xls": "an Excel workbook",
	".ods": "an OpenDocument spreadsheet", ".numbers": "a Numbers spreadsheet", ".pdf": "a PDF",
	".parquet": "a Parquet file", ".h5": "an HDF5 file", ".pkl": "a Python pickle", ".sqlite": "an SQLite database",
}

// Read reads a table with a row for each run. The manifest says which columns were taken.
func (c Columns) Read(path string) (store.Manifest, store.Runs, error) {
	if format := binaryFormats[strings.ToLower(filepath.Ext(path))]; format != "" {
		return store.Manifest{}, store.Runs{},
			fault.At(path, 0, "is %s, which is not read; save its table as CSV", format)
	}
	content, err := text.Read(path, maxBytes)
	if err != nil {
		return store.Manifest{}, store.Runs{}, err
	}
	return c.parse(path, content)
}

func (c Columns) parse(path, content string) (store.Manifest, store.Runs, error) {
	var none store.Manifest
	c.Scaling = strings.ToLower(c.Scaling)
	switch {
	case c.Seconds != "" && c.Rate != "":
		return none, store.Runs{}, fault.Requestf("--seconds and --rate each name the result; give one of them")
	case !slices.Contains([]string{"", "point", "comma"}, c.Decimal):
		return none, store.Runs{}, fault.Requestf("--decimal is %s; write point or comma", text.Quote(c.Decimal))
	case !slices.Contains([]string{"", "strong", "weak"}, c.Scaling):
		return none, store.Runs{}, fault.Requestf("--scaling is %s; write strong or weak", text.Quote(c.Scaling))
	}
	t, err := table.Parse(path, content, c.isHeader)
	switch {
	case err != nil:
		return none, store.Runs{}, err
	case slices.Contains(t.Header, "predicted") && slices.Contains(t.Header, "node_hours_low"):
		return none, store.Runs{}, fault.At(path, t.Line, "holds a report's predictions, which are no measurements; "+
			"give the runs or the table that they were made from")
	case slices.Contains(t.Header, "predicted") && slices.Contains(t.Header, "speedup_low"):
		return none, store.Runs{}, fault.At(path, t.Line,
			"is a summary and not a list of runs; name the summary.json beside it, or its folder")
	case len(t.Rows) == 0:
		return none, store.Runs{}, fault.At(path, t.Line, "has a header but no times; add a row for each run")
	}
	s := &sheet{Table: t, path: path, given: c}
	s.turnCountsIntoRows()
	whole := *s
	m, runs, err := s.interpret()
	if err != nil {
		return none, store.Runs{}, s.refusal(whole, err)
	}
	return m, runs, nil
}

func (s *sheet) baseName() string {
	name := strings.TrimSuffix(filepath.Base(s.path), ".gz")
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), "timings")
}

func (s *sheet) interpret() (store.Manifest, store.Runs, error) {
	m := store.Manifest{Format: store.Format, Name: s.baseName(), Seed: 1}
	stored := store.Runs{Records: map[string]*store.Record{}}
	s.job = s.named(jobName)
	s.unit = s.named(unitName)
	if s.unit < 0 && s.IsHeadless {
		s.unit = slices.IndexFunc(s.Rows[0].Cells, func(cell string) bool { return directionOf(cell) != unsaid })
	}
	for _, step := range []func() error{s.filter, s.chooseWorkers, s.chooseResults} {
		if err := step(); err != nil {
			return m, stored, err
		}
	}
	if i := slices.IndexFunc(s.results, func(c int) bool { return slices.Contains(s.workers, c) }); i >= 0 {
		return m, stored, s.ask("cannot have %s as both the count and the result", text.Quote(s.Header[s.results[i]]))
	}
	s.chooseState()
	runs, err := s.readRuns()
	if err != nil {
		return m, stored, err
	}
	runs, sequential, err := s.splitSequential(runs)
	if err != nil {
		return m, stored, err
	}
	groups, columns, err := s.divide(runs)
	s.groups = groups
	if err == nil && len(groups) > config.MaxSeries {
		err = fault.At(s.path, groups[config.MaxSeries][0].Line, "is above the limit of %d series; split the file",
			config.MaxSeries)
	}
	for i := 0; i < len(groups) && err == nil; i++ {
		var series store.Series
		series, err = s.newSeries(groups[i], columns)
		series.Keys = []string{strconv.Itoa(i)}
		s.record(&series, groups[i], stored)
		m.Series = append(m.Series, series)
	}
	if err != nil {
		return m, stored, err
	}
	s.addYardsticks(m.Series, sequential, columns)
	m.Reading = s.describe(columns)
	for _, w := range s.Warnings {
		m.Warnings = append(m.Warnings, filepath.Base(s.path)+": "+w)
	}
	return m, stored, nil
}

// describe says which columns were taken.
func (s *sheet) describe(series []int) string {
	quoted := func(columns []int, separator string) string {
		var names []string
		for _, c := range columns {
			names = append(names, text.Quote(s.name(c)))
		}
		return strings.Join(names, separator)
	}
	hasRate := s.groups[0].firstGood().isRate
	parts := []string{"the count from " + quoted(s.workers, " × "), "the " + nounOf(hasRate) + " from " +
		quoted(s.results, ", ")}
	if s.isWide {
		parts[0] = "the counts from the header"
	}
	if len(s.results) > 1 && s.areRepeats {
		parts[1] += " as repeats"
	} else if unit := s.unitOf(s.results[0]); !hasRate && unit != 0 && unit != 1 {
		parts[1] += fmt.Sprintf(" in units of %g s", unit)
	}
	if s.divisor != nil {
		parts[1] += ", divided by " + quoted(s.divisor, "")
	}
	if series != nil {
		parts = append(parts, "series by "+quoted(series, ", "))
	}
	for _, role := range []struct {
		name   string
		column int
	}{{name: "units", column: s.unit}, {name: "states", column: s.state}, {name: "jobs", column: s.job}} {
		if role.column >= 0 {
			parts = append(parts, role.name+" from "+quoted([]int{role.column}, ""))
		}
	}
	for _, c := range s.constantSizes() {
		parts = append(parts, text.Quote(s.Header[c])+" as "+text.Quote(s.Rows[0].Cell(c))+" throughout")
	}
	if s.given.Where != nil {
		parts = append(parts, "only rows with "+strings.Join(s.given.Where, ", "))
	}
	return filepath.Base(s.path) + ": took " + strings.Join(append(parts, s.notes...), "; ") + "."
}
