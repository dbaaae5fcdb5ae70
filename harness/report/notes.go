package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// notes returns the lines that are printed below a series' table.
func notes(s analysis.Series) []string {
	return slices.Concat(scalingNotes(s), yardstickNotes(s), answerNotes(s))
}

// answerNotes says how an outside solver's answer was checked, and what its time covers.
func answerNotes(s analysis.Series) []string {
	if s.Clock == "" || s.Answer == nil {
		return nil
	}
	check := "Check of the answer: " + strings.Join(s.Answer.Checks, " or ") + "."
	return []string{check, clockSentence(s.Clock, s.Solver)}
}

func yardstickNotes(s analysis.Series) []string {
	y := s.Yardstick
	if y == nil {
		return nil
	}
	when := "never, up to " + count(s, s.Points[len(s.Points)-1].Workers)
	if y.Bound || y.IsTooClose {
		when = "not known"
	}
	if y.BeatenAt != nil {
		when = "at " + count(s, *y.BeatenAt)
	}
	return []string{fmt.Sprintf("Beats %s (%s): %s.", y.Solver, yardstickResult(s), when)}
}

func yardstickResult(s analysis.Series) string {
	if s.Unit != "" {
		return result(s, analysis.Point{Seconds: s.Yardstick.Seconds})
	}
	return atLeast(analysis.Point{Bound: s.Yardstick.Bound}) + markPredicted(s, seconds(s.Yardstick.Seconds)) + " s"
}

// scalingNotes returns the lines that give the base time, the boundary and the knee.
func scalingNotes(s analysis.Series) []string {
	if s.Base == nil || len(s.Points) < 2 {
		return nil
	}
	base := fmt.Sprintf("T(%d) %s%s s", s.Base.Workers, cmp.Or(atLeast(s.BasePoint()), "= "), seconds(s.Base.Seconds))
	if s.Unit != "" {
		base = fmt.Sprintf("R(%d) = %s", s.Base.Workers, result(s, s.BasePoint()))
	}
	if s.Predicted {
		base += ", predicted"
	}
	l := s.Base.Workers
	switch {
	case s.Unit != "":
		base += fmt.Sprintf("; speedup is R(L)/R(%d), as a rate is of all the workers' work", l)
	case s.Weak:
		base += fmt.Sprintf("; efficiency is T(%d)/T(L), which presumes that the work grows in proportion to L", l)
	case l != 1:
		base += fmt.Sprintf("; speedup is T(%d)/T(L) here, and %[1]d times that in summary.json and summary.csv", l)
	}
	if onlyBounds(s) {
		return []string{base + "."}
	}
	b, within := s.Boundary, ""
	if b.Reached { // otherwise the boundary is given as the lower end of its interval
		within = interval(b.Low, b.High, s.Points[len(s.Points)-1].Workers)
	}
	return []string{
		base + ".",
		fmt.Sprintf("Scalability boundary: %s%s. Knee: %d%s.",
			boundary(s), within, b.Knee, interval(b.KneeLow, b.KneeHigh, 0)),
	}
}

func boundary(s analysis.Series) string {
	out := fmt.Sprint(s.Boundary.Workers)
	if !s.Boundary.Reached {
		out = fmt.Sprint("≥ ", s.LeastBoundary())
	}
	if s.Predicted {
		out += ", predicted"
	}
	return out
}

// interval formats a range of worker counts, which is open where it ends at the last one tried.
func interval(low, high, last int) string {
	switch {
	case low == high:
		return ""
	case high == last:
		return fmt.Sprintf(" (95%% interval %d to ≥ %d)", low, high)
	default:
		return fmt.Sprintf(" (95%% interval %d to %d)", low, high)
	}
}

// spendingSentences says what the jobs of each results folder have held.
func spendingSentences(all []analysis.Spending) []string {
	var lines []string
	for _, s := range all {
		jobs := "The jobs"
		if len(all) > 1 {
			jobs += " of " + s.Name
		}
		if s.Site != "" {
			jobs += " at " + s.Site
		}
		lines = append(lines, jobs+" "+usage.Describe(s.NodeHours, s.Budget))
		if s.Unaccounted > 0 {
			unknown := text.Count(s.Unaccounted, "job")
			lines = append(lines, "That leaves out "+unknown+", of whose time there is no record.")
		}
	}
	return lines
}
