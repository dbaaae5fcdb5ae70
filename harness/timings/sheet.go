package timings

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/table"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// sheet is a table whose meaning is being decided.
type sheet struct {
	table.Table
	path  string
	given Columns

	// workers are multiplied for the count.
	workers []int
	// results are of times, or else of rates. Each is a series, unless they are repeats.
	results            []int
	isRate, areRepeats bool
	// divisor holds the column by which each time is divided, if there is one.
	divisor []int
	// isOpen is set where a row's unit may overrule isRate.
	isOpen bool
	// isWide is set where the counts stood in the header.
	isWide bool
	// groups are the series.
	groups []group
	// These are −1 where the table has none.
	job, state, unit int

	// rivals are the columns that could each be the result, and lacksDecimal is set if a number was ambiguous.
	rivals       []int
	lacksDecimal bool

	// notes say how the table was read. Doubts about it are added to the table's Warnings.
	notes []string
}

// question is an error that flags can settle.
type question struct{ error }

func (q question) Unwrap() error { return q.error }

// missingColumn is a name in a flag that the table lacks.
type missingColumn string

func (name missingColumn) Error() string { return "has no column " + text.Quote(string(name)) }

func (s *sheet) ask(format string, args ...any) error { return question{fmt.Errorf(format, args...)} }

func (s *sheet) warnf(format string, args ...any) {
	if w := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, w) {
		s.Warnings = append(s.Warnings, w)
	}
}

// lookUp returns the columns of a list of names. A name may hold the separator.
func (s *sheet) lookUp(list, separator string) ([]int, error) {
	find := func(name string) int {
		name = strings.TrimSpace(name)
		for _, isSame := range []func(string) bool{
			func(h string) bool { return h == name },
			func(h string) bool { return strings.EqualFold(h, name) },
			func(h string) bool { return strings.EqualFold(strings.TrimPrefix(h, "parameter_"), name) },
			func(h string) bool {
				return strings.EqualFold(strings.TrimSpace(bracketed().ReplaceAllString(h, "")), name)
			},
		} {
			if i := slices.IndexFunc(s.Header, isSame); i >= 0 && name != "" {
				return i
			}
		}
		return -1
	}
	if i := find(list); i >= 0 {
		return []int{i}, nil
	}
	var found []int
	for name := range strings.SplitSeq(list, separator) {
		i := find(name)
		if i < 0 {
			return nil, question{error: missingColumn(name)}
		}
		found = append(found, i)
	}
	return found, nil
}

func (s *sheet) named(pattern lazy.Regexp) int {
	return slices.IndexFunc(s.Header, func(name string) bool { return pattern().MatchString(joined(name)) })
}

// mostly reports whether at least half the filled cells of a column pass a test.
func (s *sheet) mostly(c int, test func(string) bool) bool {
	filled, passed := 0, 0
	for i, r := range s.Rows {
		if left := len(s.Rows) - i; 2*passed >= filled+left || 2*passed+left < filled {
			break // the rest cannot change the answer
		}
		if cell := r.Cell(c); cell != "" {
			filled++
			if test(cell) {
				passed++
			}
		}
	}
	return filled > 0 && 2*passed >= filled
}

func (s *sheet) varies(c int) bool {
	return slices.ContainsFunc(s.Rows, func(r table.Row) bool { return r.Cell(c) != s.Rows[0].Cell(c) })
}

// filter keeps the rows that the conditions ask for.
func (s *sheet) filter() error {
	var order []int
	wanted := map[int][]string{}
	for _, condition := range s.given.Where {
		name, value, ok := strings.Cut(condition, "=")
		columns, err := s.lookUp(name, "\x00")
		if !ok {
			err = s.ask("--where takes COLUMN=VALUE, and not %s", text.Quote(condition))
		}
		if err != nil {
			return err
		}
		if wanted[columns[0]] == nil {
			order = append(order, columns[0])
		}
		wanted[columns[0]] = append(wanted[columns[0]], canonical(strings.TrimSpace(value)))
	}
	for _, c := range order {
		present := s.distinct(c)
		for _, value := range wanted[c] {
			if !slices.ContainsFunc(present, func(p string) bool { return strings.EqualFold(canonical(p), value) }) {
				return s.ask("no row has %s=%s; its values are %s", s.Header[c], value, listed(present))
			}
		}
		s.Rows = slices.DeleteFunc(slices.Clone(s.Rows), func(r table.Row) bool {
			return !slices.ContainsFunc(wanted[c], func(v string) bool {
				return strings.EqualFold(canonical(r.Cell(c)), v)
			})
		})
	}
	return nil
}

// canonical spells equal numbers alike.
func canonical(cell string) string {
	// The hash of a commit may happen to read as a number.
	if len(cell) >= 7 && strings.Trim(cell, "0123456789e") == "" && (cell[0] == '0' || strings.Contains(cell, "e")) {
		return cell
	}
	if v, err := strconv.ParseFloat(cell, 64); err == nil && v == float64(int64(v)) && !strings.Contains(cell, "_") {
		return strconv.FormatInt(int64(v), 10)
	}
	return cell
}

func (s *sheet) distinct(c int) []string {
	var values []string
	seen := map[string]bool{}
	for _, r := range s.Rows {
		if cell := r.Cell(c); !seen[cell] {
			seen[cell] = true
			values = append(values, cell)
		}
	}
	return values
}

// listed quotes the first few of some texts.
func listed(texts []string) string {
	const most = 30
	var quoted []string
	for _, t := range texts[:min(len(texts), most)] {
		quoted = append(quoted, text.Quote(t))
	}
	if len(texts) > most {
		quoted = append(quoted, "…")
	}
	return cmp.Or(strings.Join(quoted, ", "), "none")
}
