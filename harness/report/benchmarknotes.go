package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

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
