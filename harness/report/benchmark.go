package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/store"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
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

// isRanked reports whether a series is part of a benchmark.
func (b *builder) isRanked(s analysis.Series) bool {
	return s.CanCompete() && slices.ContainsFunc(b.benchmarks, func(bench analysis.Benchmark) bool {
		return bench.Problems[0].Predicted == s.Predicted
	})
}

// opensWithBenchmark reports whether the report has a benchmark, and no curves to speak of: no series has three
// counts, and at most half of the series have two.
func (b *builder) opensWithBenchmark() bool {
	hasThree := slices.ContainsFunc(b.Series, func(s analysis.Series) bool { return len(s.Points) > 2 })
	return len(b.benchmarks) > 0 && !hasThree && 2*len(list.Filter(b.Series, hasSeveralCounts)) <= len(b.Series)
}

// addStandings adds for each benchmark the table with a row for each solver and count.
func (b *builder) addStandings() {
	level := document.Digest
	if b.opensWithBenchmark() || len(b.Series) > briefRows {
		level = document.Answer
	}
	for _, bench := range b.benchmarks {
		o := origin(bench.Problems[0])
		t := document.Table{Title: o.Title("Benchmark on " + text.Count(len(bench.Problems), "problem"))}
		common := commonNoun(b.Series)
		t.Header = []string{
			"solver", common.Header(), "solved", "fastest on", o.Noun("mean seconds"), "relative",
			"failed attempts",
		}
		for _, e := range bench.Entrants {
			solved, mean, relative := totals(e)
			count := document.Int(e.Workers)
			if s := e.Series[0]; noun(s) != common && !s.IsSequential() {
				count = document.Count(noun(s), e.Workers)
			}
			t.AddRow(document.Text(e.Label), count, solved, document.Int(e.Fastest), mean, relative,
				known(e.FailedAttempts))
		}
		t.Notes = slices.Concat(methodNotes(bench), checkNotes(bench), yardstickSentences(bench))
		b.addTables(level, t.DropEmptyColumns())
	}
}

// The marks of a benchmark's figures.
var (
	unverifiedMark     = document.Mark{Symbol: "?", Note: "A figure with ? counts answers that were not verified."}
	oversubscribedMark = document.Mark{Symbol: "*", Note: "A time with * had more busy ranks than cores."}
	failedMark         = document.Mark{Symbol: "!",
		Note: "A figure with ! rests on the attempts that went well, while others failed or timed out."}
)

// totals returns how many problems an entrant has solved, its mean, and that mean over the least of all.
func totals(e analysis.Entrant) (solved, mean, relative cell) {
	hasFailed := slices.ContainsFunc(e.Outcomes, isSolvedDespiteFailures)
	marked := func(c cell) cell {
		return c.Marked(unverifiedMark, e.Verified < e.Solved).Marked(failedMark, hasFailed)
	}
	return marked(document.Text(fmt.Sprintf("%d of %d", e.Solved, e.Problems))),
		marked(document.Rounded(e.Mean).OmitZero()),
		marked(document.Ratio(e.Relative).OmitZero())
}

func isSolvedDespiteFailures(o analysis.Outcome) bool {
	return o.Status == store.OK && o.FailedAttempts > 0
}

// addOutcomeTables adds for each benchmark the table with a row for each problem and a column for each solver.
func (b *builder) addOutcomeTables() {
	level := document.Appendix
	if b.opensWithBenchmark() {
		level = document.Digest
	}
	for n, whole := range b.benchmarks {
		shown := shownEntrants(whole)
		t := document.Table{Name: numberedName("benchmark", n), Header: []string{"problem", "answer"}}
		t.Title = capitalized(origin(whole.Problems[0]).Noun("seconds")) + " on each problem"
		for i, name := range problemNames(whole) {
			t.AddRow(document.Text(name), answerCell(whole, i))
		}
		for _, footer := range []string{"solved", "mean", "relative"} {
			t.AddRow(document.Text(footer), cell{})
			t.Footers++
		}
		for _, e := range shown.Entrants {
			cells := list.Map(e.Outcomes, func(o analysis.Outcome) cell { return outcomeCell(e, o, whole.Resolution) })
			solved, mean, relative := totals(e)
			t.AddColumn(entrantName(e), append(cells, solved, mean, relative))
		}
		t.Notes = methodNotes(shown)
		if len(shown.Entrants) < len(whole.Entrants) {
			t.Notes = append(t.Notes, "Each solver is shown at the one count that did best on the whole set.")
		}
		b.addTables(level, t.DropEmptyColumns())
	}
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
	if len(list.Ascending(short)) < len(short) {
		return whole
	}
	return short
}

