package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"lpscale/harness/analysis"
)

// table is plain text in rows. Each format escapes it in its own way.
type table struct {
	Title string
	// Lead is printed above the rows and Notes below.
	Lead   string
	Header []string
	Rows   [][]string
	Notes  []string
	// Prose is set where cells are words, to be aligned left.
	Prose bool
	// Detail is set on a table that explains the one before it.
	Detail bool
}

// dropEmptyColumns removes the columns that no row has anything in.
func (t table) dropEmptyColumns() table {
	for c := len(t.Header) - 1; c >= 0; c-- {
		if !slices.ContainsFunc(t.Rows, func(row []string) bool { return row[c] != "" }) {
			t.Header = slices.Delete(t.Header, c, c+1)
			for r := range t.Rows {
				t.Rows[r] = slices.Delete(t.Rows[r], c, c+1)
			}
		}
	}
	return t
}

// seriesTables returns each series' table, followed by those that explain it.
func seriesTables(s analysis.Summary) []table {
	var tables []table
	for _, series := range s.Series {
		tables = append(tables, speedupTable(series, costUnitAmong(series, s.Series)))
		tables = append(tables, detailTables(series)...)
	}
	return tables
}

// allTables adds the comparisons and the failed runs to seriesTables.
func allTables(s analysis.Summary) []table {
	return slices.Concat(seriesTables(s), versusTables(s), failureTables(s))
}

// failureTables lists the attempts that did not end well, if there are any.
func failureTables(s analysis.Summary) []table {
	return slices.DeleteFunc([]table{
		failureTable("Failed runs", "These give no time, but for a timeout's lower bound.", s.Failed),
		failureTable("Earlier failed attempts", "These runs were made again.", s.Retried),
	}, func(t table) bool { return len(t.Rows) == 0 })
}

func failureTable(title, lead string, failures []analysis.Failure) table {
	t := table{Title: title, Lead: lead, Prose: true}
	t.Header = []string{"series", "L", "repeat", "status", "cause", "log"}
	for _, f := range failures {
		row := []string{f.Series, strconv.Itoa(f.Workers), strconv.Itoa(f.Repeat), string(f.Status), f.Cause, f.Log}
		t.Rows = append(t.Rows, row)
	}
	return t.dropEmptyColumns()
}

func oversubscribedNote(p analysis.Point) string {
	if p.Oversubscribed {
		return "oversubscribed"
	}
	return ""
}

// markPredicted labels a quantity of a predicted series as such.
func markPredicted(s analysis.Series, quantity string) string {
	if s.Predicted {
		return "predicted " + quantity
	}
	return quantity
}

// seconds keeps four significant digits, and more before the decimal point.
func seconds(v float64) string {
	if v < 1e-4 {
		return strconv.FormatFloat(v, 'e', 3, 64)
	}
	return strconv.FormatFloat(v, 'f', max(0, 3-int(math.Floor(math.Log10(v)))), 64)
}

func ratio(v float64) string {
	if v < 0.1 {
		return strconv.FormatFloat(v, 'g', 2, 64)
	}
	return strconv.FormatFloat(v, 'f', 2, 64)
}

func percent(v float64) string { return fmt.Sprintf("%.1f%%", 100*v) }
