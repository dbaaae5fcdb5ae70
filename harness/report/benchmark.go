package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// maxEntrants is the most columns or curves that a benchmark shows before it takes each solver at one count only.
const maxEntrants = 8

// shownEntrants returns the part of a benchmark that its table of problems and its profile show.
func shownEntrants(b analysis.Benchmark) analysis.Benchmark {
	if len(b.Entrants) <= maxEntrants {
		return b
	}
	return b.BestCounts()
}

// entrantName gives the count of any solver that could have had another.
func entrantName(e analysis.Entrant) string {
	if e.Series[0].IsSequential() {
		return e.Label
	}
	return e.Label + ", " + count(e.Series[0], e.Workers)
}

// standingTables returns for each benchmark the table with a row for each solver and count.
func standingTables(s analysis.Summary) (tables []table) {
	for _, b := range s.Benchmarks() {
		first := b.Problems[0]
		t := table{Title: fmt.Sprintf("Benchmark on %s", text.Count(len(b.Problems), "problem"))}
		if first.Predicted {
			t.Title += "; every time is predicted"
		}
		t.Header = []string{"solver", "L", "solved", "fastest on", markPredicted(first, "mean seconds"), "relative"}
		for _, e := range b.Entrants {
			row := []string{e.Label, strconv.Itoa(e.Workers), solvedCell(e), strconv.Itoa(e.Fastest)}
			t.Rows = append(t.Rows, append(row, meanCells(b, e)...))
		}
		t.Notes = slices.Concat(cellNotes(t), meanNotes(b), clockNotes(b), checkNotes(b), yardstickSentences(b))
		tables = append(tables, t.dropEmptyColumns())
	}
	return tables
}

func solvedCell(e analysis.Entrant) string {
	return fmt.Sprintf("%d of %d", e.Solved, e.Problems) + doubtOf(e)
}

// doubtOf returns the mark for the totals of an entrant whose answers are not all verified.
func doubtOf(e analysis.Entrant) string {
	if e.Verified < e.Solved {
		return unverifiedMark
	}
	return ""
}

// meanCells returns an entrant's mean, and that over the least mean of all.
func meanCells(b analysis.Benchmark, e analysis.Entrant) []string {
	if e.Mean == 0 {
		return []string{"", ""}
	}
	least := e.Mean
	for _, other := range b.Entrants {
		if other.Mean > 0 {
			least = min(least, other.Mean)
		}
	}
	return []string{text.Significant(e.Mean) + doubtOf(e), ratio(e.Mean/least) + doubtOf(e)}
}

// outcomeTables returns for each benchmark the table with a row for each problem and a column for each solver.
func outcomeTables(s analysis.Summary) (tables []table) {
	for _, whole := range s.Benchmarks() {
		b := shownEntrants(whole)
		t := table{Title: "Seconds on each problem", Header: []string{"problem", "answer"}}
		if b.Problems[0].Predicted {
			t.Title = "Predicted seconds on each problem"
		}
		for i, name := range problemNames(b) {
			t.Rows = append(t.Rows, []string{name, answerCell(whole, i)})
		}
		for _, footer := range []string{"solved", "mean", "relative"} {
			t.Rows = append(t.Rows, []string{footer, ""})
			t.Footers++
		}
		for _, e := range b.Entrants {
			var cells []string
			for _, o := range e.Outcomes {
				cells = append(cells, outcomeCell(e, o, b.Resolution))
			}
			t.addColumn(entrantName(e), slices.Concat(cells, []string{solvedCell(e)}, meanCells(whole, e)))
		}
		t.Notes = slices.Concat(cellNotes(t), meanNotes(b), clockNotes(b))
		if len(b.Entrants) < len(whole.Entrants) {
			t.Notes = append(t.Notes, "Each solver is shown at the one count that did best on the whole set.")
		}
		tables = append(tables, t.dropEmptyColumns())
	}
	return tables
}

// problemExtension matches the end of the name of a problem file.
var problemExtension = lazy.Compile(`(?i)\.(mps|lp|mtx)(\.gz|\.bz2)?$`)