// answerCell gives the most accurate verified answer to a problem, to the digits that its tolerance vouches for.
func answerCell(b analysis.Benchmark, problem int) cell {
	var best *analysis.Answer
	for _, e := range b.Entrants {
		if a := e.Outcomes[problem].Answer; a.IsVerified() && (best == nil || a.Tolerance < best.Tolerance) {
			best = a
		}
	}
	switch {
	case best == nil:
		return cell{}
	case best.Status != "optimal" || best.Objective == nil:
		return document.Text(string(best.Status))
	default:
		digits := min(max(math.Round(-math.Log10(best.Tolerance)), 1), 7)
		return document.Text(strconv.FormatFloat(*best.Objective, 'e', int(digits)-1, 64))
	}
}

func outcomeCell(e analysis.Entrant, o analysis.Outcome, resolution float64) cell {
	c := document.Rounded(o.Seconds)
	switch {
	case o.Status != store.OK:
		return statusCell(o)
	case o.Seconds <= resolution:
		c = document.Exact(resolution).AtMost(true)
	case resolution > 0 && o.Seconds < 1:
		c = document.Text(strconv.FormatFloat(o.Seconds, 'f', 3, 64))
	}
	return c.Marked(unverifiedMark, e.Clock != "" && !o.Answer.IsVerified()).
		Marked(oversubscribedMark, o.IsOversubscribed).
		Marked(failedMark, isSolvedDespiteFailures(o))
}

func statusCell(o analysis.Outcome) cell { return document.Text(cmp.Or(string(o.Status), "not run")) }

// benchmarkSheet returns benchmark.csv, which has a row for each solver, count and problem.
func (b *builder) benchmarkSheet() document.Table {
	t := document.Table{Name: "benchmark", Header: []string{
		"problem", "solver", "workers", "predicted", "status", "seconds", "clock", "objective", "check",
		"failed_attempts",
	}}
	for _, bench := range b.benchmarks {
		for _, e := range bench.Entrants {
			for i, o := range e.Outcomes {
				var objective cell
				if o.Answer != nil && o.Answer.Objective != nil {
					objective = document.Exact(*o.Answer.Objective)
				}
				t.AddRow(document.Text(bench.Problems[i].Problem), document.Text(e.Label), document.Int(e.Workers),
					document.Bool(e.Predicted), statusCell(o), known(o.Seconds).If(o.Status == store.OK),
					document.Text(cmp.Or(string(e.Clock), "solve")), objective, document.Text(checksOf(o.Answer)),
					document.Int(o.FailedAttempts))
			}
		}
	}
	return t
}

// methodNotes says how a benchmark's times and means are taken.
func methodNotes(b analysis.Benchmark) []string { return []string{meanNote(b), clockNote(b)} }

func resolutionWords(b analysis.Benchmark) string {
	return fmt.Sprintf("a time below %g ms counts as %[1]g ms", 1e3*b.Resolution)
}

// meanNote says how the mean of a benchmark is taken.
func meanNote(b analysis.Benchmark) string {
	var limits []float64
	for _, e := range b.Entrants {
		for _, o := range e.Outcomes {
			if o.Status != store.OK && o.Seconds > 0 && !slices.Contains(limits, o.Seconds) {
				limits = append(limits, o.Seconds)
			}
		}
	}
	note := fmt.Sprintf("The mean is the geometric mean with a shift of %g s.", b.Entrants[0].Shift)
	if b.Resolution > 0 {
		note += " " + capitalized(resolutionWords(b)) + "."
	}
	switch {
	case len(limits) == 1:
		note += fmt.Sprintf(" An unsolved problem counts at the timeout of %g s.", limits[0])
	case len(limits) > 1:
		note += fmt.Sprintf(" An unsolved problem counts at its own timeout, from %g to %g s, so a solver with a "+
			"shorter timeout is charged less.", slices.Min(limits), slices.Max(limits))
	}
	if slices.ContainsFunc(b.Entrants, func(e analysis.Entrant) bool { return e.Mean == 0 }) {
		note += " A solver has no mean unless it has a time or a timeout on every problem."
	}
	return note
}

