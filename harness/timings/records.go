package timings

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// identify names a run's series by its words, and then by its numbers with their columns: "gcc:N=1000".
func (s *sheet) identify(first run, columns []int, hasOthers bool) (id store.Identity, err error) {
	var names, pairs, unsized, work []string
	for _, c := range columns {
		name := s.name(c)
		value := norm.NFC.String(first.value(c))
		isSeries := strings.EqualFold(name, "series")
		switch {
		case value == "" && isSeries:
			return id, fault.At(s.path, first.Line, "lacks its series; fill in the cell or remove the row")
		case aggregate().MatchString(value) && isSeries:
			return id, fault.At(s.path, first.Line, "%s looks like a row that sums up the others; "+
				"remove it, or give the series another name", text.Quote(value))
		case text.HasLegacy(value):
			return id, fault.At(s.path, first.Line,
				"the series' name is in an unknown code page; save the file as UTF-8")
		case isSeries:
			names = append(names, norm.NFC.String(first.Cell(c)))
		case value != "" && !isNumber(value) && !isNo(value) && !succeeded().MatchString(value):
			names = append(names, value)
		default:
			pair := strings.Join(wordOf().FindAllString(strings.TrimPrefix(name, "parameter_"), -1), "_") + "=" + value
			pairs = append(pairs, pair)
			if n, err := strconv.Atoi(value); err == nil && n > 0 && id.Size == 0 && sizeName(name) {
				id.Size = n
			} else {
				unsized = append(unsized, pair)
			}
		}
		if sizeName(name) || hasWord(name, problemWord) {
			work = append(work, value)
		}
	}
	if !s.areRepeats && len(s.results) > 1 {
		names = append(names, s.Header[first.column])
	}
	label := func(pairs []string) string {
		return cmp.Or(strings.Trim(strings.Join(names, " ")+":"+strings.Join(pairs, ","), ":"), s.baseName())
	}
	id.Problem = label(pairs)
	if len(columns) == 1 && len(names) == 1 && pairs == nil {
		id.Problem = names[0]
	}
	if id.Size > 0 {
		id.Family = label(unsized)
	}
	if hasOthers {
		id.Table = strings.Join(append([]string{s.baseName()}, work...), " ")
	}
	return id, nil
}

func (s *sheet) newSeries(g group, columns []int, hasOthers bool) (store.Series, error) {
	first := g[0]
	id, err := s.identify(first, columns, hasOthers)
	if err != nil {
		return store.Series{}, err
	}
	if len(s.workers) == 1 {
		id.Counts = countUnit(s.Header[s.workers[0]])
	}
	if s.isRate {
		id.Unit = cmp.Or(first.Cell(s.unit), rateUnit(s.Header[first.column]))
		if slices.ContainsFunc(g, func(r run) bool { return r.Cell(s.unit) != first.Cell(s.unit) }) {
			return store.Series{}, s.ask("has rates in several units within one series")
		}
	}
	why := s.whyWeak(g, id.Problem)
	id.Weak = why != ""
	if note := "weak scaling, as " + why; id.Weak && !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
	if !id.Weak && s.given.Scaling == "" && g.isLevel() {
		s.warnf("more workers hardly change the time; if the problem grew with them, give --scaling weak")
	}
	return store.Series{Identity: id}, nil
}

// record adds the records of a series' runs, and their counts to it.
func (s *sheet) record(series *store.Series, g group, stored store.Runs) {
	repeats := map[int]int{}
	for _, r := range g {
		repeats[r.workers]++
		if repeats[r.workers] == 1 {
			series.Workers = append(series.Workers, r.workers)
		}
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
		stored.Records[record.ID()] = record
	}
	slices.Sort(series.Workers)
}
