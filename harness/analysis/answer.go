package analysis

import (
	"fmt"
	"math"
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/solver"
)

// Answer is what the good runs of a series found, and how that was checked.
type Answer struct {
	Status solver.Status `json:"status"`
	// Objective is the first run's objective value, in the problem's own sense. It is nil where there is none.
	Objective *float64 `json:"objective,omitempty"`
	Tolerance float64  `json:"tolerance"`
	// Checks lists what the runs' answers were held against. It has store.Unchecked if one of them was not verified.
	Checks []string `json:"checks"`
}

// IsVerified reports whether every run's answer has passed a check.
func (a *Answer) IsVerified() bool { return a != nil && !slices.Contains(a.Checks, store.Unchecked) }

// addAnswer takes the answer from good runs, unless each count has a problem of its own or none is verified.
func (s *Series) addAnswer(records []*store.Record) {
	for _, r := range records {
		v := r.Verification
		if v == nil || v.Claim == solver.Tracked || s.Unsolved {
			continue
		}
		if s.Answer == nil {
			s.Answer = &Answer{Status: v.Claim, Tolerance: v.Tolerance}
			if !s.Weak {
				s.Answer.Objective = r.Objective
			}
		}
		check := v.Check
		if check == "" { // the first two releases made one of these, and did not say which
			check = "certificate or known optimum"
		}
		if !slices.Contains(s.Answer.Checks, check) {
			s.Answer.Checks = append(s.Answer.Checks, check)
		}
	}
}

// byProblem groups the series that solve the same problem, if an outside solver is among them.
func byProblem(all []Series) [][]Series {
	if !slices.ContainsFunc(all, func(s Series) bool { return s.Clock != "" }) {
		return nil
	}
	return list.Group(list.Filter(all, func(s Series) bool { return s.Answer != nil }), problemOf)
}

func problemOf(s Series) string { return s.DimensionList.Of(dimension.Problem).ID() }

// answerWarnings says where solvers disagree and no check has settled it, and where their times cover unlike work.
func (s Summary) answerWarnings() (warnings []string) {
	var whole, printed []string
	for _, group := range byProblem(s.Series) {
		if a, b, ok := findDisagreement(group); ok {
			warnings = append(warnings, fmt.Sprintf("for %s, %s finds %.10g and %s finds %.10g, so at least one is "+
				"wrong; give the problem its optimum", a.Problem, a.solverName(), *a.Answer.Objective,
				b.solverName(), *b.Answer.Objective))
		}
		samples := oneOfEachKind(group)
		for _, series := range samples {
			isUnlike := slices.ContainsFunc(samples, func(other Series) bool {
				return contrastOf(series, other).has(clockAspect)
			})
			if isUnlike && series.Clock == store.WholeClock && !slices.Contains(whole, series.Solver) {
				whole = append(whole, series.Solver)
			}
			if isUnlike && series.Clock == store.PrintedClock && !slices.Contains(printed, series.Solver) {
				printed = append(printed, series.Solver)
			}
		}
	}
	if whole != nil {
		warnings = append(warnings, "the times of "+text.Some(whole, 5)+" include starting the program and reading "+
			"the file, unlike those of other solvers; set read_only or seconds to leave that out")
	}
	if printed != nil {
		warnings = append(warnings, "the times of "+text.Some(printed, 5)+" are those that the program prints; "+
			"to compare them with other solvers', make sure that they leave out reading the file")
	}
	return warnings
}

func findDisagreement(group []Series) (a, b Series, ok bool) {
	for _, a := range group {
		for _, b := range group {
			x, y := a.Answer.Objective, b.Answer.Objective
			if !a.Answer.IsVerified() && x != nil && y != nil &&
				math.Abs(*x-*y) > (a.Answer.Tolerance+b.Answer.Tolerance)*(1+math.Abs(*y)) {
				return a, b, true
			}
		}
	}
	return a, b, false
}

// solverName returns the solver with the options that differ from its defaults.
func (s Series) solverName() string { return store.Qualified(s.Solver, s.Options) }
