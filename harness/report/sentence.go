package report

import (
	"cmp"
	"fmt"
	"slices"

	"lpscale/harness/analysis"
)

// sentence returns a summary of a series in plain words.
func sentence(s analysis.Series) string {
	b := s.Boundary
	if b == nil || len(s.Points) == 0 {
		return "No verified run."
	}
	subject, time := "Speedup", "The time"
	if s.Predicted {
		subject, time = "Predicted speedup", "The predicted time"
	}
	var out string
	switch {
	case s.IsSequential():
		return fmt.Sprintf("%s of this sequential solver is %s s.", time, seconds(s.Points[0].Seconds))
	case len(s.Points) == 1:
		only := s.Points[0]
		return fmt.Sprintf("%s at L=%d is %s s; one worker count shows no scaling.",
			time, only.Workers, atLeast(only)+seconds(only.Seconds))
	case s.Weak:
		last := s.Points[len(s.Points)-1]
		out = fmt.Sprintf("The %s is %s at L=%d, the last count tried.",
			markPredicted(s, "weak-scaling efficiency"), percent(last.Efficiency), last.Workers)
	case b.Reached:
		out = fmt.Sprintf("%s peaks at L=%d (%s×); beyond L=%d you gain under 5%%.",
			subject, b.Workers, ratio(b.Speedup), b.Knee)
	default:
		out = noPeak(s, subject)
	}
	if slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return p.Bound }) {
		out += " Some times are only lower bounds, as runs timed out."
	}
	if slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return p.Oversubscribed }) {
		out += " Some counts were oversubscribed, so this may be the machine's limit and not the solver's."
	}
	return out
}

// noPeak describes a series whose speedup does not fall beyond noise.
func noPeak(s analysis.Series, subject string) string {
	b := s.Boundary
	last := len(s.Points) - 1
	for s.Points[last].Oversubscribed && s.Points[last].Workers > b.Workers {
		last--
	}
	out := fmt.Sprintf("%s has no peak up to L=%d", subject, s.Points[last].Workers)
	if b.Knee < s.Points[last].Workers {
		return out + fmt.Sprintf("; flat from L=%d, at up to %s×.", b.Knee, ratio(b.Speedup))
	}
	return out + fmt.Sprintf(" (%s×), so the boundary is ≥ %d.", ratio(b.Speedup), b.Workers)
}

// notes returns the lines that are printed below a series' table.
func notes(s analysis.Series) []string { return slices.Concat(scalingNotes(s), yardstickNotes(s)) }

func yardstickNotes(s analysis.Series) []string {
	y := s.Yardstick
	if y == nil {
		return nil
	}
	when := fmt.Sprintf("never, up to L=%d", s.Points[len(s.Points)-1].Workers)
	if y.BeatenAt != nil {
		when = fmt.Sprint("at L=", *y.BeatenAt)
	}
	return []string{fmt.Sprintf("Beats %s (%s s): %s.", y.Solver, markPredicted(s, seconds(y.Seconds)), when)}
}

// scalingNotes returns the lines that give the base time, the boundary and the knee.
func scalingNotes(s analysis.Series) []string {
	if s.Base == nil || len(s.Points) < 2 {
		return nil
	}
	base := fmt.Sprintf("T(%d) %s%s s", s.Base.Workers, cmp.Or(atLeast(s.Points[0]), "= "), seconds(s.Base.Seconds))
	if s.Predicted {
		base += ", predicted"
	}
	l := s.Base.Workers
	if s.Weak {
		base += fmt.Sprintf("; efficiency is T(%d)/T(L), which presumes that the work grows in proportion to L", l)
	} else if l != 1 {
		base += fmt.Sprintf("; without L=1, speedup is %d·T(%d)/T(L)", l, l)
	}
	b, last := s.Boundary, s.Points[len(s.Points)-1].Workers
	return []string{
		base + ".",
		fmt.Sprintf("Scalability boundary: %s%s. Knee: %d%s.",
			boundary(s), interval(b.Low, b.High, last), b.Knee, interval(b.KneeLow, b.KneeHigh, 0)),
	}
}

func boundary(s analysis.Series) string {
	out := fmt.Sprint(s.Boundary.Workers)
	if !s.Boundary.Reached {
		out = fmt.Sprint("≥ ", lowestBoundary(s))
	}
	if s.Predicted {
		out += ", predicted"
	}
	return out
}

// lowestBoundary returns the count that a boundary which was not reached is known to be at least.
func lowestBoundary(s analysis.Series) int {
	b := s.Boundary
	if b.Workers == s.Points[len(s.Points)-1].Workers {
		return b.Workers
	}
	return cmp.Or(b.Low, b.Knee)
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
