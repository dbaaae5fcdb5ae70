package harness

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/table"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// This file looks for signs that entries without commits were given in a wrong order.

var digitRun = lazy.Compile(`\d+`)

// compareNaturally compares two names, with each run of digits taken as a number.
func compareNaturally(a, b string) int {
	pad := func(digits string) string { return strings.Repeat("0", max(20-len(digits), 0)) + digits }
	return cmp.Compare(digitRun().ReplaceAllStringFunc(a, pad), digitRun().ReplaceAllStringFunc(b, pad))
}

func lacksCommit(e analysis.Entry) bool { return e.Commit == nil }

// warnOfNames says so where names follow the alphabet against their numbers, as a shell's pattern has them.
func warnOfNames(entries []analysis.Entry) []string {
	names := list.Map(list.Filter(entries, lacksCommit), analysis.Entry.Label)
	isAlphabetical := slices.IsSorted(names)
	for i := 1; i < len(names); i++ {
		a, b := names[i-1], names[i]
		// A locale's alphabet may pass over punctuation, so names that differ only in their numbers count in any list.
		areAlike := digitRun().ReplaceAllString(a, "0") == digitRun().ReplaceAllString(b, "0")
		if a < b && compareNaturally(a, b) > 0 && (isAlphabetical || areAlike) {
			return []string{fmt.Sprintf("%s is taken to be older than %s, which follows the alphabet but not their "+
				"numbers; if that is wrong, so is the verdict, so give the oldest first, as sort -V does", a, b)}
		}
	}
	return nil
}

// warnOfDates says so where an entry of a table has an earlier date than the one before it.
func warnOfDates(entries []analysis.Entry) []string {
	var lastName string
	var lastDate time.Time
	byInput := list.Group(list.Filter(entries, lacksCommit), func(e analysis.Entry) string { return e.Input })
	for _, own := range byInput {
		dates := datesByCommit(own[0].Input)
		for _, e := range own {
			date, ok := dates[e.Name]
			if len(own) == 1 {
				date, ok = dates[""]
			}
			if !ok {
				continue
			}
			if date.Before(lastDate) {
				return []string{fmt.Sprintf("%s is taken to be older than %s, although its date is later; if that is "+
					"wrong, so is the verdict, so put the oldest rows and tables first", lastName, e.Name)}
			}
			lastName = e.Name
			lastDate = date
		}
	}
	return nil
}

// datesByCommit returns the first date of each commit in a table, and the first of all under the empty name. It
// returns nothing for another input.
func datesByCommit(input string) map[string]time.Time {
	if !isTable(input) {
		return nil
	}
	column := func(header []string, name string) int {
		return slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(cell, name) })
	}
	content, err := text.Read(input, maxSummaryBytes)
	if err != nil {
		return nil
	}
	t, err := table.Parse(input, content, func(cells []string) bool { return column(cells, "date") >= 0 })
	if err != nil {
		return nil
	}
	dateColumn := column(t.Header, "date")
	commitColumn := column(t.Header, "commit")
	dates := map[string]time.Time{}
	for _, row := range slices.Backward(t.Rows) {
		if date, ok := parseDate(row.Cell(dateColumn)); ok {
			dates[""] = date
			dates[row.Cell(commitColumn)] = date
		}
	}
	return dates
}

// parseDate reads the forms of a date that cannot mistake the day for the month.
func parseDate(cell string) (time.Time, bool) {
	for _, layout := range []string{
		time.DateOnly, time.DateTime, time.RFC3339, "2006-01-02T15:04:05", "2006-01-02 15:04",
		"2006-01-02 15:04:05 -0700", "2006/1/2", "2.1.2006", "Mon Jan 2 15:04:05 2006 -0700",
	} {
		if date, err := time.Parse(layout, cell); err == nil {
			return date, true
		}
	}
	return time.Time{}, false
}
