package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/figure"
)

// table is plain text in rows. Each format escapes it in its own way.
type table struct {
	Title string
	// Lead is printed above the rows and Notes below.
	Lead   string
	Header []string
	Rows   [][]string
	Notes  []string
	// Footers counts the last rows, which sum up the others.
	Footers int
	// Prose is set where cells are words, to be aligned left.
	Prose bool
	// Part is set on a table that adds to the one before it, and Detail on one that is also less important.
	Part, Detail bool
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

// tablesOf returns the registry's tables of some forms. Each series' tables come together, and then those of the
// whole summary.
func tablesOf(s analysis.Summary, forms ...figure.Form) []table {
	kinds := slices.DeleteFunc(slices.Clone(figure.Registry), func(k figure.Kind) bool {
		return !slices.Contains(forms, k.Form)
	})
	var tables []table
	costs := costUnit(s.Series...)
	for _, series := range s.Series {
		for _, k := range kinds {
			t := table{Part: true, Detail: k.IsDetail}
			t.Title = strings.ReplaceAll(k.Heading, "{y}", markPredicted(series, "time"))
			if k.Heading == "" {
				t = table{Title: series.Label(), Notes: notes(series)}
				if hasOverview(s) {
					t.Lead = strings.Join(sentences(series, costs.of(series)), " ")
				}
			}
			switch k.Form {
			case figure.SeriesTable:
				t = t.withColumns(series, k.Columns, costs.of(series))
			case figure.FitTable:
				t = t.withFits(series)
			default:
				continue
			}
			if len(t.Rows) > 0 || !t.Part {
				tables = append(tables, t)
			}
		}
	}
	for _, k := range kinds {
		var more []table
		switch k.Form {
		case figure.PredictionTable:
			more = predictionTables(s)
		case figure.StandingTable:
			more = standingTables(s)
		case figure.OutcomeTable:
			more = outcomeTables(s)
		case figure.SizeTable:
			more = sizeTables(s, k.Columns)
		case figure.PairTable:
			more = versusTables(s)
		case figure.FailureList:
			more = append(more,
				failureTable("Failed runs",
					"These runs give no time. A run that timed out counts as a lower bound.", s.Failed),
				failureTable("Earlier failed attempts", "These runs were made again.", s.Retried))
		case figure.OriginList:
			more = append(more, provenanceTable(k.Heading, s))
		}
		tables = append(tables, slices.DeleteFunc(more, func(t table) bool { return len(t.Rows) == 0 })...)
	}
	return tables
}

// allTables returns the tables that summary.md and summary.tex hold.
func allTables(s analysis.Summary) []table {
	return append(leadingTables(s),
		tablesOf(s, figure.SeriesTable, figure.FitTable, figure.PairTable, figure.FailureList)...)
}

// leadingTables returns the tables that sum up several series, and so come before those of each.
func leadingTables(s analysis.Summary) []table {
	return tablesOf(s, figure.PredictionTable, figure.StandingTable, figure.OutcomeTable, figure.SizeTable)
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