// problemNames names files as papers do, without their extensions, unless those tell two of them apart.
func problemNames(b analysis.Benchmark) []string {
	var whole, short []string
	for _, p := range b.Problems {
		whole = append(whole, p.Problem)
		short = append(short, problemExtension().ReplaceAllString(p.Problem, ""))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(short)))) < len(short) {
		return whole
	}
	return short
}

// answerCell gives the most accurate verified answer to a problem, to the digits that its tolerance vouches for.
func answerCell(b analysis.Benchmark, problem int) string {
	var best *analysis.Answer
	for _, e := range b.Entrants {
		if a := e.Outcomes[problem].Answer; a.IsVerified() && (best == nil || a.Tolerance < best.Tolerance) {
			best = a
		}
	}
	switch {
	case best == nil:
		return ""
	case best.Status != "optimal" || best.Objective == nil:
		return string(best.Status)
	default:
		digits := min(max(math.Round(-math.Log10(best.Tolerance)), 1), 7)
		return strconv.FormatFloat(*best.Objective, 'e', int(digits)-1, 64)
	}
}

// The marks of a time whose answer is not verified, and of one that was oversubscribed.
const (
	unverifiedMark     = "?"
	oversubscribedMark = "*"
)

func outcomeCell(e analysis.Entrant, o analysis.Outcome, resolution float64) string {
	cell := text.Significant(o.Seconds)
	switch {
	case o.Status == "":
		return "not run"
	case o.Status != store.OK:
		return string(o.Status)
	case o.Seconds <= resolution:
		cell = "≤ " + strconv.FormatFloat(resolution, 'f', -1, 64)
	case resolution > 0 && o.Seconds < 1:
		cell = strconv.FormatFloat(o.Seconds, 'f', 3, 64)
	}
	if e.Clock != "" && !o.Answer.IsVerified() {
		cell += unverifiedMark
	}
	if o.IsOversubscribed {
		cell += oversubscribedMark
	}
	return cell
}

// cellNotes explains the marks that a table's times have.
func cellNotes(t table) (notes []string) {
	has := func(mark string) bool {
		isMarked := func(cell string) bool { return strings.Contains(cell, mark) }
		return slices.ContainsFunc(t.Rows, func(row []string) bool { return slices.ContainsFunc(row[1:], isMarked) })
	}
	if has(unverifiedMark) {
		notes = append(notes, "A figure with "+unverifiedMark+" counts answers that were not verified.")
	}
	if has(oversubscribedMark) {
		notes = append(notes, "A time with "+oversubscribedMark+" had more busy ranks than cores.")
	}
	return notes
}

// outcomeRows returns the rows of benchmark.csv, with every digit.
func outcomeRows(s analysis.Summary) [][]string {
	rows := [][]string{{
		"problem", "solver", "workers", "predicted", "status", "seconds", "clock", "objective", "check",
	}}
	for _, b := range s.Benchmarks() {
		for _, e := range b.Entrants {
			for i, o := range e.Outcomes {
				var seconds, objective, check string
				if o.Status == store.OK {
					seconds = fullPrecision(o.Seconds)
				}
				if o.Answer != nil {
					check = strings.Join(o.Answer.Checks, " or ")
				}
				if o.Answer != nil && o.Answer.Objective != nil {
					objective = plainNumber(*o.Answer.Objective)
				}
				rows = append(rows, []string{
					escapeFormula(b.Problems[i].Problem), escapeFormula(e.Label), strconv.Itoa(e.Workers),
					strconv.FormatBool(e.Predicted), escapeFormula(cmp.Or(string(o.Status), "not run")), seconds,
					escapeFormula(cmp.Or(string(e.Clock), "solve")), objective, escapeFormula(check),
				})
			}
		}
	}
	return rows
}

// unranked returns the series that a benchmark does not say all about, as they have a curve or are in none.
func unranked(s analysis.Summary) []analysis.Series {
	isRanked := map[bool]bool{}
	for _, row := range s.Benchmark {
		isRanked[row.Predicted] = true
	}
	return only(s.Series, func(s analysis.Series) bool {
		return scales(s) || !s.CanCompete() || !isRanked[s.Predicted]
	})
}