// clockNote says whether the solvers' times include reading the problem.
func clockNote(b analysis.Benchmark) string {
	var notes []string
	names := func(clock store.Clock) (solvers []string) {
		for _, e := range b.Entrants {
			if e.Clock == clock && !slices.Contains(solvers, e.Solver) {
				solvers = append(solvers, e.Solver)
			}
		}
		return solvers
	}
	if names(store.WholeClock) == nil && names(store.PrintedClock) == nil {
		notes = append(notes, "No time includes reading the problem.")
	} else if own := names(""); own != nil {
		notes = append(notes, clockSentence("", text.Some(own, maxEntrants)))
	}
	for _, clock := range []store.Clock{store.NetClock, store.WholeClock, store.PrintedClock} {
		if solvers := names(clock); solvers != nil {
			notes = append(notes, clockSentence(clock, text.Some(solvers, maxEntrants)))
		}
	}
	return strings.Join(notes, " ")
}

func clockSentence(clock store.Clock, solvers string) string {
	switch clock {
	case store.NetClock:
		return fmt.Sprintf("For %s, the time is the wall time minus the time of a run that only reads the file, "+
			"so it cannot tell differences below %g ms.", solvers, 1e3*clock.Resolution())
	case store.WholeClock:
		return "For " + solvers + ", the time includes starting the program and reading the file."
	case store.PrintedClock:
		return "For " + solvers + ", the time is the program's own, which may include reading the file."
	default:
		return "For " + solvers + ", the time does not include reading the problem."
	}
}

// checkNotes counts the checks that each solver's answers got. Solvers with the same counts share a sentence.
func checkNotes(b analysis.Benchmark) (notes []string) {
	entrants := b.BestCounts().Entrants
	tallyOf := func(e analysis.Entrant) string {
		var checks, parts []string
		for _, o := range e.Outcomes {
			if o.Answer != nil {
				checks = append(checks, checksOf(o.Answer))
			}
		}
		slices.Sort(checks)
		for _, same := range list.Group(checks, func(check string) string { return check }) {
			parts = append(parts, fmt.Sprintf("%s (%d)", same[0], len(same)))
		}
		return strings.Join(parts, ", ")
	}
	for _, group := range list.Group(entrants, tallyOf) {
		names := list.Map(group, func(e analysis.Entrant) string { return e.Label })
		if checks := tallyOf(group[0]); checks != "" {
			notes = append(notes, "Checks of "+text.Some(names, maxEntrants)+": "+checks+".")
		}
	}
	return notes
}

// yardstickSentences says at which count each parallel solver first beats the best sequential one on a problem.
func yardstickSentences(bench analysis.Benchmark) (sentences []string) {
	for _, e := range bench.BestCounts().Entrants {
		measured := list.Filter(e.Series, func(s analysis.Series) bool { return s.Yardstick != nil })
		var wins []string
		for _, s := range measured {
			if y := s.Yardstick; y.BeatenAt != nil {
				wins = append(wins, fmt.Sprintf("%s at %s (%s)", s.Problem, count(s, *y.BeatenAt), y.Solver))
			}
		}
		switch {
		case wins != nil:
			sentences = append(sentences, fmt.Sprintf("%s first beats the best sequential solver on %d of %s: %s.",
				e.Label, len(wins), text.Count(len(measured), "problem"), text.Some(wins, maxNarrated)))
		case len(measured) > 0:
			sentences = append(sentences, fmt.Sprintf("%s was not clearly faster than the best sequential solver on "+
				"any problem, at any count that was tried.", e.Label))
		}
	}
	return sentences
}

// checksOf names what an answer was held against. The answer may be nil.
func checksOf(a *analysis.Answer) string {
	return strings.Join(cmp.Or(a, new(analysis.Answer)).Checks, " or ")
}
