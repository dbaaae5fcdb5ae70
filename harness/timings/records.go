package timings

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// identify gives a run's series a dimension for each column that tells series apart. It names the series by its
// words, and then by its numbers with their columns: "gcc:N=1000".
func (s *sheet) identify(first run, columns []int) (series store.Series, err error) {
	var names, numbers dimension.List
	var work []string
	for _, c := range columns {
		name := s.name(c)
		d := dimension.Dimension{Value: norm.NFC.String(first.value(c)), Role: s.roleOf(c, columns)}
		d.Key = cmp.Or(strings.Join(wordOf().FindAllString(strings.TrimPrefix(name, "parameter_"), -1), "_"), "series")
		if d.Role == dimension.Problem {
			work = append(work, d.Value)
		}
		if n := text.Size(d.Value); n > 0 && series.Size == 0 && sizeName(name) {
			series.Size, d.IsSize = n, true
		}
		isSeries := strings.EqualFold(name, "series")
		switch {
		case d.Value == "" && isSeries:
			return series, fault.At(s.path, first.Line, "lacks its series; fill in the cell or remove the row")
		case aggregate().MatchString(d.Value) && isSeries:
			return series, fault.At(s.path, first.Line, "%s looks like a row that sums up the others; "+
				"remove it, or give the series another name", text.Quote(d.Value))
		case text.HasLegacy(d.Value):
			return series, fault.At(s.path, first.Line,
				"the series' name is in an unknown code page; save the file as UTF-8")
		case isSeries:
			names = append(names, dimension.Name(d.Role, "series", norm.NFC.String(first.Cell(c))))
		case d.Value != "" && !isNumber(d.Value) && !isNo(d.Value) && !succeeded().MatchString(d.Value):
			d.IsName = true
			names = append(names, d)
		default:
			numbers = append(numbers, d)
		}
	}
	if !s.areRepeats && len(s.results) > 1 {
		names = append(names, dimension.Name(dimension.Method, "column", s.Header[first.column]))
	}
	series.Problem = s.label(names, numbers)
	if series.Size > 0 {
		isOther := func(d dimension.Dimension) bool { return !d.IsSize }
		series.Family = s.label(names.Where(isOther), numbers.Where(isOther))
	}
	for _, c := range s.constantSizes() {
		series.Size = cmp.Or(series.Size, text.Size(s.Rows[0].Cell(c)))
	}
	// Nothing is known of the work of a table's only series, so its name is taken for that of its problem.
	series.Dimensions = dimension.List{dimension.Name(dimension.Problem, "problem", series.Problem)}
	if len(s.groups) > 1 {
		series.Table = strings.Join(append([]string{s.baseName()}, work...), " ")
		series.Dimensions = dimension.Join(names, numbers, dimension.List{dimension.OfTable(s.baseName())})
	} else if numbers != nil {
		for i := range numbers {
			numbers[i].Role = dimension.Problem
		}
		series.Dimensions[0].Value = s.label(names, nil)
		series.Dimensions = dimension.Join(series.Dimensions, numbers)
	}
	return series, nil
}

// constantSizes lists the columns that give one size for the whole table.
func (s *sheet) constantSizes() []int {
	return slices.DeleteFunc(s.inspected(), func(c int) bool {
		return c == sectionColumn || !sizeName(s.Header[c]) || s.varies(c) || s.Rows[0].Cell(c) == ""
	})
}

// roleOf says whether a column that tells series apart names the problem or the method. Beside a column that names
// the method, an unknown one counts as the problem's, so that no two series which may do other work are compared.
func (s *sheet) roleOf(c int, columns []int) dimension.Role {
	isProblem := func(c int) bool { return sizeName(s.name(c)) || hasWord(s.name(c), problemWord) }
	isMethod := func(c int) bool { return hasWord(s.name(c), methodWord) && !isProblem(c) }
	hasMethod := slices.ContainsFunc(columns, isMethod) || len(s.results) > 1 && !s.areRepeats
	if isProblem(c) || hasMethod && !isMethod(c) && !strings.EqualFold(s.name(c), "series") {
		return dimension.Problem
	}
	return dimension.Method
}

func (s *sheet) label(names, numbers dimension.List) string {
	var words, pairs []string
	for _, d := range names {
		words = append(words, d.Value)
	}
	for _, d := range numbers {
		pairs = append(pairs, d.Key+"="+d.Value)
	}
	if len(words) == 1 && pairs == nil {
		return words[0]
	}
	return cmp.Or(strings.Trim(strings.Join(words, " ")+":"+strings.Join(pairs, ","), ":"), s.baseName())
}

func (s *sheet) newSeries(g group, columns []int) (store.Series, error) {
	first := g.firstGood()
	series, err := s.identify(first, columns)
	if err != nil {
		return store.Series{}, err
	}
	if len(s.workers) == 1 {
		series.Counts = countUnit(s.Header[s.workers[0]])
	}
	if first.isRate {
		series.Unit = cmp.Or(first.unit, rateUnit(s.Header[first.column]))
	}
	if series.Predicted, err = s.isPredicted(g); err != nil {
		return series, err
	}
	why := s.whyWeak(g, series.Problem)
	series.Weak = why != ""
	if note := "weak scaling, as " + why; series.Weak && !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
	if !series.Weak && s.given.Scaling == "" && !first.isRate {
		s.warnOfGrowth(g)
	} else if series.Weak && !first.isRate {
		s.warnOfExcess(g)
	}
	return series, s.checkDirection(g)
}

// isPredicted reports whether a column called predicted marks a series' rows, as in a report's own CSV files.
func (s *sheet) isPredicted(g group) (bool, error) {
	c := slices.IndexFunc(s.Header, func(name string) bool { return strings.EqualFold(name, "predicted") })
	if c < 0 {
		return false, nil
	}
	isMarked := func(r run) bool { return slices.Contains([]string{"true", "yes"}, strings.ToLower(r.value(c))) }
	if i := slices.IndexFunc(g, func(r run) bool { return isMarked(r) != isMarked(g[0]) }); i >= 0 {
		return false, fault.At(s.path, g[i].Line, "mixes measured and predicted rows in one series; "+
			"choose one kind, as with --where predicted=false")
	}
	return isMarked(g[0]), nil
}

// record adds the records of a series' runs, and their counts to it.
func (s *sheet) record(series *store.Series, g group, stored store.Runs) {
	repeats := map[int]int{}
	for _, r := range g {
		repeats[r.workers]++
		job, _, _ := strings.Cut(r.Cell(s.job), ".")
		record := &store.Record{
			Key:        series.Keys[0],
			Workers:    r.workers,
			Repeat:     repeats[r.workers],
			Identity:   series.Identity,
			Status:     store.OK,
			Seconds:    r.seconds,
			Provenance: store.Provenance{Job: job},
		}
		if r.cause != "" {
			record.Status = store.Failed
			record.Cause = fmt.Sprintf("line %d: %s", r.Line, r.cause)
		}
		if r.limit > 0 {
			record.Status, record.Limit = store.Timeout, r.limit
		}
		stored.Records[record.ID()] = record
	}
	series.Workers = slices.Sorted(maps.Keys(repeats))
	if series.Weak {
		series.Paired = s.sizesOf(g, series.Workers)
	}
}
