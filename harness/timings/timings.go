// Package timings reads a CSV of times, as spreadsheets and scripts save them, into run records.
package timings

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

const (
	maxBytes = 64 << 20
	maxRows  = 100_000
)

// aggregate matches what spreadsheets call a row that is computed from the others.
var aggregate = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|итого|всего|average|avg|mean):?$`)

// row is the cells of one run.
type row struct {
	line                          int
	series, workers, seconds, job string
	all                           []string
}

// Read reads a file with a row for each run.
func Read(path string) (store.Manifest, store.Runs, error) {
	content, err := text.Read(path, maxBytes)
	if err != nil {
		return store.Manifest{}, store.Runs{}, err
	}
	return parse(path, content)
}

func parse(path, content string) (store.Manifest, store.Runs, error) {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	name = strings.TrimSuffix(name, filepath.Ext(name))
	m := store.Manifest{Format: store.Format, Name: cmp.Or(name, "timings"), Seed: 1}
	runs := store.Runs{Records: map[string]*store.Record{}}
	h, body, err := findHeader(path, content)
	if err != nil {
		return m, runs, err
	}
	rows, err := h.rows(path, body)
	if err != nil {
		return m, runs, err
	}
	times, err := readTimes(path, rows, h.separator)
	if err != nil {
		return m, runs, err
	}
	warnings := h.poolingWarnings(rows)
	seriesIndex := map[string]int{}
	repeats := map[[2]int]int{}
	for i, r := range rows {
		workers, err := readCount(path, r)
		if err != nil {
			return m, runs, err
		}
		index, ok := seriesIndex[r.series]
		if !ok {
			index = len(m.Series)
			if index == config.MaxSeries {
				return m, runs, fault.At(path, r.line,
					"is above the limit of %d series; split the file", config.MaxSeries)
			}
			seriesIndex[r.series] = index
			m.Series = append(m.Series, store.Series{
				Identity: store.Identity{Problem: cmp.Or(r.series, m.Name), Counts: countWord(h.cells[h.workers])},
				Keys:     []string{strconv.Itoa(index)},
			})
		}
		s := &m.Series[index]
		point := [2]int{index, workers}
		repeats[point]++
		if repeats[point] == 1 {
			s.Workers = append(s.Workers, workers)
		}
		record := &store.Record{
			Key:        s.Keys[0],
			Workers:    workers,
			Repeat:     repeats[point],
			Identity:   s.Identity,
			Status:     store.OK,
			Seconds:    times[i] * h.unit,
			Warnings:   warnings,
			Provenance: store.Provenance{Job: r.job},
		}
		runs.Records[record.ID()] = record
	}
	for i, s := range m.Series {
		slices.Sort(s.Workers)
		if len(m.Series) > 1 {
			m.Series[i].Table = m.Name
		}
	}
	return m, runs, nil
}

func (h header) rows(path, body string) ([]row, error) {
	reader := newReader(body, h.separator)
	var rows []row
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, fault.At(path, h.line+parseErr.StartLine,
				"%w; quote the whole cell, and double the quotes inside it", parseErr.Err)
		}
		line, _ := reader.FieldPos(0)
		cells = trimmed(cells)
		isComment := len(cells) == 1 && strings.HasPrefix(cells[0], "#")
		if len(cells) == 0 || isComment || slices.Equal(cells, h.cells) {
			continue
		}
		cell := func(i int) string {
			if i < 0 || i >= len(cells) {
				return ""
			}
			return cells[i]
		}
		r := row{
			line:    h.line + line,
			series:  norm.NFC.String(cell(h.series)),
			workers: cell(h.workers),
			seconds: cell(h.seconds),
			job:     cell(h.job),
			all:     cells,
		}
		switch {
		case len(cells) > len(h.cells):
			return nil, fault.At(path, r.line,
				"has %d cells under a header of %d; quote cells that hold %q, such as numbers with a decimal comma",
				len(cells), len(h.cells), h.separator)
		case r.workers == "" || r.seconds == "" || h.series >= 0 && r.series == "":
			return nil, fault.At(path, r.line,
				"lacks its worker count, time or series; fill in the cell or remove the row")
		case aggregate.MatchString(r.series):
			return nil, fault.At(path, r.line, "%s looks like a row that sums up the others; "+
				"remove it, or give the series another name", text.Quote(r.series))
		case text.HasLegacy(r.series):
			return nil, fault.At(path, r.line, "the series' name is in an unknown code page; save the file as UTF-8")
		case len(rows) == maxRows:
			return nil, fault.At(path, r.line, "is above the limit of %d runs; split the file", maxRows)
		}
		rows = append(rows, r)
	}
	if len(rows) == 0 {
		return nil, fault.At(path, h.line, "has a header but no times; add a row for each run")
	}
	return rows, nil
}

// repeatNames matches the columns that tell repeats of one thing apart.
var repeatNames = regexp.MustCompile(
	`(?i)^\W*$|^(run|rep|repeat|repetition|trial|try|sample|iter|id|index|no|date|time|seed|note|comment)`)

// poolingWarnings returns a warning for each ignored column that seems to tell series apart: it has a
// few values, and they differ between rows of one point.
func (h header) poolingWarnings(rows []row) (warnings []string) {
	for c, name := range h.cells[:min(len(h.cells), 50)] {
		if c == h.series || c == h.workers || c == h.seconds || c == h.job || repeatNames.MatchString(name) {
			continue
		}
		values := map[string]bool{}
		atPoint := map[[2]string]string{}
		differs := false
		for _, r := range rows {
			if c >= len(r.all) {
				continue
			}
			value := r.all[c]
			point := [2]string{r.series, r.workers}
			if other, seen := atPoint[point]; seen && other != value {
				differs = true
			}
			values[value] = true
			atPoint[point] = value
		}
		if differs && len(values) <= max(2, len(rows)/2) {
			warnings = append(warnings, "rows that differ in the column "+text.Quote(name)+" are pooled; "+
				`if they are not repeats of one thing, call that column "series"`)
		}
	}
	return warnings
}

func readCount(path string, r row) (int, error) {
	cell, _ := ungroup(r.workers)
	if (text.CouldGroup(cell, ',') || text.CouldGroup(cell, '.')) && !strings.HasSuffix(cell, "000") {
		cell = cell[:len(cell)-4] + cell[len(cell)-3:] // as a decimal, "1,024" would be no count
	}
	v, err := text.Number(cell)
	if err != nil || v != math.Trunc(v) || v < 1 || v > 1e9 || text.CouldGroup(cell, '.') {
		return 0, fault.At(path, r.line, "%s is not a worker count; "+
			"write a whole number from 1 in plain digits, and remove rows of totals or notes", text.Quote(r.workers))
	}
	return int(v), nil
}
